"""A grid of numbers with headings, such as a calibration's points: one row for each, with several readings."""

import re
from dataclasses import dataclass
from typing import Literal

from labcalc.formats.options import FileError, Options, quoted
from labcalc.formats.tables.block import Block
from labcalc.formats.tables.columns import ColumnReader, NumberOnLine, check_labels, in_one_unit
from labcalc.formats.tables.decimal_mark import settle_decimal_mark
from labcalc.formats.tables.heading_rows import SAMPLE_ROWS
from labcalc.formats.tables.headings import heading
from labcalc.formats.tables.kind import ColumnRole, TableKind
from labcalc.formats.tables.numbers import CellValue, is_number, written
from labcalc.formats.tables.sheet import listed_lines
from labcalc.formats.tables.step import ImportStep
from labcalc.formats.tables.words import STAGES, is_unit_heading, subject_of

Role = Literal["nominal", "reference", "reading", "other"]
Stage = Literal["as_found", "as_left"]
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


def read_grid(data: bytes | str, name: str = "", options: Options | None = None) -> Grid:
    table = ImportStep(TableKind("grid", [ColumnRole("number", "Number", "number")]), options).open(data, name)
    block = table.block
    table.roles = [role if role == "unit" else "" for role in table.roles]
    if len(block.rows) > SAMPLE_ROWS:
        raise FileError(f"A grid can have up to {SAMPLE_ROWS} rows, and this one has {len(block.rows)}.")
    _check_direction(block)
    roles = _roles(table, block)
    if not roles:
        raise FileError("No column of numbers was found.")
    needed = [column for column, role in roles.items() if role != "other"] or list(roles)
    check_labels(table, needed)
    mark = settle_decimal_mark(table, roles, needed)
    like = _column_of_mixed_units(table, block, roles)
    series, columns = {}, {}
    for column, role in roles.items():
        try:
            series[column], unit = _column(table, column, mark, like if column in needed else None)
            columns[column] = GridColumn(block.label(column), unit, role, _stage(block, column))
        except FileError:
            if column in needed:
                raise
            table.note(f"{quoted(block.label(column))} was not read, because it holds more than numbers.")
    if unused := [h.text for c, h in enumerate(block.headings) if c not in roles and _tells_rows_apart(block, c)]:
        table.note(f"Text is not read, so every row counts alike whatever stands in {', '.join(map(quoted, unused))}.")
    rows, units, lines, empty = [], [], [], []
    for position, row in enumerate(block.rows):
        if any(series[column][position] is not None for column in needed):
            rows.append([n.value if (n := column[position]) else None for column in series.values()])
            units.append([n.unit if (n := column[position]) else None for column in series.values()])
            lines.append(row.line)
        else:
            empty.append(row.line)
    if empty:
        table.note(f"There are no numbers on {listed_lines(empty)}.")
    return Grid(list(columns.values()), rows, units, lines, table.notes)


def _column(step: ImportStep, column: int, mark: str, like: int | None) -> tuple[list[CellValue | None], str | None]:
    reader, found = ColumnReader(step, column, mark), []
    for row in step.block.rows:
        try:
            number = reader.read(row)
        except ValueError as error:
            raise step.options.bad_line(f"{error} Correct it, or leave the line out.", row.line) from None
        found.append(number and number._replace(unit=number.unit or unit_in(row.cell(like)) or None))
    notes = list(step.notes)
    filled = [NumberOnLine(row.line, number) for row, number in zip(step.block.rows, found, strict=True) if number]
    _, unit = in_one_unit(step, step.block.label(column), reader.heading_unit, filled)
    step.notes[:] = notes
    return [number and number._replace(unit=number.unit or unit) for number in found], unit


def unit_in(cell: str) -> str:
    return getattr(cell, "unit", None) or getattr(written(cell), "unit", None) or ""


def _check_direction(block: Block) -> None:
    labelled = [row for row in block.rows if not is_number(row.filled[0])]
    roles = [subject_of(heading(row.filled[0]).name) for row in labelled]
    if {"nominal", "reference"} & set(roles[:2]) and "reading" in roles:
        raise FileError(
            "The points run across the columns here. Give each point a row of its own: in a spreadsheet, copy the "
            "table and use Paste Special with Transpose.",
            labelled[0].line,
        )


def _column_of_mixed_units(table: ImportStep, block: Block, roles: dict[int, Role]) -> int | None:
    """Beside the nominal values 100 mV and 1 V, a bare 1.0001 is in its own row's unit."""
    for column, role in roles.items():
        if role in ("nominal", "reference") and len({unit_in(row.cell(column)) for row in block.rows} - {""}) > 1:
            table.note(f"A number with no unit is taken in that of {quoted(block.label(column))} in its row.")
            return column
    return None


def _roles(table: ImportStep, block: Block) -> dict[int, Role]:
    """By heading; failing that, the first column is nominal and the rest are readings."""
    # A column headed as needed is read even if it is mostly text, so that its faults are named.
    headed = [c for c in range(len(block.headings)) if block.subject(c) in _KEPT_ROLES and _has_digits(block, c)]
    columns = sorted({*block.numeric, *headed})
    roles: dict[int, Role] = {c: next((r for r in _KEPT_ROLES if r == block.subject(c)), "other") for c in columns}
    unknown = [column for column in columns if not block.subject(column)]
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
    return bool(name) and varies and not is_unit_heading(name) and block.subject(column) not in ("time", "index")


def _stage(block: Block, column: int) -> Stage | None:
    words = f"{block.headings[column].group} {block.headings[column].name}"
    return (
        "as_found"
        if re.search(STAGES["as_found"], words)
        else "as_left"
        if re.search(STAGES["as_left"], words)
        else None
    )
