"""One Monte Carlo run, in this process or chunk by chunk in many."""

import copy
import io
import itertools
import math
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from labcalc.engine.distributions.stream import Stream
from labcalc.engine.propagation.prepared import OutputQuantity, Prepared
from labcalc.engine.simulation.convergence import batches_needed, estimated_trials
from labcalc.engine.simulation.plan import FEWEST_BATCHES, Chunk, Plan, covered
from labcalc.engine.simulation.program import Program
from labcalc.engine.simulation.sample import Trials
from labcalc.engine.simulation.tally import Bins, Tally, pilot_sizes
from labcalc.engine.simulation.threads import cores, map_in_threads

DATA_VERSION = 1  # of dumps and chunk data; it changes whenever the same seed would give other draws
LOOKAHEAD = 64  # chunks that may be worked on while an earlier one is missing
THREAD_MEMORY = 120e6  # bytes for all threads together
LARGEST_BATCH = 2**22  # values, over all outputs
TRIALS_AFTER_FAILURE = 10**6  # enough to say how often the model fails

# Freeing one large block raises glibc's threshold for returning memory to the system. Otherwise every batch would
# page its arrays in again, which costs a third of the run. The block is never written to, so it uses no memory.
np.empty(16_000_000, np.uint8)

# NumPy's own warnings are of no use here: failed trials are counted, and reported with their cause.
_without_numpy_warnings = np.errstate(all="ignore")


@dataclass(frozen=True)
class Progress:
    done: int
    expected: int  # for an adaptive run an estimate, which changes
    intervals: dict[str, tuple[float, float]]  # the symmetric interval so far, by output


