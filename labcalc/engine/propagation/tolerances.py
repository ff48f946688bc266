"""The tolerance limits that a budget document states for its outputs."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from labcalc.engine.arithmetic import exact
from labcalc.engine.conformity.decision import DecisionRule
from labcalc.engine.conformity.risk import Process
from labcalc.engine.errors import BudgetError, Keys, Question, path_of
from labcalc.engine.expression.parser import name_key
from labcalc.engine.inputs.amounts import limit_answers, rewritten
from labcalc.engine.propagation.prepared import OutputQuantity
from labcalc.engine.schema.checking import nearest, refuse
from labcalc.engine.schema.document import Budget
from labcalc.engine.schema.document import Process as StatedProcess
from labcalc.engine.schema.fields import split_amount
from labcalc.engine.units.amount import as_difference, comma_readings, is_ratio, limit_readings, written
from labcalc.engine.units.table import PARTS
from labcalc.engine.units.unit import Unit, UnitError, convert, parse_unit, ratio


class ToleranceLimits(NamedTuple):
    lower: float | None
    upper: float | None
    rule: DecisionRule
    process: Process | None = None


def tolerances(budget: Budget, outputs: Sequence[OutputQuantity]) -> dict[str, ToleranceLimits]:
    """By output name, in the output's unit. Raises BudgetError."""
    by_name = {name_key(output.name): output for output in outputs}
    found: dict[str, ToleranceLimits] = {}
    for t, item in enumerate(budget.conformity):
        path = f"conformity[{t}]"
        if item.output is None and len(outputs) > 1:
            raise refuse(f"{path}.output", "The budget has several outputs, so a tolerance must name its own.")
        name = item.output or outputs[0].name
        if (output := by_name.get(name_key(name))) is None:
            raise refuse(f"{path}.output", f"A tolerance names {name}, which is not an output.{nearest(name, by_name)}")
        if output.name in found:
            raise refuse(f"{path}.output", f"Output {name} has two tolerances.")
        typed: dict[Keys, float | str] = {("conformity", t, x): getattr(item, x) for x in item.given("lower", "upper")}
        limits = {keys[-1]: _limit(amount, output, keys) for keys, amount in typed.items()}
        lower, upper = limits.get("lower"), limits.get("upper")
        if lower is not None and upper is not None and lower > upper:
            raise refuse(f"{path}.upper", f"The upper tolerance limit of {name} is below the lower one.")
        ends = {keys: _read(amount) for keys, amount in typed.items()}
        if lower != -(upper or 0) and (answers := limit_answers(ends, parse_unit(output.unit))):
            asks = f"A tolerance limit of {name} has another zero than {output.unit}."
            raise BudgetError([Question.of("temperature_scale", path_of(next(iter(ends))), asks, answers)])
        process = _process(item.process, output, lower, upper, ("conformity", t, "process")) if item.process else None
        found[output.name] = ToleranceLimits(lower, upper, DecisionRule(item.guard_band, item.statement), process)
    return found


def _process(
    stated: StatedProcess, output: OutputQuantity, lower: float | None, upper: float | None, keys: Keys
) -> Process:
    own = parse_unit(output.unit)
    try:
        if stated.mean is None or stated.u is None:
            return Process.centred(stated.in_tolerance or 0, lower, upper)
        (mean, unit), (u, unit_of_u) = _read(stated.mean), _read(stated.u)
        if unit and (ways := limit_readings(mean, unit, own)):
            asks = f"The process mean of {output.name} has another zero than {output.unit}."
            answers = rewritten((*keys, "mean"), ways)
            raise BudgetError([Question.of("temperature_scale", path_of((*keys, "mean")), asks, answers)])
        u = as_difference(u, unit_of_u, own) if unit_of_u else u
        return Process.of(_limit(stated.mean, output, (*keys, "mean")), float(u), stated.distribution)
    except BudgetError:
        raise
    except ValueError as error:
        raise refuse(path_of(keys), f"The process of {output.name}: {str(error).removesuffix('.')}.") from None


def questions_about_tolerances(budget: Budget, outputs: Sequence[OutputQuantity], decimal_mark: str) -> list[Question]:
    """Raises BudgetError."""
    by_name, found = {output.name: output for output in outputs}, []
    for t, (item, name) in enumerate(zip(budget.conformity, tolerances(budget, outputs), strict=True)):
        for side in item.given("lower", "upper"):
            found.append(_question(getattr(item, side), by_name[name], ("conformity", t, side), decimal_mark))
        for field in item.process.given("mean", "u") if item.process else ():
            keys = ("conformity", t, "process", field)
            found.append(_question(getattr(item.process, field), by_name[name], keys, decimal_mark))
    return [question for question in found if question]


def _subject(keys: Keys) -> str:
    return f"process {keys[-1]}" if "process" in keys else "tolerance limit"


def _read(amount: float | str) -> tuple[Decimal, Unit | None]:
    number, text = split_amount(amount)
    return exact(number), None if text is None else parse_unit(text)


def _limit(amount: float | str, output: OutputQuantity, keys: Keys) -> float:
    (number, unit), own = _read(amount), parse_unit(output.unit)
    if unit is None:
        return float(number)
    try:
        # A limit in dBm or in bara is a value. One in K may be a difference, which is asked about.
        return convert(float(number), unit, own, difference=unit.is_temperature or unit.symbol == "dB")
    except UnitError as error:
        raise refuse(path_of(keys), f"The {_subject(keys)} of {output.name} is “{amount}”, but {error}.") from None


def _question(amount: float | str, output: OutputQuantity, keys: Keys, decimal_mark: str) -> Question | None:
    (number, unit), own = _read(amount), parse_unit(output.unit)
    asks = f"The {_subject(keys)} “{amount}” of {output.name} can be read in two ways."
    ways = comma_readings(str(amount), decimal_mark)
    if not ways and number and unit and unit.symbol in PARTS and is_ratio(own) and own.symbol not in PARTS:
        asks += f" If it is a fraction of a nominal value, work it out in {own}."
        ways = [(f"it is an amount in {own}", written(number * ratio(unit, own), own))]
    return Question.of("unit_scale", path_of(keys), asks, rewritten(keys, ways)) if ways else None
