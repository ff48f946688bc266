"""From a budget document to its result."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from labcalc.engine.checking import nearest, refuse
from labcalc.engine.choice import stated_method
from labcalc.engine.document import METHOD_NAMES
from labcalc.engine.outcomes import Outcomes, is_exact
from labcalc.engine.preparation import new_seed
from labcalc.engine.prepared import Prepared, prepare
from labcalc.engine.result import Result
from labcalc.engine.simulation import Progress, Simulation

PREVIEW_TRIALS = 20_000
_MOST_PREVIEW_TRIALS = 200_000  # for a coverage probability whose tails the usual number would not reach


def evaluate_prepared(
    prepared: Prepared,
    methods: Iterable[str] | None = None,
    *,
    simulation: Simulation | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Give `simulation` if the run was made elsewhere; `progress` follows one that is made here."""
    named = method_names(methods)
    return Result(Outcomes(prepared, simulation, progress), named or METHOD_NAMES, named)


def evaluate_reported(document: Any) -> Result:
    """The reported result, with only the work that it takes. A model that is as good as linear is not simulated."""
    return Result(Outcomes(prepare(document), screened=True), ())


def needs_simulation(prepared: Prepared) -> bool:
    """Whether the reported result, or a probability of conformity, may have to wait for Monte Carlo trials."""
    return stated_method(prepared) == "monte_carlo" or not all(map(is_exact, prepared.outputs))


def preview(document: Any) -> Result:
    """A quick answer while typing, from a short simulation. `reported.provisional` says if it might not stand."""
    prepared = prepare(document)
    stated = prepared.budget.monte_carlo
    trials = min(max(PREVIEW_TRIALS, math.ceil(100 / (1 - prepared.p))), _MOST_PREVIEW_TRIALS)
    if isinstance(stated.trials, int):
        trials = min(trials, stated.trials)
    short = prepared.budget.model_copy(update={"monte_carlo": stated.model_copy(update={"trials": trials})})
    # A steady seed, so that figures do not flicker from one key to the next.
    prepared = replace(prepared, budget=short, seed=stated.seed or 0)
    return Result(Outcomes(prepared, shortened=True), METHOD_NAMES)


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
