"""Decisions on conformity with a tolerance (JCGM 106; ILAC G8)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

Decision = Literal["pass", "conditional_pass", "conditional_fail", "fail"]
GuardBand = float | Literal["rss", "managed"]


@dataclass(frozen=True)
class DecisionRule:
    """A number as `guard_band` is r in w = r·U; a negative one widens the acceptance interval.

    The two named rules take r from the test uncertainty ratio. For tolerance limits ±T they accept within:

        rss        √(T² − U²)
        managed    T − M·U, with M = 1.04 − exp(0.38 ln TUR − 0.54) or 0 if that is negative (Dobbert, 2008)
    """

    guard_band: GuardBand = 0.0
    statement: Literal["binary", "four_way"] = "binary"

    def factor(self, tur: float) -> float:
        """r in w = r·U, at this test uncertainty ratio T/U."""
        if self.guard_band == "rss":
            # T − √(T² − U²), in a form that does not cancel. Where U exceeds T, w = U leaves nothing to accept.
            return 1 / (tur + math.sqrt((tur - 1) * (tur + 1))) if tur > 1 else 1.0
        if self.guard_band == "managed":
            return max(1.04 - math.exp(-0.54) * tur**0.38, 0.0)
        return self.guard_band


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
    A value on a limit is inside it. Raises ValueError with a sentence, also for `rss` or `managed` with one limit.
    """
    if lower is None and upper is None:
        raise ValueError("A tolerance needs a lower or an upper limit.")
    bottom, top = -math.inf if lower is None else lower, math.inf if upper is None else upper
    if bottom > top:
        raise ValueError("The lower tolerance limit is above the upper one.")
    if isinstance(rule.guard_band, str) and (lower is None or upper is None):
        raise ValueError(
            f"The guard band “{rule.guard_band}” needs both tolerance limits. For one limit, state a multiple of U."
        )
    U = (high - low) / 2
    tur = (top - bottom) / (2 * U) if U else math.inf
    r = rule.factor(tur)
    below, above = r * max(value - low, 0), r * max(high - value, 0)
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
        tur if math.isfinite(tur) else None,
        None if lower is None else lower + below,
        None if upper is None else upper - above,
    )
