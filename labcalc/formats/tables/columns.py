"""One column of a block as numbers in one unit."""

from typing import NamedTuple

from labcalc.engine.units.unit import convert
from labcalc.formats.options import quoted
from labcalc.formats.tables.block import Block
from labcalc.formats.tables.headings import check_letter_case, known_unit, shouted_mega, unit_cell
from labcalc.formats.tables.numbers import CellValue, is_blank, quantity, written
from labcalc.formats.tables.table import Row, Stored, Table, listed_lines

UNIT_HEADINGS = ("unit", "units", "jednostka", "jednostka miary", "jedn.", "jedn", "j.m.", "jm", "uom")
_MINUS_SIGNS = {"-", "−", "–"}


class Series(NamedTuple):
    values: list[float | None]  # one for each of the block's rows
    unit: str | None
    units: list[str | None]  # of each value, if they are kept as written


def read_column(
    table: Table, block: Block, column: int, decimal_mark: str, like: int | None = None, *, as_written: bool = False
) -> Series:
    """A number with no unit from anywhere else takes the one that its row has in the column `like`."""
    sign_column = _sign_column(table, block, column)
    unit_column = _unit_column(block, column)
    stated = block.headings[column].unit
    if doubt := shouted_mega(block.headings[column]):
        table.note(doubt)
    found: list[CellValue | None] = []
    first_lines: dict[str | None, int] = {}
    known: dict[tuple[str, str], CellValue | None] = {}  # a logger repeats a few values many times
    for row in block.rows:
        cell, unit = row.cell(column), row.cell(unit_column)
        if like is not None and not (unit or stated):
            unit = unit_in(row.cell(like))
        key = cell, unit
        if type(cell) is not str or key not in known:
            known[key] = entry = _entry(table, row, cell, unit_cell(unit) or stated, block.label(column), decimal_mark)
            if entry:
                first_lines.setdefault(entry.unit, row.line)
        entry = known[key]
        negated = sign_column is not None and row.cell(sign_column) in _MINUS_SIGNS
        found.append(entry._replace(value=-abs(entry.value)) if entry and negated else entry)
    target = _common_unit(table, block.label(column), stated, first_lines)
    values = [entry and _converted(table, row, entry, target) for row, entry in zip(block.rows, found, strict=True)]
    if as_written:
        units = [entry and (entry.unit or target) for entry in found]
        return Series([entry and entry.value for entry in found], target, units)
    if others := [unit for unit in first_lines if unit and unit != target]:
        where, label = listed_lines([first_lines[unit] for unit in others]), quoted(block.label(column))
        table.note(f"Values in {', '.join(others)} in {label}, as on {where}, were converted to {target}.")
    return Series(values, target, [])


def unit_in(cell: str) -> str:
    number = cell if isinstance(cell, Stored) else written(cell)
    return (number.unit if number is not None else None) or ""


def _sign_column(table: Table, block: Block, column: int) -> int | None:
    """A balance prints the sign well apart from the digits."""
    if not column or block.headings[column - 1].name not in ("", "sign", "znak", "+/-"):
        return None
    signs = {row.cell(column - 1) for row in block.rows}
    if not (signs & _MINUS_SIGNS and signs <= {"", "+", *_MINUS_SIGNS}):
        return None
    if "+" not in signs and not block.headings[column - 1].text:
        taken = table.layout.separator == "space"
        table.note(
            f"The dashes before {quoted(block.label(column))} were {'' if taken else 'not '}read as minus signs."
        )
        return column - 1 if taken else None
    return column - 1


def _unit_column(block: Block, column: int) -> int | None:
    """The nearest column of units to the right, or else to the left."""
    right = column + 1
    if right < len(block.headings) and not block.headings[right].text:
        cells = [row.cell(right) for row in block.rows[:50] if row.cell(column)]
        if cells and all(map(known_unit, cells)):
            return right
    headed = [c for c, heading in enumerate(block.headings) if heading.name in UNIT_HEADINGS]
    if block.headings[column].unit or block.role(column) in ("index", "time", "ambient"):
        return right if right in headed else None
    return next((c for c in headed if c > column), headed[-1] if headed else None)


def _entry(table: Table, row: Row, cell: str, unit: str | None, label: str, decimal_mark: str) -> CellValue | None:
    if is_blank(cell):
        return None
    try:
        found = quantity(cell, decimal_mark)
    except ValueError as error:
        message = f"{quoted(cell)} in {quoted(label)} {error}. Correct it, or leave the line out."
        raise table.options.bad_line(message, row.line) from None
    return found._replace(unit=known_unit(found.unit) or found.unit) if found.unit else found._replace(unit=unit)


def _common_unit(table: Table, label: str, stated: str | None, lines: dict[str | None, int]) -> str | None:
    units = {unit: line for unit, line in lines.items() if unit}
    check_letter_case(units)
    target = stated if stated in units else next(iter(units), stated)
    for unit, line in units.items():
        if unit != stated and not known_unit(unit) and (len(lines) > 1 or stated or not unit.isalpha()):
            message = f"A number in {quoted(label)} is followed by {quoted(unit)}, which is not a known unit."
            raise table.options.bad_line(f"{message} Correct it, or leave the line out.", line)
    if None in lines and units:
        if len(units) > 1:
            message = f"This number in {quoted(label)} has no unit, and the others have several. Give its unit."
            raise table.options.bad_line(message, lines[None])
        table.note(
            f"Numbers without a unit in {quoted(label)}, as on line {lines[None]}, were taken to be in {target}."
        )
    return target


def _converted(table: Table, row: Row, entry: CellValue, target: str | None) -> float:
    if entry.unit is None or target is None or entry.unit == target:
        return entry.value
    try:
        return float(f"{convert(entry.value, entry.unit, target, difference=False):.15g}")
    except ValueError:
        message = f"A value in {quoted(entry.unit)} stands among values in {quoted(target)}. Correct its unit."
        raise table.options.bad_line(message, row.line) from None


def check_labels(table: Table, block: Block, used: list[int]) -> None:
    """A word where the other rows have their number marks a row of another kind, such as a result or a condition."""
    lead = min([*block.numeric, *used])
    if lead in used or lead > min(used):
        return
    for row in block.rows:
        if row.cell(lead)[:1].isalpha() and any(row.cell(column) for column in used):
            message = f"The row labelled {quoted(row.cell(lead))} does not look like the others."
            raise table.options.bad_line(f"{message} Number it like them, or leave the line out.", row.line)
