"""Repeated readings from a column of a file or of pasted text."""

import math
import re
from dataclasses import dataclass

from labcalc.formats.options import FileError, NoTable, Options, quoted
from labcalc.formats.tables.block import SAMPLE_ROWS, Block, find_block
from labcalc.formats.tables.columns import UNIT_HEADINGS, check_labels, read_column
from labcalc.formats.tables.headings import Heading, fold, heading, known_unit
from labcalc.formats.tables.numbers import is_blank, is_number, quantity, settle_decimal_mark
from labcalc.formats.tables.opening import read_table
from labcalc.formats.tables.table import Column, Layout, Row, Table, listed_lines

EVERY_COLUMN = "*"


@dataclass(frozen=True)
class Readings:
    values: list[float]
    unit: str | None
    column: str
    lines: list[int]
    notes: list[str]
    layout: Layout


def read_readings(data: bytes | str, name: str = "", options: Options | None = None) -> Readings:
    return read_table(data, name, options or Options(), _readings)


def _readings(table: Table) -> Readings:
    block = find_block(table)
    columns = _chosen_columns(table, block)
    check_labels(table, block, columns)
    mark = settle_decimal_mark(table, block.rows, sorted({*columns, *block.numeric}), columns)
    label = ", ".join(block.label(column) for column in columns[:10])
    single = block if len(columns) == 1 else _stacked(block, columns)
    series = read_column(table, single, columns[0] if len(columns) == 1 else 0, mark)
    pairs = list(zip(single.rows, series.values, strict=True))
    if empty := [row for row, value in pairs if value is None]:
        for row in empty:
            table.skip(row, "no reading in this row")
        table.note(f"There is no reading on {listed_lines([row.line for row in empty])}.")
    values = [value for value in series.values if value is not None]
    lines = [row.line for row, value in pairs if value is not None]
    if not values:
        raise NoTable(f"{quoted(label)} holds no readings.")
    if len(columns) == 1:
        _compare_mean(table, block, columns[0], values, mark)
        _suspect_total(table, block, values, lines)
        _suspect_mixture(table, block, columns[0])
    if all(row.cell(columns[0]).startswith("- ") for row in block.rows):
        table.note("The dash before each number was read as a minus sign.")
    table.layout.columns = [
        Column(block.label(c), series.unit, "readings") if c in columns else Column(block.label(c), head.unit, "")
        for c, head in enumerate(block.headings)
        if head.text or c in block.numeric
    ]
    return Readings(values, series.unit, label, lines, table.notes, table.layout)


def _chosen_columns(table: Table, block: Block) -> list[int]:
    candidates = [column for column in block.numeric if not _is_bookkeeping(block, column)]
    if not candidates:
        candidates = [column for column in block.numeric if block.role(column) != "index"]
    readings = [column for column in candidates if block.role(column) == "reading"]
    unknown = [column for column in candidates if not block.role(column)]
    if table.options.column == EVERY_COLUMN and (readings or unknown):
        return sorted(readings + unknown)
    if table.options.column:
        return [_named_column(block, table.options.column)]
    if not candidates:
        raise NoTable("No column of readings was found, only text or the rows' numbers.")
    if len(candidates) == 1:
        _check_no_rival(block, candidates[0])
        return candidates
    if len(block.rows) == 1 and (candidates == readings or table.layout.header_line is None):
        return candidates
    if len(readings) == 1 and not unknown:
        table.note(f"Of the {len(candidates)} columns of numbers, {quoted(block.label(readings[0]))} was read.")
        return readings
    choices = _choices(block, candidates)
    if len(readings + unknown) > 1:
        choices[EVERY_COLUMN] = "All the columns of readings, row by row"
    listed = ", ".join(quoted(block.label(column)) for column in candidates[:12])
    raise FileError(f"Several columns hold numbers: {listed}. Choose the column to read.", None, "column", choices)


def _is_bookkeeping(block: Block, column: int) -> bool:
    role = block.role(column)
    cells = [re.sub(r"\.0?$", "", cell) for row in block.rows[:SAMPLE_ROWS] if (cell := row.cell(column))]
    if role == "index":
        return all(cell.isdigit() or not is_number(cell) for cell in cells)
    if role or len(cells) < 2 or len(block.numeric) == 1:
        return role == "time"
    return any(cells == [str(start + i) for i in range(len(cells))] for start in (0, 1))


def _check_no_rival(block: Block, column: int) -> None:
    """A column headed as readings but full of text must not make way for, say, the room's temperature."""
    rivals = [c for c in range(len(block.headings)) if c not in block.numeric and block.role(c) == "reading"]
    if rivals and block.role(column) != "reading":
        message = f"{quoted(block.label(rivals[0]))} does not hold numbers. Correct it, or choose another column."
        raise FileError(message, None, "column", _choices(block, [column]))


