"""The normal, Student and rectangular-normal distributions."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.introspect import opt_func_info
from scipy import special

from labcalc.engine.distributions.base import Symmetric
from labcalc.engine.distributions.bounded import Rectangular
from labcalc.engine.distributions.stream import Array, Stream, scale_into

ROOT_2PI = math.sqrt(2 * math.pi)
# NumPy has vector code for expm1 only with AVX-512. Without it, that one call would take half of a Student draw's time.
VECTOR_EXPM1 = not opt_func_info().get("expm1", {}).get("ff", {}).get("current", "baseline").startswith("baseline")


@dataclass(frozen=True)
class Normal(Symmetric):
    u: float = 0.0

    name = "normal"
    _scale_fields = ("u",)
    rectangular_parts = ()

    def characteristic(self, t: Array) -> Array:
        return np.exp(-0.5 * (self.u * t) ** 2)

    def sample(self, stream: Stream, out: Array) -> None:
        stream.normals(out, self.u)

    def _tail(self, x: Array) -> Array:
        return special.ndtr(-x / self.u)

    def _density(self, x: Array) -> Array:
        return _normal_density(x / self.u) / self.u

    def _inverse_tail(self, tail: Array) -> Array:
        return -self.u * special.ndtri(tail)


@dataclass(frozen=True)
class Student(Symmetric):
    """u times Student's t (JCGM 101 6.4.9). Its standard deviation, where it has one, is larger than u."""

    u: float = 0.0
    dof: float = math.inf

    name = "student"
    _scale_fields = ("u",)
    rectangular_parts = ()

    @property
    def parts(self) -> tuple[Symmetric, ...]:
        return (Normal(self.u),) if self._is_normal else (self,)

    @property
    def _is_normal(self) -> bool:
        return self.dof > 1e12

    def characteristic(self, t: Array) -> Array:
        if self._is_normal:
            return Normal(self.u).characteristic(t)
        order = self.dof / 2
        if order > 20:  # the Bessel function would overflow
            variances, weights = _normal_mixture(order)
            return (np.exp(np.multiply.outer(-0.5 * (self.u * t) ** 2, variances)) * weights).sum(axis=-1)
        z = np.minimum(np.maximum(math.sqrt(self.dof) * self.u * t, 1e-12 if order > 1 else 1e-290), 1e3)
        if self.dof < 2 or self.dof % 1:
            return special.kv(order, z) * (z / 2) ** order * (2 / math.gamma(order))
        # Whole degrees of freedom, as readings have, follow from Bessel's recurrence, which is several times as fast.
        if self.dof % 2:
            start, before = 1.5, np.exp(-z)
            found = (1 + z) * before
        elif self.dof == 2:
            return z * special.k1(z)
        else:
            start, before = 2.0, z * special.k1(z)
            found = before + z * z / 2 * special.k0(z)
        for i in range(int(order - start)):
            before, found = found, found + z * z / (4 * (start + i) * (start + i - 1)) * before
        return found

    def sample(self, stream: Stream, out: Array) -> None:
        """Bailey's polar formula (Math. Comp. 62, 1994): t = cos θ · √(ν(v^(−2/ν) − 1))."""
        if self._is_normal:
            stream.normals(out, self.u)
            return
        radius: np.ndarray = stream.logarithms(out.size)
        if self.dof < 1:  # it would outgrow single precision
            radius = radius.astype(np.float64)
        radius *= -2 / self.dof
        _expm1(radius)
        np.sqrt(radius, out=radius)
        angle = stream.angles(out.size)
        radius *= np.cos(angle, out=angle)
        scale_into(radius, self.u * math.sqrt(self.dof), out)

    def _tail(self, x: Array) -> Array:
        return special.stdtr(self.dof, -x / self.u)

    def _density(self, x: Array) -> Array:
        if self._is_normal:
            return Normal(self.u)._density(x)
        peak = special.poch(self.dof / 2, 0.5) / math.sqrt(math.pi * self.dof) / self.u
        return peak * np.exp(-(self.dof + 1) / 2 * np.log1p((x / self.u) ** 2 / self.dof))

    def _inverse_tail(self, tail: Array) -> Array:
        return self.u * np.abs(special.stdtrit(self.dof, tail))


