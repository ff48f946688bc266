"""The elementary functions that an equation may call, with the units that each takes and gives."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import reduce

from labcalc.engine.expression.nodes import Call
from labcalc.engine.model import sums
from labcalc.engine.model.compilation import Compilation
from labcalc.engine.model.conversion import check_product, on_scale, plain
from labcalc.engine.model.operands import (
    CELSIUS,
    KELVIN,
    RADIAN,
    Location,
    Operand,
    described,
    joined,
    merged_numbers,
    merged_terms,
)
from labcalc.engine.model.products import with_power
from labcalc.engine.model.questions import angles, temperatures
from labcalc.engine.model.recorder import ModelFault
from labcalc.engine.units.table import OFFSETS
from labcalc.engine.units.unit import NO_UNIT, Unit, parse_unit

Function = Callable[[Compilation, Location, str, Sequence[Operand]], Operand]


def call(context: Compilation, place: Location, name: str, arguments: Sequence[Operand]) -> Operand:
    return _FUNCTIONS.get(name, _of_a_number)(context, place, name, arguments)


def result_of(step: int, unit: Unit, place: Location, arguments: Sequence[Operand]) -> Operand:
    """A function's value owes nothing to the units and the factors inside it."""
    stated = frozenset([unit] if unit.powers else [])
    return replace(joined(step, unit, place, arguments), stated=stated, has_pi=False, unusual=())


def _of_a_number(context: Compilation, place: Location, name: str, arguments: Sequence[Operand]) -> Operand:
    x, circular = arguments[0], name in ("sin", "cos", "tan")
    step = plain(context, x, f"the argument of {name}", RADIAN if circular else NO_UNIT)
    if circular:
        angles.check_argument(context, x, name)
    if name == "log":
        _ask_which_logarithm(context, place)
    step = context.tape.do("ln" if name == "log" else name, step)
    if name in ("asin", "acos", "atan"):
        return _angle(step, place, arguments)
    result = result_of(step, NO_UNIT, place, arguments)
    return replace(result, has_logarithm=result.has_logarithm or name in ("ln", "log", "log10"))


def _angle(step: int, place: Location, arguments: Sequence[Operand]) -> Operand:
    result = result_of(step, RADIAN, place, arguments)
    return replace(result, has_pi=result.bare, has_units=True)  # 4*atan(1) is π


def _ask_which_logarithm(context: Compilation, place: Location) -> None:
    assert isinstance(place.node, Call)
    name = (place.node.span[0], place.node.span[0] + len("log"))
    ways = (("it is to base 10", "log10"), ("it is the natural one", "ln"))
    answers = [context.rewrite(meaning, [(place.equation, name, function)]) for meaning, function in ways]
    asks = "uses log, which is to base 10 in a spreadsheet and the natural logarithm elsewhere."
    context.ask("logarithm", place.equation, asks, answers)


def _sqrt(context: Compilation, place: Location, name: str, arguments: Sequence[Operand]) -> Operand:
    x = arguments[0]
    if x.unit.dimension or all(n % 2 == 0 for _, n in x.unit.powers):
        return with_power(place, x, context.tape.do("sqrt", x.step), Fraction(1, 2))
    return _of_a_number(context, place, name, arguments)


def _abs(context: Compilation, place: Location, name: str, arguments: Sequence[Operand]) -> Operand:
    x = arguments[0]
    return replace(
        x, step=context.tape.do("abs", x.step), place=place, input=None, summed=x.terms, multiplied=x.factors
    )


def _alike(
    context: Compilation, place: Location, arguments: Sequence[Operand]
) -> tuple[Unit, list[int], list[Operand]]:
    """Arguments that must be of one kind: their unit, their steps in it, and themselves with it if they were bare."""
    for x in arguments:
        check_product(context, x)
    unit, lead = sums.common_unit(context, place, arguments)
    taken = [sums.with_unit(context, x, unit) if x.bare and not lead.bare else x for x in arguments]
    return unit, [sums.in_unit(context, x, unit, lead, "compare") for x in taken], taken


def _atan2(context: Compilation, place: Location, name: str, arguments: Sequence[Operand]) -> Operand:
    return _angle(context.tape.do("atan2", *_alike(context, place, arguments)[1]), place, arguments)


def _extreme(context: Compilation, place: Location, name: str, arguments: Sequence[Operand]) -> Operand:
    unit, steps, taken = _alike(context, place, arguments)
    result = joined(reduce(lambda a, b: context.tape.do(name, a, b), steps), unit, place, arguments)
    for x in taken[1:]:  # to compare is to subtract
        sums.check_zeros(context, replace(result, summed=merged_terms([(1, taken[0]), (-1, x)])))
    lead = next((x for x in taken if not x.bare), taken[0])
    return replace(result, numbers=merged_numbers((1, x) for x in taken), summed=lead.terms)


def temperature(context: Compilation, x: Operand, target: Unit, function: str) -> int:
    """The step that holds a temperature reading on the scale of `target`."""
    check_product(context, x)
    if context.as_numbers and x.input is not None and context.inputs[x.input].unit.is_temperature:
        source = context.inputs[x.input].unit
    elif not x.unit.powers:
        source = KELVIN if function == "celsius" else CELSIUS if function in temperatures.SCALES else target
    elif not x.unit.is_temperature:
        raise ModelFault(f"takes {function} of {described(x)}, which is not a temperature")
    else:
        # celsius(T + δt) is of kelvins, whatever the correction is in, and kelvin(δT + t) is of degrees.
        units = [term.operand.unit for term in x.terms] or [x.unit]
        source = next((unit for unit in units if unit.symbol in OFFSETS or target.scale != "K"), KELVIN)
        source = parse_unit(source.scale)
        temperatures.check_scale(context, x, source, f"takes {function} of it")
    return on_scale(context, x, source, target)


def _on_scale(context: Compilation, place: Location, name: str, arguments: Sequence[Operand]) -> Operand:
    x, target = arguments[0], parse_unit(temperatures.SCALES[name])
    step = temperature(context, x, target, name)
    if context.as_numbers or not (x.unit.powers or x.bare):
        return result_of(step, NO_UNIT, place, arguments)
    return replace(result_of(step, target, place, arguments), bare=False, has_units=True)


_FUNCTIONS: dict[str, Function] = {
    "sqrt": _sqrt,
    "abs": _abs,
    "atan2": _atan2,
    **dict.fromkeys(("min", "max"), _extreme),
    **dict.fromkeys(temperatures.SCALES, _on_scale),
}
