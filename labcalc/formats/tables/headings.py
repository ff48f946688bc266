"""A column heading's name and unit."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from labcalc.engine.units.unit import convert, parse_unit
from labcalc.formats.options import FileError, quoted

_LETTERS = str.maketrans({"ł": "l", "ν": "v", "_": "", "’": "", "'": "", "∣": "|"})
_BRACKETED = re.compile(r"\[([^\[\]]*)\]|(?<!\b[uU])(?<!\b[uU][ic])(?<!\b[uU]_[ic])\(((?:[^()]|\([^()]*\))*)\)")
_TRAILING = re.compile(r"(?:,|/|±|\b(?:in|w|en) )\s*(\S.*)$|[ _](\S{2,}|[%Ω°])$")
_SCALE = re.compile(r"[x×·*]? ?10 ?(\^|⁻|-\d|[²³⁶])\S*.*|[x×*] ?10+\b.*|\b1?[eE]-\d+\b")
_PER_MILLION = re.compile(r"[x×·*]? ?(10 ?(\^?\(?[-−]6\)?|⁻⁶)|1?[eE]-0?6)")
_ORDINARY_WORDS = {"as", "at", "in", "min", "no", "nr", "ci", "of", "a", "pt", "de", "da"}
# A meter adds its function to the unit, as in VDC, Volt AC, DCV and Ohm 4W.
_FUNCTION = re.compile(r"^(?:DC|AC) ?(?=[mµuk]?[VA]|Volt)|(?<=[VAtTpPsSmMΩ])[ _]?\(?(?:DC|AC|dc|ac|rms|RMS|[24]W)\)?$")
_PREFIX_WORDS = {"nano": "n", "micro": "µ", "mikro": "µ", "milli": "m", "mili": "m", "kilo": "k", "mega": "M", "": ""}
_UNIT_WORDS = {
    "V": "volt|voltio", "A": "amp|ampere|amperio", "Ω": "ohm|ohmio", "W": "watt", "Hz": "hertz", "F": "farad",
    "g": "gram|gramm|gramme|gramo", "m": "met(?:er|re|ro)", "s": "second", "Pa": "pascal", "N": "newton",
    "K": "kelvin", "°C": "(?:deg(?:rees?)? ?|grad )c(?:elsius)?|celsius", "°F": "deg(?:rees?)? ?f(?:ahrenheit)?",
}  # fmt: skip


class ColumnHeading(NamedTuple):
    text: str
    name: str  # folded, and without the unit
    unit: str | None  # as written where it is marked as a unit but is not a known one
    group: str = ""  # the folded heading above it that spans several columns, such as "as found"


def fold(text: str) -> str:
    """Lower case without accents, as headings and keywords are compared."""
    plain = unicodedata.normalize("NFKD", text).casefold().translate(_LETTERS)
    return " ".join("".join(char for char in plain if not unicodedata.combining(char)).split())


@lru_cache(maxsize=1024)
def known_unit(text: str) -> str | None:
    """The spelling under which the engine knows this unit, if it does."""
    text = text.strip()
    # A heading in capitals: not megamolar, and the capital of µ is a Greek letter that only looks like M.
    text = text.lower() if text in ("MM", "CM", "\u039cM", "PPM") else text.replace("\u039c", "µ")
    text = _from_words(_FUNCTION.sub("", text.replace("\u03bc", "µ")))
    if _PER_MILLION.fullmatch(text):
        return "ppm"
    if not text or len(text) > 40 or re.fullmatch(r"[\d.,]+", text):
        return None
    # Capitals throughout, as in MM or KG, cannot be told from mega where both exist; the exact spelling wins.
    shouted = text.lower() if text.isupper() and len(text) > 1 else text
    return next(filter(_parses, (text, text.rstrip("."), shouted, re.sub(r"(?<=\w)°", "·°", text))), None)


def _from_words(text: str) -> str:
    """mV for millivolts, and kΩ for kOhms. What the engine can read stays as it is."""
    for symbol, words in _UNIT_WORDS.items() if 2 < len(text) < 20 and not _parses(text) else ():
        if found := re.fullmatch(rf"(?:([nµumkM])|(?i:({'|'.join(_PREFIX_WORDS)})))(?i:(?:{words})s?)", text):
            return (found[1] or _PREFIX_WORDS[found[2].lower()]) + symbol
    return text


def _parses(text: str) -> bool:
    try:
        parse_unit(text)
    except ValueError:
        return False
    return True


def unit_cell(text: str) -> str | None:
    """The unit in a cell that holds nothing else, known or not."""
    text = text.strip("± ")
    text = text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()") else text
    return None if fold(text).strip("-–—− ") in ("", "1", "none", "n/a", "brak") else known_unit(text) or text


def is_unit_row(cells: Iterable[str]) -> bool:
    units = [(cell, unit) for cell in cells if (unit := unit_cell(cell))]
    marked = [cell[0] in "[(" or bool(known_unit(unit)) for cell, unit in units]
    return bool(units) and 2 * sum(marked) >= len(marked)


@lru_cache(maxsize=1024)
def heading(text: str) -> ColumnHeading:
    text = str(text[:300])
    for match in reversed(list(_BRACKETED.finditer(text))):
        unit = unit_cell(re.sub(r"^(in|w|en) ", "", match[1] or match[2] or ""))
        if match[1] is not None or (unit and (known_unit(unit) or _SCALE.fullmatch(unit))):
            return ColumnHeading(text, fold(text[: match.start()] + " " + text[match.end() :]), unit)
    if scale := _SCALE.search(text):
        return ColumnHeading(text, fold(text[: scale.start()]), unit_cell(scale[0]))
    for start in range(1, min(len(text), 120)):
        tail = _TRAILING.match(text, start)
        if tail and (tail[2] or "").lower() not in _ORDINARY_WORDS and (unit := known_unit(tail[1] or tail[2])):
            return ColumnHeading(text, fold(text[:start] + ("±" if text[start] == "±" else "")), unit)
    # A remark may follow the unit, as in "U / µm (k = 2)".
    remarked = re.fullmatch(r"(.+(?<!\b[uU]))( \([^()]*\)|, k ?=.*)", text)
    if remarked and (before := heading(remarked[1])).unit:
        return ColumnHeading(text, fold(before.name + remarked[2]), before.unit)
    return ColumnHeading(text, fold(text), None)


def factor(unit: str | None, target: str | None) -> float | None:
    """What a difference of 1 `unit` is in `target`; None if they measure different things."""
    if unit == target:
        return 1.0
    try:
        return convert(1.0, unit or "", target or "", difference=True)
    except ValueError:
        return None


def shouted_mega(found: ColumnHeading) -> str | None:
    """A note on the MV in READING (MV), which may have been mV before the heading was put in capitals."""
    unit = found.unit or ""
    if found.text.isupper() and len(found.name) > 2 and unit[:1] == "M" and factor(unit, f"m{unit[1:]}"):
        return f"{quoted(found.text)} was read as {unit}, with M for mega. If m{unit[1:]} is meant, write that."
    return None


def check_letter_case(units: dict[str, int]) -> None:
    """mV beside MV in one column is a mistake of 10⁹, not a choice. `units` maps each to a line where it stands."""
    seen: dict[str, str] = {}
    for unit, line in units.items():
        if (first := seen.setdefault(unit.casefold(), unit)) != unit and factor(unit, first) != 1:
            raise FileError(
                f"The units {quoted(first)} and {quoted(unit)} differ only in letter case, which changes their "
                "meaning. Correct the wrong one.",
                line,
            )
