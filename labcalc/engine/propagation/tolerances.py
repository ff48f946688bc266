"""The tolerance limits that a budget document states for its outputs."""

from collections.abc import Sequence
from typing import NamedTuple

from labcalc.engine.conformity.decision import DecisionRule
from labcalc.engine.expression.parser import name_key
from labcalc.engine.propagation.prepared import OutputQuantity
from labcalc.engine.schema.checking import nearest, refuse
from labcalc.engine.schema.document import Budget
from labcalc.engine.schema.fields import split_amount
from labcalc.engine.units.unit import UnitError, convert, parse_unit


class ToleranceLimits(NamedTuple):
    lower: float | None
    upper: float | None
    rule: DecisionRule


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
        lower, upper = (_limit(getattr(item, side), output, f"{path}.{side}") for side in ("lower", "upper"))
        if lower is not None and upper is not None and lower > upper:
            raise refuse(f"{path}.upper", f"The upper tolerance limit of {name} is below the lower one.")
        found[output.name] = ToleranceLimits(lower, upper, DecisionRule(item.guard_band, item.statement))
    return found


def _limit(amount: float | str | None, output: OutputQuantity, path: str) -> float | None:
    if amount is None:
        return None
    number, text = split_amount(amount)
    if text is None:
        return number
    unit, own = parse_unit(text), parse_unit(output.unit)
    try:
        if own.is_temperature and unit.symbol in ("K", "°C", "°F") and unit.scale != own.scale:
            raise UnitError(f"it could be a reading or a difference; state it in {own}")
        return convert(number, unit, own, difference=True)
    except UnitError as error:
        raise refuse(path, f"A tolerance limit of {output.name} is “{amount}”, but {error}.") from None
