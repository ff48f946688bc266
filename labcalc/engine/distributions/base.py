"""What every distribution can do, and what the symmetric ones derive from their upper tail."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labcalc.engine.distributions.stream import Array, Stream

# A characteristic function is split by `edges` only where t times the half-width is at least this. Below it, the parts
# would be large and cancel.
EDGE_PHASE = 100.0


class Edge(NamedTuple):
    """A jump or kink in a density. It adds amplitude(t)·exp(i·position·t) to the characteristic function.

    The amplitude oscillates no faster than exp(i·spread·t).
    """

    position: float
    amplitude: Callable[[Array], NDArray[Any]]
    spread: float = 0.0


class Distribution(ABC):
    """A distribution centred on zero. Its functions take a number or an array, and return the same."""

    name: ClassVar[str]

    @property
    @abstractmethod
    def u(self) -> float:
        """The standard uncertainty; for Student's distribution, the scale."""

    @property
    def bound(self) -> float | None:
        """The half-width, or None if it has no symmetric limits."""
        return None

    @property
    def rectangular_parts(self) -> tuple[float, ...] | None:
        """Standard deviations of the rectangles that it is a sum of; None where the P*N method does not apply."""
        return None

    @abstractmethod
    def scaled(self, factor: float) -> Self:
        """The distribution of `factor` times the variable."""

    @abstractmethod
    def cdf(self, x: ArrayLike) -> Any: ...

    @abstractmethod
    def pdf(self, x: ArrayLike) -> Any:
        """The density. Single points that hold probability are left out of it."""

    @abstractmethod
    def quantile(self, q: ArrayLike) -> Any: ...

    def half_interval(self, p: float) -> float:
        """Half the width of the probabilistically symmetric interval that holds probability p."""
        return (self.quantile((1 + p) / 2) - self.quantile((1 - p) / 2)) / 2

    @abstractmethod
    def sample(self, stream: Stream, out: Array) -> None:
        """Fill `out` with independent draws."""


class Symmetric(Distribution):
    """Only these can be convolved exactly, because the inversion takes the characteristic function to be real."""

    _scale_fields: ClassVar[tuple[str, ...]]  # the fields that carry the unit

    @property
    def parts(self) -> tuple["Symmetric", ...]:
        """The simplest independent terms whose sum it is: two rectangles for a trapezoid."""
        return (self,)

    def scaled(self, factor: float) -> Self:
        scales = {name: abs(factor) * getattr(self, name) for name in self._scale_fields}
        return type(self)(**vars(self) | scales)

    def cdf(self, x: ArrayLike) -> Any:
        x = np.asarray(x, dtype=float)
        tail = self._tail(np.abs(x)) if self.u else np.zeros_like(x)
        return scalar_or_array(np.where(x < 0, tail, 1 - tail))

    def pdf(self, x: ArrayLike) -> Any:
        x = np.abs(np.asarray(x, dtype=float))
        return scalar_or_array(self._density(x) if self.u else np.zeros_like(x))

    def quantile(self, q: ArrayLike) -> Any:
        q = np.asarray(q, dtype=float)
        size = self._inverse_tail(np.minimum(q, 1 - q)) if self.u else np.zeros_like(q)
        return scalar_or_array(np.where(q < 0.5, -size, size))

    def half_interval(self, p: float) -> float:
        return float(self._inverse_tail(np.asarray((1 - p) / 2))) if self.u else 0.0

    def characteristic(self, t: Array) -> Array:
        """The characteristic function for t > 0. Symmetry makes it real."""
        return np.prod([part.characteristic(t) for part in self.parts], axis=0)

    def envelope(self, t: Array) -> Array:
        """For one of `parts`: a bound on the size of the characteristic function that never rises with t."""
        return self.characteristic(t)

    def edges(self, lowest: float) -> list[Edge]:
        """For one of `parts`: the characteristic function as a sum over edges, valid from t = `lowest` up."""
        return [Edge(0.0, self.characteristic, self.bound or 0.0)]

    @abstractmethod
    def _tail(self, x: Array) -> Array:
        """P(X > x) for x ≥ 0."""

    @abstractmethod
    def _density(self, x: Array) -> Array:
        """The density for x ≥ 0."""

    @abstractmethod
    def _inverse_tail(self, tail: Array) -> Array:
        """The x that is exceeded with probability `tail` ≤ ½."""

    def _solve_tail(self, tail: Array, highest: float) -> Array:
        """`_inverse_tail` where there is no closed form: Newton's method from zero.

        The tail of a unimodal density is convex, so the steps rise to the root and never pass it.
        """
        x = np.zeros_like(tail)
        for _ in range(200):
            step = (self._tail(x) - tail) / np.maximum(self._density(x), 1e-300 / self.u)
            x = np.clip(x + step, 0.0, highest)
            if np.all((np.abs(step) <= 1e-11 * self.u) | (tail == 0)):
                break
        return np.where(tail == 0, highest, x)


def scalar_or_array(values: Array) -> Any:
    """A number where a number was given, else the array."""
    return float(values) if values.ndim == 0 else values
