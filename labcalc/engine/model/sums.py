"""Sums: which unit they are in, and what a bare number in them means."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from labcalc.engine.arithmetic import ONE, ZERO
from labcalc.engine.expression.nodes import Sum
from labcalc.engine.model import levels
from labcalc.engine.model.compilation import Compilation, Conversion
from labcalc.engine.model.conversion import applied, check_product, converted
from labcalc.engine.model.operands import (
    CELSIUS,
    DECIBEL,
    KELVIN,
    RADIAN,
    BareNumbers,
    Location,
    Operand,
    described,
    has_a_zero,
    joined,
    merged_factors,
    merged_numbers,
    merged_terms,
)
from labcalc.engine.model.questions import addends, angles, decibels, factors, pressures, spellings, temperatures
from labcalc.engine.model.recorder import ModelFault
from labcalc.engine.units.amount import is_angle, is_ratio
from labcalc.engine.units.table import OFFSETS
from labcalc.engine.units.unit import NO_UNIT, Unit, UnitError, parse_unit, same_size, tidy

Signed = Sequence[tuple[int, Operand]]
_RANKINE = parse_unit("°R")


def add(context: Compilation, place: Location, terms: Signed) -> Operand:
    parts = [x for _, x in terms]
    if len(terms) == 1:
        x = parts[0]
        step = x.step if terms[0][0] > 0 else context.tape.do("neg", x.step)
        return replace(
            x, step=step, place=place, input=None, summed=merged_terms(terms), multiplied=merged_factors([(1, x)])
        )
    one = next((sign for sign, x in terms if x.bare and context.value(x) == 1), 0)
    for x in parts:
        check_product(context, x, one)
    named = [x for x in parts if not x.bare]
    if any(x.unit.level_symbol for x in named) and not all(levels.is_slope(x.unit, named[0].unit) for x in named):
        return _add_levels(context, place, terms)
    unit, lead = common_unit(context, place, parts)
    total, taken = None, []
    for sign, x in terms:
        x = with_unit(context, x, unit) if x.bare and named else x
        total = _accumulated(context, total, sign, in_unit(context, x, unit, lead, "add" if sign > 0 else "subtract"))
        taken.append((sign, x))
    assert total is not None
    result = replace(
        joined(total, unit, place, parts),
        has_difference=len({sign for sign, _ in terms}) > 1,
        numbers=_open_numbers(context, parts, unit),
        unitless=tuple({i: 0 for x in named for i in x.unitless}) if all(x.unitless for x in parts) else (),
    )
    if any(x.unit != unit for x in named):
        angles.check_turns(context, lead, tidy(unit))
    elif all(x.multiplied for x in parts) and unit.dimension and "K" not in dict(unit.dimension):
        result = replace(result, multiplied=lead.multiplied)  # the 2π of 2*pi*(n*M1 + n*M2) is still to come
    if not has_a_zero(unit):
        return result
    result = _with_ice_point(context, replace(result, summed=merged_terms(taken)), terms)
    check_zeros(context, result)
    return result


def check_zeros(context: Compilation, total: Operand) -> None:
    temperatures.check_sum(context, total)
    pressures.check_sum(context, total)


def _accumulated(context: Compilation, total: int | None, sign: int, step: int) -> int:
    if total is None:
        return step if sign > 0 else context.tape.do("neg", step)
    return context.tape.do("add" if sign > 0 else "sub", total, step)


def in_unit(context: Compilation, x: Operand, unit: Unit, lead: Operand, verb: str) -> int:
    try:
        return converted(context, x, unit)
    except UnitError as error:
        fault = f"cannot {verb} {described(lead)} and {described(x)}: {error}"
        raise ModelFault(fault, spellings.weight_answers(context, x.unit, unit)) from None


def common_unit(context: Compilation, place: Location, parts: Sequence[Operand]) -> tuple[Unit, Operand]:
    """The unit in which the parts are added or compared, and the part that it comes from: as a rule the first."""
    named = [x for x in parts if not x.bare] or parts
    lead = next((x for x in named if x.unit.dimension), named[0])
    if lead.unit.is_temperature:
        lead = next((x for x in named if x.unit.symbol in OFFSETS), lead)
    unit = lead.unit
    numbers = [x for x in parts if x.bare and context.value(x)] if not lead.bare else []
    if unit.dimension:
        for number in numbers:
            addends.check_unit(context, number, named)
        return unit, lead
    scaled = next((x for x in named if x.unit in x.stated and not same_size(x.unit, NO_UNIT)), None)
    if scaled and (is_angle(scaled.unit) or is_ratio(scaled.unit)):
        if addends.are_pure(context, place, parts, scaled):
            return (RADIAN if is_angle(scaled.unit) else NO_UNIT), lead
        return (scaled.unit if numbers else unit), lead
    return (NO_UNIT if numbers and not same_size(unit, NO_UNIT) else unit), lead


def with_unit(context: Compilation, number: Operand, unit: Unit) -> Operand:
    """A bare number takes the unit of the sum."""
    if unit.powers and context.value(number):
        context.conversions[number.place.equation].append(Conversion(number.place.node.span, "", str(unit), ONE, ZERO))
    return replace(number, unit=unit, numbers=(), summed=None, multiplied=None)


def _open_numbers(context: Compilation, parts: Sequence[Operand], unit: Unit) -> tuple[BareNumbers, ...]:
    """The terms' bare factors that could still be a conversion."""
    numbers = merged_numbers((1, x) for x in parts if not x.bare)
    if not numbers:
        return ()
    if other := next((x.unit for x in parts if not x.bare and factors.is_converted(x.unit, unit)), None):
        # In b/1000 + a it is a that is converted, and the 1000 that is in doubt.
        for x in parts:
            source, target = (x.unit if factors.is_converted(x.unit, unit) else other), unit
            factors.ask_about(context, x.numbers, source, target, source.factor / target.factor, x)
        return numbers
    # All are in one unit. A term with no factor shows that the sum is in it too, so no factor is a conversion.
    plain = any(not (x.unusual or unit.dimension) and context.value(x) if x.bare else not x.numbers for x in parts)
    return () if plain else numbers


