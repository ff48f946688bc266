"""One cell: from typed text to a value of the budget document, and back.

`marks` holds the decimal marks that the person is known to use, the lab's own first. It matters only for a number
such as 1,234, which is never guessed.
"""

import re
from contextlib import suppress
from decimal import Decimal
from typing import Any

from labcalc.engine.units.numbers import parse_quantity, read_number
from labcalc.engine.units.unit import UnitError, convert, parse_unit
from labcalc.formats.options import quoted

Number = int | float

SIZES = {"u", "U", "half_width", "step", "range", "plus", "d", "e", "pooled_s", "amplitude"}
FRACTIONS = {"of_reading", "of_range"}
AMOUNTS = SIZES | FRACTIONS | {"low", "high", "lower", "upper", "mean"}
AMOUNTS |= {"time_constant", "natural_frequency", "after", "frequency"}
PERCENTAGES = {"p", "reliability", "in_tolerance"}
NUMBERS = {"value", "k", "r", "beta", "class", "damping", "digits", "guard_band", "dof", "pooled_dof"}
NUMBERS |= {"trials", "seed", "format", "id", "index", "n", "degree", "origin"}
FLAGS = {"differential", "between_series", "from_standard", "through_zero"}
NOT_TEXT = {"mode"} | AMOUNTS | PERCENTAGES | NUMBERS | FLAGS
PROSE = {"title", "description", "note", "reason", "label"}

_WORDS = {"trials": ("adaptive",), "guard_band": ("rss", "managed")}  # that may stand in place of a number
_WHOLE = re.compile(r"[-+]?[0-9]{1,20}")


class Doubt(ValueError):
    """A number that reads two ways, until the person says that `mark` is a decimal mark."""

    def __init__(self, whole: str, mark: str, rest: str) -> None:
        self.mark, name = mark, "comma" if mark == "," else "point"
        self.answer = f"The {name} is my decimal mark"
        super().__init__(
            f"Is the {name} in “{whole}{mark}{rest}” a decimal mark? If it groups thousands, write {whole}{rest}."
        )


def doubtful(text: str, marks: str = "") -> re.Match[str] | None:
    """The digits before the mark, the mark and the three digits after it, if it may group thousands."""
    with suppress(ValueError):
        number = read_number(text.strip().removeprefix("±"))
        if number.doubt and number.doubt not in marks:
            return re.fullmatch(r"(\d+)([.,])(\d+)", number.digits)
    return None


def quantity(text: str, marks: str, *, plus_minus: bool = False) -> tuple[Number, str | None]:
    """A number and its unit, if it has one. Raises ValueError with a sentence for the person."""
    text = text.strip()
    if _WHOLE.fullmatch(text):
        return int(text), None
    if "±" in text[1 if plus_minus else 0 :]:
        raise ValueError(f"{quoted(text)} must be one number here, without ±.")
    number, unit = parse_quantity(text)
    parse_unit(unit)
    if found := doubtful(text, marks):
        raise Doubt(*found.groups())
    return number, unit and proper_unit(unit)


def proper_unit(typed: str) -> str:
    """With the signs that a keyboard lacks: um is µm, kohm is kΩ and degC is °C. All else stays as it was typed."""

    def sign(word: re.Match[str]) -> str:
        symbol = parse_unit(word[0]).symbol
        return symbol if symbol and not symbol.isascii() else word[0]

    with suppress(UnitError):
        proper = re.sub(r"(?<![^ */(·])[A-Za-z]+", sign, typed)
        if parse_unit(proper) == parse_unit(typed):
            return proper
    return typed


def in_unit(number: Number, unit: str | None, target: str) -> Number:
    """A value or a reading that was typed with a unit, in its input's unit."""
    if unit is None or unit == target:
        return number
    source, own = parse_unit(unit), parse_unit(target)
    if source.is_temperature and own.is_temperature and source.scale != own.scale:
        raise ValueError(f"A value in {unit} could be a temperature or a difference. State it in {target}.")
    return convert(number, source, own, difference=True)


def is_amount(field: str, text: str) -> bool:
    """A triangle's mode is one, and that of rounding is a word."""
    return field in AMOUNTS or (field == "mode" and not text.isalpha())


def read(field: str, typed: Any, marks: str) -> Any:
    """The field's value in the document; None leaves the field out."""
    if field in FLAGS:
        return typed is True or None
    if not (text := typed.strip()):
        return None
    if field in PROSE:
        return typed
    if is_amount(field, text):
        return _amount(field, text, marks)
    if field in PERCENTAGES:
        return _percentage(field, text, marks)
    if field not in NUMBERS:
        return proper_unit(text) if field in ("unit", "x_unit", "y_unit") else text
    if text.lower() in _WORDS.get(field, ()):
        return text.lower()
    if field == "dof" and text.lower() in ("∞", "inf", "infinite", "infinity"):
        return None
    number, unit = quantity(text, marks)
    if unit and (field, unit) != ("class", "%"):
        raise ValueError(f"{quoted(text)} must be a plain number here, with no unit.")
    return number


def _amount(field: str, text: str, marks: str) -> Number | str:
    number, unit = quantity(text, marks, plus_minus=field in SIZES | FRACTIONS)
    if field in FRACTIONS and number and not unit:
        raise ValueError(f"Say what {quoted(text)} is: write {text} % or {text} ppm.")
    return f"{show_number(number, '.').removesuffix('.0')} {unit}" if unit else number


def _percentage(field: str, text: str, marks: str) -> Number:
    number, unit = quantity(text, ".,")  # no percentage runs into thousands
    if unit not in (None, "%") or (unit is None and field == "reliability" and number >= 1):
        raise ValueError(f"{quoted(text)} must be a percentage, such as {25 if field == 'reliability' else 95} %.")
    return float(Decimal(repr(number)).scaleb(-2)) if unit or number > 1 else number


def show(field: str, value: Any, mark: str) -> str | bool:
    if field in FLAGS:
        return bool(value)
    if value is None:
        return ""
    if isinstance(value, str):
        if not is_amount(field, value):
            return value
        if mark == "." and doubtful(value, mark):  # rewriting it would answer the question about its comma
            return value
        number, unit = parse_quantity(value)
        return f"{show_number(number, '.').removesuffix('.0').replace('.', mark)} {unit or ''}".strip()
    if field in PERCENTAGES:
        return f"{Decimal(repr(value)).scaleb(2):f} %".replace(".", mark)
    return show_number(value, mark).removesuffix(f"{mark}0")


def show_number(number: Number, mark: str) -> str:
    """The shortest text that reads back as the same number."""
    text = repr(number)
    if "e" in text:
        text = f"{Decimal(text):f}" if 1e-5 <= abs(number) < 1 else re.sub(r"e\+?(-?)0*", r"e\1", text)
    return text.replace(".", mark)
