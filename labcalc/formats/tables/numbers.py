"""Numbers in a table's cells, and the decimal mark that the rest of the file gives to 1,234 and 1.234."""

import math
import re
from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import NamedTuple

from labcalc.engine.units.numbers import OTHER_MARK, WrittenNumber, plain_signs, read_number
from labcalc.formats.options import FileError, quoted
from labcalc.formats.tables.table import Row, Stored, Table

_UNIT = re.compile(r"(?:[^\W\d⁰¹²³⁴⁵⁶⁷⁸⁹]|[%‰°℃℉′″/]|1/)[^;,:=]{0,30}")
_OVERLOAD = re.compile(r"[-+]?(o\.?l\.?|0\.?l|ov(er)?[ _-]?(ld|load|range|flow|flw)?|ovf|under[ _-]?range|inf|∞)", re.I)
_FAILED = re.compile(
    r"#+|#[\w/]+[!?]?|nan|n/?a|null|none|err(or)?[ :]?\d+|err|brak|\?+|[-+]?infinity|"
    r"(?:[~≈<>≤≥±(*]|(?:ca|approx|about|ok|około)\.?) ?[-+]?[\d.,]+.{0,8}|[-+]?\d+[.,]\d*[^\d\s.,:/-]\S*|"
    r"\d+([.,]\d+)?-|(?=(?:\D*\d){4})[^\d\s]{1,2}\d*[.,]\d+",
    re.I,
)
_MOMENT = re.compile(r"(\d{1,4}([-./])\w{1,3}\2\d{2,4}|\d{1,2}:\d\d)([ T:.,+-].*|Z)?")
# SCPI instruments send 9.9E+37 for an overload and 9.91E+37 for "no reading".
_SCPI_OVERLOAD = 9e37
_LONGEST = 100
_WITNESSES = 2_000


class CellValue(NamedTuple):
    value: float
    unit: str | None
    step: float = 0.0  # of the last digit written


@lru_cache(maxsize=4096)
def written(text: str) -> WrittenNumber | None:
    """The cell's number, if it holds one and at most a unit. "1." is an item of a list."""
    try:
        number = read_number(text) if len(text) <= _LONGEST else None
    except ValueError:
        return None
    if number is None or (number.digits[-1] in ".," and not number.exponent):
        return None
    return number if _UNIT.fullmatch(number.unit or "m") else None


def is_number(cell: str) -> bool:
    if isinstance(cell, Stored):
        return cell.number is not None
    found = written(cell)
    # "2 gauge blocks" and "3rd run" are text.
    return found is not None and not re.search(r"[^\W\d]{5}|^(st|nd|rd|th)\b", found.unit or "")


def is_value(cell: str) -> bool:
    """A number, or what stands where one should be: such a cell must not pass for a heading or a remark."""
    if isinstance(cell, Stored):
        return not is_moment(cell) and bool(cell)
    return is_number(cell) or bool(_OVERLOAD.fullmatch(plain_signs(cell)) or _FAILED.fullmatch(cell))


def is_moment(cell: str) -> bool:
    return bool(_MOMENT.fullmatch(cell)) and written(cell) is None


def is_blank(cell: str) -> bool:
    """Empty, or a dash that says so."""
    return not plain_signs(cell).strip("- ")


def quantity(cell: str, decimal_mark: str) -> CellValue:
    """Raises ValueError with words that follow the cell's text in a message."""
    if isinstance(cell, Stored):
        if cell.number is None:
            raise ValueError(cell.fault)
        found = quantity(str(cell), ".")._replace(value=cell.number, unit=cell.unit)
    elif number := written(cell):
        found = CellValue(number.value(decimal_mark), number.unit, float(f"1e{number.last_place(decimal_mark)}"))
    elif _OVERLOAD.fullmatch(plain_signs(cell)):
        raise ValueError("is an overload, not a measured value")
    else:
        raise ValueError("is a date or a time, not a number" if is_moment(cell) else "is not a number")
    if abs(found.value) >= _SCPI_OVERLOAD:
        raise ValueError("is an instrument's code for an overload, not a measured value")
    return found


