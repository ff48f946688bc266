"""A part of an equation as format 1 sees it, and how that is put into another unit."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from labcalc.engine.model.format1 import temperature
from labcalc.engine.model.format1.scalings import Scalings
from labcalc.engine.model.format1.temperature import Weights
from labcalc.engine.model.operands import DECIBEL
from labcalc.engine.model.recorder import Recorder
from labcalc.engine.units.table import FRACTIONS
from labcalc.engine.units.unit import NO_UNIT, Unit, ratio, same_size, tidy


class NoResult(Exception):
    """Format 1 gave no result for this."""


@dataclass(frozen=True)
class Subexpression:
    step: int
    unit: Unit
    label: str
    bare: bool = False  # made of numbers without units alone
    has_pi: bool = False
    stated: frozenset[Unit] = frozenset()  # the written units that went into it
    weights: Weights = ()
    scalings: Scalings = field(default_factory=Scalings)


def is_level(unit: Unit) -> bool:
    return unit.dimension == DECIBEL.dimension


def joined(step: int, unit: Unit, parts: Sequence[Subexpression], weights: Weights = ()) -> Subexpression:
    return Subexpression(
        step,
        unit,
        next((x.label for x in parts if not x.bare), parts[0].label),
        all(x.bare for x in parts),
        any(x.has_pi for x in parts),
        frozenset().union(*(x.stated for x in parts)),
        temperature.merged(weights),
    )


class Converter:
    def __init__(self, tape: Recorder, output_units: Sequence[Unit]) -> None:
        self.tape, self.output_units = tape, output_units

    def value(self, x: Subexpression) -> float:
        return float(self.tape.values[x.step])

    def converted(self, x: Subexpression, unit: Unit) -> int:
        """A number with no unit, such as 20*log10(ratio), passes for dB."""
        x = self.counted_once(x, unit)
        if x.unit.dimension == unit.dimension:
            self.refuse_twice(x, unit)
        if is_level(unit) and not x.unit.dimension and not tidy(x.unit).powers:
            return self.tape.scaled(x.step, x.unit.factor)
        return self.tape.scaled(x.step, ratio(x.unit, unit, turns_counted=x.has_pi))

    def plain(self, x: Subexpression) -> int:
        if x.unit.dimension and not is_level(x.unit):
            raise NoResult
        x = self.counted_once(x, NO_UNIT)
        return self.tape.scaled(x.step, x.unit.factor)

    def counted_once(self, x: Subexpression, unit: Unit, *, upwards: bool = True) -> Subexpression:
        """The 100 of (a − b)/b*100 in %, or of 1 + d/100, is taken as the conversion itself."""
        if not x.scalings.whole or x.unit.dimension != unit.dimension:
            return x
        own, wanted = _fraction_in(x.unit), _fraction_in(unit)
        if own.factor > wanted.factor and not upwards:
            return x
        if (left := x.scalings.without(float(own.factor / wanted.factor))) is None:
            return x
        now = x.unit * own**-1 * wanted
        stated = frozenset(each for each in x.stated if each != own) | {wanted}
        return replace(x, unit=unit if same_size(now, unit) else now, stated=stated, scalings=left)

    def refuse_twice(self, x: Subexpression, unit: Unit) -> None:
        """Any other factor that repeats the conversion was refused, but for ten."""
        factor = float(x.unit.factor / unit.factor)
        if x.scalings.without(factor) is not None and f"{max(factor, 1 / factor):.6g}" != "10":
            raise NoResult


def _fraction_in(unit: Unit) -> Unit:
    """The part of a unit that is %, ppm or the like."""
    return Unit(tuple((name, power) for name, power in unit.powers if name in FRACTIONS))
