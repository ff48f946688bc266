"""Reading a standard's values, table or specification from a spreadsheet into the rows of its form."""

import re
from functools import partial

from budgets.equipment.cells import in_mark
from budgets.equipment.importing.headings import role
from labcalc.engine.errors import BudgetError, Problem
from labcalc.engine.rounding import with_unit
from labcalc.engine.units.numbers import read_number
from labcalc.formats import ColumnRole, FileError, ImportedRow, ImportStep, Options, TableKind, read_rows
from labcalc.formats.tables.block import Block
from labcalc.formats.tables.headings import heading, known_unit
from labcalc.formats.tables.kind import RoleProposal
from labcalc.procedures.standards.data import MAX_LINES

_number = partial(role, holds="number")
_SHARED = [
    _number("U", "Expanded uncertainty U"),
    _number("k", "Coverage factor k"),
    _number("drift", "Drift"),
    _number("mpe", "MPE"),
]
_POINTS = [
    role("label", "Label"),
    _number("nominal", "Nominal value", "size", like="nominal"),
    _number("value", "True value", "value", "measured", "measured value"),
    _number("correction", "Value − nominal", "correction", "deviation"),
]
_TABLE = [
    _number("reading", "Reading", like="reading"),
    _number("value", "True value", like="reference"),
    _number("correction", "Correction (true − reading)"),
    _number("error", "Error (reading − true)"),
]
_SPECIFICATION = [
    role("function", "Function"),
    _number("low", "Range from"),
    _number("high", "Range to"),
    role("range", "Range, as “a to b”"),
    _number("frequency_low", "Frequency from"),
    _number("frequency_high", "Frequency to"),
    role("band", "Frequency, as “a to b”"),
    _number("relative", "Part of output"),
    _number("floor", "Floor"),
    role("limit", "Part of output + floor"),
]


class _FiguresKind(TableKind):
    def __init__(self, name: str, roles: list[ColumnRole], signs: dict[str, str]) -> None:
        """`signs` has patterns of headings that are surer than any word, such as a symbol."""
        super().__init__(name, roles)
        self._signs = signs
        self.mostly_numbers = "function" not in self.roles  # a data sheet's cells are seldom bare numbers

    def propose(self, block: Block, options: Options) -> RoleProposal:
        proposal = super().propose(block, options)
        for name, sign in self._signs.items():
            found = [c for c, each in enumerate(block.headings) if re.search(sign, each.text)]
            if found:
                proposal.roles = [
                    name if c == found[0] else "" if x == name else x for c, x in enumerate(proposal.roles)
                ]
        return proposal


KINDS = {
    "points": _FiguresKind("a standard's values", [*_POINTS, *_SHARED], {"U": r"^±? ?U(?![a-z])"}),
    "table": _FiguresKind("a standard's table", [*_TABLE, *_SHARED], {"U": r"^±? ?U(?![a-z])"}),
    "specification": _FiguresKind("a standard's specification", _SPECIFICATION, {"limit": r"\w ?\+ ?\S"}),
}
_PAIRS = {"range": ("low", "high"), "band": ("frequency_low", "frequency_high"), "limit": ("relative", "floor")}
_BETWEEN = re.compile(r"\s+(?:to|do|bis)\s+|\s*(?:…|\.\.\.?|÷)\s*|(?<=[\w°%])\s*[-–—]\s*(?=[-−+]?\d)(?<![\d.][eE]-)")
_FACTOR = re.compile(r"[,;]? ?\bk ?= ?(\d+(?:[.,]\d+)?)")
_OF = re.compile(r"\s*(?:of\s+)?(output|reading|setting|value|rdg)\b\.?", re.IGNORECASE)


def form_rows(step: ImportStep, mark: str) -> list[dict[str, str]]:
    """Raises BudgetError with every fault and its line. The form checks the figures themselves."""
    rows, faults = read_rows(step), []
    if len(rows) > MAX_LINES:
        raise FileError(f"A certificate can have up to {MAX_LINES} lines.")
    found: list[dict[str, str]] = []
    for row in rows:
        faults += [Problem(f"line {row.line}", cells[0].fault) for cells in row.cells.values() if cells[0].fault]
        cells = {name: _cell(step, row, name, mark) for name in row.cells if name not in ("unit", *_PAIRS)}
        for name, parts in _PAIRS.items():
            try:
                if text := row.text(name).strip():
                    cells |= dict(zip(parts, _pair(name, text, _heading(step, name)), strict=True))
            except ValueError as error:
                faults.append(Problem(f"line {row.line}", str(error)))
        if found and "function" in step.kind.roles:  # a data sheet names them once for all of a range's bands
            same = ("function",) if cells.get("high") else ("function", "low", "high")
            cells |= {name: cells.get(name) or found[-1].get(name, "") for name in same}
        found.append({"nominal" if name == "reading" else name: text for name, text in cells.items()})
    if faults:
        raise BudgetError(faults)
    if "k" in step.kind.roles and not step.columns_for("k"):
        stated = _FACTOR.search(_heading(step, "U"))
        k = stated[1] if stated else "1" if re.match(r"u(?![a-z])|(?i:standard|std)", _heading(step, "U")) else "2"
        if not stated:
            step.warn(
                f"The sheet states no coverage factor, so k = {k} is filled in. Check it against the certificate."
            )
        found = [cells | {"k": in_mark(k, mark)} for cells in found]
    return found


def _heading(step: ImportStep, name: str) -> str:
    return "".join(step.block.headings[column].text for column in step.columns_for(name))


def _cell(step: ImportStep, row: ImportedRow, name: str, mark: str) -> str:
    cell = row.cell(name)
    if step.kind.roles[name].holds == "text" or not cell.text:
        return cell.text.strip()
    unit = "" if name == "k" else _OF.sub("", cell.unit or "") if name == "relative" else cell.unit or ""
    if name in ("relative", "floor") and (named := re.search(r"(%|ppm)(?: of)? ?(range)?", _heading(step, name))):
        unit = named[1] + " of range" * bool(named[2]) if unit in ("", named[1]) else unit
    if name == "U" and (not unit or _FACTOR.search(unit)):  # the k in "U / µm (k = 2)" hides the unit
        unit = heading(re.sub(r"[(\[]\W*[)\]]", "", _FACTOR.sub("", _heading(step, name))).strip()).unit or ""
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
        parts = _BETWEEN.split(text, maxsplit=1)
        parts = parts if parts[1:] else [text if name == "band" else "0", text.removeprefix("±")]
        units = [known_unit("".join(units)) or ""] * 2
    try:
        first, second = (x if read_number(x).unit else with_unit(x, unit) for x, unit in zip(parts, units, strict=True))
    except ValueError as error:
        raise ValueError(f"“{text[:60]}” cannot be read: {error}.") from None
    return first, second
