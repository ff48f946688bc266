"""Compares what a sheet worked out for itself with the recomputed figures, and asks where they disagree."""

import math
import re
from dataclasses import replace
from typing import Any, NamedTuple

from labcalc.engine.errors import BudgetError, Problem
from labcalc.engine.propagation.preparation import prepare
from labcalc.engine.rounding import with_unit
from labcalc.engine.units.unit import convert
from labcalc.formats.budget.document import AssembledBudget
from labcalc.formats.budget.rows import BudgetTable, StatedRow
from labcalc.formats.budget.sources import ImportedSource, agrees
from labcalc.formats.options import FileError
from labcalc.formats.tables.headings import factor
from labcalc.formats.tables.numbers import CellValue
from labcalc.formats.tables.step import ImportStep

_ONLY_SUMS = "A table stands for y = Σ c·x. If the model is not such a sum, type its equation instead."
# A difference below these fractions of the combined u gets a note, and no question. Totals are often rounded up.
_ROWS_MATTER, _TOTAL_MATTERS = 0.001, 0.03


class _Mismatch(NamedTuple):
    line: int
    sentence: str
    matters: bool = True


def compare_with_sheet(
    step: ImportStep, table: BudgetTable, budget: AssembledBudget, document: dict[str, Any]
) -> BudgetTable | None:
    """Gives the table with the sheet's own figures in place, if the person chose them and any differ."""
    try:
        prepared = prepare(document)
    except BudgetError as error:
        raise _located(error, budget) from None
    output, unit = prepared.outputs[0], budget.unit
    contributions: dict[int, float] = {}  # by line
    differing: dict[int, tuple[str, ImportedSource, float]] = {}  # with the sheet's figure over the recomputed one
    for item, quantity, c in zip(budget.inputs, prepared.inputs, output.sensitivities, strict=True):
        for (row, source), known in zip(item.sources, quantity.sources, strict=True):
            contributions[row.line] = abs(c) * known.distribution.u
            own = CellValue(known.distribution.u, item.unit)
            if found := _row_mismatch(row, source, own, CellValue(contributions[row.line], unit)):
                differing[row.line] = found[0], source, found[1]
    if step.options.mismatch == "sheet" and any(math.isfinite(ratio) for *_, ratio in differing.values()):
        rows = [_as_in_sheet(row, *differing[row.line]) if row.line in differing else row for row in table.rows]
        return replace(table, rows=rows)
    u = output.u or 0.0
    stated = math.hypot(*(x * differing[line][2] if line in differing else x for line, x in contributions.items()))
    matters = not math.isclose(stated, u, rel_tol=_ROWS_MATTER)
    mismatches = [_Mismatch(line, sentence, matters) for line, (sentence, *_) in sorted(differing.items())]
    _settle(step, mismatches + _total_mismatches(table, contributions, unit), has_rows=bool(differing))
    _check_estimate(step, table, output.value, u, unit)
    *others, last = contributions.values() or [0.0]
    if len(others) > 1 and not (table.output or table.totals) and abs(math.hypot(*others) - last) < 0.01 * last:
        _check_last_row(step, table)
    if any(total.k or total.kind == "U" for total in table.totals):
        step.note(
            "The sheet's coverage factor is not carried over: k follows from the distributions unless you fix it."
        )
    return None


def _settle(step: ImportStep, mismatches: list[_Mismatch], *, has_rows: bool) -> None:
    if not step.options.mismatch and (first := next((found for found in mismatches if found.matters), None)):
        choices = {"recompute": "Recompute from the limits, divisors and coefficients"}
        choices |= {"sheet": "Take the sheet's own figure in each such row"} if has_rows else {}
        listed = " ".join(f"{found.sentence}." for found in mismatches[:6])
        advice = "Check the columns' roles and the rows that are used, or say which figures count."
        raise FileError(f"The sheet's arithmetic does not hold. {listed} {advice}", first.line, "mismatch", choices)
    for found in mismatches:
        step.warn(f"{found.sentence}, which is used.")


def _as_in_sheet(row: StatedRow, sentence: str, source: ImportedSource, ratio: float) -> StatedRow:
    if not math.isfinite(ratio):
        raise FileError(f"{sentence}. Correct the row.", row.line)
    u = CellValue(float(f"{source.u * ratio:.12g}"), source.amount.unit)
    return replace(
        row,
        limit=None,
        u=u,
        flags=[*row.flags, f"The sheet's own figure was taken, {ratio:.3g} times the recomputed one."],
    )


def _located(error: BudgetError, budget: AssembledBudget) -> FileError:
    """The engine's refusal, pointing at the table's lines."""

    def place(problem: Problem) -> Problem:
        match = re.match(r"inputs\[(\d+)\](?:\.sources\[(\d+)\])?", problem.path)
        if not match:
            return Problem("", problem.message)
        item = budget.inputs[int(match[1])]
        return Problem(f"line {(item.sources[int(match[2])][0] if match[2] else item.row).line}", problem.message)

    located = FileError("")
    located.errors = [place(problem) for problem in error.errors]
    return located


