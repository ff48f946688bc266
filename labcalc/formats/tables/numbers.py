"""Numbers in a table's cells, and what stands in their place when a measurement fails."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from labcalc.engine.units.numbers import WrittenNumber, plain_signs, read_number
from labcalc.formats.tables.headings import known_unit
from labcalc.formats.tables.sheet import NumeralHeading, WorkbookCell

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
# A raised digit straight after a number is a footnote, unless the number is 10.
_FOOTNOTE = re.compile(
    r"(?<=\S) ?(\^?[*†‡§]{1,3}\)?|\[\^?\w\]|\^?\([a-z]\)|(?<= )[a-f]\)|⁽?[¹²³⁴-⁹]⁾|[ᵃᵇᶜᵈ]⁾?|(?<=\d)(?<!\b10)[¹²³⁴-⁹])$"
)
_SURELY_A_NUMBER = re.compile(r"[-+]?[0-9]{1,20}([.,][0-9]{1,20})?([eE][-+]?[0-9]{1,3})?").fullmatch  # for speed
_LONGEST = 100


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
    if type(cell) is str and _SURELY_A_NUMBER(cell):
        return True
    if isinstance(cell, WorkbookCell):
        return cell.number is not None
    if isinstance(cell, NumeralHeading) or cell[:1].isalpha() or not (found := written(cell)):
        return False
    # "2 gauge blocks" and "3rd run" are text.
    return not (found.unit and re.search(r"[^\W\d]{5}|^(st|nd|rd|th|σ)\b", found.unit) and not known_unit(found.unit))


def is_value(cell: str) -> bool:
    """A number, or what stands where one should be: such a cell must not pass for a heading or a remark."""
    if isinstance(cell, WorkbookCell):
        return not is_moment(cell) and bool(cell)
    if _SURELY_A_NUMBER(cell):
        return True
    if is_number(cell) or _OVERLOAD.fullmatch(plain_signs(cell)) or _FAILED.fullmatch(cell):
        return True
    return cell[:1].isdigit() and not isinstance(cell, NumeralHeading) and is_number(without_footnote(cell)[0])


def with_its_zeros(number: CellValue) -> str:
    """With a decimal point and as many places as were written: 20.010."""
    exact = Decimal(repr(number.value)).normalize()
    places = max(-Decimal(repr(number.step or 1)).adjusted(), -int(exact.as_tuple().exponent), 0)
    return f"{exact:.{places}f}" if places < 16 and abs(exact) < 10**15 else repr(number.value)


def without_footnote(cell: str) -> tuple[str, str]:
    """The cell's text, and the footnote mark that was taken off its end."""
    found = _FOOTNOTE.search(cell) if len(cell) <= _LONGEST else None
    return (cell[: found.start()], found[1]) if found and not re.search("[A-Zg-z]", found[1]) else (cell, "")


def is_moment(cell: str) -> bool:
    return bool(_MOMENT.fullmatch(cell)) and written(cell) is None


def is_blank(cell: str) -> bool:
    """Empty, or a dash that says so."""
    return not plain_signs(cell).strip("- ")


def quantity(cell: str, decimal_mark: str) -> CellValue:
    """Raises ValueError with words that follow the cell's text in a message."""
    if isinstance(cell, WorkbookCell):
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
