"""A number or an input with no unit, added to something that has one."""

from collections.abc import Sequence

from labcalc.engine.errors import Answer
from labcalc.engine.expression.parser import name_key, parse_equation
from labcalc.engine.model.compilation import AS_NUMBERS, Compilation, listed
from labcalc.engine.model.operands import RADIAN, Location, Operand, described
from labcalc.engine.model.questions.factors import with_unit
from labcalc.engine.units.amount import is_angle, is_ratio
from labcalc.engine.units.unit import NO_UNIT, Unit, same_size, tidy


def check_unit(context: Compilation, number: Operand, others: Sequence[Operand]) -> None:
    """Beside quantities with a dimension, a number is in their unit if they have only one."""
    units = [x.unit for x in others]
    dimension = next(unit.dimension for unit in units if unit.dimension)
    units += sorted((unit for x in others for unit in x.stated), key=str)
    if not any(unit.dimension == dimension and unit.typed for unit in units):  # as in rho*g*h + 101.3
        units += [*context.output_units, tidy(units[0])]
    options: list[Unit] = []
    for unit in units:
        if unit.dimension == dimension and not any(same_size(unit, other) for other in options):
            options.append(unit)
    if len(options) > 1:
        _ask(context, number, described(others[0]), options[:4])


def _ask(context: Compilation, number: Operand, beside: str, options: Sequence[Unit], *more: Answer) -> None:
    shown = context.quoted(number)
    answers = [
        context.rewrite(
            f"it is in {unit}" if unit.powers else "it is a pure number", [with_unit(context, number, str(unit) or "1")]
        )
        for unit in options
    ]
    could_be = " or ".join(str(unit) or "none" for unit in options)
    asks = f"has the bare number {shown} beside {beside}, where its unit could be {could_be}."
    context.ask("unit_scale", number.place.equation, asks, [*answers, *more])


def are_pure(context: Compilation, place: Location, parts: Sequence[Operand], scaled: Operand) -> bool:
    """Whether the bare numbers beside a ratio or an angle, `scaled`, are pure ones, as in 1 + d and pi/2 − a."""
    unit, numbers = scaled.unit, [x for x in parts if x.bare and context.value(x)]
    plain = RADIAN if is_angle(unit) else NO_UNIT
    one_unit = all(x.bare or same_size(x.unit, unit) for x in parts)
    pure = False
    for number in numbers:
        size = abs(context.value(number))
        if is_angle(unit):
            settled = number.has_pi
        else:  # h − 1 for an output in %RH may be either
            settled = size == 1 and (number is parts[0] or not one_unit or not _is_output_in_parts(context, place))
        pure = pure or settled
        if not settled and not (unit.symbol == "%RH" and size > 1 and one_unit):  # no humidity is above 1
            _ask(context, number, described(scaled), [unit, plain], AS_NUMBERS)
    unitless = [x for x in parts if x.unitless and not any(p.unusual for n in x.numbers for p in n.parts.values())]
    # K + δ is as plain as 1 + δ, where nothing is asked for in percent.
    is_factor = parts[0].unitless and not any(map(is_ratio, context.output_units))
    if unitless and (is_angle(unit) or not (pure or is_factor)):
        inputs = [i for x in unitless for i in x.unitless]
        _ask_of_inputs(context, place.equation, inputs, unit, f"beside {described(scaled)}")
    return pure


def _is_output_in_parts(context: Compilation, place: Location) -> bool:
    name, expression = parse_equation(context.budget.model[place.equation])
    outputs = zip(context.outputs, context.output_units, strict=True)
    return expression.span == place.node.span and any(
        name_key(name) == name_key(output) and is_ratio(unit) for (output, _), unit in outputs
    )


def check_output(context: Compilation, x: Operand, unit: Unit) -> None:
    """A sum of inputs with no unit, asked for in % or in degrees."""
    has_factor = any(part.unusual for each in x.numbers for part in each.parts.values())
    if x.unitless and not has_factor and not unit.dimension and not same_size(unit, NO_UNIT):
        _ask_of_inputs(context, x.place.equation, x.unitless, unit, f"for an output in {unit}")


def _ask_of_inputs(context: Compilation, equation: int, inputs: Sequence[int], unit: Unit, where: str) -> None:
    names = listed(context.inputs[i].input.name for i in inputs)
    plain, meaning = ("rad", "radians") if is_angle(unit) else ("1", "a pure number")
    answers = [
        context.with_units(f"that is in {unit}", dict.fromkeys(inputs, str(unit))),
        context.with_units(f"that is {meaning}", dict.fromkeys(inputs, plain)),
    ]
    context.ask("unit_scale", equation, f"has {names}, with no unit, {where}.", answers)
