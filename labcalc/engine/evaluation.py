"""From a budget document to its result: `prepare` checks and linearises it, and `_evaluate` does the rest."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, replace
from functools import partial
from itertools import product
from typing import Any

from labcalc.engine.conformity.decision import assess
from labcalc.engine.conformity.risk import global_risk
from labcalc.engine.methods.choice import Choice, choose, stated_method
from labcalc.engine.methods.intervals import Intervals, is_exact
from labcalc.engine.methods.severity import method_warnings
from labcalc.engine.propagation.preparation import new_seed, prepare
from labcalc.engine.propagation.prepared import OutputQuantity, Prepared
from labcalc.engine.propagation.tolerances import ToleranceLimits, tolerances
from labcalc.engine.results.result import BudgetResult
from labcalc.engine.schema.checking import nearest, refuse
from labcalc.engine.schema.document import METHOD_NAMES
from labcalc.engine.simulation import Progress, Simulation

PREVIEW_TRIALS = 20_000
_MOST_PREVIEW_TRIALS = 200_000  # for a coverage probability whose tails the usual number would not reach


def _evaluate(intervals: Intervals, shown: Sequence[str], named: Sequence[str] = ()) -> BudgetResult:
    """Raises BudgetError if no method at all gives an interval for some output."""
    prepared = intervals.prepared
    # 1. The coverage interval by each method that is shown. Later steps may ask for one more.
    for output, method in product(prepared.outputs, shown):
        intervals.of(output, method)
    # 2. The one that is reported.
    choices = {output.name: choose(intervals, output, named) for output in prepared.outputs}
    # 3. Conformity with the tolerances.
    limits = tolerances(prepared.budget, prepared.outputs)
    conformity = {
        x.name: _conformity(intervals, x, choices[x.name], limits[x.name]) for x in prepared.outputs if x.name in limits
    }
    # 4. The warnings of all the steps.
    warnings = [*prepared.warnings]
    for output in prepared.outputs:
        warnings += [*choices[output.name].warnings, *method_warnings(intervals, output, choices[output.name].method)]
    return BudgetResult(intervals, choices, conformity, warnings)


def _conformity(
    intervals: Intervals, output: OutputQuantity, choice: Choice, limits: ToleranceLimits
) -> dict[str, Any]:
    y, (lower, upper, rule, process) = choice.interval, limits
    found = assess(y.value, y.low, y.high, lower, upper, rule, partial(intervals.cdf, output, choice.method))
    figures = {"lower": lower, "upper": upper} | asdict(rule) | asdict(found)
    if isinstance(rule.guard_band, str):
        figures["guard_factor"] = rule.factor(math.inf if found.tur is None else found.tur)
    if process:
        acceptance, cdf = (
            (found.acceptance_lower, found.acceptance_upper),
            partial(intervals.deviation_cdf, output, choice.method),
        )
        figures["process"] = {"distribution": process.spread.name, "mean": process.mean, "u": process.spread.u}
        figures |= global_risk(process, (lower, upper), acceptance, cdf, y.U)._asdict()
    return figures


def evaluate_prepared(
    prepared: Prepared,
    methods: Iterable[str] | None = None,
    *,
    simulation: Simulation | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> BudgetResult:
    """Give `simulation` if the run was made elsewhere; `progress` follows one that is made here."""
    named = method_names(methods)
    return _evaluate(Intervals(_as_stored(prepared), simulation, progress), named or METHOD_NAMES, named)


def _as_stored(prepared: Prepared) -> Prepared:
    """Stored results of format 1 must be reproduced, and they have no convolution of correlated inputs."""
    if prepared.budget.format > 1:
        return prepared
    return replace(prepared, outputs=tuple(replace(output, collapsed=None) for output in prepared.outputs))


def evaluate_reported(prepared: Prepared) -> BudgetResult:
    """The reported result, with only the work that it takes. A model that is as good as linear is not simulated."""
    return _evaluate(Intervals(prepared, screened=True), ())


def needs_simulation(prepared: Prepared) -> bool:
    """Whether the reported result, or a probability of conformity, may have to wait for Monte Carlo trials."""
    return stated_method(prepared) == "monte_carlo" or not all(map(is_exact, prepared.outputs))


def preview(document: Any) -> BudgetResult:
    """A quick answer while typing, from a short simulation. `reported.provisional` says if it might not stand."""
    prepared = prepare(document)
    stated = prepared.budget.monte_carlo
    trials = min(max(PREVIEW_TRIALS, math.ceil(100 / (1 - prepared.p))), _MOST_PREVIEW_TRIALS)
    if isinstance(stated.trials, int):
        trials = min(trials, stated.trials)
    short = prepared.budget.model_copy(update={"monte_carlo": stated.model_copy(update={"trials": trials})})
    # A steady seed, so that figures do not flicker from one key to the next.
    prepared = replace(prepared, budget=short, seed=stated.seed or 0)
    return _evaluate(Intervals(_as_stored(prepared), shortened=True), METHOD_NAMES)


def with_seed(document: dict[str, Any]) -> dict[str, Any]:
    """The document with a seed of its own, so that every evaluation of it gives the same bits."""
    settings = document.get("monte_carlo") or {}
    if not isinstance(settings, dict) or settings.get("seed") is not None:
        return document
    return document | {"monte_carlo": settings | {"seed": new_seed()}}


def method_names(methods: Iterable[str] | None) -> tuple[str, ...]:
    names = tuple(dict.fromkeys([methods] if isinstance(methods, str) else methods or ()))
    for name in names:
        if name not in METHOD_NAMES:
            known = f"The methods are {', '.join(METHOD_NAMES)}."
            raise refuse("methods", f"“{str(name)[:100]}” is not a method.{nearest(str(name), METHOD_NAMES)} {known}")
    return names
