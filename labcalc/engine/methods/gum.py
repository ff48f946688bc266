"""The law of propagation of uncertainty, with Student's factor for the effective dof (JCGM 100 5 and G.6.4)."""

import math

from labcalc.engine.distributions import Distribution, Normal, Student
from labcalc.engine.dof import t_factor, truncated
from labcalc.engine.methods.base import Interval, first_order
from labcalc.engine.prepared import Output, Prepared


def coverage_factor(prepared: Prepared, output: Output) -> float:
    return prepared.budget.coverage.k or t_factor(truncated(output.dof), prepared.p)


def assumed(u: float, dof: float) -> Distribution:
    """The distribution that the GUM takes the output to have."""
    return Student(u, truncated(dof)) if math.isfinite(dof) else Normal(u)


def expanded(prepared: Prepared, output: Output, u: float) -> Interval:
    k, y = coverage_factor(prepared, output), output.value
    return Interval(y, u, k * u, k, y - k * u, y + k * u, spread=assumed(u, output.dof))


def gum(prepared: Prepared, output: Output) -> Interval:
    return expanded(prepared, output, first_order(output)[1])
