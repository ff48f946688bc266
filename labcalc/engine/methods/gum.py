"""The law of propagation of uncertainty, with Student's factor for the effective dof (JCGM 100 5 and G.6.4)."""

import math

from labcalc.engine.distributions import Distribution, Normal, Student
from labcalc.engine.distributions.dof import t_factor, truncated
from labcalc.engine.methods.base import Interval, first_order
from labcalc.engine.propagation.prepared import OutputQuantity, Prepared


def coverage_factor(prepared: Prepared, output: OutputQuantity) -> float:
    return prepared.budget.coverage.k or t_factor(truncated(output.dof), prepared.p)


def assumed(u: float, dof: float) -> Distribution:
    """The distribution that the GUM takes the output to have."""
    return Student(u, truncated(dof)) if math.isfinite(dof) else Normal(u)


def expanded(prepared: Prepared, output: OutputQuantity, u: float) -> Interval:
    k, y = coverage_factor(prepared, output), output.value
    return Interval(y, u, k * u, k, y - k * u, y + k * u, spread=assumed(u, output.dof))


def gum(prepared: Prepared, output: OutputQuantity) -> Interval:
    return expanded(prepared, output, first_order(output)[1])
