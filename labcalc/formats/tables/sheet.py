"""A file's rows of cells, before anything is known of their meaning."""

import datetime
import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

from labcalc.formats.tables.markup import without_markup

_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


class FormattedCell(str):
    """A cell whose plain text differs from what it shows, such as one with line breaks or LaTeX."""

    shown: str = ""


class WorkbookCell(FormattedCell):
    """A cell that a workbook stores as something other than text. A number's text has a decimal point."""

    number: float | None = None
    date: datetime.date | None = None
    unit: str | None = None  # from the number format, such as 0.00% or 0.0 "mm"
    fault: str | None = None  # why it cannot be used as a number
    is_statistic: bool = False  # a formula such as AVERAGE over the cells above it
    merged_with: str = ""  # the top cell of the merged range that covers this empty one


class NumeralHeading(str):
    """A heading such as 3458A, which would otherwise pass for a number with a unit."""


class FileRow(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


@dataclass
class FileSheet:
    """One sheet of a workbook, or all of a text. Empty rows are left out."""

    rows: list[FileRow]
    name: str = ""
    encoding: str | None = None
    separator: str | None = None
    note: str | None = None  # a doubt about the encoding
    hidden: set[int] = field(default_factory=set)


def clean(text: str) -> str:
    """A cell's text without what cannot be seen, and without the guards that keep a spreadsheet from computing it."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).translate(_FULL_WIDTH)
    text = text.strip()
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    elif text.startswith(("'=", "'+", "'-", "'@")):
        text = text[1:]
    plain = " ".join(without_markup(text).split())
    if plain == text:
        return plain
    cell = FormattedCell(plain)
    cell.shown = "\n".join(" ".join(line.split()) for line in text.splitlines() if line.strip())
    return cell


def shown(cell: str) -> str:
    return getattr(cell, "shown", "") or str(cell)


def column_letter(column: int) -> str:
    """A for 0, and AA for 26."""
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_number(letters: str) -> int:
    return (26 * (column_number(letters[:-1]) + 1) if letters[:-1] else 0) + ord(letters[-1].upper()) - ord("A")


def listed_lines(lines: list[int]) -> str:
    """“line 4”, “lines 4, 7”, or the first few and a count."""
    more = f" and {len(lines) - 8} more" if len(lines) > 8 else ""
    return f"line{'s' if len(lines) > 1 else ''} {', '.join(map(str, lines[:8]))}{more}"
