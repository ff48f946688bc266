"""A row's figures as a person would type them: each with its unit, and a range as its two ends."""

import re

from budgets.equipment.cells import in_mark
from labcalc.engine.distributions.dof import normal_factor
from labcalc.engine.rounding import with_unit
from labcalc.engine.units.numbers import read_number
from labcalc.formats import ImportedRow, ImportStep
from labcalc.formats.tables.columns import warn_if_unused
from labcalc.formats.tables.headings import heading
from labcalc.procedures.item import BETWEEN

_PAIRS = {"range": ("low", "high"), "band": ("frequency_low", "frequency_high"), "limit": ("relative", "floor")}
_FACTOR = re.compile(r"[,;]? ?\bk ?= ?(\d+(?:[.,]\d+)?)")
_STANDARD = re.compile(r"^u_?c?(?![a-z\d])|(?i:^(?:standard|std)|(?:standard|std\.?|combined) (?:\w+ )?unc)")
_LEVEL = re.compile(r"(?<![\d.,])([5-9]\d(?:[.,]\d+)?) ?%|^U_?(9\d)\b")
_PART = re.compile(r"(%|ppm)(?: of)? ?(range|full scale|f\.?s\b)?", re.IGNORECASE)
_UP_TO = re.compile(r"(?:up to|to|bis|do|≤|<=?|±)\s*(.+)", re.IGNORECASE)
_ABOVE = re.compile(r"\A(?:from|above|over|von|od|≥|>=?)\s*", re.IGNORECASE)
_OF = re.compile(r"\s*(?:of\s+)?(output|reading|setting|value|rdg)\b\.?", re.IGNORECASE)


def typed_cells(step: ImportStep, row: ImportedRow, mark: str, *, from_zero: bool = True) -> dict[str, str]:
    """By role. A range of one value begins at zero, or else is that value alone. Raises ValueError with a sentence."""
    cells = {name: _cell(step, row, name, mark) for name in row.cells if name not in _PAIRS}
    for name, parts in _PAIRS.items():
        if not (text := row.text(name).strip()):
            continue
        if twice := next((part for part in parts if cells.get(part)), None):
            titles = " and ".join(f"“{step.kind.roles[x].title}”" for x in (name, twice))
            raise ValueError(f"Both {titles} are filled. Take the role from one of them.")
        try:
            if name == "limit":
                pair = _terms(text, heading_of(step, name))
            else:
                pair = _ends(text, row.cell(name).unit or "", from_zero=from_zero and name == "range")
        except ValueError as error:
            raise ValueError(f"“{text[:60]}” cannot be read: {error}.") from None
        cells |= dict(zip(parts, pair, strict=True))
    return cells


def heading_of(step: ImportStep, name: str) -> str:
    return "".join(step.block.headings[column].text for column in step.columns_for(name))


def stated_factor(title: str) -> str | None:
    """The k in an uncertainty's heading, written out."""
    found = _FACTOR.search(title)
    return found[1].replace(",", ".") if found else None


def implied_factor(title: str) -> str:
    """The k of a normal distribution, by a heading's words or its level of confidence."""
    if level := _LEVEL.search(title):
        p = float((level[1] or level[2]).replace(",", ".")) / 100
        return "2" if 0.95 <= p < 0.96 else f"{normal_factor(p):.3g}"
    return "1" if _STANDARD.search(title) and "expanded" not in title.lower() else "2"


def warn_of_unused_figures(step: ImportStep) -> None:
    for column in step.block.numeric:
        if not step.roles[column] and step.block.subject(column) not in ("index", "time"):
            warn_if_unused(step, column)


def _cell(step: ImportStep, row: ImportedRow, name: str, mark: str) -> str:
    cell = row.cell(name)
    if step.kind.roles[name].holds != "number" or not cell.text:
        return cell.text.strip()
    unit = "" if name == "k" else _OF.sub("", cell.unit or "") if name == "relative" else cell.unit or ""
    if name in ("relative", "floor") and (named := _PART.search(heading_of(step, name))):
        is_bare = unit in ("", named[1].lower()) or not cell.has_own_unit
        unit = named[1].lower() + " of range" * bool(named[2]) if is_bare else unit
    if name == "U" and (not unit or _FACTOR.search(unit)):  # the k in "U (µm, k = 2)" hides the unit
        unit = heading(re.sub(r"[(\[]\W*[)\]]", "", _FACTOR.sub("", heading_of(step, name))).strip()).unit or ""
    return with_unit(in_mark(cell.text, mark), unit)


def _ends(text: str, unit: str, *, from_zero: bool) -> list[str]:
    """Of "1 V to 10 V", "(1 to 10) V", "> 1 V to 10 V" or "up to 10 V". `unit` is for bare numbers."""
    if text.upper() in ("DC", "-", "–"):
        return ["", ""]
    if bracketed := re.fullmatch(r"\((.+)\) ?(\D.*)", text):
        text, unit = bracketed[1], bracketed[2]
    if up_to := _UP_TO.fullmatch(text):
        ends = ["0", up_to[1]]
    elif len(ends := BETWEEN.split(_ABOVE.sub("", text), maxsplit=1)) == 1:
        ends = ["0" if from_zero else text, text]
    return [_or_in(end, unit) for end in ends]


def _terms(text: str, title: str) -> list[str]:
    """The two terms of a limit, with the units that a heading such as "±(ppm of output + µV)" gives bare numbers."""
    terms = re.split(r"\s*(?<![\d.][eE])\+\s*", _OF.sub("", text).strip("±() "))
    if len(terms) != 2:
        raise ValueError("it is not a part of the output plus a floor, such as “20 ppm + 1 µV”")
    bracketed = re.search(r"[(\[]([^()\[\]+]*)\+([^()\[\]+]*)[)\]]\s*$", title)
    units = [_OF.sub("", part).strip() for part in bracketed.groups()] if bracketed else ["", ""]
    return list(map(_or_in, terms, units))


def _or_in(text: str, unit: str) -> str:
    return text if read_number(text).unit else with_unit(text, unit)
