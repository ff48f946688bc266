"""The roles of a budget table's columns, and a row's cells by role."""

import re

from labcalc.formats.budget.vocabulary import meaning_of
from labcalc.formats.options import quoted
from labcalc.formats.tables.block import Block
from labcalc.formats.tables.headings import ColumnHeading, heading, unit_cell
from labcalc.formats.tables.kind import ColumnRole
from labcalc.formats.tables.numbers import is_blank
from labcalc.formats.tables.sheet import FileRow
from labcalc.formats.tables.words import UNIT_HEADING

ROLES = [
    ColumnRole("symbol", "Symbol"),
    ColumnRole("source", "Source"),
    ColumnRole("description", "Description"),
    ColumnRole("estimate", "Estimate", "number"),
    ColumnRole("limit", "Limit or U", "number", several=True),
    ColumnRole("width", "Full width", "number"),
    ColumnRole("s", "s, to be divided by √n", "number"),
    ColumnRole("relative_limit", "Limit or U, as a fraction", "number"),
    ColumnRole("distribution", "Distribution"),
    ColumnRole("type", "Type A or B"),
    ColumnRole("divisor", "Divisor", "number"),
    ColumnRole("k", "Coverage factor", "number"),
    ColumnRole("confidence", "Coverage probability", "number"),
    ColumnRole("u", "Standard uncertainty", "number"),
    ColumnRole("relative_u", "u, as a fraction", "number"),
    ColumnRole("sensitivity", "Sensitivity", "number"),
    ColumnRole("contribution", "Contribution", "number"),
    ColumnRole("dof", "Degrees of freedom", "number"),
    ColumnRole("n", "Number of readings", "number"),
    ColumnRole("share", "Share (not read)", "number", several=True),
    ColumnRole("correlation", "Correlation", "number"),
    ColumnRole("included", "Included, yes or no"),
    ColumnRole("note", "Note"),
]
TITLES = {role.name: role.title for role in ROLES} | {"": "not used"}
UNCERTAINTIES = {"limit", "width", "s", "relative_limit", "u", "relative_u", "contribution"}
AMOUNTS = ("estimate", "limit", "u", "sensitivity", "contribution")
READ_AS = {"width": "limit", "s": "limit", "relative_limit": "limit", "relative_u": "u"}


class BudgetColumns:
    """`places` has every form of a limit under "limit", and both forms of u under "u"."""

    def __init__(self, block: Block, roles: list[str]) -> None:
        self.block, self.roles = block, roles
        plain = [READ_AS.get(role, role) for role in roles]
        self.places = {role: plain.index(role) for role in plain if role not in ("", "unit", "share")}
        self._several = {role: [c for c, own in enumerate(plain) if own == role] for role in ("limit", "u")}
        self._unit_places = _unit_places(plain, self.places, block.headings, block.rows)

    def filled(self, row: FileRow, role: str) -> list[int]:
        """Half-widths and expanded uncertainties may have a column each, of which a row fills one."""
        return [column for column in self._several.get(role, ()) if not is_blank(row.cell(column))]

    def place(self, row: FileRow, role: str) -> int | None:
        return next(iter(self.filled(row, role)), self.places.get(role))

    def form(self, row: FileRow, role: str) -> str:
        """The role as it was given, such as "width" for a limit."""
        return "" if (column := self.place(row, role)) is None else self.roles[column]

    def cell(self, row: FileRow, role: str) -> str:
        cell = row.cell(self.place(row, role))
        if role not in ("estimate", "limit", "u", "contribution"):  # a merged amount counts once
            cell = cell or getattr(cell, "merged_with", "")
        return "" if is_blank(cell) else cell

    def unit(self, row: FileRow, role: str) -> str | None:
        cell = row.cell(self._unit_places.get(role))
        return unit_cell(cell or getattr(cell, "merged_with", "")) or self.heading(row, role).unit

    def heading(self, row: FileRow, role: str) -> ColumnHeading:
        return self.block.headings[self.place(row, role) or 0]

    def label(self, row: FileRow, role: str) -> str:
        return quoted(self.block.label(self.place(row, role) or 0))

    def names(self, row: FileRow) -> tuple[str, ...]:
        return tuple(self.cell(row, role) for role in ("symbol", "source", "description"))


def _unit_places(
    roles: list[str], places: dict[str, int], headings: list[ColumnHeading], body: list[FileRow]
) -> dict[str, int]:
    """The column of units that serves each amount: the one that names it, or else the one beside it."""
    amounts = {column: role for role, column in places.items() if role in AMOUNTS}
    unit_columns = [column for column, role in enumerate(roles) if role == "unit"]
    if not amounts:
        return {}
    units_first = len(unit_columns) > 1 and unit_columns[0] < min(amounts) and unit_columns[-1] < max(amounts)
    found: dict[str, int] = {}
    for column in unit_columns:
        rest = re.sub(rf"\b({UNIT_HEADING}|of|for)\b", "", headings[column].name).strip(" .()")
        named = "u" if rest == "u" else meaning_of(heading(rest))
        beside = amounts.get(column + 1 if units_first else column - 1)
        if len(unit_columns) == 1 and beside == "sensitivity" and not any("/" in row.cell(column) for row in body):
            beside = None
        if role := (named if named in AMOUNTS else beside):
            found[role] = column
    shared = [column for column in unit_columns if column != found.get("sensitivity")]
    shared = [column for column in shared if column != found.get("contribution")] or shared
    for role in ("estimate", "limit", "u"):
        if role in places and role not in found and shared and not headings[places[role]].unit:
            found[role] = min(shared, key=lambda column: abs(column - places[role]))
    return found
