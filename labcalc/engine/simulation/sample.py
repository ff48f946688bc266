"""The sorted trials of one output (JCGM 101 7.5 to 7.7), recovered from its tally."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from labcalc.engine.distributions.base import scalar_or_array
from labcalc.engine.distributions.stream import Array
from labcalc.engine.simulation.plan import covered
from labcalc.engine.simulation.tally import Bins, Counts, Tally


class Trials:
    """Ranks count from 1, as in JCGM 101. Add `Simulation.offset` to a value to get the output's."""

    def __init__(self, bins: Bins, tally: Tally, p: float) -> None:
        self._bins, self._tally = bins, tally
        self.least, self.most = map(float, tally.extremes)
        # Bin j holds the values from _edges[j] to _edges[j + 1], and the ranks after _below[j] up to _below[j + 1].
        self._edges = np.clip(np.concatenate([[-np.inf], bins.edges, [np.inf]]), self.least, self.most)
        self._below = np.concatenate([[0], np.cumsum(tally.histogram)])
        self._tails = tally.tails()
        self.trials = int(self._below[-1])
        self.bin_width = bins.step
        self._p = p
        self._q = covered(p, self.trials)

    @property
    def mean(self) -> float:
        mean = self._bins.start + self._bins.step * (float(self._tally.sums[0]) / self.trials - 1)
        return min(max(mean, self.least), self.most)

    @property
    def deviation(self) -> float:
        """The standard deviation; not finite if the squares overflow."""
        total, squares = map(float, self._tally.sums)
        if self.least == self.most:
            return 0.0
        return self._bins.step * math.sqrt(max(squares - total * total / self.trials, 0.0) / (self.trials - 1))

    @property
    def median(self) -> float:
        return float(self._interpolate(np.array([(self.trials + 1) / 2]))[0])

    @cached_property
    def symmetric(self) -> tuple[float, float]:
        (low, _), (high, _) = self._symmetric_ends
        return low, high

    @property
    def standard_errors(self) -> tuple[float, float]:
        """Of the symmetric ends."""
        (_, low), (_, high) = self._symmetric_ends
        return low, high

    @cached_property
    def _symmetric_ends(self) -> list[tuple[float, float]]:
        """The number of trials below a quantile is binomial, so the values near its rank show its standard error."""
        r = (self.trials - self._q + 1) // 2
        scatter = math.sqrt(self.trials * (1 - self._p * self._p) / 4)
        ends = []
        for rank in (r, r + self._q):
            first, last = max(rank - math.ceil(2 * scatter), 1), min(rank + math.ceil(2 * scatter), self.trials)
            values = self._span(first, last)
            ends.append((float(values[rank - first]), float(values[-1] - values[0]) * scatter / (last - first)))
        return ends

    @cached_property
    def shortest(self) -> tuple[float, float]:
        choices = self.trials - self._q
        if self._bins.tail_edges is None:
            first, last = self._shortest_candidates(choices)
            lows, highs = self._span(first, last), self._span(first + self._q, last + self._q)
        else:  # the width is linear in r between the ranks of the edges, so it is least at one of them
            ranks = np.concatenate([self._knots[1] + shift for shift in (0, 1, -self._q, 1 - self._q)])
            ranks = np.unique(np.clip(ranks, 1, choices))
            lows, highs = self._interpolate(ranks), self._interpolate(ranks + self._q)
        best = np.argmin(highs - lows)
        return float(lows[best]), float(highs[best])

    def _shortest_candidates(self, choices: int) -> tuple[int, int]:
        """The range of r that the histogram cannot rule out. Only these trials need sorting."""
        low = np.flatnonzero(self._tally.histogram[: np.searchsorted(self._below, choices)])
        high = np.searchsorted(self._below, self._below[low] + 1 + self._q) - 1
        at_most = (self._edges[high + 1] - self._edges[low]).min()
        slack = 1e-6 * self._bins.step + 4 * math.ulp(abs(self._bins.start) + self._bins.step * self._bins.count)
        possible = low[self._edges[high] - self._edges[low + 1] <= at_most + slack]
        return int(self._below[possible[0]]) + 1, min(int(self._below[possible[-1] + 1]), choices)

    def _span(self, first: int, last: int) -> Array:
        """The values of rank `first` to `last`."""
        tails, in_lower = self._tails, self._tally.in_lower
        middle = self.trials - tails.size
        if last > in_lower and first <= in_lower + middle:
            return self._interpolate(np.arange(first, last + 1))
        start, end = self._below.searchsorted([first, last])
        low, high = self._edges[[max(start - 2, 0), min(end + 1, self._edges.size - 1)]]  # a bin to spare, for rounding
        under = tails < low
        before = np.count_nonzero(under) + (middle if last > in_lower else 0)
        return np.sort(tails.compress((tails <= high) ^ under))[first - 1 - before : last - before]

    @cached_property
    def _knots(self) -> tuple[Array, Counts]:
        """Values in order, and the number of trials at or below each."""
        bins = self._bins
        if bins.tail_edges is None:
            values, split = np.sort(self._tails), self._tally.in_lower
            counts, total = np.arange(1, values.size + 1), values.size
        else:
            values, split = bins.tail_edges, int(np.searchsorted(bins.tail_edges, bins.low, "right"))
            counts, total = np.cumsum(self._tally.tail_counts[:-1]), int(self._tally.tail_counts.sum())
        middle = (self._edges > bins.low) & (self._edges < math.nextafter(bins.high, -math.inf))
        values = np.concatenate([values[:split], self._edges[middle], values[split:]])
        counts = np.concatenate([counts[:split], self._below[middle], counts[split:] + (self.trials - total)])
        inside = (values >= self.least) & (values < self.most)
        return (
            np.concatenate([[math.nextafter(self.least, -math.inf), self.least], values[inside], [self.most]]),
            np.maximum.accumulate(np.concatenate([[0, 1], counts[inside], [self.trials]])),
        )

    def _interpolate(self, ranks: np.ndarray) -> Array:
        values, counts = self._knots
        after = np.searchsorted(counts, ranks)
        fraction = (counts[after] - ranks) / (counts[after] - counts[after - 1])
        gap = values[after] - values[after - 1]
        # A bin that is one float wide holds only its upper edge, so there is nothing to interpolate.
        return values[after] - fraction * np.where(gap > np.spacing(np.abs(values[after])), gap, 0.0)

    def cdf(self, x: ArrayLike) -> Any:
        values, counts = self._knots
        return scalar_or_array(np.asarray(np.interp(np.asarray(x, dtype=float), values, counts / self.trials)))

    def central(self, p: float) -> tuple[float, float]:
        """A symmetric interval for any p, to the nearest bin outwards."""
        tail = (1 - p) / 2 * self.trials
        # Whole numbers, since a float would have all the counts converted for each search.
        first, last = self._below.searchsorted([math.floor(tail) + 1, math.ceil(self.trials - tail)])
        return float(self._edges[first - 1]), float(self._edges[last])

    def bars(self, count: int) -> tuple[Array, Array]:
        """Edges of about `count` equal bars over all but the far tails, and the CDF at each."""
        bins, (low, high) = self._bins, self.central(max(0.9998, (1 + self._p) / 2))
        width = self.central(max(self._p, 0.95))
        margin = 0.75 * (width[1] - width[0])
        low = max(low, width[0] - margin, bins.start)
        high = min(high, width[1] + margin, bins.start + bins.step * bins.count)
        first, last = math.floor((low - bins.start) / bins.step), math.ceil((high - bins.start) / bins.step)
        # If bars were narrower than the spacing of floats, some would be empty.
        stride = max(round((last - first) / count), math.ceil(4 * math.ulp(max(abs(low), abs(high))) / bins.step), 1)
        places = first + stride * np.arange(-1, -(-(last - first) // stride) + 2)
        places = places[(places >= 0) & (places <= bins.count)]
        return bins.start + bins.step * places, self._below[places + 1] / self.trials
