"""A grid of numbers with headings, such as a calibration's points: one row for each, with several readings."""

import re
from dataclasses import dataclass
from typing import Literal

from labcalc.formats.options import FileError, NoTable, Options, quoted
from labcalc.formats.tables.block import SAMPLE_ROWS, Block, find_block, role_of
from labcalc.formats.tables.columns import UNIT_HEADINGS, check_labels, read_column, unit_in
from labcalc.formats.tables.headings import heading
from labcalc.formats.tables.numbers import is_number, settle_decimal_mark
from labcalc.formats.tables.opening import read_table
from labcalc.formats.tables.table import Column, Layout, Table, listed_lines

Role = Literal["nominal", "reference", "reading", "other"]
Stage = Literal["as_found", "as_left"]
_STAGES: dict[Stage, str] = {"as_found": r"\b(found|before|przed)\b", "as_left": r"\b(left|after|po)\b"}
_KEPT_ROLES: tuple[Role, ...] = ("nominal", "reference", "reading")


@dataclass(frozen=True)
class GridColumn:
    heading: str
    unit: str | None
    role: Role
    stage: Stage | None


@dataclass(frozen=True)
class Grid:
    columns: list[GridColumn]
    rows: list[list[float | None]]
    units: list[list[str | None]]  # of each number: a multimeter's rows are in mV and in V
    lines: list[int]
    notes: list[str]
    layout: Layout


def read_grid(data: bytes | str, name: str = "", options: Options | None = None) -> Grid:
    return read_table(data, name, options or Options(), _grid)


def _grid(table: Table) -> Grid:
    if len(table.rows) > SAMPLE_ROWS:
        raise FileError(f"A grid can have up to {SAMPLE_ROWS} rows, and this one has {len(table.rows)}.")
    block = find_block(table)
    _check_direction(block)
    roles = _roles(table, block)
    if not roles:
        raise NoTable("No column of numbers was found.")
    needed = [column for column, role in roles.items() if role != "other"] or list(roles)
    check_labels(table, block, needed)
    mark = settle_decimal_mark(table, block.rows, roles, needed)
    like = _column_of_mixed_units(table, block, roles)
    series = {}
    for column in roles:
        try:
            beside = like if column in needed else None
            series[column] = read_column(table, block, column, mark, beside, as_written=True)
        except FileError:
            if column in needed:
                raise
            table.note(f"{quoted(block.label(column))} was not read, because it holds more than numbers.")
    columns = {c: GridColumn(block.label(c), series[c].unit, roles[c], _stage(block, c)) for c in series}
    table.layout.columns = [
        Column(block.label(c), columns[c].unit, columns[c].role) if c in columns else Column(head.text, head.unit, "")
        for c, head in enumerate(block.headings)
        if head.text or c in columns
    ]
    if unused := [h.text for c, h in enumerate(block.headings) if c not in roles and _tells_rows_apart(block, c)]:
        table.note(f"Text is not read, so every row counts alike whatever stands in {', '.join(map(quoted, unused))}.")
    rows, units, lines, empty = [], [], [], []
    for position, row in enumerate(block.rows):
        if any(series[column].values[position] is not None for column in needed):
            rows.append([column.values[position] for column in series.values()])
            units.append([column.units[position] for column in series.values()])
            lines.append(row.line)
        else:
            table.skip(row, "no numbers in this row")
            empty.append(row.line)
    if empty:
        table.note(f"There are no numbers on {listed_lines(empty)}.")
    return Grid(list(columns.values()), rows, units, lines, table.notes, table.layout)


def _check_direction(block: Block) -> None:
    labelled = [row for row in block.rows if not is_number(row.filled[0])]
    roles = [role_of(heading(row.filled[0]).name) for row in labelled]
    if {"nominal", "reference"} & set(roles[:2]) and "reading" in roles:
        raise FileError(
            "The points run across the columns here. Give each point a row of its own: in a spreadsheet, copy the "
            "table and use Paste Special with Transpose.",
            labelled[0].line,
        )


def _column_of_mixed_units(table: Table, block: Block, roles: dict[int, Role]) -> int | None:
    """Beside the nominal values 100 mV and 1 V, a bare 1.0001 is in its own row's unit."""
    for column, role in roles.items():
        if role in ("nominal", "reference") and len({unit_in(row.cell(column)) for row in block.rows} - {""}) > 1:
            table.note(f"A number with no unit is taken in that of {quoted(block.label(column))} in its row.")
            return column
    return None


def _roles(table: Table, block: Block) -> dict[int, Role]:
    """By heading; failing that, the first column is nominal and the rest are readings."""
    # A column headed as needed is read even if it is mostly text, so that its faults are named.
    headed = [c for c in range(len(block.headings)) if block.role(c) in _KEPT_ROLES and _has_digits(block, c)]
    columns = sorted({*block.numeric, *headed})
    roles: dict[int, Role] = {c: next((r for r in _KEPT_ROLES if r == block.role(c)), "other") for c in columns}
    unknown = [column for column in columns if not block.role(column)]
    guessed = []
    if not {"nominal", "reference"} & set(roles.values()):
        points = [c for c in columns if block.headings[c].name in ("point", "punkt") and block.headings[c].unit]
        if first := (points or unknown)[:1]:
            roles[first[0]] = "nominal"
            guessed.append(f"{quoted(block.label(first[0]))} as the nominal value")
    has_readings = "reading" in roles.values()
    rest = [c for c in unknown if roles[c] == "other" and not (has_readings and block.headings[c].text)]
    for column in rest:
        roles[column] = "reading"
    if rest:
        guessed.append(f"{', '.join(quoted(block.label(column)) for column in rest[:10])} as readings")
    if guessed:
        table.note(f"The headings do not say what every column holds. Taken: {'; '.join(guessed)}.")
    return roles


def _has_digits(block: Block, column: int) -> bool:
    return any(re.match(r"[-+−]?\d", row.cell(column)) for row in block.rows)


def _tells_rows_apart(block: Block, column: int) -> bool:
    name = block.headings[column].name
    varies = len({row.cell(column) for row in block.rows}) > 1
    return bool(name) and varies and name not in UNIT_HEADINGS and block.role(column) not in ("time", "index")


def _stage(block: Block, column: int) -> Stage | None:
    words = f"{block.groups[column]} {block.headings[column].name}"
    return next((stage for stage, pattern in _STAGES.items() if re.search(pattern, words)), None)
