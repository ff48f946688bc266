"""The one reader of numbers, for fields and files alike.

Only a lone mark before three digits, as in 1,234, needs more than its own text to be understood.
"""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
OTHER_MARK = {".": ",", ",": "."}
_PLAIN = str.maketrans(dict.fromkeys("\u00a0\u2007\u2009\u202f\t", " ") | dict.fromkeys("−–‒‐‑—", "-"))
_SIMPLE = re.compile(r"-?[0-9]+\.(?:[0-9]{1,2}|[0-9]{4,})")
_BARE_POWER = re.compile(r"^([-+]?)(?=10[\^⁻])")
_NUMBER = re.compile(
    r"""(?P<sign>[-+]?)\ ?
    (?P<digits>
        (?:[1-9]\d{0,2}(?:[ '’]\d{3})+(?!\d) | \d+ | (?=[.,]\d))
        (?:[.,](?:\d{3}\ )+\d{1,4}(?![\d/^⁻⁰¹²³⁴-⁹])        # the 1 of "0.125 1/K" is no digit group
          | (?:[.,]\d+)+ | [.,])?
    )
    (?:\ ?[eE](?P<e>[-+]?\d+) | (?:D|d(?=.\d\d))(?P<d>[-+]\d+)      # Fortran's 1.5D+03; 5d-1 is five a day
      | \ ?[×x·⋅∙*]\ ?10(?:\ ?(?:\^|\*\*)\ ?\(?(?P<power>[-+]?\d+)\)? | (?P<raised>[⁻⁺]?[⁰¹²³⁴-⁹]+) | (?P<flat>-\d+))
    )?""",
    re.VERBOSE | re.ASCII,
)
_THOUSANDS = {mark: re.compile(rf"[1-9][0-9]{{0,2}}(?:\{mark}[0-9]{{3}})+") for mark in ".,"}
_SECOND_NUMBER = re.compile(r"[-+.,]|(?!1 ?/|1$|10[\^⁻]|1[eE]-)\d")


class WrittenNumber(NamedTuple):
    """A number as it was written, before its decimal mark is settled."""

    digits: str
    negative: bool
    exponent: str
    unit: str | None  # whatever follows the number; not checked
    mark: str | None  # the decimal mark that it proves
    doubt: str | None  # the mark in it that could also group thousands

    def value(self, decimal_mark: str) -> float:
        mark = self.mark or decimal_mark
        plain = self.digits.replace(OTHER_MARK[mark], "").replace(mark, ".")
        return float(f"{'-' if self.negative else ''}{plain}e{self.exponent or 0}")

    def finite(self) -> float:
        """The value of a number whose mark is settled. Raises ValueError if no float holds it."""
        value = self.value(".")
        if not math.isfinite(value) or (value == 0 and self.digits.strip("0.,")):
            raise ValueError(
                f"“{self.digits[:40]}e{self.exponent[:10]}” is too {'large' if value else 'small'} a number"
            )
        return value

    def last_place(self, decimal_mark: str) -> int:
        """The power of ten of the last digit written: −2 for 1.50."""
        return int(self.exponent or 0) - len(self.digits.partition(self.mark or decimal_mark)[2])


def plain_signs(text: str) -> str:
    """With ordinary spaces and hyphens in place of typographic ones."""
    return text.translate(_PLAIN)


def read_number(text: str) -> WrittenNumber:
    """The number at the start of the text, and what follows it. Raises ValueError with the cause."""
    if _SIMPLE.fullmatch(text):  # as most readings are
        return WrittenNumber(text.removeprefix("-"), text[0] == "-", "", None, ".", None)
    clean = _BARE_POWER.sub(r"\g<1>1×", plain_signs(text).strip())
    found = _NUMBER.match(clean)
    if not found:
        raise ValueError(f"“{text[:40]}” is not a number" if clean else "the number is missing")
    rest = clean[found.end() :]
    digits = re.sub("[ '’]", "", found["digits"])
    exponent = next((found[name] for name in ("e", "d", "power", "raised", "flat") if found[name]), "")
    marks = [char for char in digits if char in ".,"]
    mark, doubt, whole = (marks[-1] if marks else None), None, True
    if mark and len(marks) == 1:
        if not exponent and _THOUSANDS[mark].fullmatch(found["digits"]):
            mark, doubt = None, mark
    elif mark and _THOUSANDS[mark].fullmatch(digits):
        mark = OTHER_MARK[mark]
    elif mark:
        whole = bool(_THOUSANDS[OTHER_MARK[mark]].fullmatch(digits.rpartition(mark)[0]))
    if not whole or _SECOND_NUMBER.match(rest.strip()) or rest == " 1":
        raise ValueError(f"“{text[:40]}” is not one number")
    return WrittenNumber(
        digits, found["sign"] == "-", exponent.translate(SUPERSCRIPTS), rest.strip() or None, mark, doubt
    )


class Ambiguous(ValueError):
    """A text that can be read in more than one way. `ways` has what each means, and a text that says only that."""

    def __init__(self, text: str, ways: Iterable[tuple[str, str]]) -> None:
        self.ways = list(ways)
        spelled = ", or ".join(f"“{written}” if {meaning}" for meaning, written in self.ways)
        super().__init__(f"“{text.strip()[:60]}” can be read in two ways. Write {spelled}")


def either_mark(text: str, number: WrittenNumber) -> list[tuple[str, str]]:
    """The text of a number whose comma is in doubt, with no comma: as thousands, and as a decimal fraction."""
    whole, rest = number.digits.split(",")
    return [
        ("the comma groups thousands", text.replace(number.digits, whole + rest, 1)),
        ("the comma is a decimal mark", text.replace(number.digits, f"{whole}.{rest}".rstrip("0").rstrip("."), 1)),
    ]


def read_unambiguous(text: str, decimal_mark: str) -> WrittenNumber:
    """As read_number, after any ±. A comma before three digits is refused unless it is the decimal mark in use."""
    number = read_number(plain_signs(text).strip().removeprefix("±").strip())
    if number.doubt == "," != decimal_mark:
        raise Ambiguous(text, either_mark(text.strip(), number))
    return number._replace(mark=number.mark or number.doubt or ".", doubt=None)


@lru_cache(maxsize=1024)
def parse_quantity(text: str) -> tuple[float, str | None]:
    """A number and the unit after it, which is not checked. A lone comma is a decimal mark."""
    number = read_unambiguous(text, ",")
    return number.finite(), number.unit


def parse_number(text: str) -> float:
    value, unit = parse_quantity(text)
    if unit:
        raise ValueError(f"“{text[:40]}” is not a plain number")
    return value
