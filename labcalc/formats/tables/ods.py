"""The sheets of an OpenDocument spreadsheet. Its cells hold both their value and the text that they show."""

import datetime
import io
import re
import zipfile
from collections.abc import Callable
from functools import partial
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from labcalc.formats.options import check_extent
from labcalc.formats.tables.headings import known_unit
from labcalc.formats.tables.numbers import written
from labcalc.formats.tables.sheet import FileRow, FileSheet, clean
from labcalc.formats.tables.workbook import ERROR, NO_VALUE, date_cell, faulty_cell, mark_merged, number_cell

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)


def list_sheets(data: bytes) -> list[tuple[str, bool, Callable[[], FileSheet]]]:
    root = fromstring(zipfile.ZipFile(io.BytesIO(data)).read("content.xml"))
    hidden_styles = {style.get(f"{_STYLE}name") for style in root.iterfind(f".//*[@{_TABLE}display='false']/..")}
    return [
        (table.get(f"{_TABLE}name", ""), table.get(f"{_TABLE}style-name") not in hidden_styles, partial(_read, table))
        for table in root.iterfind(f"{_OFFICE}body/*/{_TABLE}table")
    ]


def _read(table: Element) -> FileSheet:
    sheet, merges = FileSheet([], table.get(f"{_TABLE}name", "")), []
    line, width = 1, 0
    for row in table.iter(f"{_TABLE}table-row"):
        cells: list[str] = []
        column = 0
        for element in row:
            repeats = _count(element, "number-columns-repeated")
            if element.tag == f"{_TABLE}table-cell" and (cell := _cell(element)):
                check_extent(line, width := max(width, column + repeats))
                cells += [""] * (column - len(cells)) + [cell] * repeats
                if (height := _count(element, "number-rows-spanned")) > 1:
                    merges.append((column, line, line + height - 1))
            column += repeats
        lines = range(line, line + _count(row, "number-rows-repeated"))
        if cells:
            check_extent(lines.stop, width)
            sheet.rows += [FileRow(each, list(cells)) for each in lines]
            sheet.hidden.update(lines if row.get(f"{_TABLE}visibility", "visible") != "visible" else ())
        line = lines.stop
    mark_merged(sheet.rows, merges)
    return sheet


def _count(element: Element, attribute: str) -> int:
    return max(int(element.get(_TABLE + attribute, 1)), 1)


def _cell(element: Element) -> str:
    text = clean("\n".join(map(_text, element.iterfind(f"{_TEXT}p"))))
    kind = element.get(f"{_OFFICE}value-type")
    formula = re.sub(r"[\[\]]|(?<=[\[:])\.|^\w+:=", "", element.get(f"{_TABLE}formula", ""))
    if formula and re.match(r"#|Err:", text):
        return faulty_cell(text, ERROR, formula)
    if kind == "date":
        return date_cell(datetime.datetime.fromisoformat(element.get(f"{_OFFICE}date-value", "")))
    if kind not in ("float", "percentage", "currency"):
        return faulty_cell(f"={formula}", NO_VALUE, formula) if formula and not kind and not len(element) else text
    value = float(element.get(f"{_OFFICE}value", ""))
    cell = number_cell(value, _number_format(text, value, kind == "percentage"), formula)
    if value.is_integer() and not cell.unit and re.sub(r"\D", "", text).lstrip("0") == f"{value:.0f}":
        cell.shown = text if not re.search("[.,]", text) else cell.shown  # a serial number such as 00123
    return cell


def _number_format(text: str, value: float, percent: bool) -> str:
    """A format that would show the value as this text does."""
    number = written(text.lstrip("± "))
    if not number:
        return "0%" if percent else ""
    shown_value = value * 100 if percent else value
    mark = min(".,", key=lambda mark: abs(number.value(mark) - shown_value))
    code = "0." + "0" * (int(number.exponent or 0) - number.last_place(mark)) + ("E+00" if number.exponent else "")
    return f"{code}%" if percent else f'{code}"{known_unit(number.unit or "") or ""}"'


def _text(element: Element) -> str:
    own = {f"{_TEXT}s": " ", f"{_TEXT}tab": " ", f"{_TEXT}line-break": "\n"}.get(element.tag, element.text or "")
    return own + "".join(_text(child) + (child.tail or "") for child in element)
