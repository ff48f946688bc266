"""The stages from a document to a Prepared budget. Each stage reports every fault that it can see."""

import math
import secrets
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import localcontext
from typing import Any

import numpy as np
from pydantic import ValidationError

from labcalc.engine import limits
from labcalc.engine.arithmetic import CONTEXT
from labcalc.engine.distributions import Normal
from labcalc.engine.errors import BudgetError, BudgetWarning, Problem
from labcalc.engine.inputs.correlation import Pairs, combine, correlate
from labcalc.engine.inputs.estimates import EvaluatedInput, evaluate_input
from labcalc.engine.inputs.quantities import Group, InputQuantity
from labcalc.engine.model.compiler import Model, compile_model, read_equations
from labcalc.engine.model.derivatives import Dependence, adjoints, dependence, members
from labcalc.engine.model.recorder import replay
from labcalc.engine.propagation.prepared import OutputQuantity, Prepared, Term
from labcalc.engine.propagation.tolerances import tolerances
from labcalc.engine.schema import document
from labcalc.engine.schema.checking import check_input, entries, faults_of, refuse

_CORNERS = {"pow": "a power", "atan2": "atan2 at the origin"}


def new_seed() -> int:
    return secrets.randbits(53)  # JavaScript keeps that many bits


def prepare(raw: Any) -> Prepared:
    """Validate a budget document, check its units and linearise it. Raises BudgetError."""
    budget, problems = faults_of(raw)
    warnings: list[BudgetWarning] = []
    with localcontext(CONTEXT):
        resolved = _inputs(raw, budget, problems, warnings)
        names = (
            [x.get("name") if isinstance(x, dict) else None for x in entries(raw, key)] for key in ("inputs", "outputs")
        )
        equations = read_equations(
            budget.model if budget else entries(raw, "model"), next(names), next(names), problems
        )
        if budget is None or len(resolved) < len(budget.inputs):
            raise BudgetError(problems[: limits.PROBLEMS])
        try:
            model = None if problems else compile_model(budget, equations, resolved, warnings)
        except BudgetError as error:
            problems += error.errors
        try:
            correlated = correlate(budget, resolved)
        except BudgetError as error:
            problems += error.errors
    if problems or model is None:
        raise BudgetError(problems[: limits.PROBLEMS])
    seed = new_seed() if budget.monte_carlo.seed is None else budget.monte_carlo.seed
    prepared = _propagate(budget, seed, model, resolved, correlated, warnings)
    tolerances(budget, prepared.outputs)
    return replace(prepared, warnings=(*prepared.warnings, *_unused(model, prepared.inputs)))


def with_inputs(prepared: Prepared, changed: Mapping[int, dict[str, Any]]) -> Prepared:
    """The budget with other values and sources for the inputs at some positions. They keep their names and units.

    The model is not checked again, so its own warnings are left out. Raises BudgetError.
    """
    warnings: list[BudgetWarning] = []
    resolved = list(prepared.evaluated)
    with localcontext(CONTEXT):
        for i, raw in changed.items():
            resolved[i] = evaluate_input(check_input(raw, i), i, warnings)
        budget = prepared.budget.model_copy(update={"inputs": tuple(item.stated for item in resolved)})
        values = replay(prepared.model, [item.estimate for item in resolved])
        model = Model(prepared.model, values, tuple((x.name, x.unit) for x in prepared.outputs))
        correlated = correlate(budget, resolved)
    return _propagate(budget, prepared.seed, model, resolved, correlated, warnings)


def _propagate(
    budget: document.Budget,
    seed: int,
    model: Model,
    resolved: Sequence[EvaluatedInput],
    correlated: tuple[Pairs, tuple[Group, ...], np.ndarray],
    warnings: list[BudgetWarning],
) -> Prepared:
    inputs, (pairs, groups, matrix) = tuple(item.input for item in resolved), correlated
    varying = dependence(model.tape, model.values, [bool(x.u) for x in inputs])
    outputs = tuple(_linearise(model, o, varying, inputs, pairs, groups) for o in range(len(model.outputs)))
    k = budget.coverage.k
    p = budget.coverage.p or (math.erf(k / math.sqrt(2)) if k else 0.95)
    once = tuple(dict.fromkeys(warnings))
    return Prepared(
        budget, p, seed, inputs, outputs, pairs, groups, matrix, model.tape, model.values, once, tuple(resolved)
    )


def _inputs(
    raw: Any, budget: document.Budget | None, problems: list[Problem], warnings: list[BudgetWarning]
) -> list[EvaluatedInput]:
    resolved = []
    for i, item in enumerate(budget.inputs if budget else entries(raw, "inputs")):
        try:
            with suppress(ValidationError):  # reported already
                resolved.append(evaluate_input(item if budget else document.Input.model_validate(item), i, warnings))
        except BudgetError as error:
            problems += error.errors
    return resolved


def _unused(model: Model, inputs: Sequence[InputQuantity]) -> list[BudgetWarning]:
    used = {a for step in model.tape.steps for a in step.args} | set(model.tape.outputs)
    return [
        BudgetWarning(
            "unused_input",
            f"inputs[{i}]",
            f"Input {x.name} goes into no output, so it has no effect on the result.",
            "warning" if x.u else "note",
        )
        for i, x in enumerate(inputs)
        if i not in used
    ]


def _linearise(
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
    warnings = []
    for cluster in doubtful:
        message = (
            f"{_names(cluster, inputs)} are correlated and have finite degrees of freedom, so the Welch-Satterthwaite "
            f"formula does not hold for {name}. They count as one term with the smallest of their degrees of freedom."
        )
        warnings.append(BudgetWarning("dof_correlated", "correlations", message))
    for i in members(varying[step].nonlinearly):
        if not c[i]:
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


def _names(positions: Sequence[int], inputs: Sequence[InputQuantity]) -> str:
    return ", ".join(inputs[i].name for i in positions[:20]) + (" and others" if len(positions) > 20 else "")
