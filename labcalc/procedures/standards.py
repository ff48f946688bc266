"""A reference standard's certificate as a worksheet holds it, and the value that it gives at a point."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from labcalc.engine.arithmetic import ZERO, exact
from labcalc.engine.distributions.dof import normal_factor
from labcalc.engine.units.amount import amount_on
from labcalc.engine.units.numbers import read_unambiguous
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import NO_UNIT, Unit, parse_unit
from labcalc.procedures.fields import Document, Line, Typed, UnitText
from labcalc.procedures.values import Value, number, read_value

# How far a value with no stated nominal value may lie from a point and be taken for it. Gauge blocks differ by 5e-4.
_NEAR = Decimal("1e-4")
_HERTZ = parse_unit("Hz")
CoverageFactor = Annotated[float, Field(gt=0, le=1000)]


class StandardPoint(Document):
    """One line of a certificate: a piece of a set, or a row of a table. U, drift and MPE may be relative."""

    label: Line = ""
    nominal: Typed = ""  # in a table, the standard's own reading
    value: Typed = ""
    correction: Typed = ""  # in place of the value: what is added to the nominal one
    U: Typed = "0"
    k: CoverageFactor = 2.0
    drift: Typed = ""  # the limit of its change until the next calibration
    mpe: Typed = ""

    @model_validator(mode="after")
    def _has_a_value(self) -> Self:
        if bool(self.value) == bool(self.correction) or (self.correction and not self.nominal):
            raise ValueError("give a value, or else a nominal value and its correction")
        return self


class SpecificationRow(Document):
    function: Line = ""
    low: Typed
    high: Typed
    frequency_low: Typed = ""
    frequency_high: Typed = ""
    relative: Typed = ""  # a fraction of the output: "20 ppm"
    floor: Typed = ""
    combine: Literal["sum", "larger", "quadrature"] = "sum"


class StandardData(Document):
    id: int | None = None  # of the certificate in the lab's records
    name: Line
    serial_number: Line = ""
    certificate: Line = ""
    issuer: Line = ""
    calibrated_on: date | None = None
    valid_until: date | None = None

    way: Literal["points", "table", "specification"] = "points"
    unit: UnitText = ""  # of bare numbers
    points: Annotated[tuple[StandardPoint, ...], Field(max_length=1000)] = ()
    specification: Annotated[tuple[SpecificationRow, ...], Field(max_length=1000)] = ()
    # The specification's level of confidence, or its coverage factor. With neither, its limits are rectangular.
    confidence: Annotated[float, Field(ge=0.5, lt=1)] | None = None
    k: CoverageFactor | None = None


@dataclass(frozen=True)
class StandardUse:
    """What a standard gives at one point, all in the unit that was asked for."""

    value: Decimal
    nominal: Decimal | None
    U: Decimal  # or a specification's limit
    u: Decimal
    drift: Decimal = ZERO
    mpe: Decimal | None = None
    step: Decimal | None = None  # of the value's last digit, unless it was interpolated
    rectangular: bool = False
    pieces: tuple[tuple[int, str], ...] = ()  # each standard's position in its role, and the label that was used


class StandardsInRole:
    """The standards that fill one role. Methods raise ValueError with the cause."""

    def __init__(self, standards: Sequence[StandardData], unit: Unit, *, difference: bool) -> None:
        self.standards, self.unit, self.difference = standards, unit, difference
        self._points: list[tuple[StandardPoint, Value | None, StandardUse]] = []
        self._rows: list[tuple[int, SpecificationRow, Decimal, Decimal]] = []
        for position, standard in enumerate(standards):
            own = parse_unit(standard.unit)
            try:
                self._points += [x for point in standard.points if (x := self._point(position, point, own))]
                self._rows += [y for row in standard.specification if (y := self._range(position, row, own))]
            except ValueError as error:
                raise ValueError(f"the certificate of {standard.name} cannot be read: {error}") from None

    def __str__(self) -> str:
        return " or ".join(standard.name for standard in self.standards)

    def _point(
        self, position: int, point: StandardPoint, own: Unit
    ) -> tuple[StandardPoint, Value | None, StandardUse] | None:
        """None for a point of another quantity."""
        nominal = _read(point.nominal, own) if point.nominal else None
        value = _read(point.value, own, difference=self.difference) if point.value else nominal
        assert value is not None
        if value.unit.dimension != self.unit.dimension:
            return None
        own = own if own.powers else value.unit
        if point.correction:
            correction = _read(point.correction, own, difference=True).to(value.unit)
            value = value._replace(
                numbers=(_one(value) + _one(correction),), step=min(value.step or ZERO, correction.step or ZERO)
            )
        U, drift, mpe = (self._amount(text, value, own) for text in (point.U, point.drift, point.mpe))
        value = value.on(self.unit)
        size = _one(nominal.on(self.unit)) if nominal and nominal.unit.dimension == self.unit.dimension else None
        pieces = ((position, point.label or point.nominal or point.value),)
        use = StandardUse(
            _one(value), size, U, U / exact(point.k), drift, mpe if point.mpe else None, value.step, pieces=pieces
        )
        return point, nominal, use

    def _amount(self, text: str, of: Value, own: Unit) -> Decimal:
        if read_unambiguous(text or "0", ",").unit:
            amount = number(amount_on(text, Quantity(float(_one(of)), of.unit), ","), of.unit)
        else:
            amount = _read(text or "0", own, difference=True)
        if _one(amount) < 0:
            raise ValueError(f"“{text}” cannot be negative")
        return _one(amount.to(self.unit))

    def _range(
        self, position: int, row: SpecificationRow, own: Unit
    ) -> tuple[int, SpecificationRow, Decimal, Decimal] | None:
        high = _read(row.high, own)
        if high.unit.dimension != self.unit.dimension:
            return None
        return position, row, _one(_read(row.low, high.unit).on(self.unit)), _one(high.on(self.unit))

    def named(self, cell: Sequence[str], bare: Unit, decimal_mark: str) -> StandardUse:
        """One piece or a set. The pieces' errors are correlated, so their uncertainties add linearly."""
        names = [text for text in cell if text]
        if len(names) == 1 and not self._labelled(names[0]):
            names = [] if names[0].lower() in ("0", "none") else re.split(r"\s*(?<![\d.][eE])\+\s*", names[0])
        pieces = [self._piece(name, bare, decimal_mark) for name in names]
        if len(pieces) == 1:
            return pieces[0]
        if len(set(pieces)) < len(pieces):
            raise ValueError("one piece is named twice. Pieces of one size need a label each, such as 20 g and 20 g*")

        def total(field: str) -> Decimal | None:
            parts = [getattr(piece, field) for piece in pieces]
            return None if None in parts else sum(parts, ZERO)

        value, U, u, drift = (total(field) or ZERO for field in ("value", "U", "u", "drift"))
        step = min((piece.step or ZERO for piece in pieces), default=Decimal(1))
        traced = tuple(x for piece in pieces for x in piece.pieces)
        return StandardUse(value, total("nominal"), U, u, drift, total("mpe"), step, pieces=traced)

    def _labelled(self, name: str) -> list[StandardUse]:
        def names(point: StandardPoint, use: StandardUse) -> tuple[str, str]:
            return point.label, f"{self.standards[use.pieces[0][0]].serial_number}: {point.label}"

        return [use for point, _, use in self._points if name in names(point, use)]

    def _piece(self, name: str, bare: Unit, decimal_mark: str) -> StandardUse:
        found = self._labelled(name)
        if not found and re.match(r"[-−+]?[.,]?\d", name):
            try:
                found = self._matching(read_value(name, bare, decimal_mark))
            except ValueError:
                found = []
        found = found or [use for point, _, use in self._points if point.label.casefold() == name.casefold()]
        return self._only(found, f"“{name[:60]}”")

    def _matching(self, wanted: Value) -> list[StandardUse]:
        by_nominal, by_value = [], []
        size = _one(wanted.on(self.unit)) if wanted.unit.dimension == self.unit.dimension else None
        for _, nominal, use in self._points:
            comparable = nominal and nominal.unit.dimension == wanted.unit.dimension
            if nominal and comparable and _agree(_one(nominal.on(wanted.unit)), _one(wanted)):
                by_nominal.append(use)
            elif size is not None and (_agree(use.value, size) if nominal else _agree(use.value, size, _NEAR)):
                by_value.append(use)
        return by_nominal or by_value

    def _only(self, found: list[StandardUse], wanted: str) -> StandardUse:
        if len(found) == 1:
            return found[0]
        offered = found or [use for _, _, use in self._points]
        several = len(self.standards) > 1 and found
        labels = [f"{self.standards[i].serial_number}: {x}" if several else x for use in offered for i, x in use.pieces]
        listed = ", ".join(f"“{label}”" for label in labels[:12]) + (", …" if labels[12:] else "")
        if found:
            raise ValueError(f"Several values of {self} fit {wanted}: {listed}. Name the one that was used")
        raise ValueError(f"The standard {self} has no value for {wanted}; it has {listed or 'none of this quantity'}")

    def at(self, x: Value, function: str, frequency: Value | None) -> StandardUse:
        """At the standard's own reading or setting. Outside its data is a fault: nothing is extrapolated."""
        ways = {standard.way for standard in self.standards}
        if ways == {"points"}:
            found = self._matching(x)
            return self._only(found, str(x.quantity())) if found or _one(x) else self.named((), NO_UNIT, ".")
        size = _one(x.on(self.unit))
        if ways == {"specification"}:
            return replace(self._specified(size, function, frequency), step=x.on(self.unit).step)
        if len(self.standards) > 1:
            raise ValueError("a table of corrections cannot share its role with another standard. Choose one")
        return self._interpolated(size)

    def _interpolated(self, x: Decimal) -> StandardUse:
        rows = sorted(
            ((use.nominal, use) for _, _, use in self._points if use.nominal is not None), key=lambda row: row[0]
        )
        readings = [reading for reading, _ in rows]
        if len(rows) < 2 or len(set(readings)) < len(rows):
            raise ValueError(
                f"the table of {self} needs two or more rows of this quantity, each at a reading of its own"
            )
        if not readings[0] <= x <= readings[-1]:
            first, last, given = (number(each, self.unit).quantity() for each in (readings[0], readings[-1], x))
            raise ValueError(f"the certificate of {self} covers {first} to {last}, and not {given}")
        i = min(bisect_right(readings, x), len(rows) - 1)
        (a, below), (b, above) = rows[i - 1], rows[i]
        value = below.value + (above.value - below.value) * (x - a) / (b - a)
        wider = max(below, above, key=lambda use: use.u)
        return StandardUse(value, x, wider.U, wider.u, max(below.drift, above.drift), wider.mpe, pieces=((0, ""),))

    def _specified(self, x: Decimal, function: str, frequency: Value | None) -> StandardUse:
        hertz = frequency.to(_HERTZ).one() if frequency else None
        polar = not self.unit.is_temperature and "dB" not in str(self.unit)  # a sheet lists one polarity for both
        rows = [
            (high, position, row)
            for position, row, low, high in self._rows
            if row.function.casefold() == function.casefold() or not function
            if low <= x <= high or (polar and low >= 0 and low <= -x <= high)
            if hertz is None or _in_band(row, hertz)
        ]
        wanted = f"{function} {number(x, self.unit).quantity()}".strip() + (
            f" at {frequency.quantity()}" if frequency and hertz else ""
        )
        if not rows:
            raise ValueError(f"the specification of {self} does not cover {wanted}")
        if len(functions := {row.function.casefold() for _, _, row in rows}) > 1:
            raise ValueError(f"{len(functions)} functions of {self} cover {wanted}. The procedure must name one")
        if len({position for _, position, _ in rows}) > 1:
            raise ValueError(f"several standards cover {wanted}: {self}. Choose one")
        lowest, standard = min(high for high, _, _ in rows), self.standards[rows[0][1]]
        limit = max(self._limit(row, x, standard) for high, _, row in rows if high == lowest)
        k = standard.k or (standard.confidence and normal_factor(standard.confidence))
        u = limit / (exact(k) if k else Decimal(3).sqrt())
        return StandardUse(x, x, limit, u, rectangular=not k, pieces=((rows[0][1], ""),))

    def _limit(self, row: SpecificationRow, x: Decimal, standard: StandardData) -> Decimal:
        own = _read(row.high, parse_unit(standard.unit)).unit
        part = _one(_read(row.relative or "0", NO_UNIT).to(NO_UNIT)) * abs(x)
        floor = _one(_read(row.floor or "0", own, difference=True).to(self.unit))
        return {"sum": part + floor, "larger": max(part, floor)}.get(row.combine) or (part**2 + floor**2).sqrt()


def _read(text: str, unit: Unit, *, difference: bool = False) -> Value:
    """A certificate's numbers were checked when they were entered, so a comma in one is a decimal mark."""
    return read_value(text, unit, ",", difference=difference)


def _one(x: Value) -> Decimal:
    return x.one() or ZERO


def _agree(a: Decimal, b: Decimal, within: Decimal = Decimal("1e-12")) -> bool:
    return abs(a - b) <= within * max(abs(a), abs(b))


def _in_band(row: SpecificationRow, hertz: Decimal) -> bool:
    if not row.frequency_high:
        return not hertz
    high = _read(row.frequency_high, _HERTZ)
    return _one(_read(row.frequency_low or "0", high.unit).to(_HERTZ)) <= hertz <= _one(high.to(_HERTZ))
