"""Builds y = Σ c·x from the rows of a budget table: names, units and sensitivity coefficients."""

import math
import re
from dataclasses import dataclass, field, replace
from typing import Any

from labcalc.engine.expression.parser import is_name, name_key
from labcalc.formats.budget.rows import BudgetTable, StatedRow
from labcalc.formats.budget.sources import ImportedSource, agrees, read_source
from labcalc.formats.budget.units import coefficient, is_ratio, output_unit
from labcalc.formats.options import FileError, quoted
from labcalc.formats.tables.numbers import CellValue
from labcalc.formats.tables.sheet import listed_lines
from labcalc.formats.tables.step import ImportStep


@dataclass
class ImportedInput:
    name: str
    row: StatedRow  # its first row
    unit: str | None
    term: str  # such as "- 2.5[µm/K]*t"
    sources: list[tuple[StatedRow, ImportedSource]] = field(default_factory=list)


@dataclass
class AssembledBudget:
    document: dict[str, Any]
    inputs: list[ImportedInput]
    unit: str | None


def assemble(step: ImportStep, table: BudgetTable) -> AssembledBudget:
    rows = [(row, read_source(step, table, row)) for row in table.rows]
    for row in table.rows:
        for flag in row.flags:
            step.warn(f"Line {row.line}, {row.label}: {flag}")
    unit = output_unit(step, table, rows)
    if is_ratio(unit):
        rows = [_as_relative(step, row, source) for row, source in rows]
    inputs: list[ImportedInput] = []
    for row, source in rows:
        if not (owner := _owner(step, inputs, row)):
            row = _with_sensitivity(step, table, row, source)
            own_unit, c = coefficient(step, table, row, source, unit)
            name = _name(step, row.symbol, f"x{len(inputs) + 1}", {other.name for other in inputs}, row.line)
            inputs.append(owner := ImportedInput(name, row, own_unit, _term(c, name)))
        if source:
            owner.sources.append((row, source))
    blank = [item.row.line for item in inputs if not item.row.estimate]
    if blank and any(item.row.estimate and item.row.estimate.value for item in inputs):
        step.note(f"An empty estimate was taken as 0: {listed_lines(blank)}.")
    output = _output(step, table, {item.name for item in inputs}, unit)
    model = f"{output['name']} = {' '.join(item.term for item in inputs).removeprefix('+ ')}"
    return AssembledBudget({"model": [model], "outputs": [output], "inputs": list(map(_input, inputs))}, inputs, unit)


def _as_relative(
    step: ImportStep, row: StatedRow, source: ImportedSource | None
) -> tuple[StatedRow, ImportedSource | None]:
    """In a budget of relative terms, each input is a relative deviation from its estimate."""
    estimate = row.estimate
    if estimate and source and is_ratio(source.amount.unit, estimate.unit) and not is_ratio(estimate.unit):
        step.note("The budget is in relative terms, so its inputs are deviations and the estimates were not used.")
        return replace(row, estimate=None), source
    return row, source


def _owner(step: ImportStep, inputs: list[ImportedInput], row: StatedRow) -> ImportedInput | None:
    """The earlier input of which this row is one more source."""
    if not row.symbol:
        continues = inputs and inputs[-1].row.symbol and inputs[-1].row.sensitivity
        return inputs[-1] if continues and not (row.estimate or row.sensitivity) else None
    for item in inputs:
        first = item.row
        if first.symbol == row.symbol and _same(row.sensitivity, first.sensitivity):
            if row.estimate and _same(row.estimate, first.estimate):
                step.note(f"{row.label} has several rows, read as sources of one input whose estimate counts once.")
            if _same(row.estimate, first.estimate) or not (row.estimate and row.estimate.value):
                return item
    return None


def _same(later: CellValue | None, first: CellValue | None) -> bool:
    return later is None or (first is not None and (later.value, later.unit) == (first.value, first.unit))


def _with_sensitivity(step: ImportStep, table: BudgetTable, row: StatedRow, source: ImportedSource | None) -> StatedRow:
    """An empty cell among filled ones is 1 only where nothing depends on it, or the contribution says so."""
    if row.sensitivity:
        return row
    stated = row.contribution
    if any(other.sensitivity for other in table.rows):
        if source and source.u and not (stated and agrees(source.u, source.amount.unit, stated)):
            raise FileError(f"{row.label} has no sensitivity coefficient. Fill it in, even if it is 1.", row.line)
        step.note(f"{row.label} has no sensitivity coefficient, which was taken as 1 in size.")
    elif row.estimate and row.estimate.value and len(table.rows) > 1:
        step.note("The table has no sensitivity coefficients, so the estimates were added up.")
    return replace(row, sensitivity=CellValue(math.copysign(1, stated.value), None)) if stated else row


def _term(c: CellValue, name: str) -> str:
    size = f"{abs(c.value):.15g}{f'[{c.unit}]' if c.unit else ''}"
    return f"{'-' if c.value < 0 else '+'} {'' if size == '1' else f'{size}*'}{name}"


def _name(step: ImportStep, symbol: str, fallback: str, taken: set[str], line: int) -> str:
    base = re.sub(r"(?<=^[δΔ]) ", "", symbol.replace("∆", "Δ").replace("∂", "δ"))[:40]
    if not is_name(base):
        base = "_".join("".join(char if is_name(f"x{char}") else " " for char in base).split())
        base = base if is_name(base) or not base else f"x{base}"
    name = base = base or fallback
    copies = 1
    while name_key(name) in map(name_key, taken):
        copies += 1
        name = f"{base}_{copies}"
    if symbol and name != symbol and not symbol.rstrip(".").isdigit():
        why = "is already in use" if copies > 1 else "cannot stand in an equation"
        step.note(f"The symbol {quoted(symbol)} on line {line} {why}, and became {name}.")
    return name


def _output(step: ImportStep, table: BudgetTable, taken: set[str], unit: str | None) -> dict[str, str]:
    row = table.output
    in_totals = (match[1] for total in table.totals if (match := re.search(r"\((\w+)\)", total.symbol)))
    free = next((name for name in in_totals if is_name(name) and name not in taken), "y")
    name = _name(step, row.symbol if row else "", free, taken, row.line if row else 0)
    return _filled({"name": name, "unit": unit, "description": row and (row.description or row.source)})


def _input(item: ImportedInput) -> dict[str, Any]:
    row = item.row
    spelled_out = row.symbol if " " in row.symbol else ""
    return _filled(
        {
            "name": item.name,
            "description": row.description or (row.source if len(item.sources) < 2 else "") or spelled_out,
            "value": row.estimate.value if row.estimate else 0,
            "unit": item.unit,
            "sources": [_source(each, source, item) for each, source in item.sources],
        }
    )


def _source(row: StatedRow, source: ImportedSource, item: ImportedInput) -> dict[str, Any]:
    value, unit, _ = source.amount
    estimate = item.row.estimate
    if is_ratio(unit, item.unit) and value and not (estimate and estimate.value):
        message = f"The uncertainty of {row.label} is in {unit}, but there is no estimate to take it of."
        raise FileError(f"{message} Give the estimate, or the uncertainty in {item.unit or 'units'}.", row.line)
    kind, name = source.kind, source.field
    if source.step and not is_ratio(unit, item.unit):
        kind, name, value = "resolution", "step", source.step
    amount = value if unit in (None, item.unit) else f"{value:.15g} {unit}"
    note = " ".join(filter(None, [row.note, *dict.fromkeys(row.flags)]))
    return _filled({"kind": kind, "name": row.source, name: amount} | source.fields | {"note": note})


def _filled(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value not in (None, "", [])}
