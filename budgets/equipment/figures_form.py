"""Reading the typed figures of a standard's certificate, with each fault at its field or cell."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal, localcontext
from typing import Any

from django import forms

from budgets.equipment.cells import ErrorsWithAnswers, RowForm, UnreadableText, check_mark, row_table
from budgets.equipment.figure_fields import CVD_NAMES, DEVIATION_TITLES, TABLES, TABLES_OF, WAYS, figure_fields
from labcalc.engine.arithmetic import CONTEXT
from labcalc.engine.errors import BudgetError
from labcalc.engine.reference import SUB_RANGES
from labcalc.engine.units.amount import is_relative, written
from labcalc.engine.units.numbers import Ambiguous, parse_number, plain_signs
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import NO_UNIT, Unit, parse_unit
from labcalc.procedures.fields import validated
from labcalc.procedures.standards import StandardFigures, StandardPoint
from labcalc.procedures.standards.checks import faults_in
from labcalc.procedures.standards.points import read_point
from labcalc.procedures.standards.use import Unreadable, has_unit, in_field, one, read

# The form's field for each place in StandardFigures that has another name.
_FIELD_OF = {"polynomial.y": "relation", "polynomial.high": "x_high", "confidence": "level", "k": "level"}


class FiguresForm(forms.Form):
    """It holds the fields of every way, so that choosing another loses nothing. Only the chosen way's are read."""

    way = forms.ChoiceField(label="The certificate gives", choices=WAYS, required=False, widget=forms.RadioSelect)
    figures: StandardFigures

    def __init__(self, data: Any, typed: dict[str, Any], mark: str, last: StandardFigures | None = None) -> None:
        super().__init__(
            data, initial={"way": "points"} | typed, use_required_attribute=False, error_class=ErrorsWithAnswers
        )
        self.mark, self.last, self.way_chosen = mark, last, (data or self.initial).get("way") or "points"
        self.ways_of = {}
        for name, (ways, field) in figure_fields().items():
            self.ways_of[name], self.fields[name] = ways, field
        if last and last.way == "specification":
            self.fields["unchanged"] = forms.BooleanField(label="The specification is last time's", required=False)
        self.tables = {
            name: row_table("form" if name == "points" else name, columns, data, typed.get(name, ()), mark)
            for name, columns in TABLES.items()
        }

    def fields_by_way(self) -> Iterator[tuple[str, forms.BoundField]]:
        return ((ways, self[name]) for name, ways in self.ways_of.items())

    def has_faults(self) -> bool:
        return bool(self.errors) or any(any(table.errors) or table.non_form_errors() for table in self._own_tables())

    def _own_tables(self) -> list[Any]:
        return [] if self._is_unchanged else [self.tables[name] for name in TABLES_OF.get(self.way_chosen, ())]

    @property
    def _is_unchanged(self) -> bool:
        return self.way_chosen == "specification" and "unchanged" in self.fields and bool(self["unchanged"].value())

    def is_valid(self) -> bool:
        return self.is_bound and not self.has_faults()

    def clean(self) -> None:
        for name, ways in self.ways_of.items():
            if self._is_unchanged or self.way_chosen not in ways.split():
                self.errors.pop(name, None)
        if self._is_unchanged and self.last:
            self.figures = self.last
            return
        if self.has_faults():
            return
        stated = {"points": self._points, "table": self._points, "specification": self._specification}
        with localcontext(CONTEXT):
            parts = {} if self.way_chosen == "none" else stated.get(self.way_chosen, self._curve)()
        document = {"way": self.way_chosen, **parts}
        if self.has_faults():
            return
        try:
            self.figures = validated(StandardFigures, document)
            faults = faults_in(self.figures)
        except BudgetError as refusal:
            faults = [Unreadable(x.path, x.message.partition(": ")[2]) for x in refusal.errors]
        for fault in faults:
            self._refuse(fault)

    def _refuse(self, fault: Unreadable) -> None:
        if cell := re.fullmatch(r"(\w+)\[(\d+)]\.(\w+)", fault.field):
            row = self._rows("table" if self.way_chosen == "table" else cell[1])[int(cell[2])]
            is_error = cell[3] == "correction" and not row.cleaned_data["correction"]
            row.refuse("error" if is_error else cell[3], fault)
        else:
            name = _FIELD_OF.get(fault.field, fault.field.rpartition(".")[2])
            self.add_error(name if name in self.fields else None, UnreadableText(fault, self.mark))

    def _rows(self, table: str) -> list[RowForm]:
        return list(self.tables[table].filled())

    def _each(self, table: str, read_row: Callable[[dict[str, str]], dict[str, Any]]) -> list[dict[str, Any]]:
        found = []
        for row in self._rows(table):
            try:
                found.append(read_row(row.cleaned_data))
            except Unreadable as fault:
                row.refuse(fault.field, fault)
        return found

    @contextmanager
    def _field(self, name: str) -> Iterator[str]:
        try:
            yield self.cleaned_data.get(name, "")
        except ValueError as error:
            self.add_error(name, UnreadableText(error, self.mark))

    def _unit(self, name: str) -> Unit:
        with self._field(name) as text:
            return parse_unit(text)
        return NO_UNIT

    def _size(self, name: str, unit: Unit = NO_UNIT, *, difference: bool = False) -> float | None:
        with self._field(name) as text:
            check_mark(text, self.mark)
            return Quantity.read(text, unit).to(unit, difference=difference) if text else None
        return None

    def _points(self) -> dict[str, Any]:
        unit = self._unit("unit")
        points = self._each(self.way_chosen, lambda cells: _point(cells, unit))
        return {"unit": self.cleaned_data.get("unit", ""), "points": points}

    def _specification(self) -> dict[str, Any]:
        self._unit("unit")
        basis, level = self.cleaned_data["basis"], self._size("level")
        if "level" not in self.errors and (basis == "limits") != (level is None):
            self.add_error("level", "Limits have no level." if basis == "limits" else "The data sheet states it.")
        elif basis == "confidence" and level is not None and not 0.5 <= level < 1:
            self.add_error("level", "Write it as a percentage, such as 99 %.")
        elif basis == "k" and level is not None and level < 1:
            self.add_error("level", "A coverage factor is 1 or more, such as 2.")
        stated = {} if basis == "limits" else {basis: level}
        rows = self._each("specification", _specification_row)
        return {"unit": self.cleaned_data.get("unit", ""), "specification": rows, **stated}

    def _curve(self) -> dict[str, Any]:
        with self._field("drift") as drift:
            check_mark(drift, self.mark)
        part = {"polynomial": self._polynomial()} if self.way_chosen == "polynomial" else {"thermometer": self._probe()}
        return part | {"uncertainty": self._each("uncertainty", _with_k), "drift": drift}

    def _polynomial(self) -> dict[str, Any]:
        x_unit, y_unit = self._unit("x_unit"), self._unit("y_unit")
        coefficients, covariance = [x for row in self._matrix("coefficients") for x in row], self._matrix("covariance")
        if covariance and coefficients[:1] == [0] and len(covariance) == len(coefficients) - 1:
            covariance = [[0.0] * len(coefficients), *([0.0, *row] for row in covariance)]  # a curve through zero
        return dict(zip("xy", self.cleaned_data["relation"].split(), strict=True)) | {
            "x_unit": str(x_unit),
            "y_unit": str(y_unit),
            "low": self._size("x_low", x_unit),
            "high": self._size("x_high", x_unit),
            "origin": self._size("origin", x_unit) or 0,
            "coefficients": coefficients,
            "covariance": covariance,
            "dof": self._size("dof"),
            "u_common": self._size("u_common", y_unit, difference=True) or 0,
        }

    def _matrix(self, name: str) -> list[list[float]]:
        with self._field(name) as text:
            rows = [[x for x in re.split(r"[;\t]| {2,}", line) if x.strip()] for line in text.splitlines()]
            for cell in (cell for row in rows for cell in row):
                try:
                    check_mark(cell, self.mark)
                except Ambiguous as doubt:  # its answers are for one number, and not for the whole field
                    raise ValueError(str(doubt)) from None
            return [[parse_number(cell) for cell in row] for row in rows if row]
        return []

    def _probe(self) -> dict[str, Any]:
        ends = {name: self._size(name, parse_unit("°C")) for name in ("low", "high")}
        resistance = self._size("R0" if self.way_chosen == "cvd" else "R_tpw", parse_unit("Ω"))
        stated: dict[str, Any] = ends | {"resistance": resistance, "in_readout": self.cleaned_data["in_readout"]}
        if self.way_chosen == "its90":
            rows = self._each("deviations", _deviation)
            stated["deviations"] = {number: own for row in rows for number, own in row.items()}
            if len(stated["deviations"]) < len(rows):
                self.add_error(None, "One sub-range is given twice.")
            return stated
        names = list(CVD_NAMES)[3:] if self.cleaned_data["form"] == "greek" else list(CVD_NAMES)[:3]
        given = zip(names, map(self._size, ("first", "second", "third")), strict=True)
        return stated | {"cvd": {name: x for name, x in given if x is not None}}


