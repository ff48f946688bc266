"""Compares what a sheet worked out for itself with the recomputed figures. The sheet's are never used."""

import math
import re
from typing import Any

from labcalc.engine.errors import BudgetError, Problem
from labcalc.engine.propagation.preparation import prepare
from labcalc.engine.rounding import with_unit
from labcalc.engine.units.unit import convert
from labcalc.formats.budget.document import Assembled
from labcalc.formats.budget.rows import BudgetTable, Entry
from labcalc.formats.budget.sources import ImportedSource, agrees
from labcalc.formats.options import FileError
from labcalc.formats.tables.headings import factor
from labcalc.formats.tables.numbers import CellValue
from labcalc.formats.tables.table import Table

_ONLY_SUMS = "A table stands for y = Σ c·x. If the model is not such a sum, type its equation instead."


def check_against_sheet(table: Table, sheet: BudgetTable, budget: Assembled, document: dict[str, Any]) -> None:
    try:
        prepared = prepare(document)
    except BudgetError as error:
        raise _located(error, budget) from None
    output, unit = prepared.outputs[0], budget.unit
    contributions = []
    for item, quantity, c in zip(budget.inputs, prepared.inputs, output.sensitivities, strict=True):
        for (entry, source), known in zip(item.sources, quantity.sources, strict=True):
            contributions.append(abs(c) * known.distribution.u)
            _check_row(table, entry, source, contributions[-1], unit)
    _check_estimate(table, sheet, output.value, output.u or 0.0, unit)
    _check_totals(table, sheet, output.u or 0.0, unit)
    *others, last = contributions or [0.0]
    if len(others) > 1 and not (sheet.output or sheet.totals) and abs(math.hypot(*others) - last) < 0.01 * last:
        table.note("The last row equals the others combined. It was read as a source; if it is their total, remove it.")


def _located(error: BudgetError, budget: Assembled) -> FileError:
    """The engine's refusal, pointing at the table's lines."""

    def place(problem: Problem) -> Problem:
        match = re.match(r"inputs\[(\d+)\](?:\.sources\[(\d+)\])?", problem.path)
        if not match:
            return Problem("", problem.message)
        item = budget.inputs[int(match[1])]
        return Problem(f"line {(item.sources[int(match[2])][0] if match[2] else item.entry).line}", problem.message)

    located = FileError("")
    located.errors = [place(problem) for problem in error.errors]
    return located


def _text(value: float, unit: str | None) -> str:
    return with_unit(f"{value:.10g}", unit or "")


def _differs(table: Table, line: int, what: str, stated: CellValue, computed: float, unit: str | None) -> None:
    given, found = _text(stated.value, stated.unit), _text(computed, unit)
    table.note(f"Line {line} gives {what} as {given}, but it works out at {found}, which is used.")


def _short(number: float) -> float:
    return float(f"{number:.4g}")


def _check_row(table: Table, entry: Entry, source: ImportedSource, contribution: float, unit: str | None) -> None:
    if entry.limit and entry.u and not (agrees(source.u, source.amount.unit, entry.u) or _bare(contribution, entry.u)):
        _differs(table, entry.line, f"u of {entry.label}", entry.u, _short(source.u), source.amount.unit)
    rounded_u = source.amount.step / source.amount.value / 2 if source.field == "u" and source.amount.value else 0
    if entry.contribution and not agrees(contribution, unit, entry.contribution, 0.02 + min(rounded_u, 0.1)):
        _differs(
            table, entry.line, f"the contribution of {entry.label}", entry.contribution, _short(contribution), unit
        )


def _bare(contribution: float, stated: CellValue) -> bool:
    """Some sheets head the contribution "standard uncertainty"."""
    return agrees(contribution, None, stated)


def _check_estimate(table: Table, sheet: BudgetTable, value: float, u: float, unit: str | None) -> None:
    stated = sheet.output and sheet.output.estimate
    if sheet.output and stated:
        try:
            computed = convert(value, unit, stated.unit, difference=False) if unit and stated.unit else value
        except ValueError:
            return  # a budget of relative terms
        noise = 1e-12 * abs(computed) + 1e-6 * u * (factor(unit, stated.unit) or 0)
        if abs(computed - stated.value) > stated.step + noise:
            _differs(table, sheet.output.line, "the result", stated, computed, stated.unit or unit)
            table.note(_ONLY_SUMS)
    elif any(
        e.estimate and e.estimate.value and e.sensitivity and abs(e.sensitivity.value) != 1 for e in sheet.entries
    ):
        table.note(_ONLY_SUMS)


def _check_totals(table: Table, sheet: BudgetTable, u: float, unit: str | None) -> None:
    combined = [(total.line, total.stated) for total in sheet.totals if total.kind == "u"]
    if sheet.output:
        combined.append((sheet.output.line, sheet.output.contribution or sheet.output.u))
    for line, stated in combined:
        if stated and not agrees(u, unit, stated, 0.005):
            _differs(table, line, "the combined standard uncertainty", stated, _short(u), unit)
    k = None
    for total in sheet.totals:
        k = total.k or k
        if total.kind == "U" and total.stated and k and not agrees(k * u, unit, total.stated, 0.005):
            given, found = _text(total.stated.value, total.stated.unit), _text(_short(k * u), unit)
            table.note(f"Line {total.line} gives U as {given}, but {k:.4g} times the recomputed u is {found}.")
    if k or any(total.kind == "U" for total in sheet.totals):
        table.note(
            "The sheet's coverage factor is not carried over: k follows from the distributions unless you fix it."
        )
