"""What a formula works on: a list of decimal numbers with one unit. Callers work inside `localcontext(CONTEXT)`."""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from labcalc.engine import limits
from labcalc.engine.arithmetic import CONTEXT, ONE, ZERO, add
from labcalc.engine.units.numbers import read_unambiguous
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.table import OFFSETS
from labcalc.engine.units.unit import NO_UNIT, Unit, UnitError, convert, parse_unit, ratio, tidy

Numbers = tuple[Decimal | None, ...]


@lru_cache(maxsize=1024)
def _same_zero(source: Unit, target: Unit) -> None:
    """Raises UnitError between a gauge and an absolute pressure."""
    convert(0, source, target, difference=False)


class Value(NamedTuple):
    """An empty or excluded reading is None, and keeps its place so that paired readings stay paired."""

    numbers: Numbers
    unit: Unit = NO_UNIT
    step: Decimal | None = None  # of the last digit, as long as only typed numbers were added or picked from
    on_scale: bool = False  # a temperature, as opposed to a difference of two
    bare: bool = False  # made of a formula's numbers without units
    factor: str = ""  # a bare number that it was multiplied by, and that could be a conversion of units
    text: str = ""

    @property
    def present(self) -> list[Decimal]:
        return [x for x in self.numbers if x is not None]

    @property
    def is_blank(self) -> bool:
        return not self.numbers or (self.numbers[0] is None and not self.present)

    @property
    def fits_any_unit(self) -> bool:
        return self.is_blank or (self.bare and not any(self.numbers))

    def one(self) -> Decimal | None:
        """Raises ValueError for a list."""
        if len(present := self.present) > 1:
            raise ValueError(f"one number is needed here, not a list of {len(present)}")
        return present[0] if present else None

    def quantity(self) -> Quantity | None:
        return None if (number := self.one()) is None else Quantity(float(number), self.unit)

    def map(self, function: Callable[[Decimal], Decimal]) -> Numbers:
        return tuple([None if x is None else function(x) for x in self.numbers])

    def to(self, unit: Unit) -> "Value":
        """Converted as a difference. Raises ValueError."""
        if self.unit is unit:
            return self
        if self.unit == unit or self.fits_any_unit:
            return self._replace(unit=unit)
        times = ratio(self.unit, unit)
        if times != 1 and self.factor:
            raise ValueError(
                f"the factor {self.factor} could be the conversion from {described(self.unit)} to {described(unit)}, "
                f"which is made automatically. Leave it out, or write {self.factor}[1] if it is part of the formula"
            )
        step = self.step and self.step * times
        return self._replace(numbers=self.map(times.__mul__), unit=unit, step=step)

    def on(self, unit: Unit) -> "Value":
        """Converted with the offset between two temperature scales, where it is a temperature."""
        if not self.on_scale or self.unit.scale == unit.scale:
            if self.unit is not unit and not self.fits_any_unit:
                _same_zero(self.unit, unit)
            return self.to(unit)
        before, after = (Decimal(OFFSETS.get(each.scale, 0)) for each in (self.unit, unit))
        moved = self._replace(numbers=self.map(before.__add__)).to(unit)
        return moved._replace(numbers=moved.map(lambda x: add(x, -after)))


BLANK = Value((None,))


def described(unit: Unit) -> str:
    return str(tidy(unit)) or "a pure number"


def number(x: Decimal | float | None, unit: Unit = NO_UNIT) -> Value:
    return Value((x if x is None or isinstance(x, Decimal) else Decimal(repr(x)),), unit)


def truth(holds: bool) -> Decimal:
    return ONE if holds else ZERO


@lru_cache(maxsize=16384)
def _read(text: str, decimal_mark: str) -> tuple[Decimal, Decimal, Unit | None]:
    written = read_unambiguous(text, decimal_mark)
    size, place = written.finite(), written.last_place(".")
    if (size and not limits.SMALLEST <= abs(size) <= limits.LARGEST) or abs(place) > 200:
        raise ValueError(f"“{text[:40]}” is too large or too small a number")
    try:
        unit = parse_unit(written.unit) if written.unit else None
    except UnitError as error:
        raise ValueError(f"“{text[:40]}” is not a number with a unit: {error}") from None
    return Decimal(repr(size)), CONTEXT.scaleb(ONE, place), unit


def read_value(text: str, unit: Unit, decimal_mark: str, *, difference: bool = False) -> Value:
    """`unit` is that of a bare number. Raises ValueError with the cause."""
    size, step, typed = _read(text, decimal_mark)
    unit = typed or unit
    return Value((size,), unit, step, not difference and unit.is_temperature)


def paired(a: Value, b: Value, operation: Callable[[Decimal, Decimal], Decimal]) -> Numbers:
    """Item by item. A single number goes with every item, and an empty one gives an empty one."""
    x, y = a.numbers, b.numbers
    pairs = zip_longest(x * len(y) if len(x) == 1 else x, y * len(x) if len(y) == 1 else y)
    return tuple([None if p is None or q is None else operation(p, q) for p, q in pairs])


def in_one_unit(values: Sequence[Value]) -> list[Value]:
    """For adding, comparing or pooling them. Raises ValueError where that would take a guess."""
    known = [x for x in values if not x.fits_any_unit]
    if not known:
        return list(values)
    lead = next((x for x in known if x.on_scale), None) or next((x for x in known if not x.bare), known[0])
    unit = lead.unit
    for x in known:
        if x.bare and unit.powers:
            if unit.dimension or (unit.symbol and any(abs(n) != 1 for n in x.present)):
                shown = f"{float(x.present[0]):.15g}"
                raise ValueError(
                    f"{shown} stands beside a quantity in {described(unit)}; "
                    f"write it with its unit, as in {shown}[{tidy(unit)}]"
                )
            unit = NO_UNIT
        elif (
            x.unit.scale != unit.scale
            and x.unit.is_temperature
            and (x.on_scale or "K" not in (x.unit.scale, unit.scale))
        ):
            raise ValueError(f"it mixes temperatures in {lead.unit} and {x.unit}; state both in one unit")
    return [x.to(unit) for x in values]


def pooled(values: Sequence[Value]) -> Value:
    """All their numbers in one list."""
    if len(values) <= 1:
        return values[0] if values else BLANK
    same = in_one_unit(values)
    return Value(
        tuple([n for x in same for n in x.numbers]),
        same[0].unit,
        finest(same),
        any(x.on_scale for x in same),
        all(x.bare or x.is_blank for x in same),
        next((x.factor for x in same if x.factor), ""),
    )


def finest(values: Iterable[Value]) -> Decimal | None:
    steps = [x.step for x in values if not x.fits_any_unit]
    return None if None in steps else min(filter(None, steps), default=None)
