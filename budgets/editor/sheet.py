"""The sheet: a budget document with every value as the text in its cell.

It has the document's shape, so one path names a place in both. It adds:

- `marks`, the decimal marks that the person uses;
- `table`, true where each input has a `coefficient` and the equation follows from those;
- `kept` on any part: as JSON, those values that their text would not bring back exactly, such as a stated default;
- `reading` on an exclusion, so that editing the list cannot move the exclusion to another reading unnoticed.
"""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from budgets.editor import cells, contributions
from budgets.editor.readings import read_readings, show_readings
from labcalc.engine.errors import Problem
from labcalc.engine.schema.document import FORMAT

Sheet = dict[str, Any]

_PARTS = {"coverage", "monte_carlo", "rounding", "standard", "process"}
_LISTS = {"inputs", "outputs", "sources", "exclude", "correlations", "conformity", "curves"}
_POINTS = {"x", "y", "u_x", "u_y"}
_MATRICES = {"covariance_x", "covariance_y"}
_NAMES = {"model", "between", "simultaneous"}
_OWN = {"marks", "table", "coefficient", "kept", "reading", "aside"}


class Malformed(Exception):
    """Not a sheet at all; no typing can cause it."""


def blank_sheet(mark: str) -> Sheet:
    return {"marks": mark, "format": str(FORMAT), "title": "", "model": [""], "outputs": [{}], "inputs": []}


def to_sheet(document: dict[str, Any], mark: str, *, was_table: bool = False) -> Sheet:
    """The sheet of a document whose shape is valid. Reading it gives the same document."""
    sheet = {"marks": mark, **show_part(document, mark)}
    sheet["outputs"] = sheet.get("outputs") or [{}]
    inputs = sheet.setdefault("inputs", [])
    names = [item["name"] for item in inputs]
    sizes = contributions.coefficients(sheet["model"], names, mark)
    if (
        sizes
        and len(document.get("outputs") or ()) == 1
        and (was_table or contributions.looks_like_a_table(names, sizes))
    ):
        terms = [(name, *contributions.read_coefficient(size, mark)) for name, size in zip(names, sizes, strict=True)]
        if [contributions.equation(document["outputs"][0]["name"], terms)] == sheet["model"]:
            sheet["table"] = True
            for item, size in zip(inputs, sizes, strict=True):
                item["coefficient"] = size
    return sheet


def show_part(part: dict[str, Any], mark: str) -> Sheet:
    shown: Sheet = {}
    kept = {}
    for field, value in part.items():
        if value is None or value in ([], {}):
            kept[field] = json.dumps(value)
        elif field in _PARTS:
            shown[field] = show_part(value, mark)
        elif field in _LISTS:
            shown[field] = [show_part(item, mark) for item in value]
        elif field in _NAMES:
            shown[field] = value
        elif field in _POINTS:
            shown[field] = show_readings(value if isinstance(value, list) else [value], mark)
        elif field in _MATRICES:
            shown[field] = "\n".join(show_readings(row, mark) for row in value)
        elif field == "values":
            is_series = part["kind"] == "series"
            shown[field] = [show_readings(row, mark) for row in value] if is_series else show_readings(value, mark)
        else:
            shown[field] = cells.show(field, value, mark)
            if not _comes_back(field, value, mark):
                kept[field] = json.dumps(value)
    for exclusion in shown.get("exclude", ()):
        exclusion["reading"] = part["values"][int(exclusion["index"])]
    return shown | ({"kept": kept} if kept else {})


def _comes_back(field: str, value: Any, mark: str) -> bool:
    with suppress(ValueError):
        return repr(cells.read(field, cells.show(field, value, mark), mark)) == repr(value)
    return False


def _kept(field: str, text: str) -> Any:
    value = json.loads(text)
    if field in {"values", *_POINTS, *_MATRICES, *_PARTS, *_LISTS, *_NAMES}:
        fits = value in ([], {})
    else:
        fits = isinstance(value, str) or (isinstance(value, int | float) and field in cells.NOT_TEXT)
    if not (fits or value is None):
        raise Malformed
    return value


