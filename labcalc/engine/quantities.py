"""Numbers as people type them."""

import math
import re

_SPACES = str.maketrans(dict.fromkeys("\u00a0\u2007\u2009\u202f\t", " ") | dict.fromkeys("−–‒", "-"))
SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_NUMBER = re.compile(
    r"""(?P<sign>[-+]?)\ ?
    (?P<digits>
        [1-9]\d{0,2}(?:,\d{3})+\.\d+ | [1-9]\d{0,2}(?:\.\d{3})+,\d+     # 1,234.5 and 1.234,5
      | (?:[1-9]\d{0,2}(?:\ \d{3})+(?!\d) | \d+ | (?=[.,]\d))
        (?:[.,](?:(?:\d{3}\ )+\d{1,3}(?![\d/^⁻⁰¹²³⁴-⁹]) | \d*))?        # the 1 of "0.125 1/K" is no digit group
    )
    (?:[eE](?P<e>[-+]?\d+) | \ ?[×x·*]\ ?10(?:\^(?P<caret>[-+]?\d+) | (?P<raised>[⁻⁺]?[⁰¹²³⁴-⁹]+)))?""",
    re.VERBOSE | re.ASCII,
)


def parse_quantity(text: str) -> tuple[float, str | None]:
    """The number at the start of the text, and the unit after it, which is not checked. A lone comma is decimal."""
    clean = text.translate(_SPACES).strip().removeprefix("±").strip()
    found = _NUMBER.match(clean)
    if not found:
        raise ValueError(f"“{text[:40]}” is not a number" if clean else "the number is missing")
    unit = clean[found.end() :].strip()
    if re.match(r"[-+.,]|(?!1 ?/|1$|10[\^⁻]|1[eE]-)\d", unit) or clean[found.end() :] == " 1":
        raise ValueError(f"“{text[:40]}” is not one number")
    digits = found["digits"].replace(" ", "")
    if "." in digits and "," in digits:
        digits = digits.replace(min(".,", key=digits.index), "")
    exponent = found["e"] or found["caret"] or (found["raised"] or "0").translate(SUPERSCRIPTS)
    value = float(f"{found['sign']}{digits.replace(',', '.')}e{exponent}")
    if not math.isfinite(value) or (value == 0 and digits.strip("0.,")):
        raise ValueError(f"“{text[:40]}” is too {'large' if value else 'small'} a number")
    return value, unit or None


def parse_number(text: str) -> float:
    value, unit = parse_quantity(text)
    if unit:
        raise ValueError(f"“{text[:40]}” is not a plain number")
    return value
