"""Decisions on conformity with a tolerance (JCGM 106; ILAC G8)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

Decision = Literal["pass", "conditional_pass", "conditional_fail", "fail"]


@dataclass(frozen=True)
class DecisionRule:
    guard_band: float = 0.0  # r in w = r·U; a negative one widens the acceptance interval
    statement: Literal["binary", "four_way"] = "binary"


@dataclass(frozen=True)
class Assessment:
    decision: Decision
    probability: float  # that the measurand lies within the tolerance
    tur: float | None  # half the tolerance over U; None for a one-sided limit, or U = 0
    acceptance_lower: float | None  # above acceptance_upper where the guard bands leave nothing to accept
    acceptance_upper: float | None


def assess(
    value: float,
    low: float,
    high: float,
    lower: float | None,
    upper: float | None,
    rule: DecisionRule,
    cdf: Callable[[float], float],
) -> Assessment:
    """Judge a value with the coverage interval [low, high] against tolerance limits, of which one may be None.

    Each guard band is r times the part of the interval that points at its limit, which is U for a symmetric one.
    A value on a limit is inside it.
    """
    if lower is None and upper is None:
        raise ValueError("A tolerance needs a lower or an upper limit.")
    bottom, top = -math.inf if lower is None else lower, math.inf if upper is None else upper
    if bottom > top:
        raise ValueError("The lower tolerance limit is above the upper one.")
    below, above = rule.guard_band * max(value - low, 0), rule.guard_band * max(high - value, 0)
    U = (high - low) / 2
    noise = 4 * math.ulp(max(abs(low), abs(high))) + 1e-12 * U  # so that 0.1 + 0.2 is on a limit of 0.3

    def within(start: float, end: float) -> bool:
        return start - noise <= value <= end + noise

    decision: Decision = "fail"
    if within(bottom + below, top - above):
        decision = "pass"
    elif rule.statement == "four_way" and within(bottom, top):
        decision = "conditional_pass"
    elif rule.statement == "four_way" and within(bottom - above, top + below):
        decision = "conditional_fail"
    if U:
        probability = (1.0 if upper is None else cdf(upper)) - (0.0 if lower is None else cdf(lower))
    else:
        probability = float(within(bottom, top))
    return Assessment(
        decision,
        min(max(float(probability), 0.0), 1.0),
        (top - bottom) / (2 * U) if U and math.isfinite(top - bottom) else None,
        None if lower is None else lower + below,
        None if upper is None else upper - above,
    )
