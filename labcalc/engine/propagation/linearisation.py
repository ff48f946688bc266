"""One output to first order."""

import math
from collections.abc import Sequence

from labcalc.engine import limits
from labcalc.engine.distributions import Normal
from labcalc.engine.errors import BudgetWarning
from labcalc.engine.inputs.correlation import Pairs, combine
from labcalc.engine.inputs.quantities import Group, InputQuantity, by_curve
from labcalc.engine.model.compiler import Model
from labcalc.engine.model.derivatives import Dependence, adjoints, members
from labcalc.engine.propagation.prepared import OutputQuantity, Term
from labcalc.engine.schema.checking import refuse

_CORNERS = {"pow": "a power", "atan2": "atan2 at the origin"}


def linearise(
    model: Model,
    index: int,
    varying: Sequence[Dependence],
    inputs: Sequence[InputQuantity],
    pairs: Pairs,
    groups: Sequence[Group],
) -> OutputQuantity:
    """The law of propagation of uncertainty (JCGM 100 5.1.2 and 5.2.2)."""
    (name, unit), step = model.outputs[index], model.tape.outputs[index]
    value, on = float(model.values[step]) + 0.0, members(varying[step].on)
    acting = set(on)
    correlated = {k for i, j, _ in pairs if i in acting and j in acting for k in (i, j)}
    read_together = any(
        sum(i in acting and bool(inputs[i].sources[j].distribution.u) for i, j in group.members) > 1 for group in groups
    )
    independent = not (correlated or read_together)
    slopes, corners = adjoints(model.tape, model.values, step)
    if corners:  # one that no uncertain input reaches, as in sqrt(0*x), matters only to the constants
        moved, corners = adjoints(model.tape, model.values, step, varying)
        slopes = [moved[i] if x.u else slopes[i] for i, x in enumerate(inputs)]
    undefined = tuple(i for i in range(len(inputs)) if slopes[i].is_nan())
    c = tuple(0.0 if slope.is_nan() else float(slope) + 0.0 for slope in slopes[: len(inputs)])
    parts = {(i, j): c[i] * s.distribution.u for i in on for j, s in enumerate(inputs[i].sources)}
    if not max(map(abs, (value, *c, *parts.values()))) <= limits.LARGEST * 1e20:
        raise refuse("model", f"The value of {name}, or its sensitivity to an input, is too large a number.")
    if blamed := [i for i in undefined if i in acting]:
        corner = model.tape.steps[corners[0][0]]
        reason = (
            f"The model of {name} is not differentiable at the estimate of {_names(blamed, inputs)}: "
            f"{_CORNERS.get(corner.op, corner.op)} in equation {corner.equation + 1} has no derivative there."
        )
        return OutputQuantity(name, index, unit, value, None, math.inf, False, independent, (), (), on, reason)
    parts = {key: part for key, part in parts.items() if abs(part) > limits.SMALLEST * 1e-20}
    u, dof, doubtful = combine(parts, inputs, pairs, groups)
    terms = tuple(Term(i, s := inputs[i].sources[j], s.distribution.scaled(c[i])) for i, j in parts)
    if shared := by_curve(parts, inputs):
        terms = (*(term for term in terms if not term.source.curve), *(_as_one(each, inputs) for each in shared))
    warnings = []
    for cluster in doubtful:
        message = (
            f"{_names(cluster, inputs)} are correlated and have finite degrees of freedom, so the Welch-Satterthwaite "
            f"formula does not hold for {name}. They count as one term with the smallest of their degrees of freedom."
        )
        warnings.append(BudgetWarning("dof_correlated", "correlations", message))
    for i in members(varying[step].nonlinearly):
        if not c[i] and not inputs[i].is_coefficient:
            message = (
                f"The sensitivity of {name} to {inputs[i].name} is 0 at the estimates, but {inputs[i].name} acts at a "
                "higher order. The first-order budget leaves it out; compare the second-order and Monte Carlo results."
            )
            warnings.append(BudgetWarning("zero_sensitivity", f"inputs[{i}]", message))
    linear = not varying[step].nonlinearly
    collapsed = None
    normal = all(isinstance(term.distribution, Normal) for term in terms if term.input in correlated)
    if linear and correlated and normal and not read_together:
        joint = combine({key: part for key, part in parts.items() if key[0] in correlated}, inputs, pairs, ())[0]
        collapsed = (Normal(joint), *(term.distribution for term in terms if term.input not in correlated))
    return OutputQuantity(
        name, index, unit, value, u, dof, linear, independent, c, terms, on, None, undefined, collapsed, tuple(warnings)
    )


def _as_one(parts: dict[tuple[int, int], float], inputs: Sequence[InputQuantity]) -> Term:
    """A curve's coefficients and its scatter are one multivariate t or normal, so their sum has that distribution."""
    i, j = max(parts)
    source = inputs[i].sources[j]
    return Term(i, source, source.distribution.scaled(math.hypot(*parts.values()) / source.distribution.u))


def _names(positions: Sequence[int], inputs: Sequence[InputQuantity]) -> str:
    names = list(dict.fromkeys(inputs[i].name for i in positions))
    return ", ".join(names[:20]) + (" and others" if len(names) > 20 else "")
