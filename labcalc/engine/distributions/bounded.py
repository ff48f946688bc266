"""The distributions that have limits (JCGM 101 6.4.2 to 6.4.6)."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from labcalc.engine.distributions.base import EDGE_PHASE, Edge, Symmetric
from labcalc.engine.distributions.stream import SIGNED_RANGE, Array, Stream, scale_into

Complex = NDArray[np.complex128]

# Hankel's expansion of H₀(z) in powers of 1/z (DLMF 10.17.5), exact to rounding from z = EDGE_PHASE up.
_HANKEL = np.cumprod([1, *(-1j * (2 * k - 1) ** 2 / (8 * k) for k in range(1, 10))])
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


@dataclass(frozen=True)
class _Bounded(Symmetric):
    half_width: float

    _scale_fields: ClassVar[tuple[str, ...]] = ("half_width",)

    @property
    def bound(self) -> float:
        return self.half_width

    def _edges_at_limits(self, lowest: float, upper: Any) -> list[Edge]:
        """The edges at the two limits, from the amplitude of the upper one."""
        if self.half_width * lowest < EDGE_PHASE:
            return Symmetric.edges(self, lowest)
        return _mirrored(Edge(self.half_width, upper))


@dataclass(frozen=True)
class Rectangular(_Bounded):
    name = "rectangular"

    @property
    def u(self) -> float:
        return self.half_width / math.sqrt(3)

    @property
    def rectangular_parts(self) -> tuple[float, ...]:
        return (self.u,)

    def characteristic(self, t: Array) -> Array:
        return _sinc(self.half_width * t)

    def envelope(self, t: Array) -> Array:
        return _sinc_envelope(self.half_width * t)

    def edges(self, lowest: float) -> list[Edge]:
        return self._edges_at_limits(lowest, lambda t: -0.5j / (self.half_width * t))

    def sample(self, stream: Stream, out: Array) -> None:
        scale_into(stream.integers(out.size), self.half_width / SIGNED_RANGE, out)

    def _tail(self, x: Array) -> Array:
        return np.maximum(1 - x / self.half_width, 0.0) / 2

    def _density(self, x: Array) -> Array:
        return np.where(x <= self.half_width, 0.5 / self.half_width, 0.0)

    def _inverse_tail(self, tail: Array) -> Array:
        return self.half_width * (1 - 2 * tail)


@dataclass(frozen=True)
class Trapezoidal(_Bounded):
    """`beta` is the top over the base."""

    beta: float

    name = "trapezoidal"

    @property
    def u(self) -> float:
        return self.half_width * math.sqrt((1 + self.beta**2) / 6)

    @property
    def parts(self) -> tuple[Rectangular, Rectangular]:
        return Rectangular(self.half_width * (1 + self.beta) / 2), Rectangular(self.half_width * (1 - self.beta) / 2)

    @property
    def rectangular_parts(self) -> tuple[float, ...]:
        return tuple(part.u for part in self.parts)

    def sample(self, stream: Stream, out: Array) -> None:
        wide, narrow = self.parts
        wide.sample(stream, out)
        other = np.empty_like(out)
        narrow.sample(stream, other)
        out += other

    def _tail(self, x: Array) -> Array:
        z, beta = np.minimum(x / self.half_width, 1.0), self.beta
        return np.where(z <= beta, 0.5 - z / (1 + beta), (1 - z) ** 2 / (2 * (1 - beta**2) or 1))

    def _density(self, x: Array) -> Array:
        z, beta = x / self.half_width, self.beta
        height = np.where(z <= beta, 1.0, np.maximum(1 - z, 0.0) / (1 - beta or 1))
        return height / (self.half_width * (1 + beta))

    def _inverse_tail(self, tail: Array) -> Array:
        flat = (0.5 - tail) * (1 + self.beta)
        return self.half_width * np.where(flat <= self.beta, flat, 1 - np.sqrt(2 * tail * (1 - self.beta**2)))


@dataclass(frozen=True)
class Triangular(Trapezoidal):
    beta: float = 0.0

    name = "triangular"


@dataclass(frozen=True)
class Arcsine(_Bounded):
    name = "arcsine"

    @property
    def u(self) -> float:
        return self.half_width / math.sqrt(2)

    def characteristic(self, t: Array) -> Array:
        return special.j0(self.half_width * t)

    def envelope(self, t: Array) -> Array:
        z = self.half_width * t
        # Up to z = 1.3 a Gaussian bounds J₀; from there on √(2/πz) does.
        return np.maximum(np.exp(-z * z / 4), np.sqrt(2 / (math.pi * np.maximum(z, 1.3))))

    def edges(self, lowest: float) -> list[Edge]:
        def upper(t: Array) -> Complex:
            z = self.half_width * t
            return np.polynomial.polynomial.polyval(1 / z, _HANKEL) / np.sqrt(2j * math.pi * z)

        return self._edges_at_limits(lowest, upper)

    def sample(self, stream: Stream, out: Array) -> None:
        # cos 2θ = 1 − 2 sin² θ keeps the distance from the limit, where the draws crowd, to full precision.
        sine = stream.angles(out.size, math.pi / 4)
        np.sin(sine, out=sine)
        scale_into(np.square(sine), -2 * self.half_width, out)
        out += self.half_width
        out *= np.copysign(np.float32(1), sine, out=sine)

    def _tail(self, x: Array) -> Array:
        return np.arccos(np.minimum(x / self.half_width, 1.0)) / math.pi

    def _density(self, x: Array) -> Array:
        z = x / self.half_width
        return 1 / (math.pi * self.half_width * np.sqrt(np.where(z < 1, (1 - z) * (1 + z), np.inf)))

    def _inverse_tail(self, tail: Array) -> Array:
        return self.half_width * np.cos(math.pi * tail)


@dataclass(frozen=True)
class TwoPoint(_Bounded):
    name = "two_point"

    @property
    def u(self) -> float:
        return self.half_width

    def cdf(self, x: ArrayLike) -> Any:
        # The lower point belongs to P(X ≤ x), which the mirrored tail would leave out.
        return super().cdf(np.where(np.equal(x, -self.half_width), 0.0, x))

    def characteristic(self, t: Array) -> Array:
        return np.cos(self.half_width * t)

    def envelope(self, t: Array) -> Array:
        return np.ones_like(t)

    def sample(self, stream: Stream, out: Array) -> None:
        scale_into(np.sign(stream.integers(out.size)), self.half_width, out)

    def _tail(self, x: Array) -> Array:
        return np.where(x < self.half_width, 0.5, 0.0)

    def _density(self, x: Array) -> Array:
        return np.zeros_like(x)

    def _inverse_tail(self, tail: Array) -> Array:
        return np.full_like(tail, self.half_width)


@dataclass(frozen=True)
class CurvilinearTrapezoid(_Bounded):
    """A rectangle whose half-width is itself uniform on half_width ± d, with d ≤ half_width (JCGM 101 6.4.3)."""

    d: float

    name = "curvilinear_trapezoid"
    _scale_fields = ("half_width", "d")

    @property
    def u(self) -> float:
        return math.hypot(self.half_width / math.sqrt(3), self.d / 3)

    @property
    def bound(self) -> float:
        return self.half_width + self.d

    @property
    def parts(self) -> tuple[Symmetric, ...]:
        return (Rectangular(self.half_width),) if self._is_rectangle else (self,)

    @property
    def _is_rectangle(self) -> bool:
        return self.d <= 1e-8 * self.half_width

    def characteristic(self, t: Array) -> Array:
        a, d = self.half_width, self.d
        values = (_sinc(np.multiply.outer(t, a + d * _NODES)) * _WEIGHTS).sum(axis=-1) / 2
        far = d * t > 1  # for smaller t, the two sine integrals would cancel
        values[far] = (special.sici((a + d) * t[far])[0] - special.sici((a - d) * t[far])[0]) / (2 * d * t[far])
        return values

    def envelope(self, t: Array) -> Array:
        # |Si(z) − π/2| stays below min(π/2, 1/z).
        inner = 1 / np.maximum((self.half_width - self.d) * t, 2 / math.pi)
        return np.minimum(np.minimum(inner / (self.d * t), math.pi / 2 * inner), 1.0)

    def edges(self, lowest: float) -> list[Edge]:
        inner, outer = self.half_width - self.d, self.half_width + self.d
        if outer * lowest < EDGE_PHASE:
            return super().edges(lowest)

        def corner(at: float, sign: int) -> list[Edge]:
            """The term sign·(Si(at·t) − π/2)/(2dt)."""
            if at * lowest < EDGE_PHASE:
                return [Edge(0.0, lambda t: sign * (special.sici(at * t)[0] - math.pi / 2) / (2 * self.d * t), at)]
            return _mirrored(
                Edge(-at, lambda t: sign * special.exp1(1j * at * t) * np.exp(1j * at * t) / (4j * self.d * t))
            )

        return corner(outer, 1) + corner(inner, -1)

    def sample(self, stream: Stream, out: Array) -> None:
        Rectangular(self.d).sample(stream, out)
        out += self.half_width
        fraction = np.empty_like(out)
        Rectangular(1.0).sample(stream, fraction)
        out *= fraction

    def _tail(self, x: Array) -> Array:
        if self._is_rectangle:
            return Rectangular(self.half_width)._tail(x)
        x = np.minimum(x, self.bound)
        return np.minimum(self.bound - x, 2 * self.d) / (4 * self.d) - x * self._density(x)

    def _density(self, x: Array) -> Array:
        if self._is_rectangle:
            return Rectangular(self.half_width)._density(x)
        # With d = half_width the density has a logarithmic peak at zero; the floor keeps it finite.
        start = np.clip(x, max(self.half_width - self.d, 1e-17 * self.d), self.bound)
        return np.log1p(np.clip(self.bound - x, 0.0, 2 * self.d) / start) / (4 * self.d)

    def _inverse_tail(self, tail: Array) -> Array:
        return self._solve_tail(tail, self.bound)


def _mirrored(edge: Edge) -> list[Edge]:
    return [edge, Edge(-edge.position, lambda t: np.conj(edge.amplitude(t)))]


def _sinc(z: Array) -> Array:
    z = np.maximum(z, 1e-300)
    return np.sin(z) / z


def _sinc_envelope(z: Array) -> Array:
    """Near zero a Gaussian, which matters when hundreds of rectangles multiply; then 1/z."""
    return np.where(z < 2, np.exp(np.square(np.minimum(z, 2)) / -6), 1 / np.maximum(z, 2))
