"""What is known of a part of an equation while it is compiled: its place on the tape, its unit and its origins."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from labcalc.engine.model import temperature
from labcalc.engine.model.scalings import Scalings
from labcalc.engine.model.temperature import Shares
from labcalc.engine.units.table import ANGLES
from labcalc.engine.units.unit import Unit, parse_unit, split_prefix, tidy

KELVIN, CELSIUS, RADIAN, DEGREE, DECIBEL = map(parse_unit, ("K", "°C", "rad", "°", "dB"))


@dataclass(frozen=True)
class Operand:
    step: int
    unit: Unit
    label: str  # a name in it, for messages
    bare: bool = False  # made of numbers without units alone
    has_pi: bool = False
    in_play: frozenset[Unit] = frozenset()  # the stated units that went into it
    shares: Shares = ()
    scalings: Scalings = field(default_factory=Scalings)
    has_logarithm: bool = False


def described(x: Operand) -> str:
    unit = str(tidy(x.unit))
    return f"{x.label} ({f'in {unit}' if unit else 'no unit'})"


def is_angle(unit: Unit) -> bool:
    return unit.symbol is not None and split_prefix(unit.symbol)[1] in ANGLES


def is_level(unit: Unit) -> bool:
    return unit.dimension == DECIBEL.dimension


def level_reference(unit: Unit) -> str | None:
    """For a level such as dBm, its symbol."""
    return unit.symbol if unit.symbol and unit.symbol.startswith("dB") and unit.symbol != "dB" else None


def joined(step: int, unit: Unit, parts: Sequence[Operand], shares: Shares = ()) -> Operand:
    return Operand(
        step,
        unit,
        next((x.label for x in parts if not x.bare), parts[0].label),
        all(x.bare for x in parts),
        any(x.has_pi for x in parts),
        frozenset().union(*(x.in_play for x in parts)),
        temperature.settled(shares),
        has_logarithm=any(x.has_logarithm for x in parts),
    )
