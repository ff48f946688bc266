"""A platinum resistance thermometer, from the coefficients on its certificate. t is in °C, and R in Ω.

Both kinds have `range`, `temperature(R)`, `resistance(t)` and `slope(t)`, which is dR/dt. These raise OutOfRange
outside the calibrated range. Coefficients that cannot be right raise ValueError, with a sentence.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from labcalc.engine.calculus.inverse import Inverse
from labcalc.engine.calculus.taylor import ln, polynomial, split, with_slope
from labcalc.engine.reference import formulas
from labcalc.engine.reference.function import INVERSE_SLACK, OutOfRange, Range

_ALUMINIUM = 660.323
_ITS90_INVERSE = Inverse(formulas.its90, -259.3467, 961.78)


class Thermometer(ABC):
    range: Range

    def temperature(self, R: float) -> float:
        if not self.range.holds(t := float(self._temperature(R)), INVERSE_SLACK):
            ends = Range(self.resistance(self.range.low), self.resistance(self.range.high), "Ω")
            raise OutOfRange(f"The coefficients hold from {self.range}, which is {ends}, and not at {ends.show(R)}.")
        return t

    def resistance(self, t: float) -> float:
        return float(self._resistance(self._checked(t))[0])

    def slope(self, t: float) -> float:
        return float(self._resistance(self._checked(t))[1])

    def _checked(self, t: float) -> float:
        if not self.range.holds(t, INVERSE_SLACK):
            raise OutOfRange(f"The coefficients hold from {self.range}, and not at {self.range.show(t)}.")
        return t

    @abstractmethod
    def _temperature(self, R: float) -> float: ...

    @abstractmethod
    def _resistance(self, t: float) -> tuple[float, float]:
        """R and dR/dt."""


class CvdThermometer(Thermometer):
    """Callendar-Van Dusen coefficients, calibrated from `low` to `high`. C acts only below 0 °C."""

    def __init__(self, R0: float, A: float, B: float, C: float = 0.0, low: float = -200, high: float = 850) -> None:
        if not -200 <= low < high <= 850:
            raise ValueError("The range of Callendar-Van Dusen coefficients must lie within −200 to 850 °C.")
        self.range, self._coefficients = Range(low, high, "°C"), (R0, A, B, C)
        self._inverse = Inverse(formulas.cvd, low, high)
        if not (R0 > 0 and (np.diff(self._inverse.table(R0, A, B, C)[1], prepend=0) > 0).all()):
            raise ValueError(
                f"With these coefficients the resistance is not positive and rising all the way from {self.range}. "
                "Check their signs and powers of ten."
            )

    @classmethod
    def from_alpha(
        cls, R0: float, alpha: float, delta: float, beta: float = 0.0, low: float = -200, high: float = 850
    ) -> "CvdThermometer":
        """From Callendar's own form, which some certificates use."""
        return cls(R0, alpha * (1 + delta / 100), -alpha * delta / 1e4, -alpha * beta / 1e8, low, high)

    def _temperature(self, R: float) -> float:
        return self._inverse(R, *self._coefficients)

    def _resistance(self, t: float) -> tuple[float, float]:
        return with_slope(formulas.cvd, t, *self._coefficients)


class SubRange(NamedTuple):
    title: str
    low: float
    high: float
    coefficients: tuple[str, ...]


# ITS-90 3.3, by the numbers that NIST gives them and certificates quote, as in a4 and b4.
SUB_RANGES = {
    1: SubRange("Hydrogen to water", -259.3467, 0.01, ("a", "b", "c1", "c2", "c3", "c4", "c5")),
    2: SubRange("Neon to water", -248.5939, 0.01, ("a", "b", "c1", "c2", "c3")),
    3: SubRange("Oxygen to water", -218.7916, 0.01, ("a", "b", "c1")),
    4: SubRange("Argon to water", -189.3442, 0.01, ("a", "b")),
    5: SubRange("Mercury to gallium", -38.8344, 29.7646, ("a", "b")),
    6: SubRange("Water to silver", 0.0, 961.78, ("a", "b", "c", "d")),
    7: SubRange("Water to aluminium", 0.0, _ALUMINIUM, ("a", "b", "c")),
    8: SubRange("Water to zinc", 0.0, 419.527, ("a", "b")),
    9: SubRange("Water to tin", 0.0, 231.928, ("a", "b")),
    10: SubRange("Water to indium", 0.0, 156.5985, ("a",)),
    11: SubRange("Water to gallium", 0.0, 29.7646, ("a",)),
}
_FIRST_POWER_OF_LN = {1: 3, 2: 1, 3: 2}  # the power of ln W that c1 multiplies (ITS-90, equation 12)


