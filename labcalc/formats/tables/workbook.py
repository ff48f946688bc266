"""The sheets of an XLSX workbook as rows of cells."""

import datetime
import io
import re
import warnings
import zipfile
from dataclasses import dataclass, field
from typing import IO, Any

from defusedxml.ElementTree import iterparse
from openpyxl import load_workbook
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from labcalc.formats.options import MAX_UNPACKED_BYTES, FileError, Options, check_extent
from labcalc.formats.tables.headings import known_unit
from labcalc.formats.tables.table import Layout, Row, Stored, Table, clean

_MAX_PARTS = 2_000
_SUMMARY = re.compile(r"\b(?:AVERAGE|STDEV|VAR|SUM|MEDIAN|MIN|MAX|COUNT|SUBTOTAL)[A-Z.]*\((?:\d+,)?([A-Z]+)\d+:\1\d+\)")
_NO_VALUE = "is a formula that was saved without its value (open the workbook in a spreadsheet and save it again)"
_DATE = "is stored as a date or a time (a spreadsheet may turn a number typed with the wrong decimal mark into one)"


@dataclass
class _Structure:
    """What openpyxl leaves out when it streams a sheet."""

    rows: int = 0
    columns: int = 0
    hidden: set[int] = field(default_factory=set)
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)
    empty_results: set[tuple[int, int]] = field(default_factory=set)
    merges: list[str] = field(default_factory=list)


def read_sheets(data: bytes, options: Options) -> list[Table]:
    """The sheet named in the options, or else every visible one."""
    try:
        _check_archive(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            return [_table(sheet, options) for sheet in _chosen(book.worksheets, options.sheet)]
    except FileError:
        raise
    except Exception as error:  # a damaged archive surfaces as almost any error of zipfile, zlib, XML or openpyxl
        raise FileError("The workbook is damaged, or is not XLSX. Open it and save it again as XLSX or CSV.") from error


def _check_archive(data: bytes) -> None:
    parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
    # zipfile stops at a part's declared size, so the declared sizes bound the work.
    if len(parts) > _MAX_PARTS or sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
        raise FileError(
            f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB or {_MAX_PARTS} parts. "
            "Copy the table to a new workbook, or save it as CSV."
        )
    if any(part.filename == "content.xml" for part in parts):
        raise FileError("This is an OpenDocument file. Save it as XLSX or CSV, or copy its cells and paste them.")


def _chosen(sheets: list[Any], name: str) -> list[Any]:
    if not name:
        return [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    if named := [sheet for sheet in sheets if sheet.title.strip().casefold() == name.strip().casefold()]:
        return named[:1]
    titles = {sheet.title: sheet.title for sheet in sheets}
    raise FileError(f"There is no sheet “{name}”. The workbook has: {', '.join(titles)}.", None, "sheet", titles)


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


def _table(sheet: Any, options: Options) -> Table:
    with sheet._get_source() as source:
        structure = _structure(source)
    rows = []
    if structure.rows:
        for line, cells in enumerate(sheet.iter_rows(max_row=structure.rows, max_col=structure.columns), 1):
            texts = [_cell(cell, (line, column), structure) for column, cell in enumerate(cells, 1)]
            if any(texts):
                rows.append(Row(line, texts))
    _mark_merged(rows, structure.merges)
    return Table(rows, Layout(sheet=sheet.title), options, hidden=structure.hidden)


def _cell(cell: Any, place: tuple[int, int], structure: _Structure) -> str:
    value, formula = cell.value, structure.formulas.get(place)
    if value is None:
        return "" if formula is None or place in structure.empty_results else _stored(f"={formula}", _NO_VALUE, formula)
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return _stored(str(value), _DATE)
    if cell.data_type == "e":
        return _stored(value, "is a spreadsheet error", formula)
    if isinstance(value, str | bool):
        return clean(str(value))
    unit = _format_unit(cell.number_format)
    # A cell that shows 5% holds 0.05, unless the sign is only quoted text.
    percent = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format)
    number = float(f"{value * 100:.15g}") if percent else float(value)
    stored = _stored(f"{number:.15g}", None, formula)
    stored.number, stored.unit = number, "%" if percent else unit
    return stored


def _stored(text: str, fault: str | None, formula: str | None = None) -> Stored:
    stored = Stored(text)
    stored.fault = fault
    # A formula that also uses single cells, such as a reading less the mean, belongs to its own row.
    plain = (formula or "").replace("$", "")
    stored.summary = bool(_SUMMARY.search(plain)) and not re.search(r"[A-Z]\d", _SUMMARY.sub("", plain))
    return stored


def _format_unit(number_format: str) -> str | None:
    literals = re.findall(r'"([^"]*)"|\\(.)', number_format.partition(";")[0])
    text = "".join(quoted or escaped for quoted, escaped in literals).strip(" ±+")
    return known_unit(text) if text else None


def _mark_merged(rows: list[Row], merges: list[str]) -> None:
    by_line = {row.line: row for row in rows}
    for merge in merges[:_MAX_PARTS]:
        column, top, _, bottom = range_boundaries(merge)
        if top in by_line and (first := by_line[top].cell(column - 1)):
            for line in range(top + 1, min(bottom, top + 100) + 1):
                if line in by_line and not by_line[line].cell(column - 1):
                    by_line[line].cells[column - 1] = covered = Stored("")
                    covered.merged_with = first