@dataclass(frozen=True)
class RectangularNormal(Symmetric):
    """P*N: a rectangle plus a normal variable, each given by its standard deviation."""

    u_rectangular: float
    u_normal: float

    name = "rectangular_normal"
    _scale_fields = ("u_rectangular", "u_normal")

    @property
    def u(self) -> float:
        return math.hypot(self.u_rectangular, self.u_normal)

    @property
    def bound(self) -> float | None:
        return None if self.u_normal else self._half_width

    @property
    def rectangular_parts(self) -> tuple[float, ...]:
        return (self.u_rectangular,)

    @property
    def parts(self) -> tuple[Symmetric, ...]:
        return Rectangular(self._half_width), Normal(self.u_normal)

    @property
    def _half_width(self) -> float:
        return math.sqrt(3) * self.u_rectangular

    @property
    def _limit(self) -> Symmetric | None:
        """The simpler distribution that it equals where the closed form would cancel or overflow."""
        if self.u_rectangular < 1e-3 * self.u_normal:
            return Normal(self.u)
        return Rectangular(self._half_width) if self.u_normal <= 1e-14 * self.u_rectangular else None

    def sample(self, stream: Stream, out: Array) -> None:
        rectangle = np.empty_like(out)
        Rectangular(self._half_width).sample(stream, rectangle)
        stream.normals(out, self.u_normal)
        out += rectangle

    def _tail(self, x: Array) -> Array:
        if limit := self._limit:
            return limit._tail(x)
        a, sigma = self._half_width, self.u_normal
        x = np.minimum(x, a + 40 * sigma)
        return sigma / (2 * a) * (_tail_integral((x - a) / sigma) - _tail_integral((x + a) / sigma))

    def _density(self, x: Array) -> Array:
        if limit := self._limit:
            return limit._density(x)
        a, sigma = self._half_width, self.u_normal
        return (special.ndtr((a - x) / sigma) - special.ndtr((-a - x) / sigma)) / (2 * a)

    def _inverse_tail(self, tail: Array) -> Array:
        limit = self._limit
        return limit._inverse_tail(tail) if limit else self._solve_tail(tail, math.inf)


@lru_cache(maxsize=1024)
def pn_factor(r: float, p: float) -> float:
    """k_PN: the coverage factor of a rectangle plus a normal variable whose standard deviations are in the ratio r."""
    if math.isinf(r):
        return p * math.sqrt(3)
    total = math.hypot(r, 1)
    return RectangularNormal(r / total, 1 / total).half_interval(p)


def _expm1(x: np.ndarray) -> None:
    """eˣ − 1 in place. As (eˣ + 1)·tanh(x/2) it does not cancel either, and has vector code on every processor."""
    if VECTOR_EXPM1:
        np.expm1(x, out=x)
        return
    factor = np.exp(x)
    factor += 1
    x *= 0.5
    np.tanh(x, out=x)
    x *= factor


def _normal_density(z: Array) -> Array:
    return np.exp(-0.5 * z * z) / ROOT_2PI


def _tail_integral(z: Array) -> Array:
    """The integral of the standard normal upper tail from z to infinity."""
    return _normal_density(z) - z * special.ndtr(-z)


@lru_cache(maxsize=1024)
def _normal_mixture(order: float) -> tuple[Array, Array]:
    """Student's t as a weighted sum of normals: the trapezoidal rule over s = ln(χ²/ν), where order = ν/2."""
    s = np.arange(-26, 19) * 0.5 / math.sqrt(order)
    weights = np.exp(order * (s - np.expm1(s)))
    return np.exp(-s), weights / weights.sum()