def _with_k(cells: dict[str, str]) -> dict[str, Any]:
    with in_field("k"):
        if not 0 < (k := parse_number(cells["k"])) <= 1000:
            raise ValueError("the coverage factor must be above 0, and is usually 2")
    return cells | {"k": k}


def _point(cells: dict[str, str], unit: Unit) -> dict[str, Any]:
    """A certificate often prints value, correction and error side by side. They must agree, and one is kept."""
    point = _with_k({name: text for name, text in cells.items() if name not in ("value", "correction", "error")})
    stated = {name: cells[name] for name in ("correction", "error", "value") if cells.get(name)}
    if not stated:
        raise Unreadable("value", "Enter the value, or fill in the next column")
    if not cells["nominal"] and "correction" in stated:
        raise Unreadable("nominal", "It is needed, since the value is given as a difference from it")
    forms_of_it = [{"correction": _negated(x)} if name == "error" else {name: x} for name, x in stated.items()]
    if "error" in stated:
        with in_field("error"):
            if is_relative(read(stated["error"], unit).unit, _nominal_unit(cells["nominal"], unit)):
                raise ValueError("a relative error may be of the reading or of the true value. Give the true value")
    kept, *others = stated
    if others:
        values = [
            read_point(StandardPoint.model_validate({"nominal": cells["nominal"], **x}), unit).value
            for x in forms_of_it
        ]
        with in_field(others[0]):
            own = values[0].unit
            # Each figure was rounded on its own. A whole nominal value, such as 20 mm, is exact.
            steps = [x.to(own).step or Decimal(0) for x in values]
            reading = read(cells["nominal"], unit)
            slack = max(*steps, reading.step or 0 if (reading.step or 1) < 1 else 0)
            if any(abs(one(x.on(values[0].unit)) - one(values[0])) > slack for x in values):
                raise ValueError(f"the {kept} gives {values[0].quantity()}. Check its sign, or give only one")
    return point | forms_of_it[0]


