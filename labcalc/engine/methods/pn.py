"""Fotowicz's rectangular-normal (P*N) method, with its three ways to the coverage factor."""

import math
from collections.abc import Callable

from labcalc.engine.distributions import Student, pn_factor
from labcalc.engine.distributions.dof import normal_factor, t_factor
from labcalc.engine.methods.base import Interval, Unavailable, independent_terms
from labcalc.engine.propagation.prepared import OutputQuantity, Prepared


def pn_parts(prepared: Prepared, output: OutputQuantity) -> tuple[float, float, float]:
    """The largest rectangular part u_R, u_c with each Student term widened by t/k_N, and the ratio r_u."""
    _, u = independent_terms(output)
    k_normal = normal_factor(prepared.p)
    u_R, widened = 0.0, []
    for term in output.terms:
        shape = term.distribution
        if shape.rectangular_parts is None:
            raise Unavailable(
                f"The rectangular-normal method does not cover the {shape.name.replace('_', ' ')} distribution "
                f"of {prepared.inputs[term.input].name}."
            )
        u_R = max((u_R, *shape.rectangular_parts))
        widened.append(shape.u * (t_factor(shape.dof, prepared.p) / k_normal if isinstance(shape, Student) else 1))
    rest = math.sqrt(max((u - u_R) * (u + u_R), 0))
    return u_R, math.hypot(*widened), u_R / rest if rest else math.inf if u_R else 0.0


def table_factor(r: float, p: float) -> float:
    """The paper's Table 1: the exact factor to two decimals, and at least 1.65."""
    return max(round(pn_factor(r, p), 2), 1.65)


def trapezoid_factor(r: float, p: float) -> float:
    """The paper's equations 22 and 23: a normal, a trapezoid or a rectangle stands in for P*N."""
    if r < 1 - 1e-12:
        return normal_factor(p)
    if r > 10 + 1e-11:
        return p * math.sqrt(3)
    on_the_slope = r * (1 - p) <= 1
    return math.sqrt(3 / (r * r + 1)) * (1 + r - 2 * math.sqrt(r * (1 - p)) if on_the_slope else p * r)


def _interval(prepared: Prepared, output: OutputQuantity, factor: Callable[[float, float], float]) -> Interval:
    _, widened, r = pn_parts(prepared, output)
    k_pn = float(factor(r, prepared.p))
    return Interval.around(output.value, output.u or 0.0, k_pn * widened, r=r if r < math.inf else None, k_pn=k_pn)


def pn(prepared: Prepared, output: OutputQuantity) -> Interval:
    return _interval(prepared, output, pn_factor)


def pn_table(prepared: Prepared, output: OutputQuantity) -> Interval:
    if not math.isclose(prepared.p, 0.95):
        raise Unavailable("The table of rectangular-normal factors is for a coverage probability of 95 % only.")
    return _interval(prepared, output, table_factor)


def pn_trapezoid(prepared: Prepared, output: OutputQuantity) -> Interval:
    return _interval(prepared, output, trapezoid_factor)
