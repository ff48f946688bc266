"""Which moments an output has, and when an adaptive run has been long enough (JCGM 101 7.9)."""

import math

import numpy as np

from labcalc.engine.distributions import Student
from labcalc.engine.inputs.quantities import InputQuantity, Source
from labcalc.engine.propagation.prepared import OutputQuantity, Prepared
from labcalc.engine.rounding import tolerance
from labcalc.engine.simulation.plan import FEWEST_BATCHES
from labcalc.engine.simulation.sample import Trials
from labcalc.engine.simulation.tally import Tally


def heaviest_tail(prepared: Prepared, output: OutputQuantity) -> tuple[float, InputQuantity | None, Source | None]:
    """The fewest degrees of freedom among the Student sources that reach the output, and where they are.

    There is no variance for ν ≤ 2 and no mean for ν ≤ 1 (JCGM 101 6.4.9.4).
    """
    inputs = (prepared.inputs[i] for i in output.depends_on if not output.linear or _contributes(output, i))
    students = (
        (source.distribution.dof, each, source)
        for each in inputs
        for source in each.sources
        if isinstance(source.distribution, Student) and source.distribution.u
    )
    return min(students, key=lambda found: found[0], default=(math.inf, None, None))


def _contributes(output: OutputQuantity, i: int) -> bool:
    return not output.sensitivities or output.sensitivities[i] != 0


def batches_needed(prepared: Prepared, output: OutputQuantity, sample: Trials, tally: Tally, batches: int) -> float:
    """How many batches bring twice the standard deviation of each figure's mean within δ/5 (7.9.4 and 8.2)."""
    dof = heaviest_tail(prepared, output)[0]
    low, high = sample.central(0.6827)
    u = sample.deviation if dof > 2 else output.u or (high - low) / 2
    if batches < 2 or u == 0:
        return FEWEST_BATCHES
    if not math.isfinite(u):
        return 0  # the method is unavailable
    shortest = prepared.budget.coverage.interval == "shortest"
    totals, squares = tally.batch_sums[:, [dof > 1, dof > 2, True, True, shortest, shortest]]
    scatter = sample.bin_width * math.sqrt(max(float(np.max(squares - totals * totals / batches)), 0.0) / (batches - 1))
    return max(_batches(scatter, u, prepared), FEWEST_BATCHES)


def estimated_trials(prepared: Prepared, output: OutputQuantity) -> float:
    """The trials that an adaptive run will need, before it starts: from the standard error of a Student quantile."""
    if not output.u:
        return 0.0 if output.linear else 1e7
    tail = (1 - prepared.p) / 2
    shape = Student(output.u, heaviest_tail(prepared, output)[0] + 2)
    return _batches(math.sqrt(tail * (1 - tail)) / shape.pdf(shape.half_interval(prepared.p)), output.u, prepared)


def _batches(scatter: float, u: float, prepared: Prepared) -> float:
    return min(2 * scatter / (tolerance(u, prepared.budget.monte_carlo.digits) / 5), 1e9) ** 2