def settle_decimal_mark(table: Table, rows: list[Row], columns: Iterable[int], used: Collection[int]) -> str:
    """The mark by which 1,234 and 1.234 are read in the `used` columns. Asks where the file leaves a real doubt."""
    numbers = {column: _numbers(rows, column) for column in used}
    found = [entry for column in numbers.values() for entry in column]
    proven = {number.mark for _, _, number in found if number.mark}
    doubts = {number.doubt: (line, cell) for line, cell, number in reversed(found) if number.doubt}
    # A column speaks for its own numbers first: sensitivities typed as 1.0 say nothing of 20,001 beside 20,0002.
    doubting = [column for column in numbers.values() if any(number.doubt for _, _, number in column)]
    witnesses = [{number.mark for _, _, number in column if number.mark} for column in doubting]
    if witnesses and all(witnesses):
        proven = set.union(*witnesses)
    if doubts and not proven:
        others = (entry for column in columns if column not in used for entry in _numbers(rows[:_WITNESSES], column))
        proven = {number.mark for _, _, number in others if number.mark}
    mark = table.options.decimal_mark or next(iter(sorted(proven or doubts, reverse=True)), ".")
    if doubts and not table.options.decimal_mark:
        _ask_if_unclear(table, numbers, proven, doubts, mark)
    if OTHER_MARK[mark] in doubts:
        line, cell = doubts[OTHER_MARK[mark]]
        table.note(f"{quoted(cell)} on line {line} was read as {quantity(cell, mark).value:.15g}.")
    elif "," in doubts and not (proven or table.options.decimal_mark or table.layout.separator == "semicolon"):
        cell = doubts[","][1]
        table.note(f"The comma was read as a decimal mark: {quoted(cell)} is {quantity(cell, mark).value:.15g}.")
    table.layout.decimal_mark = mark if proven or doubts else None
    return mark


_Entry = tuple[int, str, WrittenNumber]


def _numbers(rows: list[Row], column: int) -> list[_Entry]:
    """Each different number that a column holds as text, with the line where it first stands."""
    first = {cell: row.line for row in reversed(rows) if type(cell := row.cell(column)) is str}
    entries = ((line, cell, written(cell.lstrip("±+/ "))) for cell, line in first.items())
    return sorted((line, cell.lstrip("±+/ "), number) for line, cell, number in entries if number)


def _ask_if_unclear(
    table: Table, numbers: dict[int, list[_Entry]], proven: set[str], doubts: dict[str, tuple[int, str]], mark: str
) -> None:
    other = OTHER_MARK[mark]
    if other in doubts:
        grouped = any(other in number.digits and number.mark == mark for c in numbers.values() for _, _, number in c)
        unclear = None if grouped and other not in proven else doubts[other]
    elif proven:
        unclear = doubts[mark] if other in proven else None
    elif table.layout.separator == "comma":
        unclear = doubts.get(",")  # a spreadsheet that separates with commas quotes 1,234 for a thousand too
    elif (table.layout.separator, mark) == ("semicolon", ","):
        unclear = None  # semicolons are what a spreadsheet uses when the comma is its decimal mark
    else:
        unclear = next(filter(None, map(_beside_hundreds, numbers.values())), None)
    if unclear:
        line, cell = unclear
        readings = {choice: f"{quantity(cell, choice).value:.15g}" for choice in (mark, other)}
        raise FileError(
            f"{quoted(cell)} can mean {' or '.join(readings.values())}. Say which decimal mark the file uses, "
            "or correct the number if it is a slip.",
            line,
            "decimal_mark",
            {choice: f"{cell} is {value}" for choice, value in readings.items()},
        )


def _beside_hundreds(column: list[_Entry]) -> tuple[int, str] | None:
    """Finds the 1,002 in 998, 1,002, 999: a number that fits the whole ones better as thousands."""
    whole = {len(number.digits.lstrip("0")) for _, _, number in column if number.digits.isdigit()}
    for line, cell, number in column:
        if number.doubt and 3 in whole and math.log10(abs(number.value(number.doubt))) < 1:
            return line, cell
    return None
