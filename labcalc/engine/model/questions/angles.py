"""Angles: degrees or radians, turns or radians, and where a scale starts again."""

from labcalc.engine.errors import Question
from labcalc.engine.model.compilation import Compilation, Values
from labcalc.engine.model.operands import Operand
from labcalc.engine.units.amount import full_turn, is_angle, written
from labcalc.engine.units.table import ANGLES
from labcalc.engine.units.unit import NO_UNIT, Unit, parse_unit, same_size, split_prefix

_PER_SECOND = parse_unit("1/s")
_TIME, _LENGTH, _FORCE, _TORQUE, _POWER = (parse_unit(text).dimension for text in ("s", "m", "N", "Nm", "W"))
_ENERGIES = ("J", "Wh", "eV")  # the work of one turn needs no 2π
_NEARLY_A_TURN = 0.03


def _has_angle(unit: Unit) -> bool:
    return sum(power for name, power in unit.powers if split_prefix(name)[1] in ANGLES) != 0


def check_turns(context: Compilation, x: Operand, unit: Unit) -> None:
    """A frequency or a speed counts turns, and the SI does not tell those from radians."""
    if x.has_pi or not x.has_units:
        return
    if _has_angle(x.unit):
        if unit.dimension == _PER_SECOND.dimension and not _has_angle(unit):
            _ask(context, x, f"turns an angular speed into {unit}", "/(2*pi)", "/1[rad]")
        return
    rates = [(n, y) for n, y in x.factors if y.unit.dimension == _PER_SECOND.dimension and not y.unit.has(ANGLES)]
    if any(each.has(ANGLES) for each in x.stated):
        return
    if _has_angle(unit):
        periods = any(n < 0 and y.unit.dimension == _TIME for n, y in x.factors)
        # The ω of sin(ω*t) is often given in 1/s.
        if periods or any(n > 0 and (y.unit != _PER_SECOND or unit.symbol != "rad") for n, y in rates):
            _ask(context, x, f"takes a number of cycles as an angle in {unit}", "*2*pi", "*1[rad]")
    elif (power := sum(n for n, _ in rates)) and not x.unit.has(_ENERGIES) and not unit.has(_ENERGIES):
        kinds = {y.unit.dimension for _, y in x.factors}
        if power == 1 and unit.dimension == _POWER and kinds & {_TORQUE, _FORCE}:
            _ask(context, x, "takes a power from a torque and a speed without 2*pi", "*2*pi", "*1[rad]")
        elif power == -1 and unit.dimension == _TORQUE and _POWER in kinds:
            _ask(context, x, "takes a torque from a power and a speed without 2*pi", "/(2*pi)", "/1[rad]")
        elif power == 2 and sum(n for n, y in x.factors if y.unit.dimension == _LENGTH) == 1:
            _ask(context, x, "takes an acceleration from a length and a speed without 2*pi", "*(2*pi)^2", "*1[rad]")


def _ask(context: Compilation, x: Operand, asks: str, turns: str, radians: str) -> None:
    ways = (("it counts turns or cycles", turns), ("it counts radians", radians))
    answers = [context.rewrite(meaning, [context.times(x, factor)]) for meaning, factor in ways]
    context.ask("unit_scale", x.place.equation, f"{asks}. One turn is 2π radians.", answers)


def check_argument(context: Compilation, x: Operand, function: str) -> None:
    """The sine of a plain number that is more than a turn in radians, and within one in degrees."""
    own = context.inputs[x.input].unit if x.input is not None else NO_UNIT
    if x.has_units or x.has_pi or (context.as_numbers and x.input is None):
        return
    if context.as_numbers and is_angle(own) and same_size(own, NO_UNIT):
        return
    unit = own if is_angle(own) else parse_unit("°")
    degrees = f"*pi/{written(full_turn(unit) / 2)}" if context.as_numbers else "*1[°]"

    def check(values: Values) -> Question | None:
        if not (is_angle(own) or 7 < abs(values(x.step)) <= 360):
            return None
        ways = ((f"it is in {unit}", degrees), ("it is in radians", "*1[rad]"))
        answers = [context.rewrite(meaning, [context.times(x, factor)]) for meaning, factor in ways]
        asks = f"takes {function} of the plain number {context.quoted(x)}, which would mean radians."
        return context.question("unit_scale", x.place.equation, asks, answers)

    context.checks.append(check)


def check_output(context: Compilation, x: Operand, unit: Unit) -> None:
    """359.99° less 0.01° is as a rule −0.02°."""
    if not (is_angle(unit) and is_angle(x.unit) and x.has_difference and x.multiplied is None):
        return
    turn = full_turn(x.unit)

    def check(values: Values) -> Question | None:
        value = values(x.step)
        if not abs(abs(value) / float(turn) - 1) < _NEARLY_A_TURN:
            return None
        whole = "2*pi" if same_size(x.unit, NO_UNIT) else f"{written(turn)}[{x.unit}]"
        equation, node = x.place
        wrapped = f"{context.text(x)} {'-' if value > 0 else '+'} {whole}"
        answers = [
            context.rewrite("the scale starts again between the angles", [(equation, node.span, wrapped)]),
            context.rewrite("a full turn is meant", [context.times(x, "*1[1]")]),
        ]
        asks = f"gives {x.label} = {written(value, x.unit, 8)}, a difference of almost a full turn."
        return context.question("angle_wrap", equation, asks, answers)

    context.checks.append(check)
