"""An input's estimate and the uncertainty of its sources."""

import math
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

from labcalc.engine.arithmetic import exact
from labcalc.engine.errors import BudgetError, Problem, Remark
from labcalc.engine.inputs.amounts import Amounts
from labcalc.engine.inputs.quantities import InputQuantity
from labcalc.engine.inputs.sources import estimate_from, evaluate_source, samples_of
from labcalc.engine.inputs.type_a import Sample
from labcalc.engine.schema import document
from labcalc.engine.schema.checking import refuse, source_label
from labcalc.engine.schema.source_kinds import Resolution
from labcalc.engine.units.unit import Unit, parse_unit


@dataclass(frozen=True)
class EvaluatedInput:
    input: InputQuantity
    stated: document.Input
    unit: Unit
    estimate: Decimal
    samples: list[list[Sample]]  # for each source


def evaluate_input(
    stated: document.Input, position: int, remarks: list[Remark], decimal_mark: str = "."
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
