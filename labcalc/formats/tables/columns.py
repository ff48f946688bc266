"""One column of a block as numbers, each with its unit."""

from typing import NamedTuple

from labcalc.engine.units.unit import convert
from labcalc.formats.options import quoted
from labcalc.formats.tables.headings import check_letter_case, known_unit, shouted_mega, unit_cell
from labcalc.formats.tables.numbers import CellValue, is_blank, is_number, quantity, without_footnote
from labcalc.formats.tables.sheet import FileRow, WorkbookCell, listed_lines
from labcalc.formats.tables.step import ImportStep

MINUS_SIGNS = {"-", "−", "–"}


class ColumnReader:
    """Reads a column's cells with the sign and the unit that stand beside them or above them."""

    def __init__(self, step: ImportStep, column: int, decimal_mark: str) -> None:
        self.step, self.column, self.decimal_mark = step, column, decimal_mark
        self.label = quoted(step.block.label(column))
        self.heading_unit = step.block.headings[column].unit
        self._unit_column = _unit_column(step, column)
        self._sign_column = column - 1 if column - 1 in step.columns_for("sign") else None
        role = step.kind.roles.get(step.roles[column])
        self._is_limit = bool(role and role.is_limit)
        self._known: dict[tuple[str, str], CellValue] = {}  # a logger repeats a few values many times
        if doubt := shouted_mega(step.block.headings[column]):
            step.warn(doubt)

    def unit(self, row: FileRow) -> str | None:
        """For a number that has none in its own cell."""
        cell = row.cell(self._unit_column)
        return unit_cell(cell or getattr(cell, "merged_with", "")) or self.heading_unit

    def read(self, row: FileRow) -> CellValue | None:
        """None for an empty cell. Raises ValueError with a sentence."""
        cell = row.cell(self.column)
        if is_blank(cell):
            return None
        key = cell, row.cell(self._unit_column)
        if isinstance(cell, WorkbookCell) or key not in self._known:
            try:
                found = quantity(self._unmarked(row, cell), self.decimal_mark)
            except ValueError as error:
                raise ValueError(f"{quoted(cell)} in {self.label} {error}.") from None
            unit = known_unit(found.unit) or found.unit if found.unit else self.unit(row)
            self._known[key] = found._replace(unit=unit)
        found = self._known[key]
        return found._replace(value=-abs(found.value)) if row.cell(self._sign_column) in MINUS_SIGNS else found

    def _unmarked(self, row: FileRow, cell: str) -> str:
        """A mark may say that the reading is not valid, so it counts only with the footnote that explains it."""
        if self._is_limit and cell.startswith(("±", "+/-")):
            cell = cell.removeprefix("±").removeprefix("+/-").lstrip()
        text, mark = without_footnote(cell)
        block = self.step.block
        for other in block.body[-20:] + block.below[:20] if mark else ():
            if other.filled[0].startswith(mark):
                self.step.warn(f"{quoted(cell)} on line {row.line} was used. Its footnote: {quoted(other.filled[0])}")
                return text
        return cell


def _unit_column(step: ImportStep, column: int) -> int | None:
    """The nearest column of units to the right, or else to the left."""
    block, units = step.block, step.columns_for("unit")
    if column + 1 in units or block.headings[column].unit or block.subject(column) in ("index", "time", "ambient"):
        return column + 1 if column + 1 in units else None
    headed = [c for c in units if block.headings[c].text]
    return next((c for c in headed if c > column), headed[-1] if headed else None)


class NumberOnLine(NamedTuple):
    line: int
    number: CellValue


def in_one_unit(
    step: ImportStep, label: str, stated: str | None, found: list[NumberOnLine]
) -> tuple[list[float], str | None]:
    """The values in the heading's unit if any of them has it, and otherwise in that of the first."""
    lines: dict[str | None, int] = {}  # where each unit first stands
    for line, number in found:
        lines.setdefault(number.unit, line)
    target = _common_unit(step, label, stated, lines)
    values = [_converted(step, line, number, target) for line, number in found]
    if others := [unit for unit in lines if unit and unit != target]:
        where = listed_lines([lines[unit] for unit in others])
        step.note(f"Values in {', '.join(others)} in {quoted(label)}, as on {where}, were converted to {target}.")
    return values, target


def _common_unit(step: ImportStep, label: str, stated: str | None, lines: dict[str | None, int]) -> str | None:
    units = {unit: line for unit, line in lines.items() if unit}
    check_letter_case(units)
    target = stated if stated in units else next(iter(units), stated)
    for unit, line in units.items():
        if unit != stated and not known_unit(unit) and (len(lines) > 1 or stated or not unit.isalpha()):
            message = f"A number in {quoted(label)} is followed by {quoted(unit)}, which is not a known unit."
            raise step.options.bad_line(f"{message} Correct it, or leave the line out.", line)
    if None in lines and units:
        if len(units) > 1:
            message = f"This number in {quoted(label)} has no unit, and the others have several. Give its unit."
            raise step.options.bad_line(message, lines[None])
        step.note(f"Numbers without a unit in {quoted(label)}, as on line {lines[None]}, were taken to be in {target}.")
    return target


def _converted(step: ImportStep, line: int, number: CellValue, target: str | None) -> float:
    if number.unit is None or target is None or number.unit == target:
        return number.value
    try:
        return float(f"{convert(number.value, number.unit, target, difference=False):.15g}")
    except ValueError:
        message = f"A value in {quoted(number.unit)} stands among values in {quoted(target)}. Correct its unit."
        raise step.options.bad_line(message, line) from None


def check_labels(step: ImportStep, used: list[int]) -> None:
    """A word where the other rows have their number marks a row of another kind, such as a result or a condition."""
    lead = min([*step.block.numeric, *used])
    if lead in used or step.roles[lead]:
        return
    for row in step.block.rows:
        if (
            row.cell(lead)[:1].isalpha()
            and any(row.cell(c) for c in used)
            and row.line not in step.options.lines_to_use
        ):
            message = f"The row labelled {quoted(row.cell(lead))} does not look like the others."
            raise step.options.bad_line(f"{message} Number it like them, or leave the line out.", row.line)


def warn_if_unused(step: ImportStep, column: int) -> None:
    """For a column whose numbers are not read. It is no news to a person who chose the roles."""
    block = step.block
    lines = [row.line for row in block.rows if is_number(row.cell(column))]
    if lines and not (step.has_saved_roles or step.options.roles):
        text = block.headings[column].text
        what = f"The column {quoted(text)}" if text else f"Column {column + 1}, which has no heading,"
        step.warn(f"{what} holds numbers that were not used ({listed_lines(lines)}).")