def _choices(block: Block, columns: list[int]) -> dict[str, str]:
    texts = [head.text for head in block.headings]
    return {
        texts[c] if texts[c] and texts.count(texts[c]) == 1 else str(c + 1): (
            f"{block.label(c)}: {'; '.join(row.cell(c) for row in block.rows[:3])}"
        )
        for c in columns
    }


def _named_column(block: Block, wanted: str) -> int:
    """By its heading, with or without the unit, or else by its number or its letter."""
    key = fold(wanted)
    numbered = list(enumerate(block.headings))
    matches = (
        [c for c, head in numbered if head.text == wanted]
        or [c for c, head in numbered if key in (fold(head.text), head.name)]
        or [c for c, _ in numbered if key in (str(c + 1), f"column {c + 1}", chr(ord("a") + c))]
    )
    if len(matches) == 1:
        return matches[0]
    listed = ", ".join(quoted(block.label(column)) for column in block.numeric[:12])
    problem = "Several columns are called" if matches else "No column is called"
    message = f"{problem} {quoted(wanted)}. Give a heading or a column's number. Those with numbers are: {listed}."
    raise FileError(message, None, "column", _choices(block, matches or block.numeric))


def _stacked(block: Block, columns: list[int]) -> Block:
    """Several columns as one, row by row, each cell with its column's unit beside it."""
    rows = [
        Row(row.line, [row.cell(column), block.headings[column].unit or _unit_of_row(row) or ""])
        for row in block.rows
        for column in columns
        if not is_blank(row.cell(column))
    ]
    return Block([Heading("the readings", "", None), Heading("unit", "unit", None)], ["", ""], rows, [], [0])


def _unit_of_row(row: Row) -> str | None:
    """From a label such as "Reading [mm]"."""
    return None if is_number(row.filled[0]) else heading(row.filled[0]).unit


def _suspect_mixture(table: Table, block: Block, column: int) -> None:
    """A logger's channels, a balance's "unstable" or a second nominal value, among what should be one series."""
    for other, head in enumerate(block.headings):
        role = block.role(other)
        if other == column or role in ("time", "ambient") or head.name in UNIT_HEADINGS:
            continue
        kinds = [kind for kind in dict.fromkeys(row.cell(other) for row in block.rows[:SAMPLE_ROWS]) if kind]
        labels = role in ("nominal", "index") if other in block.numeric else any(map(_is_label, kinds))
        if labels and 1 < len(kinds) < sum(bool(row.cell(other)) for row in block.rows[:SAMPLE_ROWS]):
            listed = ", ".join(map(quoted, kinds[:4])) + (", …" if len(kinds) > 4 else "")
            table.note(f"The rows differ in {quoted(block.label(other))} ({listed}), but were read as one series.")


def _is_label(cell: str) -> bool:
    return cell[0].isalpha() and not known_unit(cell)


def _compare_mean(table: Table, block: Block, column: int, values: list[float], mark: str) -> None:
    mean = math.fsum(values) / len(values)
    for row in block.summaries:
        if re.match(r"(mean|average|srednia)( value)?:?$", fold(row.filled[0])) and is_number(cell := row.cell(column)):
            try:
                stated = quantity(cell, mark)
            except ValueError:
                continue
            if abs(stated.value - mean) > max(0.51 * stated.step, 1e-9 * abs(mean)):
                table.note(f"Line {row.line} gives the mean as {cell}, but the readings give {mean:.10g}.")


def _suspect_total(table: Table, block: Block, values: list[float], lines: list[int]) -> None:
    """A mean or a sum typed below the readings without a label."""
    if len(values) < 4:
        return
    gaps = [i for i in range(1, len(lines)) if lines[i] > lines[i - 1] + 1]
    unnumbered = [i for i in range(max(len(values) - 4, 3), len(values)) if _lacks_lead(block, lines[i])]
    for position in [*unnumbered[:1], *(gap for gap in gaps[-1:] if gap >= max(len(values) - 3, 3))]:
        earlier, value = values[:position], values[position]
        total = math.fsum(earlier)
        close = abs(value - total / position) < 0.02 * (max(earlier) - min(earlier))
        # Beside an empty row, a value that repeats an earlier reading is most likely one more reading.
        if position in unnumbered or math.isclose(value, total) or (close and value not in earlier):
            table.note(f"Line {lines[position]} stands apart and may be a total. It was counted as a reading.")


def _lacks_lead(block: Block, line: int) -> bool:
    lead = block.rows[0].cells.index(block.rows[0].filled[0])
    return any(row.line == line and not row.cell(lead) for row in block.rows[-10:])
