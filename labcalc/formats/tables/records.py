"""A block's rows by role, for callers that check and store the cells themselves."""

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from labcalc.formats.options import FileError, quoted
from labcalc.formats.tables.columns import ColumnReader, check_labels
from labcalc.formats.tables.dates import read_date, settle_date_order
from labcalc.formats.tables.decimal_mark import settle_decimal_mark
from labcalc.formats.tables.kind import UNIT
from labcalc.formats.tables.numbers import is_blank, with_its_zeros
from labcalc.formats.tables.sheet import FileRow, WorkbookCell, shown
from labcalc.formats.tables.step import ImportStep

_ERROR = re.compile(r"#(?:N/A|NV|N/D|DIV/0!|NAME\?|[¡¿]?[A-Z]{3,8}!|#{3,})")  # as a spreadsheet saves one in text


@dataclass(frozen=True)
class ImportedCell:
    text: str = ""  # as shown; a number has a decimal point and no groups of digits
    unit: str | None = None
    date: datetime.date | None = None
    has_own_unit: bool = False  # written in the cell, and not above it or beside it
    fault: str | None = None  # why it is not the number or the date that its role needs


@dataclass(frozen=True)
class ImportedRow:
    line: int
    cells: dict[str, list[ImportedCell]]  # by role, one for each column that has the role

    def cell(self, role: str) -> ImportedCell:
        return self.cells[role][0] if role in self.cells else ImportedCell()

    def text(self, role: str) -> str:
        return self.cell(role).text


def read_rows(step: ImportStep) -> list[ImportedRow]:
    """The rows that fill any column in use. Raises FileError where a number or a date can be read in two ways."""
    used = {column: step.kind.roles[role] for column, role in enumerate(step.roles) if role}
    if not used.keys() - step.columns_for("unit"):
        raise FileError("No column has a role yet. Give one to each column that is needed.")
    numbers = [column for column, role in used.items() if role.holds == "number"]
    mark = settle_decimal_mark(step, sorted({*numbers, *step.block.numeric}), numbers)
    order = settle_date_order(step, [column for column, role in used.items() if role.holds == "date"])
    if numbers and step.kind.mostly_numbers:
        check_labels(step, numbers)
    readers: dict[int, Callable[[FileRow], ImportedCell]] = {}
    for column, role in used.items():
        if role.holds == "date":
            readers[column] = partial(_date, column, order)
        elif role.holds != "text":
            readers[column] = partial(_number if role.holds == "number" else _amount, ColumnReader(step, column, mark))
        elif role is not UNIT:  # a unit comes with the cells that it belongs to
            readers[column] = partial(_text, column)
    rows = []
    for row in step.block.rows:
        if not any(row.cell(column) for column in readers):
            step.skipped[row.line] = "empty in the columns that are used"
            continue
        cells: dict[str, list[ImportedCell]] = {}
        for column, read in readers.items():
            cells.setdefault(used[column].name, []).append(read(row))
        rows.append(ImportedRow(row.line, cells))
    return rows


def _text(column: int, row: FileRow) -> ImportedCell:
    cell = row.cell(column)
    cell = cell or getattr(cell, "merged_with", "")
    failed = isinstance(cell, WorkbookCell) and re.match("[#=]", cell)
    fault = getattr(cell, "fault", "") if failed else "is a spreadsheet error" if _ERROR.fullmatch(cell) else ""
    return ImportedCell(shown(cell), fault=f"{quoted(cell)} {fault}." if fault else None)


def _amount(reader: ColumnReader, row: FileRow) -> ImportedCell:
    """Text that stands for a quantity, such as the load 50 + 20 under a heading in grams."""
    found = _text(reader.column, row)
    return ImportedCell(found.text, reader.unit(row) if found.text else None, fault=found.fault)


def _number(reader: ColumnReader, row: FileRow) -> ImportedCell:
    try:
        number = reader.read(row)
    except ValueError as error:
        return ImportedCell(shown(row.cell(reader.column)), reader.unit(row), fault=str(error))
    if not number:
        return ImportedCell()
    return ImportedCell(with_its_zeros(number), number.unit, has_own_unit=number.unit != reader.unit(row))


def _date(column: int, order: str, row: FileRow) -> ImportedCell:
    cell = row.cell(column)
    if is_blank(cell):
        return ImportedCell()
    if date := read_date(cell, order):
        return ImportedCell(date.isoformat(), date=date)
    return ImportedCell(shown(cell), fault=f"{quoted(cell)} is not a date. Write it as 2025-03-31.")
