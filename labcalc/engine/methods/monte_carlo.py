"""The Monte Carlo method (JCGM 101 7): a finished simulation as an interval, and as chart data."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from labcalc.engine.errors import BudgetWarning
from labcalc.engine.methods.base import Interval, Unavailable
from labcalc.engine.model.derivatives import adjoints
from labcalc.engine.propagation.prepared import OutputQuantity, Prepared
from labcalc.engine.simulation import Simulation
from labcalc.engine.simulation.convergence import heaviest_tail
from labcalc.engine.simulation.plan import covered
from labcalc.engine.simulation.sample import Trials
from labcalc.engine.simulation.tally import NARROWEST

FEWEST_OUTSIDE = 40  # trials; with fewer, an end of a normal 95 % interval scatters by more than 5 % of U
COARSEST_GRAIN = 0.005  # of U: rounding then moves an end by less than the tolerance for two digits
OPERATIONS = {"add": "a sum", "sub": "a difference", "mul": "a product", "div": "a division", "pow": "a power"}


@dataclass(frozen=True)
class SampledSpread:
    """The trials' distribution about `centre`."""

    sample: Trials
    centre: float

    def cdf(self, x: Any) -> Any:
        return self.sample.cdf(np.add(x, self.centre))

    def pdf(self, x: Any) -> Any:
        """The mean density over a hundredth of the range of most trials."""
        low, high = self.sample.central(0.99)
        half = (high - low) / 200 or self.sample.bin_width
        return (self.cdf(np.add(x, half)) - self.cdf(np.subtract(x, half))) / (2 * half)


def monte_carlo(prepared: Prepared, output: OutputQuantity, simulation: Simulation) -> Interval:
    sample, offset = usable_sample(simulation, output), simulation.offset(output)
    dof = heaviest_tail(prepared, output)[0]
    centre = sample.mean if dof > 1 else sample.median
    u = sample.deviation if dof > 2 else None
    low, high = sample.shortest if prepared.budget.coverage.interval == "shortest" else sample.symmetric
    U, divisor = (high - low) / 2, output.u if u is None else u
    if not all(map(math.isfinite, (centre, u or 0.0, U))):
        raise Unavailable("Some trials are so large that their standard deviation cannot be computed.")
    _check_precision(prepared, output, U)
    extra = {
        "trials": sample.trials,
        "seed": prepared.seed,
        "symmetric": _ends(sample.symmetric, offset),
        "shortest": _ends(sample.shortest, offset),
        "converged": simulation.converged(output),
        "standard_errors": _ends(sample.standard_errors, 0.0),
    }
    warnings = (*_moment_warnings(prepared, output, sample), *_convergence_warnings(simulation, output))
    k = U / divisor if divisor else None
    return Interval(
        offset + centre, u, U, k, offset + low, offset + high, extra, SampledSpread(sample, centre), warnings
    )


