"""Rows of cells, and the account of how they were understood."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

from labcalc.formats.options import Options, shortened

_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_WIDE = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_LISTED_SKIPS = 200


class Stored(str):
    """A workbook's cell: its text, and what the workbook knows beyond that."""

    number: float | None = None
    unit: str | None = None  # from the number format, such as 0.00% or 0.0 "mm"
    fault: str | None = None  # why it cannot be used as a number
    summary: bool = False  # a formula such as AVERAGE over the cells above it
    merged_with: str = ""  # the top cell of the merged range that covers this empty one


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


@dataclass(frozen=True)
class Skipped:
    line: int
    text: str
    reason: str


@dataclass(frozen=True)
class Column:
    heading: str
    unit: str | None
    use: str


@dataclass
class Layout:
    """How a file was understood, for a preview."""

    encoding: str | None = None
    separator: str | None = None
    decimal_mark: str | None = None
    sheet: str | None = None
    header_line: int | None = None
    columns: list[Column] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)

    def summary(self) -> str:
        parts = [
            self.sheet and f"sheet “{self.sheet}”",
            self.encoding and f"{self.encoding} text",
            self.separator and ("one column" if self.separator == "none" else f"{self.separator}-separated columns"),
            self.decimal_mark and ("decimal comma" if self.decimal_mark == "," else "decimal point"),
            f"headings on line {self.header_line}" if self.header_line else "no headings",
        ]
        return f"Read as: {', '.join(part for part in parts if part)}."


@dataclass
class Table:
    """The rows that hold anything. Readers add to `layout` and `notes` as they go."""

    rows: list[Row]
    layout: Layout
    options: Options
    notes: list[str] = field(default_factory=list)
    hidden: set[int] = field(default_factory=set)

    def skip(self, row: Row, reason: str) -> None:
        if len(self.layout.skipped) < _LISTED_SKIPS:
            self.layout.skipped.append(Skipped(row.line, shortened(" | ".join(row.filled), 120), reason))
            self.layout.skipped.sort(key=lambda skipped: skipped.line)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)


def clean(cell: str) -> str:
    """A cell's text without what cannot be seen, and without the guards that keep a spreadsheet from computing it."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).translate(_WIDE)
    cell = " ".join(cell.split())
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if cell.startswith(("'=", "'+", "'-", "'@")) else cell


def listed_lines(lines: list[int]) -> str:
    """“line 4”, “lines 4, 7”, or the first few and a count."""
    more = f" and {len(lines) - 8} more" if len(lines) > 8 else ""
    return f"line{'s' if len(lines) > 1 else ''} {', '.join(map(str, lines[:8]))}{more}"
