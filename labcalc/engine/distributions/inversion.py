"""The distribution of a sum, from the product φ of its terms' characteristic functions.

    P(Y > x) = ½ − (1/π) ∫ φ(t) sin(xt)/t dt,    f(x) = (1/π) ∫ φ(t) cos(xt) dt    (Gil-Pelaez, 1951)

Where φ dies away soon, Gauss-Legendre panels cover all of it. Where it does not (a dominant rectangle, arcsine or
two-point source, or an x far out in a heavy tail), smooth windows cut the t axis into a base and into bands, each four
times as high as the last. In a band φ is a sum of waves, one for each way of adding up the terms' edges, and only
the waves from edges near x survive the integral. So a band costs the same however high it is, and detail of 1e-12 of
the width is resolved as cheaply as the rest.
"""

import itertools
import math
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from labcalc.engine.distributions.base import Edge, Symmetric
from labcalc.engine.distributions.bounded import TwoPoint
from labcalc.engine.distributions.stream import Array

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)
_ONE = np.ones(1)
PANEL_PHASE = 50.0  # radians that 32 nodes integrate to rounding error
BASE_PHASE = 1000.0  # radians of the fastest wave before the base is cut off
REACH = 800.0  # a band at T passes less than 1e-15 of a wave from an edge further than REACH/T from x
MAX_POINTS = 2**18  # distinct sums of two-point sources
MAX_WORK = 4e6  # function values for one band and one x

# The t, in units of 1/u, at which the envelope of φ is tested. The last sets the finest detail that is resolved.
_PROBES = 2.0 ** (np.arange(0, 161) / 4)


class Inexact(ArithmeticError):
    """The convolution cannot be found to its stated accuracy. The argument says why, as a sentence."""


class Inversion:
    """Tail and density of a sum of `parts` whose u add in quadrature to 1, each to the absolute `tolerance`."""

    def __init__(self, parts: Sequence[Symmetric], tolerance: float) -> None:
        self._parts = parts
        self._tolerance = tolerance
        self._levels: dict[int, _Quadrature] = {}

    def at(self, x: float, *, density: bool = False) -> float:
        """The tail or the density at one x ≥ 0."""
        return self._level(1 if x <= 4 else math.ceil(math.log2(x) / 2)).at(x, density)

    def values(self, x: Array, *, density: bool) -> Array:
        """The tail or the density at each x ≥ 0 of a flat array."""
        x = np.minimum(x, 1e30)
        levels = np.ceil(np.log2(np.maximum(x, 4.0)) / 2)
        found = np.empty_like(x)
        for level in np.unique(levels):
            found[levels == level] = self._level(int(level)).integral(x[levels == level], density)
        return np.clip(found, 0.0, None if density else 0.5)

    def _level(self, level: int) -> "_Quadrature":
        if level not in self._levels:
            self._levels[level] = _Quadrature(self._parts, 4.0**level, self._end, self._tolerance)
        return self._levels[level]

    @cached_property
    def _end(self) -> float:
        """The t past which φ does not matter."""
        for probes in (_PROBES[8:32], _PROBES[32:]):  # most budgets end within the first few
            small = _product(part.envelope(probes) for part in self._parts) < self._tolerance
            if small.any():
                return float(probes[small.argmax()])
        return float(_PROBES[-1])


class _Quadrature:
    """The quadrature for every x up to `farthest`."""

    def __init__(self, parts: Sequence[Symmetric], farthest: float, end: float, tolerance: float) -> None:
        extent = _extent([part.bound or 0.0 for part in parts])
        width = farthest + extent + 6 * math.hypot(*(part.u for part in parts if part.bound is None))
        self._bands: list[_Band] = []
        if end * width <= 2 * BASE_PHASE:
            t, weights = _panels(end, width, parts, tolerance)
        else:
            top = BASE_PHASE / width
            t, weights = _panels(1.5 * top, 1.15 * width, parts, tolerance)
            weights *= _window(t / top)
            # An x far outside the bounded terms is near no edge, in any band.
            while top / 2 < end and (farthest <= 4 or REACH / top > farthest / 4 - extent):
                top *= 4
                self._bands.append(_Band(parts, top))
        # Where they are exact enough, waves in single precision are ten times as fast.
        self._t: np.ndarray = t.astype(np.float32) if tolerance >= 1e-5 else t
        self._density = weights * _product(part.characteristic(t) for part in parts) / math.pi
        self._tail = self._density / t

    def at(self, x: float, density: bool) -> float:
        if self._bands:
            return float(self.integral(np.array([x]), density)[0])
        if density:
            return float(np.add.reduce(np.cos(x * self._t) * self._density))
        return 0.5 - float(np.add.reduce(np.sin(x * self._t) * self._tail))

    def integral(self, x: Array, density: bool) -> Array:
        wave, weights = (np.cos, self._density) if density else (np.sin, self._tail)
        # einsum, unlike a BLAS product, gives the same bits on any number of threads.
        total, column = np.empty(x.size), x[:, None].astype(self._t.dtype)
        for i in range(0, x.size, 256):
            total[i : i + 256] = np.einsum("ij,j", wave(column[i : i + 256] * self._t), weights)
        found = total if density else 0.5 - total
        for band in self._bands:
            band.add(found, x, density)
        return found


