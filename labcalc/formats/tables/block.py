"""One table on a sheet."""

from dataclasses import dataclass, field
from functools import cached_property

from labcalc.formats.tables.heading_rows import SAMPLE_ROWS
from labcalc.formats.tables.headings import ColumnHeading
from labcalc.formats.tables.numbers import is_blank, is_value
from labcalc.formats.tables.row_kinds import leads_with_data
from labcalc.formats.tables.sheet import FileRow, column_letter
from labcalc.formats.tables.words import subject_of

# Why a row under the headings is not data, and how that is said.
SET_ASIDE = {"statistic": "a total or a statistic", "headings": "the headings again", "remark": "a remark"}


@dataclass(eq=False)
class Block:
    """Columns keep their positions on the sheet. Cells of a table beside this one are empty here."""

    head: list[FileRow] = field(default_factory=list)
    headings: list[ColumnHeading] = field(default_factory=list)
    body: list[FileRow] = field(default_factory=list)  # every row under the headings
    aside: dict[int, str] = field(default_factory=dict)  # by line, a key of SET_ASIDE
    shares_head: bool = False  # the headings are those of the block above
    above: list[FileRow] = field(default_factory=list)  # the rows between this block and its neighbours
    below: list[FileRow] = field(default_factory=list)

    @cached_property
    def rows(self) -> list[FileRow]:
        """The data."""
        return [row for row in self.body if row.line not in self.aside]

    @cached_property
    def numeric(self) -> list[int]:
        """The columns that hold mostly numbers."""
        filled = (self.cells(column) for column in range(len(self.headings)))
        return [column for column, cells in enumerate(filled) if cells and 2 * sum(map(is_value, cells)) >= len(cells)]

    @property
    def own_rows(self) -> list[FileRow]:
        return self.body if self.shares_head else self.head + self.body

    @cached_property
    def lines(self) -> range:
        return range(self.own_rows[0].line, self.body[-1].line + 1) if self.body else range(0)

    @cached_property
    def columns(self) -> range:
        used = [c for row in self.own_rows[:SAMPLE_ROWS] for c, cell in enumerate(row.cells) if cell]
        return range(min(used, default=0), max(used, default=-1) + 1)

    @property
    def address(self) -> str:
        """As a spreadsheet writes it: A5:F12."""
        return f"{column_letter(self.columns[0])}{self.lines[0]}:{column_letter(self.columns[-1])}{self.lines[-1]}"

    @property
    def is_list_of_settings(self) -> bool:
        """Whether it looks like "Range, 10" and "Filter, 1" above a logger's readings."""
        return len(self.columns) <= 2 and not leads_with_data(self.rows[0])

    @property
    def header_line(self) -> int | None:
        return self.head[0].line if self.head else None

    def cells(self, column: int) -> list[str]:
        """A sample of the column's filled cells."""
        return [cell for row in self.rows[:SAMPLE_ROWS] if not is_blank(cell := row.cell(column))]

    def subject(self, column: int) -> str:
        own, group = subject_of(self.headings[column].name), subject_of(self.headings[column].group)
        return group if group not in ("", "time", "index") and own in ("", "reading") else own

    def label(self, column: int) -> str:
        return self.headings[column].text or f"column {column + 1}"

    def has_headings_of(self, other: "Block") -> bool:
        return bool(self.head) and [h.text for h in self.headings if h.text] == [
            h.text for h in other.headings if h.text
        ]