def _gives(line: int, what: str, stated: CellValue, computed: float, unit: str | None, digits: int = 4) -> str:
    given = with_unit(f"{stated.value:.10g}", stated.unit or "")
    return f"Line {line} gives {what} as {given}, but it works out at {with_unit(f'{computed:.{digits}g}', unit or '')}"


def _row_mismatch(
    row: StatedRow, source: ImportedSource, u: CellValue, contribution: CellValue
) -> tuple[str, float] | None:
    """What the row states otherwise, and its figure over the recomputed one. `u` is in the input's unit."""
    amount = source.amount
    rounded_u = amount.step / amount.value / 2 if source.field == "u" and amount.value else 0
    as_written = CellValue(source.u, amount.unit)
    if row.contribution and not agrees(
        contribution.value, contribution.unit, row.contribution, 0.02 + min(rounded_u, 0.5)
    ):
        what, stated, computed = "the contribution", row.contribution, contribution
    elif row.u and not any(agrees(value, unit, row.u) for value, unit, _ in (as_written, u, contribution)):
        what, stated, computed = "u", row.u, as_written if factor(amount.unit, row.u.unit) or not row.u.unit else u
    else:
        return None
    scale = factor(computed.unit, stated.unit) if computed.unit and stated.unit else 1
    ratio = abs(stated.value) / computed.value / scale if computed.value and scale else math.nan
    return _gives(row.line, f"{what} of {row.label}", stated, computed.value, computed.unit), ratio


def _total_mismatches(table: BudgetTable, contributions: dict[int, float], unit: str | None) -> list[_Mismatch]:
    u = math.hypot(*contributions.values())
    combined = [(total.line, total.stated) for total in table.totals if total.kind == "u" and total.stated]
    if table.output and (stated := table.output.contribution or table.output.u):
        combined.append((table.output.line, stated))
    found = []
    for line, stated in combined:
        # Any but the last may be a subtotal: of the rows above it, or of those since the total before.
        top = max((total.line for total in table.totals if total.line < line), default=0)
        parts = [math.hypot(*(x for at, x in contributions.items() if first < at < line)) for first in (0, top)]
        parts = parts if any(later > max(contributions, default=0) for later, _ in combined if later > line) else []
        if not any(agrees(value, unit, stated, 0.005) for value in (u, *filter(None, parts))):
            # A "Total" may also be the variance, or the plain sum of a column.
            sums = [sum(cell.value for row in table.rows if (cell := getattr(row, part))) for part in ("limit", "u")]
            harmless = [
                u,
                u**2,
                sum(contributions.values()),
                *sums,
                *(() if stated.unit else (u * 1e3, u * 1e6, u / 1e3)),
            ]
            comparable = not (unit and stated.unit) or bool(factor(unit, stated.unit))
            matters = comparable and not any(agrees(value, unit, stated, _TOTAL_MATTERS) for value in harmless)
            found.append(_Mismatch(line, _gives(line, "the combined standard uncertainty", stated, u, unit), matters))
    k = None
    for total in table.totals:
        k = total.k or k
        if total.kind == "U" and total.stated and k and not agrees(k * u, unit, total.stated, 0.005):
            # With no combined u to compare, U is the only check of the whole.
            comparable = not (unit and total.stated.unit) or bool(factor(unit, total.stated.unit))
            matters = comparable and not combined and not agrees(k * u, unit, total.stated, 3 * _TOTAL_MATTERS)
            sentence = _gives(total.line, "U", total.stated, k * u, unit) + f" with k = {k:.4g}"
            found.append(_Mismatch(total.line, sentence, matters))
    return found


def _check_last_row(step: ImportStep, table: BudgetTable) -> None:
    """The last row equals the others combined. If it also lacks what they all have, it is their total."""
    *others, last = table.rows
    message = "The last row equals the others combined."
    lacks = any(
        all(getattr(row, part) for row in others) and not getattr(last, part) for part in ("distribution", "limit")
    )
    if lacks and last.line not in step.options.lines_to_use:
        raise step.options.bad_line(f"{message} Leave it out if it is their total.", last.line)
    step.warn(f"{message} It was read as a source; if it is their total, leave it out.")


def _check_estimate(step: ImportStep, table: BudgetTable, value: float, u: float, unit: str | None) -> None:
    stated = table.output and table.output.estimate
    if table.output and stated:
        try:
            computed = convert(value, unit, stated.unit, difference=False) if unit and stated.unit else value
        except ValueError:
            return  # a budget of relative terms
        noise = 1e-12 * abs(computed) + 1e-6 * u * (factor(unit, stated.unit) or 0)
        if abs(computed - stated.value) > stated.step + noise:
            step.warn(
                _gives(table.output.line, "the result", stated, computed, stated.unit or unit, 10) + ", which is used."
            )
            step.warn(_ONLY_SUMS)
    elif any(e.estimate and e.estimate.value and e.sensitivity and abs(e.sensitivity.value) != 1 for e in table.rows):
        step.warn(_ONLY_SUMS)
