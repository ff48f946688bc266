"""Degrees of freedom and the coverage factors that follow from them (JCGM 100 annex G)."""

import math
from collections.abc import Iterable

from scipy import special


def welch_satterthwaite(terms: Iterable[tuple[float, float]]) -> float:
    """The effective degrees of freedom of independent terms, each a pair of u and dof (G.4.1)."""
    terms = [(u, dof) for u, dof in terms if u]
    if len(terms) == 1:
        return terms[0][1]
    total = math.hypot(*(u for u, _ in terms))
    inverse = math.fsum((u / total) ** 4 / dof for u, dof in terms)
    return 1 / inverse if inverse else math.inf


def truncated(dof: float) -> float:
    """The next lower integer (G.6.4), where 3.9999999 is 4. Below 1 there is none, and dof stands."""
    return dof if dof > 1e15 else math.floor(dof + 1e-6) or dof


def t_factor(dof: float, p: float) -> float:
    """Student's quantile at (1 + p)/2; the normal one for infinite dof."""
    tail = (1 - p) / 2
    return -float(special.ndtri(tail) if dof > 1e15 else special.stdtrit(dof, tail))


def normal_factor(p: float) -> float:
    return t_factor(math.inf, p)
