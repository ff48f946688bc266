"""Correlations between inputs: those that are stated, and those of readings taken together (JCGM 100 5.2)."""

import math
from collections.abc import Sequence

import numpy as np

from labcalc.engine.distributions.dof import welch_satterthwaite
from labcalc.engine.errors import BudgetError, Problem
from labcalc.engine.expression.parser import name_key
from labcalc.engine.inputs.estimates import EvaluatedInput
from labcalc.engine.inputs.quantities import Group, InputQuantity, by_curve
from labcalc.engine.schema import source_kinds
from labcalc.engine.schema.checking import nearest, refuse
from labcalc.engine.schema.document import Budget

Pairs = tuple[tuple[int, int, float], ...]

_ROUNDING = 1e-10  # in an eigenvalue, so that r = ±1 is valid


def _position(name: str, positions: dict[str, int], path: str) -> int:
    if name_key(name) not in positions:
        raise refuse(path, f"“{name[:100]}” is not an input.{nearest(name, positions)}")
    return positions[name_key(name)]


def correlate(budget: Budget, inputs: Sequence[EvaluatedInput]) -> tuple[Pairs, tuple[Group, ...], np.ndarray]:
    """The stated pairs that matter, the simultaneous groups, and the matrix of both."""
    if not (budget.correlations or budget.simultaneous):
        return (), (), np.eye(len(inputs))
    positions = {name_key(item.input.name): i for i, item in enumerate(inputs) if not item.curve}
    problems, groups, grouped = list[Problem](), [], set[int]()
    for g, names in enumerate(budget.simultaneous):
        try:
            members = [_position(name, positions, f"simultaneous[{g}][{m}]") for m, name in enumerate(names)]
            groups.append(_group(members, inputs, grouped, f"simultaneous[{g}]"))
        except BudgetError as error:
            problems += error.errors
    stated = _stated(budget, positions, grouped, problems)
    for i in sorted({i for pair, r in stated.items() if r for i in pair}):
        if curve := next((source.curve for source in inputs[i].input.sources if source.curve), None):
            message = (
                f"No correlation of {inputs[i].input.name} can be stated, because it scatters as curve {curve} does. "
                "Put the shared effect in an input of its own."
            )
            problems.append(Problem("correlations", message))
    matrix = np.eye(len(inputs))
    for (i, j), r in stated.items():
        matrix[i, j] = matrix[j, i] = r
    if not problems:
        problems += _impossible(matrix, [pair for pair, r in stated.items() if r], inputs)
    if problems:
        raise BudgetError(problems)
    for group in groups:
        whole = [i for i, _ in group.members]
        part = [(x := inputs[i].input).sources[j].distribution.u / (x.u or 1) for i, j in group.members]
        matrix[np.ix_(whole, whole)] = group.correlation * np.outer(part, part)
        matrix[whole, whole] = 1
    pairs = tuple((i, j, r) for (i, j), r in sorted(stated.items()) if r and inputs[i].input.u and inputs[j].input.u)
    return pairs, tuple(groups), matrix


def _stated(
    budget: Budget, positions: dict[str, int], grouped: set[int], problems: list[Problem]
) -> dict[tuple[int, int], float]:
    stated: dict[tuple[int, int], float] = {}
    for c, item in enumerate(budget.correlations):
        path, (a, b) = f"correlations[{c}].between", item.between
        try:
            i, j = sorted(_position(name, positions, f"{path}[{m}]") for m, name in enumerate(item.between))
            if i == j:
                raise refuse(path, f"A correlation needs two different inputs, but {a} is named twice.")
            if stated.get((i, j), item.r) != item.r:
                raise refuse(path, f"The correlation between {a} and {b} is stated twice, with different values.")
            if {i, j} <= grouped or (item.r and {i, j} & grouped):
                raise refuse(
                    path,
                    f"The correlation between {a} and {b} cannot be stated: an input that is read simultaneously "
                    "takes its correlations from its readings. Put the shared effect in an input of its own.",
                )
            stated[i, j] = item.r
        except BudgetError as error:
            problems += error.errors
            if len(problems) > 100:
                break
    return stated


