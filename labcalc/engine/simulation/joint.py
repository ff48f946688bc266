"""Inputs that are drawn together: a Gaussian copula for stated correlations, a multivariate t for the rest."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from labcalc.engine.distributions.convolved import Inexact
from labcalc.engine.distributions.stream import Array, Stream
from labcalc.engine.inputs.quantities import Group, by_curve
from labcalc.engine.propagation.prepared import Prepared
from labcalc.engine.simulation.marginals import Marginal, marginal

CORRELATION_TOLERANCE = 1e-3  # how far the draws' correlation may be from the stated one


@dataclass(frozen=True, eq=False)
class JointDistribution:
    """Draws of several inputs from one vector of correlated normal variables."""

    inputs: tuple[int, ...]
    sources: tuple[int | None, ...]  # the one source of each input that it covers, or None for them all
    factor: Array  # lower triangular; times its transpose it is the normal variables' correlation matrix
    scales: tuple[float, ...]
    marginals: tuple[Marginal, ...] = ()  # of a copula
    dof: float | None = None  # of a multivariate t
    faults: tuple[tuple[frozenset[int], str], ...] = ()  # inputs that cannot be drawn together as stated, and why

    def sample(self, stream: Stream, *rows: Array) -> None:
        """Fill one row for each input."""
        normals = np.empty((len(rows), rows[0].size))
        for i, row in enumerate(rows):
            stream.normals(normals[i])
            used = slice(int(np.argmax(self.factor[i] != 0)), i + 1)
            # einsum, unlike a BLAS product, gives the same bits on any number of threads.
            np.einsum("j,jn", self.factor[i, used], normals[used], out=row)
        t_scale = normals[0]  # reuses the memory
        if self.dof is not None:  # JCGM 102 5.3.2.4
            np.sqrt(np.divide(self.dof, stream.chi_squares(t_scale.size, self.dof), out=t_scale), out=t_scale)
        for i, row in enumerate(rows):
            if self.dof is None:
                self.marginals[i].transform(row)
            else:
                row *= t_scale
            row *= self.scales[i]


def joint_distributions(prepared: Prepared, needed: set[int]) -> list[JointDistribution]:
    """The sets of `needed` inputs that depend on one another, each in the order of its names."""
    stated = {(i, j): r for i, j, r in prepared.correlations if i in needed and j in needed}
    clusters: dict[int, frozenset[int]] = {}
    for i, j in stated:
        if j not in clusters.get(i, ()):
            merged = clusters.get(i, frozenset([i])) | clusters.get(j, frozenset([j]))
            clusters.update(dict.fromkeys(merged, merged))
    found = [
        _copula(prepared, sorted(cluster, key=lambda i: prepared.inputs[i].name), stated)
        for cluster in dict.fromkeys(clusters.values())
    ]
    found += [_multivariate_t(prepared, group, needed) for group in prepared.groups]
    found += _curves(prepared, needed)
    return [joint for joint in found if joint.inputs]


def _curves(prepared: Prepared, needed: set[int]) -> Iterator[JointDistribution]:
    """A curve's coefficients and its scatter are uncorrelated, but are scaled by one draw of the unknown σ."""
    inputs = prepared.inputs
    scales = {
        (i, j): source.distribution.u
        for i in sorted(needed, key=lambda i: (inputs[i].name, i))
        for j, source in enumerate(inputs[i].sources)
        if source.distribution.u and math.isfinite(source.dof)
    }
    for shared in by_curve(scales, inputs):
        members, sources = zip(*shared, strict=True)
        dof = inputs[members[0]].sources[sources[0]].dof
        yield JointDistribution(members, sources, np.eye(len(shared)), tuple(shared.values()), dof=dof)


def _multivariate_t(prepared: Prepared, group: Group, needed: set[int]) -> JointDistribution:
    scales = [prepared.inputs[i].sources[source].distribution.u for i, source in group.members]
    used = [k for k, (i, _) in enumerate(group.members) if i in needed and scales[k]]
    used.sort(key=lambda k: prepared.inputs[group.members[k][0]].name)
    return JointDistribution(
        inputs=tuple(group.members[k][0] for k in used),
        sources=tuple(group.members[k][1] for k in used),
        factor=_cholesky(group.correlation[np.ix_(used, used)]),
        scales=tuple(scales[k] for k in used),
        dof=group.dof,
    )


