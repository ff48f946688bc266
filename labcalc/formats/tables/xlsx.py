"""The sheets of an XLSX workbook."""

import datetime
import io
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import IO, Any

from defusedxml.ElementTree import iterparse
from openpyxl import load_workbook
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from labcalc.formats.options import check_extent
from labcalc.formats.tables.sheet import FileRow, FileSheet, clean
from labcalc.formats.tables.workbook import ERROR, NO_VALUE, date_cell, faulty_cell, mark_merged, number_cell


@dataclass
class _Structure:
    """What openpyxl leaves out when it streams a sheet."""

    rows: int = 0
    columns: int = 0
    hidden: set[int] = field(default_factory=set)
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)
    empty_results: set[tuple[int, int]] = field(default_factory=set)
    merges: list[str] = field(default_factory=list)


def list_sheets(data: bytes) -> list[tuple[str, bool, Callable[[], FileSheet]]]:
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    return [(sheet.title, sheet.sheet_state == "visible", partial(_read, sheet)) for sheet in book.worksheets]


def _structure(source: IO[bytes]) -> _Structure:
    found = _Structure()
    line = 0
    shared: dict[str, str] = {}
    for _, element in iterparse(source):
        tag = element.tag.rpartition("}")[2]
        if tag == "mergeCell":
            found.merges.append(element.get("ref"))
        elif tag == "row":
            line = int(element.get("r", line + 1))
            if element.get("hidden") in ("1", "true") or element.get("ht") == "0":
                found.hidden.add(line)
            column = 0
            for cell in element:
                column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
                if len(cell):
                    found.rows, found.columns = max(found.rows, line), max(found.columns, column)
                if (formula := cell.find("{*}f")) is not None:
                    text = formula.text or shared.get(formula.get("si"), "")
                    found.formulas[line, column] = shared[formula.get("si")] = text
                    if cell.get("t") == "str":
                        found.empty_results.add((line, column))
            check_extent(found.rows, found.columns)
            element.clear()
    return found


def _read(sheet: Any) -> FileSheet:
    with sheet._get_source() as source:
        structure = _structure(source)
    rows = []
    if structure.rows:
        with warnings.catch_warnings(action="ignore"):
            for line, cells in enumerate(sheet.iter_rows(max_row=structure.rows, max_col=structure.columns), 1):
                texts = [_cell(cell, (line, column), structure) for column, cell in enumerate(cells, 1)]
                if any(texts):
                    rows.append(FileRow(line, texts))
    mark_merged(rows, ((left - 1, top, bottom) for left, top, _, bottom in map(range_boundaries, structure.merges)))
    return FileSheet(rows, sheet.title, hidden=structure.hidden)


def _cell(cell: Any, place: tuple[int, int], structure: _Structure) -> str:
    value, formula = cell.value, structure.formulas.get(place)
    if value is None:
        unsaved = formula is not None and place not in structure.empty_results
        return faulty_cell(f"={formula}", NO_VALUE, formula) if unsaved else ""
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return date_cell(value)
    if cell.data_type == "e":
        return faulty_cell(value, ERROR, formula)
    if isinstance(value, str | bool):
        return clean(str(value))
    return number_cell(value, cell.number_format, formula)