def _group(members: list[int], inputs: Sequence[EvaluatedInput], grouped: set[int], path: str) -> Group:
    found = []
    for m, i in enumerate(members):
        stated, where = inputs[i].stated, f"{path}[{m}]"
        sources = [(j, s) for j, s in enumerate(stated.sources) if isinstance(s, source_kinds.Readings)]
        if i in grouped:
            raise refuse(where, f"Input {stated.name} is listed twice among the simultaneous readings.")
        if len(sources) != 1:
            raise refuse(where, f"Input {stated.name} is read simultaneously, so it needs one source of readings.")
        j, source = sources[0]
        if own := source.given("pooled_s", "dof", "reliability"):
            raise refuse(where, f"Input {stated.name} is read simultaneously, so its readings cannot have {own[0]}.")
        grouped.add(i)
        found.append((stated.name, j, len(source.values), inputs[i].samples[j][0]))
    names, counts = ", ".join(item[0] for item in found), [item[2] for item in found]
    samples = [item[3] for item in found]
    if len(set(counts)) > 1:
        raise refuse(path, f"{names} are read together, but have {', '.join(map(str, counts))} readings.")
    if any(not np.array_equal(data.positions, samples[0].positions) for data in samples):
        raise refuse(path, f"{names} are read together, so a reading excluded from one must be excluded from all.")
    if samples[0].n < 2:
        raise refuse(path, f"{names} need at least two readings each to show their correlation.")
    deviations = np.column_stack([data.deviations for data in samples])
    scores = deviations / [data.s or 1 for data in samples]
    correlation = np.clip(scores.T @ scores / (samples[0].n - 1), -1, 1)
    np.fill_diagonal(correlation, 1)
    pairs = tuple((i, item[1]) for i, item in zip(members, found, strict=True))
    return Group(pairs, correlation, samples[0].n - 1.0, deviations)


def clusters(pairs: Sequence[tuple[int, int]]) -> list[list[int]]:
    """The sets of inputs that chains of correlations join."""
    cluster: dict[int, list[int]] = {}
    for i, j in pairs:
        a, b = cluster.setdefault(i, [i]), cluster.setdefault(j, [j])
        if a is not b:
            a += b
            cluster.update(dict.fromkeys(b, a))
    return [sorted(members) for i, members in cluster.items() if members[0] == i]


def _impossible(matrix: np.ndarray, pairs: list[tuple[int, int]], inputs: Sequence[EvaluatedInput]) -> list[Problem]:
    def valid(members: list[int]) -> bool:
        return bool(np.linalg.eigvalsh(matrix[np.ix_(members, members)])[0] > -_ROUNDING)

    problems = []
    for members in clusters(pairs):
        if valid(members):
            continue
        for i in list(members) if len(members) <= 40 else ():  # leave out those that are not to blame
            if not valid(rest := [j for j in members if j != i]):
                members = rest
        names = ", ".join(inputs[i].input.name for i in members)
        problems.append(
            Problem(
                "correlations",
                f"The correlations between {names} cannot all hold together: their matrix is not positive "
                "semi-definite. A pair that is not listed counts as r = 0.",
            )
        )
    return problems


def combine(
    parts: dict[tuple[int, int], float], inputs: Sequence[InputQuantity], pairs: Pairs, groups: Sequence[Group]
) -> tuple[float, float, list[list[int]]]:
    """Combine contributions c·u, keyed by input and source (JCGM 100 5.2.2).

    Gives u, its effective dof, and the clusters of correlated inputs for which Welch-Satterthwaite does not hold.
    """
    rest = {key: part for key, part in parts.items() if part}
    terms, doubtful = [], []
    for group in groups:
        # From the rows themselves, so that effects which cancel row by row cancel here too.
        weights = [rest.pop(key, 0.0) / (inputs[key[0]].sources[key[1]].distribution.u or 1) for key in group.members]
        rows, gross = group.deviations @ weights, np.abs(group.deviations) @ np.abs(weights)
        if (largest := float(np.abs(rows).max())) > 1e-14 * gross.max():
            terms.append(
                (largest * float(np.linalg.norm(rows / largest)) / math.sqrt(group.dof * len(rows)), group.dof)
            )
    for shared in by_curve(rest, inputs):
        i, j = next(iter(shared))
        terms.append((math.hypot(*map(rest.pop, shared)), inputs[i].sources[j].dof))
    acting = {i for i, _ in rest}
    pairs = tuple(pair for pair in pairs if pair[0] in acting and pair[1] in acting)
    for members in clusters([(i, j) for i, j, _ in pairs]):
        whole, dof = {}, math.inf
        for i in members:
            own = {j: rest.pop((i, j)) for j in range(len(inputs[i].sources)) if (i, j) in rest}
            whole[i] = math.copysign(math.hypot(*own.values()), next(iter(own.values())))
            dof = min(dof, *(inputs[i].sources[j].dof for j in own))
        terms.append((_correlated(whole, pairs), dof))
        if math.isfinite(dof):
            doubtful.append(members)
    terms += [(part, inputs[i].sources[j].dof) for (i, j), part in rest.items()]
    return math.hypot(*(u for u, _ in terms)), welch_satterthwaite(terms), doubtful


def _correlated(whole: dict[int, float], pairs: Pairs) -> float:
    """The quadratic form in exact integers: with r near 1, nearly all of it may cancel."""
    largest = max(map(abs, whole.values()))
    shift = 80 - math.frexp(largest)[1]
    scaled = {i: int(math.ldexp(part, shift)) for i, part in whole.items()}
    total = sum(part * part for part in scaled.values()) << 80
    total += 2 * sum(int(math.ldexp(r, 80)) * scaled[i] * scaled[j] for i, j, r in pairs if i in scaled)
    u = math.ldexp(math.sqrt(max(total, 0)), -shift - 40)
    return u if u > 1e-14 * largest else 0.0