class Simulation:
    """Chunks may be computed anywhere and in any order. They are added up in one order, so the bits never vary."""

    def __init__(self, prepared: Prepared, trials: int | None = None) -> None:
        self.prepared = prepared
        self._program = Program(prepared)
        stated = trials or prepared.budget.monte_carlo.trials
        self._plan = Plan.make(stated, prepared.p, len(prepared.outputs), self._program.trial_seconds)
        self._batches = 0  # how many have been added to the totals
        self._totals: list[Tally] = []
        self._waiting: dict[int, list[Tally]] = {}  # chunks that arrived early, by their first batch
        self._samples: dict[int, Trials] = {}
        self._pilot = cache(partial(_place_bins, prepared, self._program, self._plan))
        self._refusals = [self._refusal(output) for output in prepared.outputs]
        self.finished = all(self._refusals)

    def run(self, progress: Callable[[Progress], object] | None = None, threads: int | None = None) -> "Simulation":
        """Finish the run here. `progress` is called in this thread a few times a second, and may raise to stop it."""
        if self.finished:
            return self
        chunks = (chunk for chunk in self._plan.chunks(self._batches) if chunk.first not in self._waiting)
        work, reported = partial(self._tally, bins=self._bins), time.monotonic()
        with closing(map_in_threads(work, chunks, threads or self._threads())) as results:
            for chunk, tallies in results:
                self._add(chunk, tallies)
                if progress and self.trials and (self.finished or time.monotonic() - reported > 0.2):
                    progress(self.progress())
                    reported = time.monotonic()
                if self.finished:
                    break
        return self

    def pending(self, limit: int) -> list[Chunk]:
        """The earliest chunks that have not been absorbed. Empty only when the run is finished."""
        if self.finished:
            return []
        expected = self._expected_trials()
        ahead = itertools.islice(self._plan.chunks(self._batches), LOOKAHEAD)
        wanted = (chunk for chunk in ahead if chunk.first * self._plan.batch < expected)
        return [chunk for chunk in wanted if chunk.first not in self._waiting][:limit]

    def compute(self, chunk: tuple[int, int]) -> bytes:
        chunk = Chunk(*chunk)
        return self._pack(chunk.batches, {chunk.first: self._tally(chunk, self._bins)})

    def absorb(self, chunk: tuple[int, int], data: bytes) -> None:
        """Take what `compute` gave. A chunk that is already in, or no longer needed, changes nothing."""
        chunk = Chunk(*chunk)
        batches, tallies = self._unpack(data)
        if (batches, list(tallies)) != (chunk.batches, [chunk.first]) or chunk not in self._plan.chunks(0):
            raise ValueError("The data is not that of this chunk.")
        self._add(chunk, tallies[chunk.first])

    def dump(self) -> bytes:
        return self._pack(self._batches, ({0: self._totals} if self._totals else {}) | self._waiting)

    @classmethod
    def load(cls, prepared: Prepared, data: bytes) -> "Simulation":
        """Resume from `dump`. Raises ValueError if that came from another run or another version."""
        return cls(prepared).resumed(data)

    def resumed(self, data: bytes) -> "Simulation":
        """As `load`, but the new simulation shares this one's program and pilot run. This one is not changed."""
        batches, waiting = self._unpack(data)
        other = copy.copy(self)
        other._batches, other._waiting, other._samples = batches, waiting, {}
        other._totals = waiting.pop(0) if batches else []
        other.finished = other._is_complete() if batches else all(self._refusals)
        return other

    def progress(self) -> Progress:
        intervals = {}
        for output in self._usable_outputs():
            if covered(self.prepared.p, self.trials) < self.trials:
                low, high = self.sample(output).symmetric
                intervals[output.name] = (self.offset(output) + low, self.offset(output) + high)
        return Progress(self.trials, self.trials if self.finished else self._expected_trials(), intervals)

    @property
    def trials(self) -> int:
        """The number of trials in the totals so far."""
        return min(self._batches * self._plan.batch, self._plan.trials)

    def refusal(self, output: OutputQuantity) -> str | None:
        """Why the output's trials could not be drawn as the budget states them."""
        return self._refusals[output.index]

    def failures(self, output: OutputQuantity) -> dict[int, int]:
        """The count of trials with no finite value, by the model step where each failed; −1 is the drawing."""
        counts = self._totals[output.index].failures
        return {int(place) - 1: int(counts[place]) for place in np.flatnonzero(counts)}

    def offset(self, output: OutputQuantity) -> float:
        """What must be added to the values of the output's sample."""
        return self._program.offsets[output.index]

    def sample(self, output: OutputQuantity) -> Trials:
        i = output.index
        if i not in self._samples:
            self._samples[i] = Trials(self._bins[i], self._totals[i], self.prepared.p)
        return self._samples[i]

    def converged(self, output: OutputQuantity) -> bool | None:
        """None for a fixed number of trials."""
        return self._batches_needed(output) <= self._batches if self._plan.adaptive else None

    def _refusal(self, output: OutputQuantity) -> str | None:
        plan, p = self._plan, self.prepared.p
        if plan.batch * len(self.prepared.outputs) > LARGEST_BATCH and plan.adaptive:
            return f"An adaptive run is not possible at a coverage probability of {p}. State a number of trials."
        if not 0 < covered(p, plan.trials) < plan.trials:
            fewest = math.ceil(100 / min(p, 1 - p) - 1e-6)
            return f"{plan.trials} trials are too few for a coverage probability of {p}. Use at least {fewest}."
        return next((why for inputs, why in self._program.faults if inputs.issubset(output.depends_on)), None)

    def _usable_outputs(self) -> list[OutputQuantity]:
        """The outputs that have trials, and no failed ones."""
        outputs = self.prepared.outputs if self._totals else ()
        return [output for output in outputs if not self.refusal(output) and not self.failures(output)]

    def _batches_needed(self, output: OutputQuantity) -> float:
        i = output.index
        return batches_needed(self.prepared, output, self.sample(output), self._totals[i], self._batches)

    def _expected_trials(self) -> int:
        plan = self._plan
        if not plan.adaptive:
            return plan.trials
        if self._batches < FEWEST_BATCHES:
            batches = max(estimated_trials(self.prepared, output) for output in self.prepared.outputs) / plan.batch
        else:
            batches = max(map(self._batches_needed, self._usable_outputs()), default=0)
        return min(math.ceil(max(batches, FEWEST_BATCHES, self._batches + 1)) * plan.batch, plan.trials)

    def _is_complete(self) -> bool:
        usable = self._usable_outputs()
        if self._batches == self._plan.batches:
            return True
        if not usable:
            return self.trials >= TRIALS_AFTER_FAILURE
        return self._plan.adaptive and all(map(self.converged, usable))

    def _add(self, chunk: Chunk, tallies: list[Tally]) -> None:
        if self.finished or chunk.first < self._batches:
            return
        self._waiting[chunk.first] = tallies
        while not self.finished and self._batches in self._waiting:
            tallies = self._waiting.pop(self._batches)
            for total, tally in zip(self._totals, tallies, strict=False):
                total.merge(tally)
            self._totals = self._totals or tallies
            self._batches += next(self._plan.chunks(self._batches)).batches
            self._samples.clear()
            self.finished = self._is_complete()
        if self.finished:
            self._waiting.clear()

    @property
    def _bins(self) -> list[Bins]:
        return self._pilot()

    @_without_numpy_warnings
    def _tally(self, chunk: Chunk, bins: list[Bins]) -> list[Tally]:
        plan, prepared = self._plan, self.prepared
        tallies = [Tally.empty(each, len(prepared.model.steps)) for each in bins]
        buffer, scratch = self._program.workspace(plan.batch)
        for batch in range(chunk.first, chunk.first + chunk.batches):
            outputs = buffer[:, : plan.size(batch)]
            self._program.run(Stream(prepared.seed, 1, batch), outputs, scratch)
            each = zip(tallies, outputs, bins, strict=True)
            counted = [tally.count(y, where, prepared.p, plan.adaptive) for tally, y, where in each]
            if not all(counted):  # run the batch again, more slowly, to find the step where each trial fails
                failures = [tally.failures for tally in tallies]
                self._program.run(Stream(prepared.seed, 1, batch), outputs, scratch, failures)
        return tallies

    def _threads(self) -> int:
        # Beside its workspace, a thread holds temporary arrays and its chunk's tallies.
        memory = 2 * sum(part.nbytes for part in self._program.workspace(self._plan.batch)) + 8e6
        return max(1, min(cores(), self._plan.batches, 8, int(THREAD_MEMORY / memory)))

    def _identity(self) -> str:
        names = [each.name for each in self.prepared.inputs], [each.name for each in self.prepared.outputs]
        return repr((DATA_VERSION, self.prepared.seed, self.prepared.p, self._plan, names))

    def _pack(self, batches: int, tallies: dict[int, list[Tally]]) -> bytes:
        file = io.BytesIO()
        np.save(file, np.frombuffer(self._identity().encode(), np.uint8))
        np.save(file, np.array([batches, *sorted(tallies)], np.int64))
        for first in sorted(tallies):
            for tally in tallies[first]:
                tally.save(file)
        return file.getvalue()

    def _unpack(self, data: bytes) -> tuple[int, dict[int, list[Tally]]]:
        file = io.BytesIO(data)
        try:
            if np.load(file).tobytes() != self._identity().encode():
                raise ValueError("The data comes from another budget, seed or version of the simulation.")
            batches, *firsts = np.load(file).tolist()
            return batches, {first: [Tally.load(file) for _ in self.prepared.outputs] for first in firsts}
        except EOFError as error:
            raise ValueError("The simulation's data is cut short.") from error


@_without_numpy_warnings
def _place_bins(prepared: Prepared, program: Program, plan: Plan) -> list[Bins]:
    """Place the histograms by a pilot run. It has its own stream, so every process finds the same bins."""
    count = len(prepared.outputs)
    for size in dict.fromkeys(pilot_sizes(plan, count)):
        outputs, scratch = program.workspace(size)
        program.run(Stream(prepared.seed, 0), outputs, scratch)
        bins = [Bins.place(values, plan, prepared.p, count) for values in outputs]
        if all(each.tail_edges is None for each in bins):
            break
    return bins


def estimated_seconds(prepared: Prepared) -> float:
    """A rough time for the whole run on one core, good to a factor of about three for a fixed number of trials."""
    simulation = Simulation(prepared)
    return 0.0 if simulation.finished else simulation._expected_trials() * simulation._program.trial_seconds
