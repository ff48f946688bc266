"""An input's estimate and the uncertainty of its sources."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

from labcalc.engine.arithmetic import ZERO, exact
from labcalc.engine.errors import BudgetError, Problem, Remark
from labcalc.engine.inputs.amounts import Amounts
from labcalc.engine.inputs.curves import BudgetCurve
from labcalc.engine.inputs.quantities import InputQuantity, Source
from labcalc.engine.inputs.sources import estimate_from, evaluate_source, samples_of, student
from labcalc.engine.inputs.type_a import Sample
from labcalc.engine.schema import document
from labcalc.engine.schema.checking import refuse, source_label
from labcalc.engine.schema.source_kinds import Resolution
from labcalc.engine.units.unit import NO_UNIT, Unit, parse_unit


@dataclass(frozen=True)
class EvaluatedInput:
    input: InputQuantity
    stated: document.Input
    unit: Unit
    estimate: Decimal
    samples: list[list[Sample]]  # for each source
    curve: BudgetCurve | None = None  # whose coefficients it belongs to


def coefficient_inputs(curve: BudgetCurve) -> list[EvaluatedInput]:
    """The errors of a curve's coefficients as uncorrelated inputs of u = 1. Its `factor` turns them into the errors."""
    fit, u = curve.fit, float(curve.fit.factor.any())
    details = {"type": "B" if fit.s is None else "A"}
    source = Source("curve", "curve", curve.path, student(u, fit.dof), float(fit.dof), None, details, curve.name)
    quantity = InputQuantity(curve.name, "", 0.0, u, (source,))
    return [EvaluatedInput(quantity, document.Input(name=curve.name), NO_UNIT, ZERO, [[]], curve)] * fit.basis.size


def evaluate_input(
    stated: document.Input,
    position: int,
    remarks: list[Remark],
    decimal_mark: str = ".",
    curves: Mapping[str, BudgetCurve | None] | None = None,
) -> EvaluatedInput:
    path, unit = f"inputs[{position}]", parse_unit(stated.unit)
    value = None if stated.value is None else exact(stated.value)
    amounts = [
        Amounts(
            s,
            ("inputs", position, "sources", j),
            source_label(stated.name, j, s.name or s.kind),
            unit,
            remarks,
            value,
            decimal_mark,
            curves,
        )
        for j, s in enumerate(stated.sources)
    ]
    samples = [samples_of(source) for source in stated.sources]
    estimate = _estimate(stated, path, amounts, samples)
    sources, problems = [], list[Problem]()
    for amount in amounts:
        amount.value = estimate
    step = _resolution(amounts) if any(samples) else 0.0
    for source, amount, data in zip(stated.sources, amounts, samples, strict=True):
        amount.resolution = step
        try:
            sources.append(evaluate_source(source, amount, data))
        except BudgetError as error:
            problems += error.errors
    if problems:
        raise BudgetError(problems)
    u = math.hypot(*(source.distribution.u for source in sources))
    return EvaluatedInput(
        InputQuantity(stated.name, str(unit), float(estimate), u, tuple(sources)), stated, unit, estimate, samples
    )


def _resolution(amounts: list[Amounts]) -> float:
    with suppress(BudgetError):  # reported with its own source
        return max((x["step"] for x in amounts if isinstance(x.stated, Resolution)), default=0.0)
    return 0.0


def _estimate(stated: document.Input, path: str, amounts: list[Amounts], samples: list[list[Sample]]) -> Decimal:
    givers = [
        (amount, estimate)
        for source, amount, data in zip(stated.sources, amounts, samples, strict=True)
        if (estimate := estimate_from(source, amount, data)) is not None
    ]
    if not givers:
        if stated.value is None:
            raise refuse(f"{path}.value", f"Input {stated.name} has no value, and no readings or limits to give one.")
        return exact(stated.value)
    estimate = givers[0][1]
    for amount, other in givers[1:]:
        if not math.isclose(other, estimate, rel_tol=1e-15):
            raise amount.refuse(
                "",
                f"this source gives the value {float(other):.15g}, and an earlier one gives {float(estimate):.15g}. "
                "Make them two inputs, join readings as series, or state limits as a half-width",
            )
    if stated.value is not None and not math.isclose(stated.value, estimate, rel_tol=1e-14):
        raise refuse(
            f"{path}.value",
            f"Input {stated.name}: the value {stated.value:.15g} contradicts its readings or limits, "
            f"which give {float(estimate):.15g}. Leave the value out.",
        )
    return estimate