def _with_ice_point(context: Compilation, total: Operand, terms: Signed) -> Operand:
    """t + 273.15 is in kelvins and T − 273.15 in °C, by the definition of that scale. So is t + 459.67 in °R."""
    zero = Decimal(OFFSETS["°F" if total.unit.symbol == "°F" else "°C"])
    for sign, x in terms if total.unit.symbol in ("K", *OFFSETS) else ():
        if (x.bare or same_size(x.unit, total.unit)) and abs(context.value(x) - float(zero)) < 0.0008 * float(zero):
            others = {y.unit.symbol for _, y in terms if y is not x and not y.bare}
            if sign > 0 and total.unit.symbol in others - {"K"}:
                return replace(total, unit=_RANKINE if total.unit.symbol == "°F" else KELVIN, summed=None)
            if sign < 0 and others == {"K"}:
                return replace(total, unit=CELSIUS, summed=())
    return total


def _add_levels(context: Compilation, place: Location, terms: Signed) -> Operand:
    parts, total = [x for _, x in terms], None
    lead = next(x for x in parts if x.unit.level_symbol)
    for sign, x in terms:
        if x.unit.dimension and not x.unit.level_symbol:
            raise ModelFault(f"cannot {'add' if sign > 0 else 'subtract'} {described(lead)} and {described(x)}")
        decibels.check_ratio(context, x, DECIBEL)
        total = _accumulated(context, total, sign, applied(context, x, DECIBEL, levels.scale(x), ZERO))
    assert total is not None and isinstance(place.node, Sum)
    summed = merged_terms((sign, x) for sign, x in terms if x.unit.level_symbol)
    unit = levels.unit_of_sum(summed, [x.unit for x in parts if x.unit.level_symbol and levels.scale(x) == 1])
    bare = {i: x for i, x in enumerate(parts) if x.bare and context.value(x)}
    numbers = [each for x in parts for each in x.numbers if isinstance(each.node, Sum)]
    numbers += [BareNumbers(place.equation, place.node, bare, 1)] if bare else []
    return replace(joined(total, unit, place, parts), summed=summed, numbers=tuple(numbers[-10:]))
