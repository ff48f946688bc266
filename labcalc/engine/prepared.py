"""A budget that has been checked, converted to plain floats and linearised: what every method starts from."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import numpy as np

from labcalc.engine.errors import Caution
from labcalc.engine.tape import Tape

if TYPE_CHECKING:
    from labcalc.engine.distributions import Distribution
    from labcalc.engine.document import Budget


@dataclass(frozen=True)
class Source:
    """One source of uncertainty, in its input's unit."""

    name: str
    kind: str
    path: str
    distribution: Distribution  # zero-centred; its u may be 0
    dof: float  # math.inf where there is none
    limit: float | None  # what it adds to the limit error; None for a Student source and for an unbounded one
    details: dict[str, Any] = field(default_factory=dict)  # for the budget table: half-width, divisor, statistics


@dataclass(frozen=True)
class Input:
    name: str
    unit: str
    value: float
    u: float  # of all its sources together
    sources: tuple[Source, ...]


@dataclass(frozen=True, eq=False)
class Group:
    """Readings taken together: a multivariate t whose scales are the sources' u."""

    members: tuple[tuple[int, int], ...]  # (input, its readings source), by position; other sources stay independent
    correlation: np.ndarray  # between the members' readings; may be singular
    dof: float
    deviations: np.ndarray  # rows x members: each reading less its mean


@dataclass(frozen=True)
class Term:
    """One source's contribution to one output."""

    input: int  # position in Prepared.inputs
    source: Source
    distribution: Distribution  # the source's, scaled by |c| to the output's unit


@dataclass(frozen=True, eq=False)
class Output:
    name: str
    index: int  # position in Prepared.outputs and in Tape.outputs
    unit: str
    value: float
    u: float | None  # None where there is no first order
    dof: float
    linear: bool  # y = value + Σ c·(x − estimate) holds exactly, by the model's structure
    independent: bool  # no two of the uncertain inputs that it depends on are correlated or read together
    sensitivities: tuple[float, ...]  # one for each input; empty where there is no first order
    terms: tuple[Term, ...]  # the contributions that are not 0
    depends_on: tuple[int, ...]  # the uncertain inputs that it depends on, even with c = 0
    no_first_order: str | None = None  # why not, as a sentence
    no_sensitivity: tuple[int, ...] = ()  # constants by which it has no derivative; their sensitivities read 0


@dataclass(frozen=True, eq=False)
class Prepared:
    budget: Budget  # budget.monte_carlo has trials, digits and seed; budget.coverage has method, k and interval
    p: float
    seed: int  # the document's, or one drawn for this evaluation
    inputs: tuple[Input, ...]
    outputs: tuple[Output, ...]
    correlations: tuple[tuple[int, int, float], ...]  # as stated between whole uncertain inputs: i < j, r ≠ 0
    groups: tuple[Group, ...]  # no member of a group has a stated correlation
    correlation: np.ndarray  # between whole inputs, from both of the above
    model: Tape
    values: tuple[Decimal, ...]  # of the model's steps at the estimates
    warnings: tuple[Caution, ...]


def prepare(document: Any) -> Prepared:
    """Validate a budget document, check its units and linearise it. Raises BudgetError."""
    from labcalc.engine.preparation import build  # it is written in terms of the types above

    return build(document)
