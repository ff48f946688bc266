"""The stages from a document to a Prepared budget. Each stage reports every fault that it can see."""

import math
import secrets
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import localcontext
from typing import Any

import numpy as np
from pydantic import ValidationError

from labcalc.engine import limits
from labcalc.engine.arithmetic import CONTEXT
from labcalc.engine.errors import BudgetError, BudgetWarning, Problem, Question, Remark
from labcalc.engine.expression.parser import name_key
from labcalc.engine.inputs.correlation import Pairs, correlate
from labcalc.engine.inputs.curves import BudgetCurve, fit_stated
from labcalc.engine.inputs.estimates import EvaluatedInput, coefficient_inputs, evaluate_input
from labcalc.engine.inputs.quantities import Group, InputQuantity
from labcalc.engine.model.compiler import Model, compile_model
from labcalc.engine.model.derivatives import dependence
from labcalc.engine.model.format1 import compile_format_1
from labcalc.engine.model.names import read_equations
from labcalc.engine.propagation.linearisation import linearise
from labcalc.engine.propagation.prepared import Prepared
from labcalc.engine.propagation.tolerances import questions_about_tolerances
from labcalc.engine.schema import document
from labcalc.engine.schema.checking import check_input, entries, faults_of


def new_seed() -> int:
    return secrets.randbits(53)  # JavaScript keeps that many bits


def prepare(raw: Any, decimal_mark: str = ".", *, leave_open: bool = False) -> Prepared:
    """Validate a budget document, check its units and linearise it. Raises BudgetError.

    Format 2 refuses a budget with an open question, unless `leave_open`. A `decimal_mark` of "," settles "1,250 mg".
    """
    budget, problems = faults_of(raw)
    decimal_mark = "," if budget and budget.decimal_mark == "," else decimal_mark
    remarks: list[Remark] = []
    with localcontext(CONTEXT):
        curves = _curves(raw, budget, problems, remarks)
        resolved = _inputs(raw, budget, curves, problems, remarks, decimal_mark)
        equations = read_equations(raw, problems)
        if budget is None or len(resolved) < len(budget.inputs):
            raise BudgetError(problems[: limits.PROBLEMS])
        resolved += [each for curve in curves.values() if curve for each in coefficient_inputs(curve)]
        try:
            compile_ = compile_model if budget.format > 1 else compile_format_1
            model = None if problems else compile_(budget, equations, resolved)
        except BudgetError as error:
            problems += error.errors
        try:
            correlated = correlate(budget, resolved)
        except BudgetError as error:
            problems += error.errors
        if problems or model is None:
            raise BudgetError(problems[: limits.PROBLEMS])
        seed = new_seed() if budget.monte_carlo.seed is None else budget.monte_carlo.seed
        prepared = _propagate(budget, seed, model, resolved, correlated, decimal_mark)
        remarks += [
            *questions_about_tolerances(budget, prepared.outputs, decimal_mark),
            *_unused(model, prepared.inputs),
        ]
        return _with_remarks(prepared, remarks, leave_open)


def with_inputs(prepared: Prepared, changed: Mapping[int, dict[str, Any]]) -> Prepared:
    """The budget with other values and sources for the inputs at some positions. They keep their names and units.

    The model is not compiled again, but its questions are asked at the new estimates. Raises BudgetError.
    """
    remarks: list[Remark] = []
    resolved, curves = list(prepared.evaluated), {name_key(curve.name): curve for curve in prepared.curves}
    with localcontext(CONTEXT):
        for i, raw in changed.items():
            resolved[i] = evaluate_input(check_input(raw, i), i, remarks, prepared.decimal_mark, curves)
        budget = prepared.budget.model_copy(
            update={"inputs": tuple(item.stated for item in resolved if not item.curve)}
        )
        model = prepared.compiled.at([item.estimate for item in resolved])
        correlated = correlate(budget, resolved)
        return _with_remarks(
            _propagate(budget, prepared.seed, model, resolved, correlated, prepared.decimal_mark), remarks
        )


def _with_remarks(prepared: Prepared, remarks: list[Remark], leave_open: bool = False) -> Prepared:
    """With those of its inputs, and its model's own. A question is only a warning where format 1 gave a result."""
    own = prepared.compiled.remarks()
    remarks = list(dict.fromkeys([*remarks, *own]))
    questions = tuple(x for x in remarks if isinstance(x, Question))
    refuses = prepared.budget.format > 1 or (not prepared.compiled.warns and any(x in own for x in questions))
    if questions and refuses and not leave_open:
        raise BudgetError(questions[: limits.PROBLEMS])
    warnings = tuple(x.as_warning() if isinstance(x, Question) else x for x in remarks)
    return replace(prepared, warnings=warnings, questions=questions) if remarks else prepared


def _propagate(
    budget: document.Budget,
    seed: int,
    model: Model,
    resolved: Sequence[EvaluatedInput],
    correlated: tuple[Pairs, tuple[Group, ...], np.ndarray],
    decimal_mark: str,
) -> Prepared:
    inputs, (pairs, groups, matrix) = tuple(item.input for item in resolved), correlated
    varying = dependence(model.tape, model.values, [bool(x.u) for x in inputs])
    outputs = tuple(linearise(model, o, varying, inputs, pairs, groups) for o in range(len(model.outputs)))
    k = budget.coverage.k
    p = budget.coverage.p or (math.erf(k / math.sqrt(2)) if k else 0.95)
    return Prepared(
        budget,
        p,
        seed,
        inputs,
        outputs,
        pairs,
        groups,
        matrix,
        model.tape,
        model.values,
        tuple(resolved),
        model,
        decimal_mark,
    )


def _curves(
    raw: Any, budget: document.Budget | None, problems: list[Problem], remarks: list[Remark]
) -> dict[str, BudgetCurve | None]:
    """By name. None for one that has a fault."""
    curves: dict[str, BudgetCurve | None] = {}
    for c, item in enumerate(entries(raw, "curves")):
        key = name_key(str(item.get("name"))) if isinstance(item, dict) else ""
        curves[key] = None
        try:
            with suppress(ValidationError):  # reported already
                curves[key] = curve = fit_stated(budget.curves[c] if budget else document.Curve.model_validate(item), c)
                remarks += curve.warnings()
        except BudgetError as error:
            problems += error.errors
    return curves


def _inputs(
    raw: Any,
    budget: document.Budget | None,
    curves: Mapping[str, BudgetCurve | None],
    problems: list[Problem],
    remarks: list[Remark],
    decimal_mark: str,
) -> list[EvaluatedInput]:
    resolved = []
    for i, item in enumerate(budget.inputs if budget else entries(raw, "inputs")):
        try:
            with suppress(ValidationError):  # reported already
                stated = item if budget else document.Input.model_validate(item)
                resolved.append(evaluate_input(stated, i, remarks, decimal_mark, curves))
        except BudgetError as error:
            problems += error.errors
    return resolved


def _unused(model: Model, inputs: Sequence[InputQuantity]) -> Iterator[BudgetWarning]:
    used = {a for step in model.tape.steps for a in step.args} | set(model.tape.outputs)
    for i, x in enumerate(inputs):
        if i not in used and (x.u or not x.is_coefficient):
            subject, path = ("Curve", x.sources[0].path) if x.is_coefficient else ("Input", f"inputs[{i}]")
            message = f"{subject} {x.name} goes into no output, so it has no effect on the result."
            yield BudgetWarning("unused_input", path, message, "warning" if x.u else "note")