class _Band:
    """What the t between top/8 and 1.5·top add, by the trapezoidal rule, which is exact under a smooth window."""

    def __init__(self, parts: Sequence[Symmetric], top: float) -> None:
        self._top = top
        lowest = top / 8
        apart = [part for part in parts if _is_resolved(part, top)]
        edges = [part.edges(lowest) for part in parts if not _is_resolved(part, top)]
        points = two_point_sums(apart) if math.prod(map(len, edges)) <= 4096 else None
        split = self._arrange(edges, points) if points else math.inf
        # With very many edges, it is less work to integrate φ without splitting it.
        whole = [Symmetric.edges(part, lowest) for part in parts]
        if split > self._nodes(_reach(whole, top)) * (len(parts) + 1):
            split = self._arrange(whole, (np.zeros(1), np.ones(1)))
        if split > MAX_WORK:
            raise Inexact("The sum has too many separate steps, from two-point sources, to be convolved exactly.")
        self._amplitudes: dict[int, np.ndarray] = {}

    def _nodes(self, reach: float) -> int:
        return math.ceil(1.375 * self._top * reach / math.pi)

    def _arrange(self, edges: list[list[Edge]], points: tuple[Array, Array]) -> float:
        """Split φ into the waves of these edges and two-point sums. Returns the function values needed for one x."""
        self._points, self._probabilities = points
        self._common = [choices[0] for choices in edges if len(choices) == 1]
        self._waves = list(itertools.product(*(choices for choices in edges if len(choices) > 1)))
        self._positions = np.array([math.fsum(edge.position for edge in wave) for wave in self._waves])
        self._reach = _reach(edges, self._top)
        near = np.searchsorted(self._points, self._points + 2 * self._reach) - np.arange(self._points.size)
        return self._nodes(self._reach) * (len(edges) + int(near.max()))

    @cached_property
    def _grid(self) -> tuple[Array, Array]:
        """The nodes, and their weights times all that the waves have in common."""
        t, step = np.linspace(self._top / 8, 1.5 * self._top, self._nodes(self._reach) + 1, retstep=True)
        window = _window(t / self._top) - _window(4 * t / self._top)
        return t, step / math.pi * window * _product(edge.amplitude(t) for edge in self._common)

    def add(self, found: Array, x: Array, density: bool) -> None:
        offsets = x[:, None] - self._positions
        first = np.searchsorted(self._points, offsets - self._reach)
        last = np.searchsorted(self._points, offsets + self._reach)
        for i, wave in zip(*np.nonzero(last > first), strict=True):
            t, common = self._grid
            if wave not in self._amplitudes:
                self._amplitudes[wave] = common * _product(edge.amplitude(t) for edge in self._waves[wave])
            near = slice(first[i, wave], last[i, wave])
            phases = np.exp(1j * (self._points[near, None] - offsets[i, wave]) * t)
            terms = np.einsum("i,ij", self._probabilities[near], phases) * self._amplitudes[wave]
            found[i] += terms.real.sum() if density else (terms.imag / t).sum()


def two_point_sums(parts: Iterable[Symmetric]) -> tuple[Array, Array] | None:
    """The values, in order, that a sum of two-point terms can take, and their probabilities. None if too many."""
    points, probabilities = np.zeros(1), np.ones(1)
    for part in parts:
        both = np.concatenate([points - part.u, points + part.u])
        order = np.argsort(both, kind="stable")
        both = both[order]
        starts = np.flatnonzero(np.diff(both, prepend=-np.inf) > 1e-14 * both[-1])
        points, probabilities = both[starts], np.add.reduceat(np.tile(probabilities / 2, 2)[order], starts)
        if points.size > MAX_POINTS:
            return None
    return points, probabilities


def _is_resolved(part: Symmetric, top: float) -> bool:
    """Whether this is a two-point term whose two values are far enough apart for a band at `top` to resolve."""
    return isinstance(part, TwoPoint) and part.u * top >= 10


def _product(factors: Iterable[np.ndarray]) -> np.ndarray:
    return math.prod(factors, start=_ONE)


def _extent(bounds: Sequence[float]) -> float:
    """How far a sum of bounded terms reaches: past 8.5 root sums of squares lies under 1e-15 (Hoeffding)."""
    return min(sum(bounds), 8.5 * math.hypot(*bounds))


def _reach(edges: list[list[Edge]], top: float) -> float:
    return REACH / top + _extent([max(edge.spread for edge in choices) for choices in edges])


def _window(s: Array) -> Array:
    """Falls from 1 at s = ½ to 0 at s = 1½."""
    return special.erfc(12 * (s - 1)) / 2


def _panels(end: float, width: float, parts: Sequence[Symmetric], tolerance: float) -> tuple[Array, Array]:
    """Nodes and weights on (0, end) for waves up to exp(i·width·t)."""
    count = math.ceil(end * width / PANEL_PHASE)
    step = end / count
    # A Student term puts t^ν into φ, which needs panels that shrink towards zero.
    dof = min(getattr(part, "dof", math.inf) for part in parts)
    shrinking = math.ceil(math.log(tolerance * 1e3, 1 / 16) / (dof + 1)) if dof < 12 else 0
    nodes, weights = _unit_panels(count, shrinking)
    return step * nodes, step * weights


@lru_cache(maxsize=256)
def _unit_panels(count: int, shrinking: int) -> tuple[Array, Array]:
    limits = np.array([0.0, *(16.0**-k for k in range(shrinking, 0, -1)), *range(1, count + 1)])
    half = (limits[1:, None] - limits[:-1, None]) / 2
    return (limits[:-1, None] + half * (1 + _NODES)).ravel(), (half * _WEIGHTS).ravel()
