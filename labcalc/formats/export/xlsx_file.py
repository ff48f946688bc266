"""Writes sheets as XLSX. Text is always written as text, so nothing that a user typed can be computed."""

import io
import re
import textwrap
from functools import cache
from typing import Any

from xlsxwriter import Workbook

from labcalc.formats.export.live import FormulaCell, FormulaSheet, Live, shown

_RULE = {"bottom": 1, "bottom_color": "#D9DEE5"}
_STYLES: dict[str, dict[str, Any]] = {
    "": {},
    "title": {"bold": True, "font_size": 14},
    "remark": {"font_color": "#566171", "text_wrap": True},
    "strong": {"bold": True},
    "heading": {"bold": True, "font_color": "#FFFFFF", "bg_color": "#14568F", "text_wrap": True, "align": "center"},
    "text": _RULE | {"text_wrap": True, "indent": 1, "align": "left"},
    "symbol": _RULE | {"italic": True},
    "number": _RULE | {"align": "right"},
    "excluded": {"font_strikeout": True, "font_color": "#A8231D"},
    "setting": {"align": "left"},
    "result": {"bold": True, "align": "right"},
    "total": {"bold": True, "bg_color": "#E9F1F9"},
    "total unit": {"bold": True, "bg_color": "#E9F1F9", "indent": 1, "align": "left"},
}
_TYPED = {"font_color": "#0000FF"}  # the custom in spreadsheets for a number that is not a formula
_LONGEST_FORMULA = 8_000
_LONGEST_TEXT = 32_000
_LINE_HEIGHT = 13.5
_MOST_LINES = 30


def workbook_bytes(sheets: list[FormulaSheet], title: str) -> bytes:
    file = io.BytesIO()
    defaults = {"font_name": "Arial", "font_size": 10, "valign": "vcenter"}
    with Workbook(file, {"in_memory": True, "default_format_properties": defaults}) as book:
        book.set_properties({"title": "".join(filter(str.isprintable, title[:200]))})

        @cache
        def style(name: str, number_format: str, typed: bool) -> Any:
            return book.add_format((_TYPED if typed else {}) | _STYLES[name] | {"num_format": number_format})

        for sheet in sheets:
            page = _page(book, sheet)
            for (row, column), cell in sheet.cells.items():
                typed = isinstance(shown(cell.content), int | float) and not _is_formula(cell)
                _write(page, sheet.name, row, column, cell, style(cell.style, cell.number_format, typed))
            _fit_rows(page, sheet)
    return file.getvalue()


def _page(book: Any, sheet: FormulaSheet) -> Any:
    page = book.add_worksheet(sheet.name)
    for column, width in enumerate(sheet.widths):
        page.set_column(column, column, width)
    page.hide_gridlines(2)
    page.set_landscape()
    page.set_paper(9)  # A4
    page.fit_to_pages(1, 0)
    page.set_footer("&L&A&RPage &P of &N")
    if sheet.header_row is not None:
        page.repeat_rows(sheet.header_row)
    return page


def _is_formula(cell: FormulaCell) -> bool:
    content = cell.content
    return isinstance(content, Live) and not re.fullmatch(r"-?([\d.]+(E[-+]\d+)?|INF|NAN)", content.text)


def _write(page: Any, name: str, row: int, column: int, cell: FormulaCell, style: Any) -> None:
    if cell.span > 1:
        page.merge_range(row, column, row, column + cell.span - 1, "", style)
    value = shown(cell.content)
    formula = cell.content.text.replace(f"'{name}'!", "") if isinstance(cell.content, Live) else ""
    if _is_formula(cell) and len(formula) <= _LONGEST_FORMULA:
        page.write_formula(row, column, f"={formula}", style, "#NUM!" if value is None else value)
    elif isinstance(value, str):
        # XlsxWriter takes text in <r>…</r> for ready-made markup.
        page.write_string(row, column, value[:_LONGEST_TEXT] + (" " if value.endswith("</r>") else ""), style)
    elif value is None:
        page.write_blank(row, column, None, style)
    else:
        page.write_number(row, column, value, style)


def _fit_rows(page: Any, sheet: FormulaSheet) -> None:
    """Not every spreadsheet grows a row for text that wraps, and none does in merged cells."""
    lines: dict[int, int] = {}
    for (row, column), cell in sheet.cells.items():
        if isinstance(cell.content, str) and _STYLES[cell.style].get("text_wrap"):
            width = int(sum(sheet.widths[column : column + cell.span]))
            lines[row] = max(lines.get(row, 1), len(textwrap.wrap(cell.content[: _MOST_LINES * width], width)))
    for row, count in lines.items():
        if count > 1:
            page.set_row(row, min(count, _MOST_LINES) * _LINE_HEIGHT)
