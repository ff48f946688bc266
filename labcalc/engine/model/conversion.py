"""Putting an operand into another unit. This is the only place where a factor or an offset is applied."""

from decimal import Decimal

from labcalc.engine.arithmetic import ONE, ZERO
from labcalc.engine.model import levels
from labcalc.engine.model.compilation import Compilation, Conversion
from labcalc.engine.model.operands import DECIBEL, Operand, described
from labcalc.engine.model.questions import angles, factors, pressures, spellings, temperatures
from labcalc.engine.model.recorder import ModelFault
from labcalc.engine.units.table import OFFSETS
from labcalc.engine.units.unit import NO_UNIT, Unit, ratio, tidy


def check_product(context: Compilation, x: Operand, one: int = 0) -> None:
    """Ask about a product where it ends: in a function, an output or a sum. `one` is the sign of a 1 in that sum."""
    if x.multiplied:
        temperatures.check_product(context, x, beside_one=one > 0)
        pressures.check_product(context, x, beside_one=one != 0)


def converted(context: Compilation, x: Operand, unit: Unit, *, output: bool = False) -> int:
    """The step that holds x in `unit`, as a difference. Raises UnitError."""
    if x.unit == unit and not output and not unit.level_symbol:
        return x.step
    if unit.level_symbol and (x.unit.level_symbol or not x.unit.dimension) and not levels.is_slope(x.unit, unit):
        factor, offset = levels.conversion(context, x, unit)
    else:
        factor, offset = ratio(x.unit, unit, turns_counted=True), ZERO
        in_doubt = factors.is_converted(x.unit, unit) and factors.ask(context, x, unit, factor)
        if not in_doubt:
            angles.check_turns(context, x, unit)
        spellings.check_conversion(context, x, unit)
    return applied(context, x, unit, factor, offset, output=output)


def applied(
    context: Compilation, x: Operand, unit: Unit, factor: Decimal, offset: Decimal, *, output: bool = False
) -> int:
    if factor != 1 or offset:
        place = None if output else x.place.node.span
        context.conversions[x.place.equation].append(Conversion(place, str(x.unit), str(unit), factor, offset))
    step = context.tape.scaled(x.step, factor)
    return context.tape.do("add", step, context.tape.constant(offset)) if offset else step


def plain(context: Compilation, x: Operand, role: str, unit: Unit = NO_UNIT) -> int:
    """As a pure number: a percentage as a fraction, an angle in radians, and a level as its number of decibels."""
    check_product(context, x)
    if x.unit.level_symbol and not levels.is_slope(x.unit, x.unit):
        return applied(context, x, DECIBEL, *levels.as_number(context, x))
    if x.unit.dimension:
        raise ModelFault(
            f"uses {described(x)} as {role}, which must have no dimension; "
            f"divide it by a reference value, such as 1[{tidy(x.unit)}]"
        )
    return converted(context, x, unit)


def on_scale(context: Compilation, x: Operand, source: Unit, target: Unit) -> int:
    """A temperature that counts from the zero of `source`, on the scale of `target`."""
    factor = ratio(x.unit if x.unit.powers else source, target)
    if factor != ONE:
        factors.ask(context, x, target, factor)
    before, after = (Decimal(OFFSETS.get(unit.scale, 0)) for unit in (source, target))
    return applied(context, x, target, factor, before * ratio(source, target) - after)
