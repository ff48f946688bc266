"""One output's trials as counts and sums, so that memory does not grow with the run.

Every trial is counted in a histogram of equal bins. The ends of any coverage interval lie among the lowest and the
highest 1 − p of the trials, so those two tails get more care. Where they are small enough they are kept whole, and
the ends are exactly those of a full sort. Otherwise they are counted in bins placed at the quantiles of a pilot run,
which suit any shape. A distribution too peaked for the equal bins is all treated as tail.
"""

import math
from dataclasses import dataclass, field
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from labcalc.engine.distributions.stream import Array
from labcalc.engine.simulation.plan import Plan, covered

Counts = NDArray[np.int64]

BINS = 16384
TAIL_BINS = 2048
MOST_KEPT_VALUES = 2**20  # tail values that one output may keep
FULLEST_BIN = 1e-3  # a share of the trials; if an equal bin would hold more, every trial is treated as tail
NARROWEST = 1e-290  # the bins' range is kept between this and its inverse, so that no edge or scale overflows
OUTPUTS_IN_FULL = 4  # with more outputs, each gets fewer bins and keeps fewer values


def pilot_sizes(plan: Plan, outputs: int) -> tuple[int, int]:
    """Two sizes of pilot run: one that places the equal bins, and a longer one that also places the tails' bins."""
    if plan.adaptive:
        return 2 * plan.batch, 2 * plan.batch
    wanted, most = plan.trials // 256, min(2**18, 2**22 // outputs)
    return min(max(wanted, 4096), most), min(max(wanted, 65536), most)


