"""From the text of a unit to its symbols and their powers."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction
from functools import cache

from labcalc.engine.units import table
from labcalc.engine.units.numbers import SUPERSCRIPTS

Powers = tuple[tuple[str, Fraction], ...]

_LOOKALIKES = str.maketrans({"μ": "µ", "º": "°", "˚": "°", "℃": "°C", "℉": "°F", "−": "-", "％": "%", "∆": "Δ"})
_SYMBOL = re.compile(r" *(10(?=[\^⁻⁰¹²³⁴-⁹]|\*\*)|1(?![0-9])|[a-z]+H2O|[NS]m³|[^-+ *·⋅×./^()0-9⁻⁰¹²³⁴-⁹]+)")
_EXPONENT = re.compile(
    r" *(?:\^|\*\*) *(?:\(([-+]?[0-9]+(?:\.[0-9]+|/[1-9])?)\)|([-+]?[0-9]+(?:\.[0-9]+)?))|(-?[0-9]+|⁻?[⁰¹²³⁴-⁹]+)"
)


class UnitError(ValueError):
    """A unit that is not known, or a conversion that cannot be made."""


def collect(powers: Iterable[tuple[str, Fraction]]) -> Powers:
    total: dict[str, Fraction] = {}
    for name, power in powers:
        total[name] = total.get(name, 0) + power
    return tuple((name, power) for name, power in total.items() if power)


@cache
def _spellings() -> dict[str, str]:
    plain = {symbol: symbol for symbol in (*table.BASE, *table.DEFINED)} | table.ALIASES
    prefixes = {prefix: prefix for prefix in table.PREFIXES} | {"u": "µ"}
    prefixed = {
        typed + spelling: prefix + symbol
        for spelling, symbol in plain.items()
        if symbol in table.PREFIXED
        for typed, prefix in prefixes.items()
        # Rare prefixes stay with the units that have them, so that PH is not a petahenry nor "am" an attometre.
        if prefix not in "EPa" or symbol in ("Hz", "J", "Bq", "Ω", "F", "A", "C", "s", "mol")
    }
    return prefixed | plain


def _standard(spelling: str) -> str:
    known = _spellings()
    if spelling in known:
        return known[spelling]
    near = [name for name in known if name.lower() == spelling.lower()]
    near = near or difflib.get_close_matches(spelling, [*table.BASE, *table.DEFINED, *table.ALIASES], 1, 0.8)
    hint = f" (did you mean {' or '.join(near[:3])}?)" if near else ""
    raise UnitError(f"“{spelling}” is not a known unit{hint}")


class _Reader:
    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0

    def take(self, pattern: str | re.Pattern[str]) -> re.Match[str] | None:
        found = re.compile(pattern).match(self.text, self.at)
        if found:
            self.at = found.end()
        return found

    def product(self) -> Powers:
        powers, divided = () if self.take(r"(?= */)") else self.factor(), False
        while not self.take(r" *(?=\)|$)"):
            if self.take(r" */"):
                divided = True
            elif divided:
                raise UnitError(f"“{self.text}” can be read in two ways; put brackets after the /, as in J/(kg·K)")
            else:
                self.take(r" *[*·⋅×.]")
            powers = collect((*powers, *((name, -n if divided else n) for name, n in self.factor())))
        return powers

    def factor(self) -> Powers:
        if self.take(r" *\("):
            powers = self.product()
            if not self.take(r"\)"):
                raise UnitError(f"a bracket in the unit “{self.text}” is not closed")
        elif found := self.take(_SYMBOL):
            powers = () if found[1] == "1" else ((_standard(found[1]), Fraction(1)),)
        else:
            raise UnitError(f"“{self.text}” cannot be read as a unit")
        if raised := self.take(_EXPONENT):
            power = Fraction((raised[1] or raised[2] or raised[3]).translate(SUPERSCRIPTS))
            return collect((name, n * power) for name, n in powers)
        return powers


def read_powers(typed: str) -> Powers:
    """Raises UnitError."""
    clean = unicodedata.normalize("NFC", typed).translate(_LOOKALIKES)  # NFKC would flatten K⁻¹
    for pattern, symbol in table.PHRASES.items():
        clean = re.sub(pattern, symbol, clean)
    reader = _Reader(clean)
    powers = reader.product()
    if reader.at < len(clean):
        raise UnitError(f"a bracket in the unit “{typed}” is not opened")
    return powers
