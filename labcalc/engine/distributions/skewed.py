"""The distributions that are not symmetric (JCGM 101 6.4.10 and 6.4.11), each less its mean."""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from labcalc.engine.distributions.base import Distribution, scalar_or_array
from labcalc.engine.distributions.stream import SIGNED_RANGE, Array, Stream, scale_into


@dataclass(frozen=True)
class Skewed(Distribution):
    """`scale` times (Z − its mean), for a standard variable Z that each class defines. A negative scale mirrors it."""

    scale: float

    @property
    def u(self) -> float:
        return abs(self.scale) * self._moments[1]

    def scaled(self, factor: float) -> Self:
        return replace(self, scale=self.scale * factor)

    def cdf(self, x: ArrayLike) -> Any:
        x = np.asarray(x, dtype=float)
        return scalar_or_array(
            np.asarray(self._cdf(self._standard(x), self.scale < 0) if self.u else x >= 0, dtype=float)
        )

    def pdf(self, x: ArrayLike) -> Any:
        x = np.asarray(x, dtype=float)
        if not self.u:
            return scalar_or_array(np.zeros_like(x))
        z = self._standard(x)
        return scalar_or_array(np.where(z > 0, self._density(np.where(z > 0, z, 1.0)), 0.0) / abs(self.scale))

    def quantile(self, q: ArrayLike) -> Any:
        q = np.asarray(q, dtype=float)
        return scalar_or_array(
            np.asarray(self.scale * (self._quantile(1 - q if self.scale < 0 else q) - self._moments[0]))
        )

    def sample(self, stream: Stream, out: Array) -> None:
        self._draw(stream, out)
        out -= self._moments[0]
        out *= self.scale

    def _standard(self, x: Array) -> Array:
        return np.maximum(x / self.scale + self._moments[0], 0.0)

    @property
    @abstractmethod
    def _moments(self) -> tuple[float, float]:
        """The mean and the standard deviation of Z."""

    @abstractmethod
    def _cdf(self, z: Array, above: bool) -> Array:
        """P(Z ≤ z), or P(Z > z), for z ≥ 0."""

    @abstractmethod
    def _density(self, z: Array) -> Array: ...

    @abstractmethod
    def _quantile(self, q: Array) -> Array: ...

    @abstractmethod
    def _draw(self, stream: Stream, out: Array) -> None: ...


@dataclass(frozen=True)
class Gamma(Skewed):
    """`scale` is the quantity's mean, and `relative_u` its u over that mean."""

    relative_u: float

    name = "gamma"

    @property
    def _moments(self) -> tuple[float, float]:
        return 1.0, self.relative_u

    @property
    def _shape(self) -> float:
        return self.relative_u**-2

    def _cdf(self, z: Array, above: bool) -> Array:
        return (special.gammaincc if above else special.gammainc)(self._shape, self._shape * z)

    def _density(self, z: Array) -> Array:
        a = self._shape
        # Stirling's series, where the terms of a·ln a − a − ln Γ(a) would cancel.
        constant = a * math.log(a) - a - math.lgamma(a) if a < 1e4 else math.log(a / math.tau) / 2 - 1 / (12 * a)
        return np.exp(constant + a * (np.log(z) - (z - 1))) / z

    def _quantile(self, q: Array) -> Array:
        return special.gammaincinv(self._shape, q) / self._shape

    def _draw(self, stream: Stream, out: Array) -> None:
        stream.gammas(out, self._shape)
        out /= self._shape


@dataclass(frozen=True)
class Exponential(Gamma):
    relative_u: float = 1.0

    name = "exponential"

    def _draw(self, stream: Stream, out: Array) -> None:
        scale_into(stream.logarithms(out.size), -1.0, out)


@dataclass(frozen=True)
class Lognormal(Skewed):
    """`scale` is the quantity's mean, and `relative_u` its u over that mean."""

    relative_u: float

    name = "lognormal"

    @property
    def _moments(self) -> tuple[float, float]:
        return 1.0, self.relative_u

    @property
    def _sigma(self) -> float:
        return math.sqrt(math.log1p(self.relative_u**2))

    def _score(self, z: Array) -> Array:
        return np.log(np.maximum(z, 1e-300)) / self._sigma + self._sigma / 2

    def _cdf(self, z: Array, above: bool) -> Array:
        return special.ndtr(-self._score(z) if above else self._score(z))

    def _density(self, z: Array) -> Array:
        return np.exp(-(self._score(z) ** 2) / 2) / (z * self._sigma * math.sqrt(math.tau))

    def _quantile(self, q: Array) -> Array:
        return np.exp(self._sigma * (special.ndtri(q) - self._sigma / 2))

    def _draw(self, stream: Stream, out: Array) -> None:
        stream.normals(out, self._sigma)
        out -= self._sigma**2 / 2
        np.exp(out, out=out)


@dataclass(frozen=True)
class SkewedTriangular(Skewed):
    """`scale` is the distance between the limits, and `peak` the fraction of it at which the mode lies."""

    peak: float

    name = "skewed_triangular"

    @property
    def _moments(self) -> tuple[float, float]:
        return (1 + self.peak) / 3, math.sqrt((1 - self.peak * (1 - self.peak)) / 18)

    def _cdf(self, z: Array, above: bool) -> Array:
        z, c = np.minimum(z, 1.0), self.peak
        left, right = z * z / (c or 1), (1 - z) ** 2 / (1 - c or 1)
        return np.where(z <= c, 1 - left, right) if above else np.where(z <= c, left, 1 - right)

    def _density(self, z: Array) -> Array:
        c = self.peak
        return 2 * np.where(z <= c, z / (c or 1), np.maximum(1 - z, 0.0) / (1 - c or 1))

    def _quantile(self, q: Array) -> Array:
        c = self.peak
        return np.where(q < c, np.sqrt(q * c), 1 - np.sqrt((1 - q) * (1 - c)))

    def _draw(self, stream: Stream, out: Array) -> None:
        out[:] = self._quantile(stream.integers(out.size) / (2 * SIGNED_RANGE) + 0.5)
