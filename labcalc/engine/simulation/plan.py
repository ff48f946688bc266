"""How a run is cut into batches and chunks. Only the budget decides it, never the machine."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

BATCH = 250_000  # long enough that threads seldom wait for the GIL
ADAPTIVE_BATCH = 125_000  # shorter, so that an easy run ends soon
BATCH_VALUES = 2_000_000  # over all outputs
ADAPTIVE_CAP = 10**9
# JCGM 101 7.9.4 would stop after two batches, whose standard deviation is often far too small by chance.
FEWEST_BATCHES = 10
CHUNK_SECONDS = 0.5


class Chunk(NamedTuple):
    """A run of batches. Each batch has a random stream of its own."""

    first: int
    batches: int


@dataclass(frozen=True)
class Plan:
    trials: int  # for an adaptive run, the cap
    batch: int
    adaptive: bool
    longest: int  # the most batches in one chunk

    @classmethod
    def make(cls, trials: int | str, p: float, outputs: int, trial_seconds: float) -> "Plan":
        usual = min(BATCH, BATCH_VALUES // outputs)
        if isinstance(trials, str):
            batch = max(min(usual, ADAPTIVE_BATCH), math.ceil(100 / (1 - p)))
            count = max(ADAPTIVE_CAP // batch, 1) * batch
        else:
            batch, count = min(usual, trials), trials
        return cls(count, batch, isinstance(trials, str), max(1, int(CHUNK_SECONDS / (batch * trial_seconds))))

    @property
    def batches(self) -> int:
        return -(-self.trials // self.batch)

    def size(self, batch: int) -> int:
        return min(self.batch, self.trials - batch * self.batch)

    def chunks(self, first: int) -> Iterator[Chunk]:
        """The chunks from batch `first` on. An adaptive run may stop after any, so its chunks start short and grow."""
        while first < self.batches:
            count = max(first // 8, 2) if self.adaptive else max(self.batches // 32, 1)
            chunk = Chunk(first, min(count, self.longest, self.batches - first))
            yield chunk
            first += chunk.batches


@lru_cache(maxsize=64)
def covered(p: float, trials: int) -> int:
    """q of JCGM 101 7.7.1: how many places apart an interval's ends are among the sorted values."""
    return math.floor(Fraction(repr(float(p))) * trials + Fraction(1, 2))