@dataclass(frozen=True, eq=False)
class Bins:
    start: float
    step: float
    count: int  # there is one more bin on each side for all that lies outside
    low: float  # the lower tail is y ≤ low
    high: float  # and the upper one y ≥ high
    tail_edges: Array | None  # None where the tails are kept whole

    @classmethod
    def place(cls, pilot: Array, plan: Plan, p: float, outputs: int) -> "Bins":
        pilot = np.sort(pilot[np.isfinite(pilot)]) if np.isfinite(pilot).any() else np.zeros(1)
        size = pilot.size
        # Each tail must hold at least 1 − p of the trials, so allow five times the sampling error of pilot and run.
        noise = 1 / size + 1 / (plan.batch if plan.adaptive else plan.trials)
        depth = min(int(size * (1 - p + 5 * math.sqrt((1 - p) * noise) + 15 * noise)), (size - 1) // 2)
        outer = int(size * min(max((1 - p) / 4, 0.0005), 0.01))  # extreme values would stretch the equal bins
        width = float(pilot[-1 - outer] - pilot[outer]) or float(pilot[-1] - pilot[0])
        width = min(max(width or abs(float(pilot[0])) * 1e-9 or 1e-100, NARROWEST), 1 / NARROWEST)
        # Quadratic spacing makes each bin a fixed fraction of the standard error of the quantile that it holds.
        places = depth * np.linspace(0, 1, TAIL_BINS) ** 2
        if _peak_density(pilot[depth : size - depth], size) * 2.5 * width / BINS > FULLEST_BIN:
            first, depth = depth, (size - 1) // 2
            places = np.union1d(places, np.linspace(math.sqrt(first), math.sqrt(depth), TAIL_BINS) ** 2)
        low = float(pilot[depth])
        high = max(float(pilot[-1 - depth]), math.nextafter(low, math.inf))
        memory_divisor = max(outputs / OUTPUTS_IN_FULL, 1)
        count = max(int(BINS / memory_divisor), 2048)
        share = 1 - (np.searchsorted(pilot, high) - np.searchsorted(pilot, low, "right")) / size
        edges = None
        if plan.adaptive or share * plan.trials * memory_divisor > MOST_KEPT_VALUES:
            lower = _tail_edges(pilot[: depth + 1], places, width)
            upper = -_tail_edges(-pilot[::-1][: depth + 1], places, width)
            edges = _isolate_ties(np.concatenate([lower, [low, high, high], np.maximum(upper[::-1], high)]))
        return cls(float(pilot[outer]) - 0.75 * width, 2.5 * width / count, count, low, high, edges)

    @property
    def edges(self) -> Array:
        return self.start + self.step * np.arange(self.count + 1)


def _peak_density(ordered: Array, size: int) -> float:
    """The highest mean density over any 2 % of the pilot's `size` trials that lie among these."""
    run = max(size // 50, 1)
    narrowest = float((ordered[run:] - ordered[:-run]).min(initial=math.inf))
    return run / size / narrowest if narrowest else math.inf


def _tail_edges(tail: Array, places: Array, width: float) -> Array:
    """Edges at these ranks of a sorted lower tail, after geometrically spaced ones below the pilot's least value."""
    beyond = tail[0] - width * np.geomspace(1e9, 1e-6, 256)
    return np.concatenate([beyond, np.interp(places, np.arange(tail.size), tail)])


def _isolate_ties(edges: Array) -> Array:
    """Where many trials have the same value, give it a bin of its own that starts one float below it."""
    first = (np.diff(edges, prepend=-np.inf) > 0) & (np.diff(edges, append=np.inf) == 0)
    return np.where(first, np.nextafter(edges, -np.inf), edges)


@dataclass(eq=False)
class Tally:
    histogram: Counts
    tail_counts: Counts  # tail values up to each of Bins.tail_edges from the one before, then past the last
    failures: Counts  # trials with no finite value: from the drawing, then from each step of the model
    sums: Array  # of the values and their squares, in bins from Bins.start so that neither cancels
    batch_sums: Array  # of each batch's mean, u, symmetric ends and shortest ends, and of their squares
    extremes: Array
    kept: list[Array] = field(default_factory=list)  # the values of both tails, in pieces and in no order
    in_lower: int = 0  # how many of them are in the lower tail

    @classmethod
    def empty(cls, bins: Bins, steps: int) -> "Tally":
        tail_bins = 0 if bins.tail_edges is None else bins.tail_edges.size + 1
        counts = (np.zeros(size, np.int64) for size in (bins.count + 2, tail_bins, steps + 1))
        return cls(next(counts), next(counts), next(counts), np.zeros(2), np.zeros((2, 6)), np.array([np.inf, -np.inf]))

    def count(self, y: Array, bins: Bins, p: float, adaptive: bool) -> bool:
        """Add a batch, overwriting it. False, and nothing added, if some value is not a number."""
        tails = y.compress((y <= bins.low) | (y >= bins.high))
        split = int(np.count_nonzero(tails <= bins.low))
        least, most = (tails if split else y).min(), (tails if split < tails.size else y).max()
        if bins.tail_edges is not None:
            tails.sort()
        ends = _batch_ends(y, tails, split, p) if adaptive else ()
        origin, scale = bins.start - bins.step, 1 / bins.step
        y -= origin
        y *= scale
        # einsum, unlike a BLAS product, gives the same bits on any number of threads.
        total, squares = float(np.einsum("i->", y)), float(np.einsum("i,i", y, y))
        if math.isnan(total) or math.isinf(least) or math.isinf(most):
            return False
        self.sums += total, squares
        self.extremes[:] = min(self.extremes[0], least), max(self.extremes[1], most)
        if least < origin or (most - origin) * scale > bins.count + 1:
            y.clip(0, bins.count + 1, out=y)
        places = y.view(np.int64)
        places[:] = y.astype(np.int32)  # unlike a cast to 64 bits, this one has vector code
        self.histogram += np.bincount(places, minlength=self.histogram.size)
        if bins.tail_edges is None:
            self.kept.append(tails)
            self.in_lower += split
        else:
            self.tail_counts += np.diff(tails.searchsorted(bins.tail_edges, "right"), prepend=0, append=tails.size)
        if adaptive:
            u = math.sqrt(max(squares - total * total / y.size, 0.0) / (y.size - 1))
            figures = np.array([total / y.size, u, *((end - bins.start) / bins.step for end in ends)])
            self.batch_sums += figures, figures * figures
        return True

    def merge(self, other: "Tally") -> None:
        self.histogram += other.histogram
        self.tail_counts += other.tail_counts
        self.failures += other.failures
        self.sums += other.sums
        self.batch_sums += other.batch_sums
        self.extremes[:] = min(self.extremes[0], other.extremes[0]), max(self.extremes[1], other.extremes[1])
        self.kept += other.kept
        self.in_lower += other.in_lower

    def tails(self) -> Array:
        return np.concatenate([np.empty(0), *self.kept])

    def save(self, file: BinaryIO) -> None:
        for array in (self.histogram, self.tail_counts, self.failures, self.sums, self.batch_sums, self.extremes):
            np.save(file, array)
        for tail in np.split(np.sort(self.tails()), [self.in_lower]):
            np.save(file, tail)

    @classmethod
    def load(cls, file: BinaryIO) -> "Tally":
        histogram, tail_counts, failures, sums, batch_sums, extremes, lower, upper = (np.load(file) for _ in range(8))
        return cls(histogram, tail_counts, failures, sums, batch_sums, extremes, [lower, upper], lower.size)


def _batch_ends(y: Array, tails: Array, lower: int, p: float) -> tuple[float, ...]:
    """The symmetric and the shortest interval of one batch (JCGM 101 7.7), from its sorted tails."""
    choices = y.size - covered(p, y.size)
    ordered = tails if min(lower, tails.size - lower) >= choices else np.sort(y)
    lows, highs = ordered[:choices], ordered[-choices:]
    middle, shortest = (choices - 1) // 2, np.argmin(highs - lows)
    return lows[middle], highs[middle], lows[shortest], highs[shortest]
