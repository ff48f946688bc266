"""Numbers as people and instruments write them. Only 1,234 and 1.234 need the rest of the file to be understood."""

import math
import re
from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import NamedTuple

from labcalc.engine.quantities import SUPERSCRIPTS
from labcalc.formats.options import FileError, quoted
from labcalc.formats.tables.table import Row, Stored, Table

_MINUS = str.maketrans("−–‒‐‑—", "------")
_POWER = r"10(?: ?(?:\^|\*\*) ?\(?(?P<power>[-+]?[0-9]+)\)?|(?P<raised>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)|(?P<flat>-[0-9]+))"
_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?(?P<digits>(?:[0-9]{1,3}(?:[ '’][0-9]{3})+|[0-9]*)"
    r"(?:[.,](?:[0-9]{3} )+[0-9]{1,4}|(?:[.,][0-9]+)+|\.(?=[eE]))?)"
    rf"(?: ?[eE](?P<e>[-+]?[0-9]+)|[dD](?P<d>[-+][0-9]+)| ?[x×·⋅∙*] ?{_POWER})?"
    r" ?(?P<unit>(?:[^\W\d⁰¹²³⁴⁵⁶⁷⁸⁹]|[%‰°℃℉′″/]|(?<= )1/)[^;,:=]{0,30})?"
)
_THOUSANDS = {mark: re.compile(rf"[1-9][0-9]{{0,2}}(?:\{mark}[0-9]{{3}})+") for mark in ".,"}
_OTHER = {".": ",", ",": "."}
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


class Written(NamedTuple):
    """A number before its decimal mark is known."""

    digits: str
    negative: bool
    exponent: str
    unit: str | None
    mark: str | None  # the decimal mark that it proves
    doubt: str | None  # the mark in it that could also group thousands

    def value(self, decimal_mark: str) -> float:
        mark = self.mark or decimal_mark
        plain = self.digits.replace(_OTHER[mark], "").replace(mark, ".")
        return float(f"{'-' if self.negative else ''}{plain}e{self.exponent or 0}")


class Quantity(NamedTuple):
    value: float
    unit: str | None
    step: float = 0.0  # of the last digit written


@lru_cache(maxsize=4096)
def written(text: str) -> Written | None:
    match = len(text) <= _LONGEST and _NUMBER.fullmatch(re.sub(r"^([-+]?)(?=10[\^⁻])", r"\g<1>1×", _signed(text)))
    if not match or not match["digits"].strip(".,"):
        return None
    digits = re.sub("[ '’]", "", match["digits"])
    exponent = next((match[name] for name in ("e", "d", "power", "raised", "flat") if match[name]), "")
    marks = [char for char in digits if char in ".,"]
    mark, doubt = (marks[-1] if marks else None), None
    if mark and len(marks) == 1:
        if not exponent and _THOUSANDS[mark].fullmatch(match["digits"]):
            mark, doubt = None, mark
    elif mark and _THOUSANDS[mark].fullmatch(digits):
        mark = _OTHER[mark]
    elif mark and not _THOUSANDS[_OTHER[mark]].fullmatch(digits.rpartition(mark)[0]):
        return None
    return Written(digits, match["sign"] == "-", exponent.translate(SUPERSCRIPTS), match["unit"], mark, doubt)


def _signed(text: str) -> str:
    return text if text.isascii() else text.translate(_MINUS)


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
    return is_number(cell) or bool(_OVERLOAD.fullmatch(_signed(cell)) or _FAILED.fullmatch(cell))


def is_moment(cell: str) -> bool:
    return bool(_MOMENT.fullmatch(cell)) and written(cell) is None


def is_blank(cell: str) -> bool:
    """Empty, or a dash that says so."""
    return not _signed(cell).strip("- ")


def quantity(cell: str, decimal_mark: str) -> Quantity:
    """Raises ValueError with words that follow the cell's text in a message."""
    if isinstance(cell, Stored):
        if cell.number is None:
            raise ValueError(cell.fault)
        found = quantity(str(cell), ".")._replace(value=cell.number, unit=cell.unit)
    elif number := written(cell):
        decimals = len(number.digits.partition(number.mark or decimal_mark)[2])
        found = Quantity(number.value(decimal_mark), number.unit, float(f"1e{int(number.exponent or 0) - decimals}"))
    elif _OVERLOAD.fullmatch(_signed(cell)):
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
    if _OTHER[mark] in doubts:
        line, cell = doubts[_OTHER[mark]]
        table.note(f"{quoted(cell)} on line {line} was read as {quantity(cell, mark).value:.15g}.")
    elif "," in doubts and not (proven or table.options.decimal_mark or table.layout.separator == "semicolon"):
        cell = doubts[","][1]
        table.note(f"The comma was read as a decimal mark: {quoted(cell)} is {quantity(cell, mark).value:.15g}.")
    table.layout.decimal_mark = mark if proven or doubts else None
    return mark


_Entry = tuple[int, str, Written]


def _numbers(rows: list[Row], column: int) -> list[_Entry]:
    """Each different number that a column holds as text, with the line where it first stands."""
    first = {cell: row.line for row in reversed(rows) if type(cell := row.cell(column)) is str}
    entries = ((line, cell, written(cell.lstrip("±+/ "))) for cell, line in first.items())
    return sorted((line, cell.lstrip("±+/ "), number) for line, cell, number in entries if number)


def _ask_if_unclear(
    table: Table, numbers: dict[int, list[_Entry]], proven: set[str], doubts: dict[str, tuple[int, str]], mark: str
) -> None:
    other = _OTHER[mark]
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
