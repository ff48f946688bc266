"""Budgets of format 1, whose results must stay as they were.

Format 1 absorbed factors that look like conversions, and told temperatures from their names. Those rules live in
this package alone, and decide only the tape. The questions and the refusals are those of format 2. Do not extend it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from labcalc.engine.errors import Answer, BudgetError, Question
from labcalc.engine.expression.nodes import Equation
from labcalc.engine.inputs.estimates import EvaluatedInput
from labcalc.engine.model.compiler import Model, compile_model
from labcalc.engine.model.derivatives import adjoints
from labcalc.engine.model.format1.compiler import compile_tape
from labcalc.engine.model.recorder import replay
from labcalc.engine.schema.document import Budget
from labcalc.engine.units.amount import COLDEST, written
from labcalc.engine.units.unit import UnitError, convert, parse_unit


@dataclass(frozen=True, eq=False)
class Format1Model(Model):
    """The old tape. Its checks and workings refer to the steps of `current`, which is how format 2 reads it."""

    current: Model | None = None

    def value(self, step: int) -> float:
        return self.current.value(step) if self.current else math.nan

    def at(self, estimates: Sequence[Decimal]) -> Model:
        return replace(self, values=replay(self.tape, estimates), current=self.current and self.current.at(estimates))


def compile_format_1(budget: Budget, equations: Sequence[Equation], inputs: Sequence[EvaluatedInput]) -> Model:
    """What the old rules refuse is read as format 2 reads it. Raises BudgetError."""
    try:
        current = compile_model(budget, equations, inputs)
    except BudgetError as refusal:
        if (old := compile_tape(budget, equations, inputs)) is None:
            raise
        fault = refusal.errors[0]
        doubt = fault if isinstance(fault, Question) else Question.of("unit_scale", fault.path, fault.message, ())
        return Format1Model(*old, (lambda values: doubt,), warns=True)
    if not current.has_units and not any("[" in text for text in budget.model):  # the old rules would change nothing
        return replace(current, warns=True)
    if (old := compile_tape(budget, equations, inputs)) is None:
        return current
    if (old[0], old[2]) == (current.tape, current.outputs):
        return replace(current, warns=True)
    model = Format1Model(*old, current.checks, current.workings, warns=True, current=current)
    if (question := _difference(model, current)) is None:
        return model
    explained = any(isinstance(remark, Question) for remark in current.remarks())
    return replace(
        model, workings=(), checks=current.checks if explained else (*current.checks, lambda values: question)
    )


def _difference(old: Model, new: Model) -> Question | None:
    """The first output that the two formats do not agree on."""
    for o, ((name, was), (_, now)) in enumerate(zip(old.outputs, new.outputs, strict=True)):
        before, after = _first_order(old, o), _first_order(new, o)
        if not _agree(before, was, after, now):
            asks = (
                f"Format 1 gives {name} = {written(before[0], was, 8)}, by a rule that goes by names and sizes. "
                f"As it is written, the model gives {written(after[0], now, 8)}."
            )
            answer = Answer("it is meant as written", "upgrade the budget to format 2", {("format",): 2})
            return Question.of("unit_scale", "model", asks, [answer])
    return None


def _first_order(model: Model, output: int) -> list[float]:
    """The output's value, and then its sensitivities."""
    step, inputs = model.tape.outputs[output], sum(step.op == "input" for step in model.tape.steps)
    return [float(x) for x in (model.values[step], *adjoints(model.tape, model.values, step)[0][:inputs])]


def _agree(before: list[float], was: str, after: list[float], now: str) -> bool:
    """An output that states no unit may get another one."""
    old, new = parse_unit(was), parse_unit(now)
    if old.is_temperature and old.scale != new.scale and abs(before[0]) >= COLDEST:
        return False
    try:
        factor = 1 if old == new else convert(1, old, new, difference=True)
    except UnitError:
        return False
    pairs = zip(before, after, strict=True)
    return all(math.isclose(a * factor, b, rel_tol=1e-12) or (math.isnan(a) and math.isnan(b)) for a, b in pairs)
