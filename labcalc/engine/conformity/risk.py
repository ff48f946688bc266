"""The global risks of a decision rule, over all the items that a process makes or a laboratory receives (JCGM 106 9.5).

Three things go by the name "false accept". This module gives two: the share of all items that are accepted although
out of tolerance, and that over the share that is accepted. The third, one result's own risk, is 1 less its probability
of conformity.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from labcalc.engine.distributions import Distribution, Gamma, Lognormal, Normal
from labcalc.engine.distributions.dof import normal_factor
from labcalc.engine.distributions.stream import Array

Limits = tuple[float | None, float | None]
ProcessShape = Literal["normal", "gamma", "lognormal"]

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_PROCESS_LEVELS = special.ndtr(np.linspace(-8, 8, 65))
# Distances from an acceptance limit, in units of U: close together where the chance of acceptance changes fast.
_FAR = 2 * 1.5 ** np.arange(1, 30)
_OFFSETS = np.concatenate([-_FAR[::-1], np.linspace(-2, 2, 49), _FAR])


@dataclass(frozen=True)
class Process:
    """The distribution of the items' true values."""

    mean: float
    spread: Distribution  # about the mean

    @classmethod
    def of(cls, mean: float, u: float, shape: ProcessShape = "normal") -> "Process":
        """Raises ValueError with a sentence."""
        if not u > 0:
            raise ValueError("The standard deviation of the process must be above 0.")
        if shape == "normal":
            return cls(mean, Normal(u))
        if not mean > 0:
            raise ValueError(f"A {shape} process needs a mean above 0.")
        return cls(mean, (Gamma if shape == "gamma" else Lognormal)(mean, u / mean))

    @classmethod
    def centred(cls, in_tolerance: float, lower: float | None, upper: float | None) -> "Process":
        """The normal process midway between the limits that puts this share of the items within them."""
        if lower is None or upper is None or not lower < upper:
            raise ValueError("A share in tolerance needs two limits. For one, state the mean and u of the process.")
        return cls((lower + upper) / 2, Normal((upper - lower) / 2 / normal_factor(in_tolerance)))


class GlobalRisk(NamedTuple):
    false_accept: float  # the consumer's risk: of all items, those out of tolerance and accepted
    false_reject: float  # the producer's risk: of all items, those in tolerance and rejected
    false_accept_of_accepted: float | None  # None if nothing is accepted


def global_risk(
    process: Process, tolerance: Limits, acceptance: Limits, cdf: Callable[[Array], Array], U: float
) -> GlobalRisk:
    """`cdf` is that of the true value less the measured one, and U, its rough half-width, places the nodes."""
    (lower, upper), (first, last) = _from_mean(process, tolerance), _from_mean(process, acceptance)
    # The integrals are split at the limits, and each panel is narrow against both distributions.
    ends = np.unique(process.spread.quantile(_PROCESS_LEVELS))
    cuts = np.concatenate([[lower, upper], first + U * _OFFSETS, last + U * _OFFSETS])
    ends = np.union1d(ends, cuts[(cuts > ends[0]) & (cuts < ends[-1])])
    middles, halves = (ends[1:] + ends[:-1]) / 2, np.diff(ends) / 2
    y = middles[:, None] + halves[:, None] * _NODES
    accepted = (cdf(y - first) if first > -math.inf else 1.0) - (cdf(y - last) if last < math.inf else 0.0)
    # Each panel gets its exact probability, so a density with a pole, as a gamma's can have, does no harm.
    weights = process.spread.pdf(y) * _WEIGHTS + 1e-300
    chance = (weights * np.clip(accepted, 0, 1)).sum(axis=1) / weights.sum(axis=1)
    shares, conforming = np.diff(process.spread.cdf(ends)), (middles > lower) & (middles < upper)
    false_accept, all_accepted = float((shares * chance)[~conforming].sum()), float((shares * chance).sum())
    return GlobalRisk(
        false_accept,
        float((shares * (1 - chance))[conforming].sum()),
        false_accept / all_accepted if all_accepted > 1e-12 else None,
    )


def risk_by_guard_band(
    process: Process, tolerance: Limits, factors: Array, reach: tuple[float, float], cdf: Callable[[Array], Array]
) -> list[GlobalRisk]:
    """For a plot: the risks at each r in w = r·U. `reach` is how far the coverage interval goes down and up."""
    (lower, upper), (below, above), U = tolerance, reach, sum(reach) / 2
    knots = U * np.interp(np.arange(8 * _OFFSETS.size) / 8, np.arange(_OFFSETS.size), _OFFSETS)
    table = cdf(knots)  # once, since a convolution's is slow

    def at(r: float) -> GlobalRisk:
        acceptance = None if lower is None else lower + r * below, None if upper is None else upper - r * above
        return global_risk(process, tolerance, acceptance, lambda d: np.interp(d, knots, table), U)

    return [at(r) for r in factors]


def _from_mean(process: Process, limits: Limits) -> tuple[float, float]:
    lower, upper = limits
    return -math.inf if lower is None else lower - process.mean, math.inf if upper is None else upper - process.mean
