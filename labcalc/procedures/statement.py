"""From a row's result to what is stated of it: U no less than the CMC, rounded, and judged against its limits."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, get_args

from scipy.optimize import brentq

from labcalc.engine import rounding
from labcalc.engine.arithmetic import exact
from labcalc.engine.conformity.decision import Decision, DecisionRule, assess
from labcalc.engine.conformity.tolerance import Limits
from labcalc.engine.distributions.dof import t_factor, truncated
from labcalc.engine.results.result import BudgetResult
from labcalc.procedures.printed import Basis, Point

_ORDER = get_args(Decision)


@dataclass(frozen=True)
class Terms:
    """How one output is to be stated. All figures are in `unit`, which the engine's are scaled and shifted to."""

    output: str
    unit: str
    scale: float = 1.0
    offset: float = 0.0
    limits: Limits = (None, None)
    least: float | None = None  # by the procedure
    cmc: float | None = None
    student: bool = False  # the budget's k was set to Student's factor at ν_eff

    @property
    def tolerance(self) -> float | None:
        """Half the width between two limits."""
        lower, upper = self.limits
        return None if lower is None or upper is None else (upper - lower) / 2


@dataclass(frozen=True)
class Statement:
    point: Point
    value: float  # unrounded, like the rest
    U: float
    k: float | None
    U_budget: float  # before any raising
    tur: float | None = None
    unrounded_decision: Decision | None = None  # where it differs from that of the printed figures
    printed_decision: Decision | None = None


def worst(*decisions: Decision | None) -> Decision | None:
    return max(filter(None, decisions), key=_ORDER.index, default=None)


def state(result: BudgetResult, data: dict[str, Any], terms: Terms, rule: DecisionRule) -> Statement:
    """`data` is the output's entry in the result. Raises ValueError."""
    budget, y, scale = result.prepared.budget, data["reported"], terms.scale
    if not y["U"]:
        raise ValueError(f"The uncertainty of {terms.output} comes out as 0, which no measurement has")
    value, U = float(exact(y["value"]) * exact(scale) + exact(terms.offset)), y["U"] * scale
    below, above = (y["value"] - y["low"]) * scale, (y["high"] - y["value"]) * scale
    cmc = terms.cmc and terms.cmc * y["U"] / _at_95(result, terms.output, data)
    least, digits, mode = max(cmc or 0.0, terms.least or 0.0), budget.rounding.digits, budget.rounding.mode
    # The distribution is widened as a whole, so that k stays and the interval and the risk follow the printed U.
    raised = least * (1 - 1e-11) > U
    widening = float(rounding.round_result(value, least, digits, "up").U) / U if raised else 1.0
    low, high = value - widening * below, value + widening * above
    ends = None if y["symmetric"] else (low, high)
    if least and (raised or _rounds_below(rounding.round_result(value, U, digits, mode, ends=ends), least)):
        mode = "up"
    basis = Basis.of({"coverage": budget.coverage.model_dump()}, data)
    if terms.student:
        basis = Basis(method=basis.method, dof=round(data["dof"], 1) if data["dof"] else None)
    lower, upper = terms.limits
    point = Point.from_figures(
        value=value,
        U=U * widening,
        k=y["k"],
        p=y["p"],
        ends=ends,
        digits=digits,
        mode=mode,
        basis=basis,
        unit=terms.unit,
        lower=lower,
        upper=upper,
        raised=raised and least == cmc,
        floored=raised and least != cmc,
        in_scope=terms.cmc is not None,
    )
    stated = (value, least if raised else U, y["k"], U)
    if lower is None and upper is None:
        return Statement(point, *stated)

    def cdf(x: float) -> float:
        return result.cdf(terms.output, y["value"] + (x - value) / (widening * scale))

    return _judged(point, stated, (value, low, high), rule, cdf)


def _rounds_below(rounded: rounding.Rounded, least: float) -> bool:
    return min(Decimal(rounded.U), (Decimal(rounded.high) - Decimal(rounded.low)) / 2) < exact(float(f"{least:.12g}"))


def _at_95(result: BudgetResult, name: str, data: dict[str, Any]) -> float:
    """U at about 95 %, for which a CMC is stated."""
    y = data["reported"]
    if 0.9499 <= y["p"] <= 0.9546:
        return y["U"]
    if y["method"] in ("gum", "gum_second_order"):
        return y["u"] * (2 if result.prepared.budget.coverage.k else t_factor(truncated(data["dof"] or math.inf), 0.95))

    def quantile(p: float) -> float:
        return brentq(lambda z: result.cdf(name, y["value"] + z * y["U"]) - p, -1000, 1000, xtol=1e-7)

    return y["U"] * (quantile(0.975) - quantile(0.025)) / 2


def _judged(
    point: Point,
    stated: tuple[float, float, float | None, float],
    unrounded: tuple[float, float, float],
    rule: DecisionRule,
    cdf: Callable[[float], float],
) -> Statement:
    """A pass must hold before rounding, and also for a reader who checks it from the printed figures."""
    lower, upper = (None if limit is None else float(limit) for limit in (point.lower, point.upper))
    shown = assess(float(point.value), float(point.low), float(point.high), lower, upper, rule, cdf)
    before = assess(*unrounded, lower, upper, rule, lambda _: 0.0)
    judged = {
        "decision": worst(shown.decision, before.decision),
        "probability": shown.probability,
        "tur": rounding.significant(before.tur, 2) if before.tur else None,
    }
    differing = (before.decision, shown.decision) if before.decision != shown.decision else (None, None)
    return Statement(point.model_copy(update=judged), *stated, before.tur, *differing)
