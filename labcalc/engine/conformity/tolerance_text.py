"""Reading a tolerance as a data sheet words it. Nothing here depends on the point at which it is applied."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from labcalc.engine.arithmetic import exact
from labcalc.engine.units.amount import is_ratio
from labcalc.engine.units.numbers import Ambiguous, plain_signs
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import NO_UNIT, Unit

Basis = Literal["reading", "range", "limit", "span", "digit"]

LONGEST = 200
_BASES: dict[Basis, str] = {
    "reading": r"(?:measured |indicated |nominal )?value|reading|rdg|rd|output|setting|indication|nominal|m\.?v|rel",
    "limit": r"upper (?:range )?limit|URL",
    "range": r"range|rng|f\.?s\.?[do]?|full[- ]?scale",
    "span": r"span",
}
_DIGITS = re.compile(r"(.*?[\d ])(?:digits?|dgts?|counts?|cts?|LSD|LSB)\.?", re.I)
_GREATER = r"greater|greatest|larger|largest|higher|bigger|more"
_SMALLER = r"smaller|smallest|less|lesser|least|lower"
_CHOICES = (
    rf"(?P<list>.+?),? ?\(?whichever is (?:the )?(?:(?P<greater>{_GREATER})|{_SMALLER})\)?\.?",
    rf"(?:the )?(?:(?P<greater>{_GREATER})|{_SMALLER}) of (?P<list>.+)",
    r"(?:(?P<greater>max)|min) ?\((?P<list>.+(?:;|, | or ).+)\)",
)
_PLUS = re.compile(r"(?<![\d.,][eE])\+|±")
_SIGNED_PAIR = re.compile(r"((?:[-+].+?)|0)(?: ?/ ?(?=[-+]|0(?![\d.,]))|[,;]? (?=[-+]))(.+)")


@dataclass(frozen=True)
class ToleranceTerm:
    text: str
    number: Decimal
    unit: Unit
    of: Basis | None = None


@dataclass(frozen=True)
class Size:
    """The greatest or the least of some sums of terms. Most have one sum."""

    sums: tuple[tuple[ToleranceTerm, ...], ...]
    greatest: bool = True


@dataclass(frozen=True)
class Tolerance:
    """`symmetric` and `deviations` lie about 0 or the nominal value. `bounds` are values of the result itself."""

    form: Literal["symmetric", "deviations", "bounds"]
    lower: Size | None
    upper: Size | None
    has_sign: bool = False  # written with ±


@lru_cache(maxsize=256)
def parse_tolerance(text: str, decimal_mark: str = ",") -> Tolerance | None:
    """None for "none". Raises ValueError with the cause: Ambiguous, if the text can be read in two ways."""
    text = " ".join(plain_signs(text).split())
    if len(text) > LONGEST:
        raise ValueError(f"a tolerance may have at most {LONGEST} characters")
    if text.lower() in ("", "none", "-"):
        return None
    text = re.sub(r"\+ ?/? ?-", "±", text)
    if re.search(_CHOICES[2], text, re.I) is None and (
        one := re.fullmatch(r"(?:(≤|<=?|max(?:imum|\.)?)|≥|>=?|min(?:imum|\.)?) ?(.+)", text, re.I)
    ):
        if not (one[1] and one[2].startswith("±")):
            limit = _size(one[2], decimal_mark)
            return Tolerance("bounds", None, limit) if one[1] else Tolerance("bounds", limit, None)
        text = one[2]
    if len(ends := re.split(r" (?:to|do) | ?(?:…|\.\.\.?) ?", text)) == 2:
        return Tolerance("bounds", *_pair(ends[0], ends[1], decimal_mark))
    if signed := _SIGNED_PAIR.fullmatch(_unbracketed(text)):
        return Tolerance("deviations", *_pair(signed[1], signed[2], decimal_mark))
    if text.startswith("+"):
        rest = text[1:].strip()
        raise Ambiguous(text, [("it holds either way", f"±{rest}"), ("it holds upwards only", f"+{rest}/0")])
    size = _size(text, decimal_mark)
    if any(term.number < 0 for terms in size.sums for term in terms):
        raise ValueError("a tolerance cannot be negative")
    return Tolerance("symmetric", size, size, text.startswith("±"))


def _unbracketed(text: str) -> str:
    text = text.strip().removeprefix("±").strip()
    inside = re.fullmatch(r"[(\[]((?:[^()]|\([^()]*\))*)[)\]]", text)
    return _unbracketed(inside[1]) if inside else text


def _pair(first: str, second: str, mark: str) -> tuple[Size, Size]:
    """Two limits. A unit after the second serves both."""
    a, b = _term(first, mark), _term(second, mark)
    if not a.unit.powers and not a.of:
        a = ToleranceTerm(f"{first} {b.unit}".strip(), a.number, b.unit, b.of)
    return Size(((a,),)), Size(((b,),))


def _size(text: str, mark: str) -> Size:
    text = _unbracketed(text)
    for pattern in _CHOICES:
        if found := re.fullmatch(pattern, text, re.I):
            parts = re.split(r",? (?:or|and) |; ?|, ", _unbracketed(found["list"]))
            if len(parts) < 2:
                raise ValueError("it needs two amounts to choose from, as in “0.5 % or 2 mV, whichever is greater”")
            return Size(tuple(_sum(part, mark) for part in parts), bool(found["greater"]))
    if " or " in text:
        raise Ambiguous(text, [(f"the {way} holds", f"{text}, whichever is {way}") for way in ("greater", "smaller")])
    return Size((_sum(text, mark),))


def _sum(text: str, mark: str) -> tuple[ToleranceTerm, ...]:
    text = _unbracketed(text)
    terms = [_term(part, mark) for part in _PLUS.split(text.removeprefix("+"))]
    if len(terms) == 1:
        return (terms[0],)
    *others, last = terms
    if not last.unit.powers and not last.of and last.number % 1 == 0 and all(is_ratio(x.unit) for x in others):
        terms[-1] = ToleranceTerm(last.text, last.number, NO_UNIT, "digit")  # as multimeters have it: ±(0.7 % + 3)
    if bare := next((x for x in terms if not x.unit.powers and not x.of), None):
        raise ValueError(f"“{bare.text}” needs a unit, or words such as “% of range” or “counts”")
    if len(terms) == 2 and all(x.unit.symbol in ("%", "ppm") and not x.of for x in terms):
        ways = [
            (f"the second is of the {of}", f"{terms[0].text} of reading + {last.text} of {of}")
            for of in ("range", "reading")
        ]
        raise Ambiguous(text, ways)
    return tuple(terms)


def _term(text: str, mark: str) -> ToleranceTerm:
    text = amount = text.strip()
    of: Basis | None = None
    if digits := _DIGITS.fullmatch(text):
        amount, of = digits[1], "digit"
    for basis, words in () if of else _BASES.items():
        # Only after a ratio, so that the mV of "2 mV" is no measured value.
        pattern = rf"(.*?(?:%|‰|pp[mbt]|/\w+ ))(?: ?of)?(?: the)? ?\(?(?:{words})\.?\)?"
        if found := re.fullmatch(pattern, text, re.I):
            amount, of = found[1], basis
            break
    stated = Quantity.read(amount, NO_UNIT, mark)
    if of and (stated.unit.powers if of == "digit" else not is_ratio(stated.unit)):
        wanted = "a plain number of digits" if of == "digit" else "a fraction, such as 0.5 %"
        raise ValueError(f"“{text}” must be {wanted}")
    return ToleranceTerm(text, exact(stated.number), stated.unit, of)
