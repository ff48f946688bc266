"""Input quantities once their sources have been evaluated, as plain floats in their own units."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from labcalc.engine.distributions import Distribution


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
class InputQuantity:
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