class SheetReader:
    """Reads a sheet. A cell that cannot be read is left out of `document` and named in `problems`."""

    def __init__(self, sheet: Any) -> None:
        self.problems: list[Problem] = []
        self.doubts: dict[str, cells.Doubt] = {}
        self.remarks: list[Problem] = []  # how a cell was understood, where that is not plain to see
        try:
            self.marks, self.table = sheet["marks"], sheet.get("table") is True
            if not re.fullmatch("[.,]{1,2}", self.marks):
                raise Malformed
            self._unit = ""  # of the input being read
            self._settled: dict[str, Any] = {}
            self.document = self._part(sheet, "") | self._settled
            self.lines = [i for i, text in enumerate(sheet["model"]) if text.strip()]  # of each equation in the sheet
            self._model(sheet)
        except (TypeError, KeyError, AttributeError, RecursionError, json.JSONDecodeError) as error:
            raise Malformed from error

    @contextmanager
    def _cell(self, path: str) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            if isinstance(error, cells.Doubt):
                self.doubts[path] = error
            text = str(error)
            self.problems.append(Problem(path, text[0].upper() + text[1:] + ("" if text[-1] in ".?" else ".")))

    def _part(self, typed: Sheet, path: str) -> dict[str, Any]:
        kept = {field: _kept(field, text) for field, text in typed.get("kept", {}).items()}
        part = {}
        for field in {**typed, **kept}:
            if field in _OWN:
                continue
            value, place = None, f"{path}.{field}".lstrip(".")
            is_scalar = field in kept and isinstance(kept[field], str | int | float)
            with self._cell(place):
                if is_scalar and typed.get(field) == cells.show(field, kept[field], self.marks[0]):
                    value = kept[field]
                    if self.marks[0] == "," and field in cells.AMOUNTS and cells.doubtful(str(value), "."):
                        self._settled["decimal_mark"] = ","  # a standard's U must stay as it is stored
                elif field in typed:
                    value = self._field(typed, field, place)
            if value is not None:
                part[field] = value
            elif field in kept and not is_scalar:
                part[field] = kept[field]
        self._check_exclusions(typed, part, path)
        return part

    def _field(self, typed: Sheet, field: str, path: str) -> Any:
        content = typed[field]
        if field in _PARTS:
            return self._part(content, path) or None
        if field in _LISTS:
            read = self._input if field == "inputs" else self._part
            return [read(item, f"{path}[{i}]") for i, item in enumerate(content)] or None
        if field in _NAMES:
            return list(content) or None
        if field in _POINTS:
            numbers = self._plain_numbers(content)
            return numbers[0] if len(numbers) == 1 and field.startswith("u_") else numbers or None
        if field in _MATRICES:
            return [self._plain_numbers(line) for line in content.splitlines() if line.strip()] or None
        if field == "values" and isinstance(content, list):
            return [self._readings(text, f"{path}[{i}]") for i, text in enumerate(content)]
        if field == "values":
            return self._readings(content, path)
        if field == "value" and content.strip():
            number, unit = cells.quantity(content, self.marks)
            value = self._in_own_unit(number, unit)
            if value != number:
                self.remarks.append(Problem(path, f"Taken as {cells.show_number(value, self.marks[0])} {self._unit}."))
            return value
        return cells.read(field, content, self.marks)

    def _input(self, typed: Sheet, path: str) -> dict[str, Any]:
        self._unit = stated = cells.proper_unit(typed.get("unit", "").strip())
        part = self._part(typed, path)
        return part if self._unit == stated else part | {"unit": self._unit}

    def _in_own_unit(self, number: cells.Number, unit: str | None) -> cells.Number:
        """An input with no unit takes the first that is typed with its value or its readings."""
        self._unit = self._unit or unit or ""
        return cells.in_unit(number, unit, self._unit)

    def _readings(self, text: str, path: str) -> list[cells.Number]:
        with self._cell(path):
            readings = read_readings(text, self.marks)
            units = {unit for _, unit in readings}
            if None in units and len(units | {self._unit or None}) > 2:
                raise ValueError("some readings have a unit of their own and some have none. Give it with each")
            return [self._in_own_unit(number, unit) for number, unit in readings]
        return []

    def _plain_numbers(self, text: str) -> list[cells.Number]:
        entries = read_readings(text, self.marks)
        if unit := next((unit for _, unit in entries if unit), None):
            raise ValueError(f"these must be plain numbers in the curve's own units, without {unit}")
        return [number for number, _ in entries]

    def _check_exclusions(self, typed: Sheet, part: dict[str, Any], path: str) -> None:
        values = part.get("values")
        for i, item in enumerate(typed.get("exclude", ()) if values else ()):
            with self._cell(f"{path}.exclude[{i}]"):
                index = int(item["index"])
                if part["values"][index : index + 1] != [item["reading"]]:
                    raise ValueError(
                        f"reading {index + 1} is no longer the {cells.show_number(item['reading'], self.marks[0])} "
                        "that was excluded. Put it back, and exclude the right one"
                    )

    def _model(self, sheet: Sheet) -> None:
        outputs = self.document.get("outputs") or [{}]
        if self.table:
            terms = []
            for i, item in enumerate(sheet["inputs"]):
                with self._cell(f"inputs[{i}].coefficient"):
                    terms.append(
                        (item["name"].strip(), *contributions.read_coefficient(item.get("coefficient", ""), self.marks))
                    )
            outputs[0] = {"name": "y"} | outputs[0]
            self.document |= {"model": [contributions.equation(outputs[0]["name"], terms)] if terms else []}
        else:
            self.document["model"] = [sheet["model"][i] for i in self.lines]
        self.results = [text.partition("=")[0].strip() for text in self.document["model"] if "=" in text]
        if outputs != [{}]:
            last = {"name": self.results[-1]} if self.results else {}
            self.document["outputs"] = [item if "name" in item else last | item for item in outputs]
        elif (stated := sheet.get("kept", {}).get("outputs")) is not None:
            self.document["outputs"] = _kept("outputs", stated)
        else:
            self.document.pop("outputs", None)
