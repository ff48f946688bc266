"""An input as a function of a standard normal variable z, which is how a Gaussian copula keeps its distribution."""

import math
from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from labcalc.engine.distributions import Distribution, Normal, Skewed, Student, TwoPoint
from labcalc.engine.distributions.convolved import Convolved
from labcalc.engine.distributions.stream import Array

Z_LIMIT = 6.0  # one trial in 10⁹ lies past it on each side, and is drawn as if on it
CELLS = 4096
Z = np.linspace(-Z_LIMIT, Z_LIMIT, CELLS + 1)
HERMITE_TERMS = 300


class Marginal:
    """x = F⁻¹(Φ(z)) for the sum of `sources`, in units of its u."""

    def __init__(self, sources: tuple[Distribution, ...]) -> None:
        self.sources = sources
        self.is_normal = all(isinstance(source, Normal) for source in sources)
        self.is_skewed = any(isinstance(source, Skewed) for source in sources)
        self.has_variance = all(source.dof > 2 for source in sources if isinstance(source, Student))
        # A two-point source can leave gaps, which a table with equal steps would fill in.
        self._knots = _knots(sources) if any(isinstance(source, TwoPoint) for source in sources) else None
        self._table = self._tabulate()
        self._slopes = np.diff(self._table, append=self._table[-1])

    def _tabulate(self) -> Array:
        if self.is_normal:
            return Z
        if self._knots:
            return np.interp(Z, *self._knots)
        if len(self.sources) == 1:
            if self.is_skewed:
                return self.sources[0].quantile(special.ndtr(Z))
            upper = -self.sources[0].quantile(special.ndtr(-Z[CELLS // 2 :]))
            return np.concatenate([-upper[:0:-1], upper])
        from scipy.interpolate import PchipInterpolator  # slow to import, and seldom needed

        z, x = _knots(self.sources)
        rising = np.diff(z, prepend=-np.inf) > 0
        return np.sinh(PchipInterpolator(z[rising], np.arcsinh(x[rising]))(np.clip(Z, z[0], z[-1])))

    @property
    def mirrored(self) -> "Marginal":
        """That of minus the input."""
        return _shape(tuple(source.scaled(-1) for source in self.sources)) if self.is_skewed else self

    def transform(self, z: Array) -> None:
        """Turn standard normal draws into the input's, in place."""
        if self._knots:
            z[:] = np.interp(z, *self._knots)
        elif not self.is_normal:
            z *= CELLS / (2 * Z_LIMIT)
            z += CELLS / 2
            np.clip(z, 0, CELLS, out=z)
            cells = z.astype(np.intp)
            z -= cells
            z *= self._slopes.take(cells, mode="clip")
            z += self._table.take(cells, mode="clip")

    @cached_property
    def standardised(self) -> tuple[Array, Array]:
        """x at the middle of each cell, scaled to a standard deviation of 1, and each cell's probability."""
        middles = (Z[1:] + Z[:-1]) / 2
        weights = np.exp(-middles * middles / 2)
        weights /= weights.sum()
        x = middles.copy()
        self.transform(x)
        return x / math.sqrt((weights * x * x).sum()), weights

    @cached_property
    def hermite(self) -> Array:
        """Its coefficients on the orthonormal Hermite polynomials of degree 1, 2, 3 and so on."""
        x, weights = self.standardised
        z = (Z[1:] + Z[:-1]) / 2
        before, current = weights, weights * z
        found, left = [], 1.0
        for degree in range(1, HERMITE_TERMS):
            found.append(float(np.einsum("i,i", current, x)) if degree % 2 or self.is_skewed else 0.0)
            left -= found[-1] ** 2
            if left < 1e-7:
                break
            before, current = current, (z * current - math.sqrt(degree) * before) / math.sqrt(degree + 1)
        return np.array(found)


def marginal(sources: list[Distribution]) -> tuple[Marginal, float]:
    """The sum's shape and its u. Inputs of one shape share a table, so that r = 1 makes them exactly proportional."""
    u = math.hypot(*(source.u for source in sources))
    return _shape(tuple(sorted((source.scaled(1 / u) for source in sources), key=repr))), u


_shape = lru_cache(maxsize=64)(Marginal)


def _knots(sources: tuple[Distribution, ...]) -> tuple[Array, Array]:
    """Points (z, x) of x = F⁻¹(Φ(z)), dense enough to interpolate. Raises Inexact."""
    total = Convolved(sources, tolerance=1e-11)
    if total.points:
        values, probabilities = total.points
        steps = special.ndtri(np.cumsum(probabilities[:-1]))
        return np.concatenate([[-40.0], np.repeat(steps, 2), [40.0]]), np.repeat(values, 2)
    gaps = any(isinstance(source, TwoPoint) for source in sources)

    def scores(x: Array) -> Array:
        return -special.ndtri(np.maximum(total.cdf(-x), special.ndtr(-Z_LIMIT)))

    x = np.sinh(np.linspace(0, 2, 17))
    z = scores(x)
    while z[-1] < Z_LIMIT - 1e-6 and x[-1] < 1e29:
        x, z = np.append(x, 2 * x[-1]), np.append(z, scores(2 * x[-1:]))
    for _ in range(40):
        wide = np.diff(z) > (0.01 if gaps else 0.08)
        if gaps:
            wide |= (np.diff(np.arcsinh(x)) > 0.005) & (np.diff(z) > 1e-5)
        places = np.flatnonzero(wide & (np.diff(x) > 1e-7 * x[1:])) + 1
        if not places.size:
            break
        middles = (x[places - 1] + x[places]) / 2
        x, z = np.insert(x, places, middles), np.insert(z, places, scores(middles))
    count = int(np.argmax(z >= z.max() - 1e-9)) + 1
    x, z = x[:count], np.maximum.accumulate(np.maximum(z[:count], 0.0))
    return np.concatenate([-z[:0:-1], [0.0], z[1:]]), np.concatenate([-x[:0:-1], x])
