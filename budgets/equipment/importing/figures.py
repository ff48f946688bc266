"""Reading a standard's values, table or specification from a spreadsheet into the rows of its form."""

import re
from functools import partial

from budgets.equipment.cells import in_mark
from budgets.equipment.importing.headings import role
from budgets.equipment.importing.quantities import (
    heading_of,
    implied_factor,
    stated_factor,
    typed_cells,
    warn_of_unused_figures,
)
from labcalc.engine.errors import BudgetError, Problem
from labcalc.engine.rounding import with_unit
from labcalc.engine.units.numbers import plain_signs
from labcalc.formats import ColumnRole, FileError, ImportedRow, ImportStep, Options, TableKind, read_rows
from labcalc.formats.tables.block import Block
from labcalc.formats.tables.kind import RoleProposal
from labcalc.formats.tables.records import ImportedCell
from labcalc.procedures.standards.data import MAX_LINES

# A difference such as 1,250 is left out: it could have either decimal mark.
_SUM = re.compile(r"(\d+) ?([a-zµ]+) ?([-+]) ?(0[.,]\d+|\d+(?:[.,]\d\d?)?) ?([a-zµ]+)")
_number = partial(role, holds="number")
_limit = partial(_number, is_limit=True)
_SHARED = [
    _limit("U", "Expanded uncertainty U"),
    _number("k", "Coverage factor k"),
    _limit("drift", "Drift"),
    _limit("mpe", "MPE"),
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
    role("range", "Range, as “a to b”", holds="amount"),
    _number("frequency_low", "Frequency from"),
    _number("frequency_high", "Frequency to"),
    role("band", "Frequency, as “a to b”", holds="amount"),
    _limit("relative", "Part of output"),
    _limit("floor", "Floor"),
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


def _with_sum_parted(row: ImportedRow) -> ImportedRow:
    """A weight's certificate writes its value as the nominal one and the difference: 100 g + 0.12 mg."""
    value, stated = row.cell("value"), row.cell("nominal")
    found = _SUM.fullmatch(plain_signs(value.text if value.fault else with_unit(value.text, value.unit or "")))
    if not found or row.text("correction") or (stated.text and (stated.text, stated.unit) != found.group(1, 2)):
        return row
    nominal, correction = ImportedCell(found[1], found[2]), ImportedCell(found[3].strip("+") + found[4], found[5])
    return ImportedRow(
        row.line, row.cells | {"value": [ImportedCell()], "nominal": [nominal], "correction": [correction]}
    )


def form_rows(step: ImportStep, mark: str) -> list[dict[str, str]]:
    """Raises BudgetError with every fault and its line. The form checks the figures themselves."""
    rows, faults = read_rows(step), []
    if len(rows) > MAX_LINES:
        raise FileError(f"A certificate can have up to {MAX_LINES} lines.")
    found: list[dict[str, str]] = []
    for row in rows:
        row = _with_sum_parted(row) if "nominal" in step.kind.roles else row
        faults += [Problem(f"line {row.line}", cells[0].fault) for cells in row.cells.values() if cells[0].fault]
        try:
            cells = typed_cells(step, row, mark)
        except ValueError as error:
            faults.append(Problem(f"line {row.line}", str(error)))
            continue
        if found and "function" in step.kind.roles:  # a data sheet names them once for all of a range's bands
            same = ("function",) if cells.get("high") else ("function", "low", "high")
            cells |= {name: cells.get(name) or found[-1].get(name, "") for name in same}
        found.append({"nominal" if name == "reading" else name: text for name, text in cells.items()})
    if faults:
        raise BudgetError(faults)
    warn_of_unused_figures(step)
    if "k" in step.kind.roles and not step.columns_for("k"):
        stated = stated_factor(heading_of(step, "U"))
        k = stated or implied_factor(heading_of(step, "U"))
        if not stated:
            step.warn(
                f"The sheet states no coverage factor, so k = {k} is filled in. Check it against the certificate."
            )
        found = [cells | {"k": in_mark(k, mark)} for cells in found]
    return found