def _nominal_unit(text: str, unit: Unit) -> Unit:
    with in_field("nominal"):
        return read(text, unit).unit


def _negated(text: str) -> str:
    text = plain_signs(text).removeprefix("+").strip()
    if text.startswith("-"):
        return text[1:].strip()
    return text if re.match(r"[0.,]+(?![\d.,])", text) else f"-{text}"


def _specification_row(cells: dict[str, str]) -> dict[str, Any]:
    with in_field("relative"):
        if (text := cells["relative"]) and not has_unit(text) and parse_number(text):
            ways = [("per cent", f"{text} %"), ("parts per million", f"{text} ppm")]
            if (fraction := parse_number(text)) < 0.1:
                ways.append(("a plain fraction", written(100 * fraction, "%")))
            raise Ambiguous(text, ways)
    with in_field("floor"):
        if (text := cells["floor"]) and not has_unit(text) and parse_number(text) and _ends_in_unit(cells["high"]):
            raise ValueError("give its unit, which is seldom that of the range")
    return cells | {"combine": cells["combine"] or "sum"}


def _ends_in_unit(text: str) -> bool:
    with in_field("high"):
        return has_unit(text)


def _deviation(cells: dict[str, str]) -> dict[Any, Any]:
    number, found = int(cells["number"]), {}
    names = SUB_RANGES[number].coefficients
    for i, column in enumerate(DEVIATION_TITLES):
        with in_field(column):
            if bool(cells[column]) != (i < len(names)):
                raise ValueError(f"sub-range {number} has {', '.join(names)}. Give just those, also one that is 0")
            if cells[column]:
                found[names[i]] = parse_number(cells[column])
    return {number: found}
