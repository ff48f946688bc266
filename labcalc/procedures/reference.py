"""The engine's reference functions in a procedure's formulas: any unit goes in, and each range is checked."""

from collections.abc import Callable
from decimal import Decimal

from labcalc.engine.reference import ReferenceFunction
from labcalc.engine.reference.function import Parameter
from labcalc.engine.units.unit import parse_unit
from labcalc.procedures.values import BLANK, Value, described


def reference_help(function: ReferenceFunction) -> str:
    call = f"{function.name}({', '.join(x.symbol for x in function.parameters)})"
    own = function.uncertainty
    size = own and (f"{own.u * 1e6:g} ppm" if own.relative else f"{own.u:g} {function.result.unit}")
    return f"{call}: {function.title}; {function.source}" + (f". Its own u, {size}, is not added" if size else "")


def reference_value(function: ReferenceFunction, warn: Callable[[str], None], *arguments: Value) -> Value:
    """Item by item, where an argument is a list. Raises ValueError."""
    if any(x.is_blank for x in arguments):
        return BLANK
    lists = [_in_its_unit(function, *each).numbers for each in zip(function.parameters, arguments, strict=True)]
    count = max(map(len, lists))
    if any(len(x) not in (1, count) for x in lists):
        raise ValueError(f"the lists that {function.name} is given differ in length")
    numbers: list[Decimal | None] = []
    for items in zip(*(x * (count // len(x)) for x in lists), strict=True):
        given = [float(x) for x in items if x is not None]
        numbers.append(Decimal(repr(function(*given))) if len(given) == len(items) else None)
        if numbers[-1] is not None and (warning := function.warning(*given)):
            warn(warning)
    unit = parse_unit(function.result.unit)
    return Value(tuple(numbers), unit, on_scale=unit.is_temperature)


def _in_its_unit(function: ReferenceFunction, parameter: Parameter, x: Value) -> Value:
    unit = parse_unit(parameter.unit)
    if x.unit.dimension != unit.dimension and not x.fits_any_unit:
        raise ValueError(f"{function.name} needs a {parameter.quantity}, such as one in {described(unit)}")
    if parameter.unit == "Pa":
        x.on(parse_unit("bara"))  # refuses a gauge pressure, which a plain Pa would take
    return x._replace(on_scale=unit.is_temperature).on(unit)