def _copula(prepared: Prepared, members: list[int], stated: dict[tuple[int, int], float]) -> JointDistribution:
    inputs = [prepared.inputs[i] for i in members]
    count = len(members)
    try:
        pairs = [marginal([s.distribution for s in each.sources if s.distribution.u]) for each in inputs]
    except Inexact as error:
        fault = f"The distribution of a correlated input could not be found. {error}"
        faults = tuple((frozenset([i]), fault) for i in members)
        return JointDistribution(tuple(members), (None,) * count, np.eye(count), (0.0,) * count, dof=1, faults=faults)
    shapes, scales = zip(*pairs, strict=True)
    place = {i: k for k, i in enumerate(members)}
    latent, found = np.eye(count), []
    for (i, j), r in stated.items():
        if i in place:
            a, b = place[i], place[j]
            other = shapes[b] if r > 0 else shapes[b].mirrored  # r with x is −r with −x
            latent[a, b] = latent[b, a] = _latent_correlation(shapes[a], other, r)
            most = _largest_correlation(shapes[a], other)
            if abs(r) > most + CORRELATION_TOLERANCE:
                why = (
                    f"{inputs[a].name} and {inputs[b].name} cannot be drawn with r = {r:g}: distributions of their "
                    f"shapes are never {'anti' * (r < 0)}correlated by more than {most:.3f}."
                )
                found.append((frozenset([i, j]), why))
    factor = _cholesky(latent)
    for a, b in np.argwhere(np.tril(np.abs(factor @ factor.T - latent)) > CORRELATION_TOLERANCE):
        why = (
            f"The correlations of {', '.join(each.name for each in inputs)} are so near the limit of what can hold "
            "together that they cannot be drawn with these distributions."
        )
        found.append((frozenset([members[a], members[b]]), why))
    return JointDistribution(tuple(members), (None,) * count, factor, scales, shapes, faults=tuple(found))


def _needs_adjustment(first: Marginal, second: Marginal) -> bool:
    """Whether ρ differs from r. An input with no variance has no r, so the stated one is then taken as ρ."""
    return first.has_variance and second.has_variance and not (first.is_normal and second.is_normal)


@lru_cache(maxsize=1024)
def _largest_correlation(first: Marginal, second: Marginal) -> float:
    """The correlation when both inputs are rising functions of one variable (the Fréchet-Hoeffding bound)."""
    if not _needs_adjustment(first, second):
        return 1.0
    (x, weights), (y, _) = first.standardised, second.standardised
    return float((weights * x * y).sum())


@lru_cache(maxsize=1024)
def _latent_correlation(first: Marginal, second: Marginal, r: float) -> float:
    """The correlation ρ of the normal variables that gives the inputs the correlation |r|, with the sign of r.

    By Mehler's formula r = Σ aₖbₖρᵏ over the inputs' Hermite coefficients.
    """
    if not _needs_adjustment(first, second):
        return r
    most = _largest_correlation(first, second)
    if abs(r) >= most - 1e-9:
        return math.copysign(1.0, r)
    highest = min(first.hermite.size, second.hermite.size)
    degrees = np.arange(1, highest + 1, 1 if first.is_skewed and second.is_skewed else 2)  # the other products are 0
    products = first.hermite[degrees - 1] * second.hermite[degrees - 1]
    rest = most - products.sum()

    def correlation(rho: float) -> float:
        # The series leaves a remainder only for a marginal with jumps. Its terms fall as k^−1.5, and this sums them.
        decay = -(highest + 1) * math.log(rho)
        share = math.exp(-decay) - math.sqrt(math.pi * decay) * math.erfc(math.sqrt(decay))
        return float((products * rho**degrees).sum()) + rest * share

    low, high = 0.0, 1.0
    for _ in range(45):
        middle = (low + high) / 2
        low, high = (middle, high) if correlation(middle) < abs(r) else (low, middle)
    return math.copysign(high, r)


def _cholesky(matrix: Array) -> Array:
    """A factor with rows of length 1, also of a singular matrix. LAPACK's would refuse r = ±1."""
    factor = np.zeros_like(matrix, dtype=float)
    for k in range(len(matrix)):
        column = matrix[k:, k] - np.einsum("ij,j", factor[k:, :k], factor[k, :k])
        if column[0] > 1e-13:
            factor[k:, k] = column / math.sqrt(column[0])
    return factor / np.sqrt((factor * factor).sum(axis=1, keepdims=True))
