"""Input quantities once their sources have been evaluated, as plain floats in their own units."""

from collections.abc import Callable, Mapping, Sequence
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
    details: dict[str, Any] = field(default_factory=dict)  # for the budget table: type, half-width, divisor
    curve: str | None = None  # sources of one curve are uncorrelated, but rest on one s and count as one term
    # Of its readings. They are worked out on demand, since the rows of a calibration do not show them.
    statistics: Callable[[], dict[str, Any]] = field(default=dict, compare=False)


@dataclass(frozen=True)
class InputQuantity:
    name: str
    unit: str
    value: float
    u: float  # of all its sources together
    sources: tuple[Source, ...]

    @property
    def is_coefficient(self) -> bool:
        """Whether it stands for one uncorrelated part of a curve's uncertainty. These follow the document's inputs."""
        return bool(self.sources) and self.sources[0].kind == "curve"


def by_curve(
    parts: Mapping[tuple[int, int], float], inputs: Sequence[InputQuantity]
) -> list[dict[tuple[int, int], float]]:
    """Of figures that are keyed by input and source, those of each curve."""
    found: dict[str, dict[tuple[int, int], float]] = {}
    for (i, j), part in parts.items():
        if curve := inputs[i].sources[j].curve:
            found.setdefault(curve, {})[i, j] = part
    return list(found.values())


@dataclass(frozen=True, eq=False)
class Group:
    """Readings taken together: a multivariate t whose scales are the sources' u."""

    members: tuple[tuple[int, int], ...]  # (input, its readings source), by position; other sources stay independent
    correlation: np.ndarray  # between the members' readings; may be singular
    dof: float
    deviations: np.ndarray  # rows x members: each reading less its mean
