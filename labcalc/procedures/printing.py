"""Values as they are printed. A reading keeps its digits; what is worked out ends where the row's U does."""

import math
from decimal import ROUND_HALF_EVEN, Decimal

from labcalc.engine import rounding
from labcalc.engine.units.unit import UnitError, parse_unit
from labcalc.procedures.printed import Cell, Point
from labcalc.procedures.procedure import Variable
from labcalc.procedures.scopes import Scope
from labcalc.procedures.values import BLANK, Value

_DIGITS = 3  # where nothing says better


def shown(scope: Scope, variable: Variable) -> Value:
    value = scope.or_blank(variable.name)
    return value if variable.kind == "choice" or value.is_blank else value.on(scope.shown_unit_of(variable))


def printed_cell(scope: Scope, variable: Variable, result: Point | None = None) -> Cell:
    """Raises Fault for a step that cannot be worked out."""
    value = shown(scope, variable)
    if variable.kind in ("text", "choice") or value.is_blank:
        return Cell(text=value.text)
    step = (
        scope.evaluate(variable.step, f"the step of “{variable.heading}”", value.unit) if variable.step else BLANK
    ).present
    stated = _last_place(min(step)) if step and min(step) > 0 else None
    if variable.kind in ("setting", "value", "readings") and (cell := scope.typed(variable)):
        # Each as it was typed, even beside a neighbour with more digits.
        typed = [x.on(value.unit) for x in scope.read(variable, cell)]
        places = [min(_typed_place(x), 0 if stated is None else stated) for x in typed]
        numbers = [_to_place(x, place) for x, place in zip(value.numbers, places, strict=False)]
        while numbers[-1] is None:
            numbers.pop()
    elif variable.role in ("indication", "reference") and value.step and not step:
        # A typed figure is padded to the resolution, since a spreadsheet drops its last zeros.
        resolution = scope.with_role("resolution")
        steps = resolution.to(value.unit).present if resolution.unit.dimension == value.unit.dimension else []
        last = min([_typed_place(value), *(_last_place(x) for x in steps if x > 0)])
        numbers = [_to_place(x, last) for x in value.numbers]
    elif variable.digits:
        numbers = [None if x is None else rounding.significant(float(x), variable.digits) for x in value.numbers]
    elif (place := _usual_place(scope, variable, value, result) if stated is None else stated) is not None:
        numbers = [_to_place(x, place) for x in value.numbers]
    else:
        numbers = [None if x is None else rounding.significant(float(x), _DIGITS) for x in value.numbers]
    return Cell(numbers=tuple(numbers), unit=str(value.unit))


def _usual_place(scope: Scope, variable: Variable, value: Value, result: Point | None) -> int | None:
    if value.step:
        return _typed_place(value)
    if result is None or parse_unit(result.unit).dimension != value.unit.dimension:
        return _place_of_readings(scope, value) if variable.role in ("indication", "reference") else None
    try:
        last = Decimal(1).scaleb(Decimal(result.U).as_tuple().exponent)  # type: ignore[arg-type]
        return _typed_place(Value((last,), parse_unit(result.unit), last).to(value.unit))
    except UnitError:
        return None


def _place_of_readings(scope: Scope, mean: Value) -> int | None:
    """For a mean beside a result of another kind, such as a relative error: one digit more than the readings have."""
    read = (scope.or_blank(x.name) for x in scope.variables.values() if x.kind in ("readings", "value"))
    alike = [x.to(mean.unit) for x in read if x.step and x.unit.dimension == mean.unit.dimension]
    return min(map(_typed_place, alike)) - 1 if alike else None


def _typed_place(value: Value) -> int:
    return math.floor(math.log10(value.step) + 1e-9) if value.step else 0


def _last_place(step: Decimal) -> int:
    """−3 for 0.005; for a step that came out of a conversion, that of its first digit."""
    digits = Decimal(f"{float(step):.10g}").normalize().as_tuple()
    return int(digits.exponent) if len(digits.digits) <= 3 else step.adjusted()


def _to_place(x: Decimal | None, place: int) -> str | None:
    if x is None:
        return None
    rounded = x.quantize(Decimal(1).scaleb(max(place, x.adjusted() - 30)), ROUND_HALF_EVEN)
    return format(rounded if rounded else rounded.copy_abs(), "f")
