"""Units and conversions that are sound by their dimensions, but seldom what was meant."""

import math
from collections.abc import Iterator

from labcalc.engine.model.operands import Operand, is_level
from labcalc.engine.units.table import ANGLES
from labcalc.engine.units.unit import Unit, parse_unit, same_size

SPELT_LIKE_DEGREES = {"C": "coulomb", "F": "farad"}
_RPM = parse_unit("rpm")
_FORCE, _TORQUE, _POWER = (parse_unit(text).dimension for text in ("N", "Nm", "W"))
_ENERGIES = ("J", "Wh", "eV")  # work in one turn needs no 2π
# What handbooks divide rpm by: 60/2π, also for kW, and for horsepower from lbf·ft, lbf·in and N·m.
_HANDBOOK = (30 / math.pi, 30_000 / math.pi, 5252.1, 63_025, 7121, 7023.5)
_BESIDE_PI = (30, 30_000)
_DECIBELS = (10 / math.log(10), 20 / math.log(10))  # of a small relative change in a power or an amplitude
_TURNS = "A speed counts turns, and its unit is converted automatically: write 2*pi*n for radians, as in 2*pi*n*M."


def degree_advice(unit: Unit) -> str:
    """For a unit in SPELT_LIKE_DEGREES."""
    return f"That is the {SPELT_LIKE_DEGREES[str(unit.symbol)]}: for a temperature, write °{unit} or deg{unit}."


def doubts(x: Operand, unit: Unit) -> Iterator[str]:
    """About putting x into `unit`. Each finishes the sentence "Equation 1 …"."""
    if is_level(unit) and _is_ratio(x) and not any(map(x.scalings.hint_at, _DECIBELS)):
        yield (
            f"takes a plain ratio as a number of {unit}. No logarithm is taken unasked: write "
            "20*log10(ratio) for amplitudes, or 10*log10(ratio) for powers."
        )
    if x.unit.dimension != unit.dimension:
        return
    if x.unit.has(ANGLES):
        if x.has_pi and not same_size(x.unit, unit) and x.scalings.hint_at(float(x.unit.factor) / math.pi):
            yield "converts an angle to radians, which is done automatically as well. Remove that factor."
    elif speeds := _speeds(x):
        if any(same_size(speed, _RPM) for speed in speeds) and _has_handbook_factor(x):
            yield f"has a handbook's factor for rpm, so the minutes are converted twice. {_TURNS}"
        elif _relates_torque_and_power(x, unit) and not _has_full_turn(x):
            yield f"relates torque and power through a speed without 2*pi. {_TURNS}"


def _is_ratio(x: Operand) -> bool:
    return not (x.unit.dimension or x.has_logarithm) and any(stated.powers for stated in x.in_play)


def _speeds(x: Operand) -> list[Unit]:
    """The stated units such as rpm, 1/min and Hz that have not cancelled."""
    left = dict(x.unit.powers)
    return [u for u in x.in_play if u.dimension == _RPM.dimension and len(u.powers) == 1 and u.powers[0][0] in left]


def _has_handbook_factor(x: Operand) -> bool:
    factors = _BESIDE_PI if x.has_pi else _HANDBOOK
    return any(x.scalings.hint_at(factor**power) for factor in factors for power in (-2, -1, 1))


def _has_full_turn(x: Operand) -> bool:
    return x.has_pi or any(x.scalings.hint_at(math.tau**power) for power in (-1, 1))


def _relates_torque_and_power(x: Operand, unit: Unit) -> bool:
    if x.unit.has(_ENERGIES) or unit.has(_ENERGIES):
        return False
    stated = {each.dimension for each in x.in_play}
    if unit.dimension == _POWER:
        return _TORQUE in stated or _FORCE in stated
    return unit.dimension == _TORQUE and _POWER in stated