class _Deviation:
    """The deviation function of one sub-range. It takes the measured W, and not Wr."""

    def __init__(self, number: int, coefficients: Mapping[str, float]) -> None:
        if number not in SUB_RANGES:
            raise ValueError(f"ITS-90 has the sub-ranges 1 to 11, and no sub-range {number}.")
        _, self.low, self.high, names = SUB_RANGES[number]
        if set(coefficients) != set(names):
            raise ValueError(f"Sub-range {number} has the coefficients {', '.join(names)}. Give each, also if it is 0.")
        self._number, self._coefficients = number, [coefficients[name] for name in names]
        self._w_aluminium = math.inf
        self.w = Inverse(self.wr, 0.9 * formulas.its90(self.low), 1.1 * formulas.its90(self.high))
        if number == 6:
            self._w_aluminium = self.w(formulas.its90(_ALUMINIUM))
        w, wr = self.w.table()
        # Even an industrial probe deviates by only about 2 %, so much more is a typing error.
        if not (np.abs(wr - w) < 0.05 * np.maximum(w, 1)).all() or not (np.diff(wr) > 0).all():
            raise ValueError(f"The coefficients of sub-range {number} are too large. Check their powers of ten.")

    def wr(self, w: Any) -> Any:
        rise, c = w - 1.0, self._coefficients
        if self._number == 4:
            return w - rise * (c[0] + c[1] * ln(w))
        if self._number in _FIRST_POWER_OF_LN:
            logarithms = polynomial(ln(w), [0.0] * _FIRST_POWER_OF_LN[self._number] + c[2:])
            return w - polynomial(rise, [0.0, *c[:2]]) - logarithms
        wr, above = w - polynomial(rise, [0.0, *c[:3]]), w - self._w_aluminium
        return split(w, self._w_aluminium, lambda: wr, lambda: wr - c[3] * above * above)


class Its90Thermometer(Thermometer):
    """R at the triple point of water, and the deviation coefficients by sub-range: {4: {"a": …, "b": …}, 8: {…}}.

    Where sub-ranges overlap, the narrowest applies. `low` and `high` replace the sub-ranges' own ends where the
    certificate states others, as for a comparison from −196 °C.
    """

    def __init__(
        self,
        R_tpw: float,
        deviations: Mapping[int, Mapping[str, float]],
        low: float | None = None,
        high: float | None = None,
    ) -> None:
        if not R_tpw > 0:
            raise ValueError("The resistance at the triple point of water must be above 0.")
        if not deviations:
            raise ValueError("ITS-90 needs the coefficients of at least one sub-range.")
        self._R_tpw = R_tpw
        self._deviations = sorted((_Deviation(*each) for each in deviations.items()), key=lambda d: d.high - d.low)
        low = min(each.low for each in self._deviations) if low is None else low
        high = max(each.high for each in self._deviations) if high is None else high
        if not _ITS90_INVERSE.low <= low < high <= _ITS90_INVERSE.high:
            raise ValueError("The range of ITS-90 coefficients must lie within −259.3467 to 961.78 °C.")
        self.range = Range(low, high, "°C")

    def _temperature(self, R: float) -> float:
        if not R > 0:
            return math.nan
        found = [(each, _ITS90_INVERSE(each.wr(R / self._R_tpw))) for each in self._deviations]
        return min(found, key=lambda pair: _distance(*pair))[1]

    def _resistance(self, t: float) -> tuple[float, float]:
        deviation = min(self._deviations, key=lambda each: _distance(each, t))
        wr, slope = with_slope(formulas.its90, t)
        w = deviation.w(wr)
        for _ in range(3):  # beyond the sub-range, that was only the tangent
            found, gain = with_slope(deviation.wr, w)
            w -= (found - wr) / gain
        return self._R_tpw * w, self._R_tpw * slope / gain


def _distance(deviation: _Deviation, t: float) -> float:
    """How far t is outside the sub-range, beyond rounding."""
    return max(deviation.low - t - 1e-6, t - deviation.high - 1e-6, 0.0)
