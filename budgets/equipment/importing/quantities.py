"""A row's figures as a person would type them: each with its unit, and a range as its two ends."""

import re

from budgets.equipment.cells import in_mark
from labcalc.engine.rounding import with_unit
from labcalc.engine.units.numbers import read_number
from labcalc.formats import ImportedRow, ImportStep
from labcalc.formats.tables.headings import heading, known_unit
from labcalc.procedures.item import BETWEEN

_PAIRS = {"range": ("low", "high"), "band": ("frequency_low", "frequency_high"), "limit": ("relative", "floor")}
FACTOR = re.compile(r"[,;]? ?\bk ?= ?(\d+(?:[.,]\d+)?)")
_OF = re.compile(r"\s*(?:of\s+)?(output|reading|setting|value|rdg)\b\.?", re.IGNORECASE)


def typed_cells(step: ImportStep, row: ImportedRow, mark: str) -> dict[str, str]:
    """By role. Raises ValueError with a sentence."""
    cells = {name: _cell(step, row, name, mark) for name in row.cells if name not in ("unit", *_PAIRS)}
    for name, parts in _PAIRS.items():
        if text := row.text(name).strip():
            cells |= dict(zip(parts, _pair(name, text, heading_of(step, name)), strict=True))
    return cells


def heading_of(step: ImportStep, name: str) -> str:
    return "".join(step.block.headings[column].text for column in step.columns_for(name))


def _cell(step: ImportStep, row: ImportedRow, name: str, mark: str) -> str:
    cell = row.cell(name)
    if step.kind.roles[name].holds == "text" or not cell.text:
        return cell.text.strip()
    unit = "" if name == "k" else _OF.sub("", cell.unit or "") if name == "relative" else cell.unit or ""
    if name in ("relative", "floor") and (named := re.search(r"(%|ppm)(?: of)? ?(range)?", heading_of(step, name))):
        unit = named[1] + " of range" * bool(named[2]) if unit in ("", named[1]) else unit
    if name == "U" and (not unit or FACTOR.search(unit)):  # the k in "U / µm (k = 2)" hides the unit
        unit = heading(re.sub(r"[(\[]\W*[)\]]", "", FACTOR.sub("", heading_of(step, name))).strip()).unit or ""
    return with_unit(in_mark(cell.text, mark), unit)


def _pair(name: str, text: str, title: str) -> tuple[str, str]:
    """A range's two ends, or the two terms of a limit, with the units that the heading gives bare numbers."""
    bracketed = re.search(r"[(\[]([^()\[\]]*)[)\]]\s*$", title)
    units = [_OF.sub("", part).strip() for part in bracketed[1].split("+")] if bracketed else []
    if name == "limit":
        parts = re.split(r"\s*(?<![\d.][eE])\+\s*", _OF.sub("", text).strip("±() "))
        if len(parts) != 2:
            raise ValueError(f"“{text[:60]}” is not a part of the output plus a floor, such as “20 ppm + 1 µV”.")
        units = units if len(units) == 2 else ["", ""]
    else:
        if name == "band" and text.upper() in ("DC", "-", "–"):
            return "", ""
        parts = BETWEEN.split(text, maxsplit=1)
        parts = parts if parts[1:] else [text if name == "band" else "0", text.removeprefix("±")]
        units = [known_unit("".join(units)) or ""] * 2
    try:
        first, second = (x if read_number(x).unit else with_unit(x, unit) for x, unit in zip(parts, units, strict=True))
    except ValueError as error:
        raise ValueError(f"“{text[:60]}” cannot be read: {error}.") from None
    return first, second
