"""The standards that fill one role of a procedure, and which of their figures a point takes."""

import re
from collections.abc import Sequence
from decimal import Decimal

from labcalc.engine.units.unit import Unit, parse_unit
from labcalc.procedures.standards.curves import StandardCurve, read_curve
from labcalc.procedures.standards.data import CURVES, StandardData
from labcalc.procedures.standards.points import ReadPoint, combined, interpolated, read_point
from labcalc.procedures.standards.specification import ReadRow, read_row, specified
from labcalc.procedures.standards.use import StandardUse, one
from labcalc.procedures.values import Value, number, read_value

# How far a value with no stated nominal value may lie from a point and be taken for it. Gauge blocks differ by 5e-4.
_NEAR = Decimal("1e-4")
_OF_POINTS = {"points", "none"}


class StandardsInRole:
    """Lines of another quantity than that of `unit` are left out. Methods raise ValueError with the cause."""

    def __init__(self, standards: Sequence[StandardData], unit: Unit, *, difference: bool) -> None:
        self.difference = difference
        self.standards, self.unit = standards, unit
        self._points: list[tuple[ReadPoint, StandardUse]] = []
        self._rows: list[tuple[int, StandardData, ReadRow]] = []
        self._curve: StandardCurve | None = None
        for position, standard in enumerate(standards):
            bare = parse_unit(standard.unit)
            try:
                points = (read_point(point, bare, difference=difference) for point in standard.points)
                self._points += [(x, x.use(unit, position)) for x in points if x.value.unit.dimension == unit.dimension]
                rows = (read_row(row, bare) for row in standard.specification)
                self._rows += [(position, standard, x) for x in rows if x.high.unit.dimension == unit.dimension]
                if standard.way in CURVES:
                    self._curve = read_curve(standard)
            except ValueError as error:
                raise ValueError(f"the certificate of {standard.name} cannot be read: {error}") from None

    def __str__(self) -> str:
        return " or ".join(standard.name for standard in self.standards)

    def has(self, x: Value) -> bool:
        """Whether `at` has a point to give. A table, a curve or a specification is taken to."""
        return any(standard.way not in _OF_POINTS for standard in self.standards) or bool(self._matching(x))

    def at(self, x: Value, function: str, frequency: Value | None) -> StandardUse:
        """At the standard's own reading or setting. Outside its data is a fault: nothing is extrapolated."""
        ways = {standard.way for standard in self.standards}
        if ways <= _OF_POINTS:
            return self._only(self._matching(x), str(x.quantity()))
        if ways == {"specification"}:
            return specified(self._rows, x.on(self.unit), function, frequency, str(self))
        if len(self.standards) > 1:
            raise ValueError("a table or a curve cannot share its role with another standard. Choose one")
        x = x.on(self.unit) if x.fits_any_unit or x.unit.dimension == self.unit.dimension else x
        if self._curve:
            return self._curve.at(x, self.unit, str(self))
        return interpolated([point for point, _ in self._points], x, self.unit, str(self))

    def named(self, cell: Sequence[str], bare: Unit, decimal_mark: str) -> StandardUse:
        """One piece or a set."""
        names = [text for text in cell if text]
        if len(names) == 1 and not self._labelled(names[0]):
            nothing = names[0].lower() == "none" or (names[0] == "0" and not self._matching(number(0, bare)))
            if nothing and (self.unit.is_temperature or self.difference):
                raise ValueError(f"The standard {self} has no value for “{names[0]}”")
            names = [] if nothing else re.split(r"\s*(?<![\d.][eE])\+\s*", names[0])
        pieces = [self._piece(name, bare, decimal_mark) for name in names]
        if len(set(pieces)) < len(pieces):
            raise ValueError("one piece is named twice. Pieces of one size need a label each, such as 20 g and 20 g*")
        return pieces[0] if len(pieces) == 1 else combined(pieces)

    def _labelled(self, name: str) -> list[StandardUse]:
        def names(label: str, use: StandardUse) -> tuple[str, str]:
            return label, f"{self.standards[use.pieces[0][0]].serial_number}: {label}"

        return [use for point, use in self._points if _packed(name) in map(_packed, names(point.stated.label, use))]

    def _piece(self, name: str, bare: Unit, decimal_mark: str) -> StandardUse:
        found = self._labelled(name)
        if not found and re.match(r"[-−+]?[.,]?\d", name):
            try:
                found = self._matching(read_value(name, bare, decimal_mark))
            except ValueError:
                found = []
        found = found or [use for point, use in self._points if point.stated.label.casefold() == name.casefold()]
        return self._only(found, f"“{name[:60]}”")

    def _matching(self, wanted: Value) -> list[StandardUse]:
        by_nominal, by_value = [], []
        size = one(wanted.on(self.unit)) if wanted.unit.dimension == self.unit.dimension else None
        for point, use in self._points:
            nominal = point.nominal
            comparable = nominal and nominal.unit.dimension == wanted.unit.dimension
            if nominal and comparable and _agree(one(nominal.on(wanted.unit)), one(wanted)):
                by_nominal.append(use)
            elif size is not None and (_agree(use.value, size) if nominal else _agree(use.value, size, _NEAR)):
                by_value.append(use)
        return by_nominal or by_value

    def _only(self, found: list[StandardUse], wanted: str) -> StandardUse:
        if len(found) == 1:
            return found[0]
        offered = found or [use for _, use in self._points]
        several = len(self.standards) > 1 and found
        labels = [f"{self.standards[i].serial_number}: {x}" if several else x for use in offered for i, x in use.pieces]
        listed = ", ".join(f"“{label}”" for label in labels[:12]) + (", …" if labels[12:] else "")
        if found:
            raise ValueError(f"Several values of {self} fit {wanted}: {listed}. Name the one that was used")
        raise ValueError(f"The standard {self} has no value for {wanted}; it has {listed or 'none of this quantity'}")


def _agree(a: Decimal, b: Decimal, within: Decimal = Decimal("1e-12")) -> bool:
    return abs(a - b) <= within * max(abs(a), abs(b))


def _packed(label: str) -> str:
    return "".join(label.split())
