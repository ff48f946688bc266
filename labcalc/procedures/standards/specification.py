"""A data sheet's specification: a fraction of the output plus a floor, by function, range and frequency band."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from labcalc.engine.arithmetic import ZERO, exact
from labcalc.engine.distributions.dof import normal_factor
from labcalc.engine.units.amount import is_relative, other_readings
from labcalc.engine.units.numbers import Ambiguous
from labcalc.engine.units.unit import NO_UNIT, Unit, parse_unit
from labcalc.procedures.standards.data import SpecificationRow, StandardFigures
from labcalc.procedures.standards.use import StandardUse, amount, in_field, one, read
from labcalc.procedures.values import Value, number

_HERTZ = parse_unit("Hz")
_OF_RANGE = re.compile(r"\s*(?:of\s+)?(?:range|full scale|FS)\s*$", re.IGNORECASE)


class ReadRow(NamedTuple):
    stated: SpecificationRow
    low: Value
    high: Value
    band: tuple[Decimal, Decimal]  # in Hz; (0, 0) for DC
    fraction: Decimal

    def limit(self, x: Value) -> Value:
        """In the unit of the range."""
        x, text = x.on(self.high.unit), self.stated.floor
        part = self.fraction * abs(one(x))
        if _OF_RANGE.search(text):
            floor = _fraction(_OF_RANGE.sub("", text)) * max(abs(one(self.low)), abs(one(self.high)))
        else:
            floor = one(amount(text, x, x.unit))
        size = {"sum": part + floor, "larger": max(part, floor)}.get(self.stated.combine)
        return number(size or (part**2 + floor**2).sqrt(), x.unit)


def read_row(row: SpecificationRow, bare: Unit) -> ReadRow:
    """Raises Unreadable."""
    low, high = _ends(row.low, row.high, bare, "")
    band = ZERO, ZERO
    if row.frequency_low or row.frequency_high:
        lowest, highest = _ends(row.frequency_low or "0", row.frequency_high, _HERTZ, "frequency_")
        with in_field("frequency_high"):
            band = one(lowest.to(_HERTZ)), one(highest.to(_HERTZ))
    with in_field("relative"):
        found = ReadRow(row, low, high, band, _fraction(row.relative or "0"))
        if found.fraction and high.unit.level_symbol:
            stated = read(row.relative, NO_UNIT)
            if ways := other_readings(one(stated), stated.unit, high.unit, None):
                raise Ambiguous(row.relative, ways)
    with in_field("floor"):
        if row.floor and not _OF_RANGE.search(row.floor) and is_relative(read(row.floor, NO_UNIT).unit, high.unit):
            raise ValueError(f"write “{row.floor} of range” here, or put a fraction of the output in its own column")
        found.limit(high)
    return found


def _ends(low: str, high: str, bare: Unit, prefix: str) -> tuple[Value, Value]:
    with in_field(f"{prefix}high"):
        end = read(high, bare)
    with in_field(f"{prefix}low"):
        if one(start := read(low, end.unit).on(end.unit)) > one(end):
            raise ValueError("the range must begin below its end")
    return start, end


def _fraction(text: str) -> Decimal:
    if not 0 <= (fraction := one(read(text, NO_UNIT).to(NO_UNIT))) < 1:
        raise ValueError("it must be a fraction from 0 to below 1, such as “20 ppm” or “0.002 %”")
    return fraction


def specified(
    rows: Sequence[tuple[int, StandardFigures, ReadRow]], x: Value, function: str, frequency: Value | None, name: str
) -> StandardUse:
    """The lowest range that holds x, and the larger limit where two bands meet. Raises ValueError."""
    hertz, size, unit = frequency.to(_HERTZ).one() if frequency else None, one(x), x.unit
    polar = not unit.is_temperature and "dB" not in str(unit)  # a sheet lists one polarity for both
    found = []
    for position, standard, row in rows:
        if function and row.stated.function.casefold() != function.casefold():
            continue
        low, high = one(row.low.on(unit)), one(row.high.on(unit))
        in_range = low <= size <= high or (polar and low >= 0 and low <= -size <= high)
        if in_range and (hertz is None or row.band[0] <= hertz <= row.band[1]):
            found.append((high, position, standard, row))
    wanted = f"{function} {x.quantity()}".strip() + (f" at {frequency.quantity()}" if frequency and hertz else "")
    if not found:
        raise ValueError(f"the specification of {name} does not cover {wanted}")
    if len(functions := {row.stated.function.casefold() for *_, row in found}) > 1:
        raise ValueError(f"{len(functions)} functions of {name} cover {wanted}. The procedure must name one")
    if len({position for _, position, _, _ in found}) > 1:
        raise ValueError(f"several standards cover {wanted}: {name}. Choose one")
    lowest, (_, position, standard, _) = min(high for high, *_ in found), found[0]
    limit = max(one(row.limit(x).to(unit)) for high, _, _, row in found if high == lowest)
    k = standard.k or (standard.confidence and normal_factor(standard.confidence))
    u = limit / (exact(k) if k else Decimal(3).sqrt())
    return StandardUse(size, size, limit, u, step=x.step, rectangular=not k, pieces=((position, ""),))
