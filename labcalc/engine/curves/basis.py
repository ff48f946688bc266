"""The form in which a curve is fitted and evaluated.

Powers of x are so alike over a range far from zero that a fit in them can lose every digit. Chebyshev polynomials on
the range of the points are nearly orthogonal, so powers are used only to print the coefficients.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial


@dataclass(frozen=True)
class ChebyshevBasis:
    """Tₖ(s), where s runs from −1 at `low` to 1 at `high`. Through zero, each is multiplied by x − origin."""

    low: float
    high: float
    degree: int
    origin: float = 0.0
    through_zero: bool = False

    @property
    def size(self) -> int:
        return self.degree + 1 - self.through_zero

    @property
    def centre(self) -> float:
        return (self.low + self.high) / 2

    @property
    def half_width(self) -> float:
        return (self.high - self.low) / 2 or abs(self.low - self.origin) or 1.0

    def evaluate(self, x: Any, *series: Any) -> Any:
        """Clenshaw's recurrence, as a formula of `labcalc.engine.calculus`."""
        s = (x - self.centre) / self.half_width
        if len(series) == 1:
            total = s * 0.0 + series[0]
        else:
            twice, previous, current = s * 2.0, 0.0, series[-1]
            for c in series[-2:0:-1]:
                previous, current = current, twice * current + (c - previous)
            total = s * current + (series[0] - previous)
        return total * (x - self.origin) if self.through_zero else total

    def design(self, x: np.ndarray) -> np.ndarray:
        """One row for each x, and one column for each term."""
        columns = np.polynomial.chebyshev.chebvander((x - self.centre) / self.half_width, self.size - 1)
        return columns * (x - self.origin)[..., None] if self.through_zero else columns

    def to_powers(self) -> np.ndarray:
        """The matrix that turns a series into the coefficients of the powers of x − origin, from 0 up."""
        s = Polynomial([(self.origin - self.centre) / self.half_width, 1 / self.half_width])
        matrix, first = np.zeros((self.degree + 1, self.size)), int(self.through_zero)
        for k in range(self.size):
            powers = Chebyshev.basis(k)(s).coef
            matrix[first : first + powers.size, k] = powers
        return matrix

    def stationary_points(self, series: np.ndarray) -> np.ndarray:
        """Every x at which the slope may be zero, in order."""
        curve = Chebyshev(series)
        if self.through_zero:
            curve = curve * Chebyshev([self.centre - self.origin, self.half_width])
        slope = curve.deriv()
        roots = slope.trim(1e-14 * np.abs(slope.coef).max()).roots()
        return np.sort(self.centre + self.half_width * roots.real[np.abs(roots.imag) < 1e-6])
