"""The sheets of an XLS workbook, as Excel 97 to 2003 and many instruments write it."""

import io
import struct
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import xlrd
from xlrd.formula import FMLA_TYPE_CELL, decompile_formula

from labcalc.formats.options import check_extent
from labcalc.formats.tables.sheet import FileRow, FileSheet, clean
from labcalc.formats.tables.workbook import ERROR, date_cell, faulty_cell, mark_merged, number_cell

_FORMULA, _END_OF_SHEET = 0x06, 0x0A  # the types of two records


def list_sheets(data: bytes) -> list[tuple[str, bool, Callable[[], FileSheet]]]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    return [(name, not book._sheet_visibility[n], partial(_read, book, n)) for n, name in enumerate(book.sheet_names())]


def _read(book: Any, number: int) -> FileSheet:
    sheet, formulas = book.sheet_by_index(number), _formulas(book, number)
    check_extent(sheet.nrows, sheet.ncols)
    rows = [
        FileRow(r + 1, [_cell(book, cell, formulas.get((r, c))) for c, cell in enumerate(sheet.row(r))])
        for r in range(sheet.nrows)
    ]
    rows = [row for row in rows if any(row.cells)]
    mark_merged(rows, ((left, top + 1, bottom) for top, bottom, left, _ in sheet.merged_cells))
    hidden = {r + 1 for r, info in sheet.rowinfo_map.items() if info.hidden or not info.height}
    return FileSheet(rows, sheet.name, hidden=hidden)


def _formulas(book: Any, number: int) -> dict[tuple[int, int], str]:
    """xlrd keeps only a formula's value, but an unlabelled AVERAGE must not pass for a reading."""
    found = {}
    at, kind = book._sh_abs_posn[number], 0
    while kind != _END_OF_SHEET and book.biff_version >= 80:
        kind, size = struct.unpack_from("<HH", book.mem, at)
        record, at = book.mem[at + 4 : at + 4 + size], at + 4 + size
        if kind == _FORMULA:
            row, column, length = struct.unpack_from("<HH16xH", record)
            with suppress(Exception):  # xlrd cannot spell out every formula
                found[row, column] = decompile_formula(book, record[22:], length, FMLA_TYPE_CELL, row, column)
    return found


def _cell(book: Any, cell: Any, formula: str | None) -> str:
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return number_cell(cell.value, getattr(number_format, "format_str", None) or "", formula)
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        except OverflowError:
            return faulty_cell(str(cell.value), ERROR)
        return date_cell(moment.time() if cell.value < 1 else moment)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return faulty_cell(xlrd.error_text_from_code.get(cell.value, "#N/A"), ERROR, formula)
    return clean(str(bool(cell.value)) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
