"""The decimal mark that the rest of a table gives to 1,234 and 1.234."""

import math
from collections.abc import Callable, Collection, Iterable

from labcalc.engine.units.numbers import OTHER_MARK, WrittenNumber
from labcalc.formats.options import FileError, quoted
from labcalc.formats.tables.numbers import quantity, written
from labcalc.formats.tables.sheet import FileRow, WorkbookCell
from labcalc.formats.tables.step import ImportStep

_WITNESSES = 2_000  # rows of the other columns that are searched for a mark
_Found = tuple[int, str, WrittenNumber]  # a line, a cell and its number


def settle_decimal_mark(
    step: ImportStep, columns: Iterable[int], used: Collection[int], number_in: Callable[[str], str] = str
) -> str:
    """The mark by which 1,234 and 1.234 are read in the `used` columns. Asks where the file leaves a real doubt."""
    rows = step.block.rows
    numbers = {column: _numbers(rows, column, number_in) for column in used}
    found = [entry for column in numbers.values() for entry in column]
    proven = {number.mark for _, _, number in found if number.mark}
    doubts = {number.doubt: (line, cell) for line, cell, number in reversed(found) if number.doubt}
    # A column speaks for its own numbers first: sensitivities typed as 1.0 say nothing of 20,001 beside 20,0002.
    doubting = [column for column in numbers.values() if any(number.doubt for _, _, number in column)]
    witnesses = [{number.mark for _, _, number in column if number.mark} for column in doubting]
    if witnesses and all(witnesses):
        proven = set.union(*witnesses)
    if doubts and not proven:
        others = (
            entry
            for column in columns
            if column not in used
            for entry in _numbers(rows[:_WITNESSES], column, number_in)
        )
        proven = {number.mark for _, _, number in others if number.mark}
    mark = step.options.decimal_mark or next(iter(sorted(proven or doubts, reverse=True)), ".")
    if doubts and not step.options.decimal_mark:
        _ask_if_unclear(step, numbers, proven, doubts, mark)
    if OTHER_MARK[mark] in doubts:
        line, cell = doubts[OTHER_MARK[mark]]
        step.note(f"{quoted(cell)} on line {line} was read as {quantity(cell, mark).value:.15g}.")
    elif "," in doubts and not (proven or step.options.decimal_mark or step.sheet.separator == "semicolon"):
        cell = doubts[","][1]
        step.note(f"The comma was read as a decimal mark: {quoted(cell)} is {quantity(cell, mark).value:.15g}.")
    step.decimal_mark = mark if proven or doubts else None
    return mark


def _numbers(rows: list[FileRow], column: int, number_in: Callable[[str], str]) -> list[_Found]:
    """Each different number that a column holds as text, with the line where it first stands."""
    first = {cell: row.line for row in reversed(rows) if not isinstance(cell := row.cell(column), WorkbookCell)}
    texts = ((line, number_in(cell).lstrip("±+/ ")) for cell, line in first.items())
    return sorted((line, text, number) for line, text in texts if (number := written(text)))


def _ask_if_unclear(
    step: ImportStep, numbers: dict[int, list[_Found]], proven: set[str], doubts: dict[str, tuple[int, str]], mark: str
) -> None:
    other = OTHER_MARK[mark]
    if other in doubts:
        grouped = any(other in number.digits and number.mark == mark for c in numbers.values() for _, _, number in c)
        unclear = None if grouped and other not in proven else doubts[other]
    elif proven:
        unclear = doubts[mark] if other in proven else None
    elif step.sheet.separator == "comma":
        unclear = doubts.get(",")  # a spreadsheet that separates with commas quotes 1,234 for a thousand too
    elif (step.sheet.separator, mark) == ("semicolon", ","):
        unclear = None  # semicolons are what a spreadsheet uses when the comma is its decimal mark
    else:
        doubted = (
            _among_true_numbers(step, column, found) or _beside_hundreds(found) for column, found in numbers.items()
        )
        unclear = next(filter(None, doubted), None)
    if unclear:
        line, cell = unclear
        readings = {choice: f"{quantity(cell, choice).value:.15g}" for choice in (mark, other)}
        raise FileError(
            f"{quoted(cell)} can mean {' or '.join(readings.values())}. Say which decimal mark the file uses, "
            "or correct the number if it is mistyped.",
            line,
            "decimal_mark",
            {choice: f"{cell} is {value}" for choice, value in readings.items()},
        )


def _among_true_numbers(step: ImportStep, column: int, found: list[_Found]) -> tuple[int, str] | None:
    """Finds the text 1,500 among a workbook's numbers. They show no mark, so only their size can speak for 1.5."""
    sizes = [abs(x) for row in step.block.rows if (x := getattr(row.cell(column), "number", None))]
    least, most = min(sizes, default=math.inf), max(sizes, default=0)
    for line, cell, number in found:
        if number.doubt and not most / 10 < abs(number.value(number.doubt)) < least * 10:
            return line, cell
    return None


def _beside_hundreds(column: list[_Found]) -> tuple[int, str] | None:
    """Finds the 1,002 in 998, 1,002, 999: a number that fits the whole ones better as thousands."""
    whole = {len(number.digits.lstrip("0")) for _, _, number in column if number.digits.isdigit()}
    for line, cell, number in column:
        if number.doubt and 3 in whole and math.log10(abs(number.value(number.doubt))) < 1:
            return line, cell
    return None