def chart(simulation: Simulation, output: OutputQuantity) -> dict[str, Any]:
    """The histogram and the CDF, or None for each where there is no result or no spread that an axis can show."""
    try:
        sample, offset = usable_sample(simulation, output), simulation.offset(output)
    except Unavailable:
        return {"histogram": None, "cdf": None}
    edges, below = sample.bars(min(max(math.isqrt(sample.trials) // 2, 10), 120))
    if sample.symmetric[0] == sample.symmetric[1] or edges.size < 2 or not np.all(np.diff(offset + edges) > 0):
        return {"histogram": None, "cdf": None}
    x, p = sample.bars(300)
    return {
        "histogram": {"edges": (offset + edges).tolist(), "density": (np.diff(below) / np.diff(edges)).tolist()},
        "cdf": {"x": (offset + x).tolist(), "p": p.tolist()},
    }


def usable_sample(simulation: Simulation, output: OutputQuantity) -> Trials:
    """The output's trials, if all of them could be drawn and worked out."""
    if refusal := simulation.refusal(output):
        raise Unavailable(refusal)
    if not simulation.finished:
        raise Unavailable("The simulation has not finished.")
    if failures := simulation.failures(output):
        places: dict[str, int] = {}
        for step, count in sorted(failures.items(), key=lambda failure: -failure[1]):
            place = _place(simulation.prepared, step)
            places[place] = places.get(place, 0) + count
        raise Unavailable(
            f"The model is undefined or overflows in {sum(places.values())} of {simulation.trials} trials: "
            f"{', '.join(f'{count} in {place}' for place, count in places.items())}. "
            "The inputs' distributions reach outside the range where it holds."
        )
    return simulation.sample(output)


def _place(prepared: Prepared, position: int) -> str:
    if position < 0:
        return "drawing the inputs"
    step = prepared.model.steps[position]
    return f"{OPERATIONS.get(step.op, step.op)} (equation {step.equation + 1})"


def _ends(ends: tuple[float, float], offset: float) -> dict[str, float]:
    return {"low": offset + ends[0], "high": offset + ends[1]}


def _check_precision(prepared: Prepared, output: OutputQuantity, U: float) -> None:
    """A nonlinear model is worked out on whole values, whose rounding must be small beside their scatter."""
    scatter = max(U, math.hypot(*(term.distribution.u for term in output.terms)))
    if output.linear or not scatter:
        return
    # Every step is rounded, so digits can be lost inside a model whose inputs and output are small: (1 + x)² − 1.
    slopes, _ = adjoints(prepared.model, prepared.values, prepared.model.outputs[output.index])
    grains = (float(slope) * math.ulp(float(value)) for slope, value in zip(slopes, prepared.values, strict=True))
    if math.hypot(NARROWEST, *(grain for grain in grains if not math.isnan(grain))) > COARSEST_GRAIN * scatter:
        raise Unavailable(
            "The scatter is too small beside the values for the 16 digits of a trial. "
            "Write the model in terms of deviations from nominal values."
        )


def _moment_warnings(prepared: Prepared, output: OutputQuantity, sample: Trials) -> list[BudgetWarning]:
    dof, culprit, source = heaviest_tail(prepared, output)
    if dof <= 2 and culprit and source:
        missing = "neither a mean nor a variance" if dof <= 1 else "no variance"
        gives = "the median and no u" if dof <= 1 else "no u"
        message = (
            f"{culprit.name} has a Student source with ν = {dof:g}, which has {missing}, so Monte Carlo gives "
            f"{gives} for {output.name}. The coverage interval still holds."
        )
        return [BudgetWarning("no_variance", source.path, message, "note")]
    if dof < 3 and culprit and source:
        message = (
            f"{culprit.name} has a Student source with ν = {dof:.3g}, whose variance comes from trials too rare for a "
            f"run to meet, so the Monte Carlo u of {output.name} may be too small. The coverage interval still holds."
        )
        return [BudgetWarning("no_variance", source.path, message, "note")]
    low, high = sample.central(0.95)
    farthest = max(sample.most - sample.mean, sample.mean - sample.least)
    u = sample.deviation
    if not output.linear and u > (high - low) / 2 and farthest > u * math.sqrt(0.05 * sample.trials):
        message = (
            f"A few extreme trials decide the Monte Carlo mean and u of {output.name}, as when a divisor comes near "
            "zero, so do not rely on those two. The coverage interval still holds."
        )
        return [BudgetWarning("no_variance", "model", message)]
    return []


def _convergence_warnings(simulation: Simulation, output: OutputQuantity) -> list[BudgetWarning]:
    p = simulation.prepared.p
    if simulation.trials - covered(p, simulation.trials) < FEWEST_OUTSIDE:
        message = (
            f"So few of {simulation.trials} trials fall outside the interval of {output.name} that its ends are "
            f"largely chance. Use at least {math.ceil(100 / (1 - p) - 1e-6)} trials."
        )
        return [BudgetWarning("not_converged", "monte_carlo.trials", message)]
    if simulation.converged(output) is not False:
        return []
    message = (
        f"The adaptive run stopped at its limit of {simulation.trials} trials before {output.name} was stable "
        "to the digits asked for."
    )
    return [BudgetWarning("not_converged", "monte_carlo.trials", message)]
