"""The exact distribution of a sum of independent terms."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from labcalc.engine.distributions import Normal, Rectangular, RectangularNormal, Trapezoidal, TwoPoint
from labcalc.engine.distributions.base import Distribution, Symmetric, scalar_or_array
from labcalc.engine.distributions.inversion import Inexact, Inversion, two_point_sums
from labcalc.engine.distributions.stream import Array

__all__ = ["Convolved", "Inexact"]

ROUNDING = 2e-14  # the rounding error of a probability from the inversion
MARGIN = 3e-6  # the relative accuracy to which the CDF must confirm a half-width


class Convolved:
    """A sum of independent distributions. Probabilities are right to `tolerance`, or Inexact is raised."""

    def __init__(self, distributions: Iterable[Distribution], tolerance: float = 1e-10) -> None:
        given = [distribution for distribution in distributions if distribution.u]
        terms = [each for each in given if isinstance(each, Symmetric)]
        if len(terms) < len(given):
            raise Inexact("Exact convolution needs symmetric distributions, and a source is skewed.")
        parts = terms if len(terms) == 1 else _simplest_parts(terms)
        self._closed = _closed_form(parts)
        self._scale = math.hypot(*(part.u for part in parts))
        self._parts = [] if self._closed else [part.scaled(1 / self._scale) for part in parts]
        self._tolerance = tolerance
        self._inversion = Inversion(self._parts, tolerance)
        # The values and their probabilities, where the sum takes only a few.
        self.points = two_point_sums(parts) if all(isinstance(part, TwoPoint) for part in parts) else None

    def cdf(self, x: ArrayLike) -> Any:
        if self._closed:
            return self._closed.cdf(x)
        x = np.asarray(x, dtype=float)
        if self.points:
            values, probabilities = self.points
            below = np.searchsorted(values, x + 1e-13 * self._scale)
            return scalar_or_array(np.concatenate([[0.0], np.cumsum(probabilities)])[below])
        if not x.ndim:
            beyond = min(max(self._inversion.at(min(abs(float(x)) / self._scale, 1e30)), 0.0), 0.5)
            return beyond if x < 0 else 1 - beyond
        tail = self._invert(x, density=False)
        return scalar_or_array(np.where(x < 0, tail, 1 - tail))

    def pdf(self, x: ArrayLike) -> Any:
        """The density. Single points that hold probability are left out of it."""
        if self._closed:
            return self._closed.pdf(x)
        x = np.asarray(x, dtype=float)
        return scalar_or_array(np.zeros_like(x) if self.points else self._invert(x, density=True) / self._scale)

    def curve(self, x: Array) -> tuple[Array, Array]:
        """Density and CDF for a chart, quickly. Detail finer than a fiftieth of u is blurred."""
        if self._closed:
            return self._closed.pdf(x), self._closed.cdf(x)
        blurred = Inversion([*self._parts, Normal(0.02)], 1e-5)
        sizes = np.abs(x) / self._scale
        tail = blurred.values(sizes, density=False)
        return blurred.values(sizes, density=True) / self._scale, np.where(x < 0, tail, 1 - tail)

    def half_interval(self, p: float) -> float:
        """The least U for which ±U holds probability p."""
        if self._closed:
            return self._closed.half_interval(p)
        tail = (1 - p) / 2
        if self.points:
            values, probabilities = self.points
            return abs(float(values[np.searchsorted(np.cumsum(probabilities), tail * (1 + 1e-12), "right")]))
        tolerance = min(self._tolerance, max(1e-7 * min(tail, p), ROUNDING / 10))
        inversion = self._inversion if tolerance == self._tolerance else Inversion(self._parts, tolerance)
        guess = math.hypot(*(part.half_interval(p) for part in self._parts))
        return self._scale * _solve(inversion, tail, guess, tolerance + ROUNDING)

    def _invert(self, x: Array, *, density: bool) -> Array:
        sizes, places = np.unique(np.abs(x) / self._scale, return_inverse=True)
        return self._inversion.values(sizes, density=density)[places].reshape(x.shape)


def _simplest_parts(terms: list[Symmetric]) -> list[Symmetric]:
    """The terms' parts with all the normal ones as one, in an order that does not depend on the budget's."""
    parts = [part for term in terms for part in term.parts if part.u]
    normal = math.hypot(*sorted(part.u for part in parts if isinstance(part, Normal)))
    others = sorted((part for part in parts if not isinstance(part, Normal)), key=lambda part: (-part.u, part.name))
    return [*others, Normal(normal)] if normal or not others else others


def _closed_form(parts: list[Symmetric]) -> Symmetric | None:
    match parts:
        case [only]:
            return only
        case [Rectangular() as rectangle, Normal() as normal]:
            return RectangularNormal(rectangle.u, normal.u)
        case [Rectangular(half_width=wide), Rectangular(half_width=narrow)]:
            return Trapezoidal(wide + narrow, (wide - narrow) / (wide + narrow))
    return None


def _solve(inversion: Inversion, tail: float, x: float, noise: float) -> float:
    """The x that has this tail: Newton's method inside a bracket that is halved whenever it makes poor progress."""
    low, high, last = 0.0, math.inf, math.inf
    for _ in range(200):
        excess, density = inversion.at(x) - tail, inversion.at(x, density=True)
        low, high = (x, high) if excess > 0 else (low, x)
        step = excess / density if density > 0 else math.inf
        if abs(excess) < 1e-6 * tail and abs(step) < 1e-7 * x:
            x += step
            break
        if high - low < 1e-10 * x:
            break
        if not (low < x + step < min(high, 4 * x) and (abs(step) < last / 2 or math.isinf(high))):
            step = min((low + high) / 2, 4 * x) - x
        x, last = x + step, abs(step)
    if inversion.at(x * (1 - MARGIN)) > tail + noise and inversion.at(x * (1 + MARGIN)) < tail - noise:
        return x
    raise Inexact(
        "There is almost no probability near the ends of this interval, so the coverage probability does not fix "
        "them to five digits."
    )
