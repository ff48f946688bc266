"""Builds y = Σ c·x from the rows of a budget table: names, units and sensitivity coefficients."""

import math
import re
from dataclasses import dataclass, field, replace
from typing import Any

from labcalc.engine.expression.parser import is_name, name_key
from labcalc.formats.budget.rows import BudgetTable, Entry
from labcalc.formats.budget.sources import ImportedSource, agrees, read_source
from labcalc.formats.budget.units import align_units, coefficient, is_ratio, output_unit
from labcalc.formats.options import FileError, quoted
from labcalc.formats.tables.numbers import CellValue
from labcalc.formats.tables.table import Table, listed_lines


@dataclass
class ImportedInput:
    name: str
    entry: Entry  # its first row
    unit: str | None
    term: str  # such as "- 2.5[µm/K]*t"
    sources: list[tuple[Entry, ImportedSource]] = field(default_factory=list)


@dataclass
class Assembled:
    document: dict[str, Any]
    inputs: list[ImportedInput]
    unit: str | None


def assemble(table: Table, sheet: BudgetTable) -> Assembled:
    align_units(table, sheet)
    rows = [(entry, read_source(table, entry)) for entry in (_with_amount(table, sheet, e) for e in sheet.entries)]
    unit = output_unit(table, sheet, rows)
    if is_ratio(unit):
        rows = [_as_relative(table, entry, source) for entry, source in rows]
    inputs: list[ImportedInput] = []
    for entry, source in rows:
        if not (owner := _owner(table, inputs, entry)):
            entry = _with_sensitivity(table, sheet, entry, source)
            own_unit, c = coefficient(table, sheet, entry, source, unit)
            name = _name(table, entry.symbol, f"x{len(inputs) + 1}", {other.name for other in inputs}, entry.line)
            inputs.append(owner := ImportedInput(name, entry, own_unit, _term(c, name)))
        if source:
            owner.sources.append((entry, source))
    blank = [item.entry.line for item in inputs if not item.entry.estimate]
    if blank and any(item.entry.estimate and item.entry.estimate.value for item in inputs):
        table.note(f"An empty estimate was taken as 0: {listed_lines(blank)}.")
    output = _output(table, sheet, {item.name for item in inputs}, unit)
    model = f"{output['name']} = {' '.join(item.term for item in inputs).removeprefix('+ ')}"
    return Assembled({"model": [model], "outputs": [output], "inputs": list(map(_input, inputs))}, inputs, unit)


def _with_amount(table: Table, sheet: BudgetTable, entry: Entry) -> Entry:
    """Settles what the "standard uncertainty" is, where it is missing or stands for the contribution."""
    places, c = sheet.columns.places, entry.sensitivity
    after_c = (
        "limit" in places and "contribution" not in places and places.get("u", -1) > places.get("sensitivity", 1e9)
    )
    if after_c and entry.limit:
        return entry  # only compared, as either
    if entry.limit or entry.u or not entry.contribution:
        if after_c and entry.u and c and abs(c.value) != 1:
            raise FileError(f"{entry.label} has no value before its sensitivity coefficient. Fill it in.", entry.line)
        return entry
    if c and (c.unit or not c.value):
        raise FileError(f"{entry.label} has a contribution, but no uncertainty of its own. Fill it in.", entry.line)
    if {"u", "limit"} & set(places):
        table.note(f"{entry.label} gives only its contribution, so its uncertainty was worked back from that.")
    u = abs(entry.contribution.value / (c.value if c else 1))
    return replace(entry, u=entry.contribution._replace(value=u))


def _as_relative(table: Table, entry: Entry, source: ImportedSource | None) -> tuple[Entry, ImportedSource | None]:
    """In a budget of relative terms, each input is a relative deviation from its estimate."""
    estimate = entry.estimate
    if estimate and source and is_ratio(source.amount.unit, estimate.unit) and not is_ratio(estimate.unit):
        table.note("The budget is in relative terms, so its inputs are deviations and the estimates were not used.")
        return replace(entry, estimate=None), source
    return entry, source


def _owner(table: Table, inputs: list[ImportedInput], entry: Entry) -> ImportedInput | None:
    """The earlier input of which this row is one more source."""
    if not entry.symbol:
        continues = inputs and inputs[-1].entry.symbol and inputs[-1].entry.sensitivity
        return inputs[-1] if continues and not (entry.estimate or entry.sensitivity) else None
    for item in inputs:
        first = item.entry
        if first.symbol == entry.symbol and _same(entry.sensitivity, first.sensitivity):
            if entry.estimate and _same(entry.estimate, first.estimate):
                table.note(f"{entry.label} has several rows, read as sources of one input whose estimate counts once.")
            if _same(entry.estimate, first.estimate) or not (entry.estimate and entry.estimate.value):
                return item
    return None


def _same(later: CellValue | None, first: CellValue | None) -> bool:
    return later is None or (first is not None and (later.value, later.unit) == (first.value, first.unit))


def _with_sensitivity(table: Table, sheet: BudgetTable, entry: Entry, source: ImportedSource | None) -> Entry:
    """An empty cell among filled ones is 1 only where nothing depends on it, or the contribution says so."""
    if entry.sensitivity:
        return entry
    stated = entry.contribution
    if any(other.sensitivity for other in sheet.entries):
        if source and source.u and not (stated and agrees(source.u, source.amount.unit, stated)):
            raise FileError(f"{entry.label} has no sensitivity coefficient. Fill it in, even if it is 1.", entry.line)
        table.note(f"{entry.label} has no sensitivity coefficient, which was taken as 1 in size.")
    elif entry.estimate and entry.estimate.value and len(sheet.entries) > 1:
        table.note("The table has no sensitivity coefficients, so the estimates were added up.")
    return replace(entry, sensitivity=CellValue(math.copysign(1, stated.value), None)) if stated else entry


def _term(c: CellValue, name: str) -> str:
    size = f"{abs(c.value):.15g}{f'[{c.unit}]' if c.unit else ''}"
    return f"{'-' if c.value < 0 else '+'} {'' if size == '1' else f'{size}*'}{name}"


def _name(table: Table, symbol: str, fallback: str, taken: set[str], line: int) -> str:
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
        table.note(f"The symbol {quoted(symbol)} on line {line} {why}, and became {name}.")
    return name


def _output(table: Table, sheet: BudgetTable, taken: set[str], unit: str | None) -> dict[str, str]:
    row = sheet.output
    in_totals = (match[1] for total in sheet.totals if (match := re.search(r"\((\w+)\)", total.symbol)))
    free = next((name for name in in_totals if is_name(name) and name not in taken), "y")
    name = _name(table, row.symbol if row else "", free, taken, row.line if row else 0)
    return _filled({"name": name, "unit": unit, "description": row and (row.description or row.source)})


def _input(item: ImportedInput) -> dict[str, Any]:
    entry = item.entry
    spelled_out = entry.symbol if " " in entry.symbol else ""
    return _filled(
        {
            "name": item.name,
            "description": entry.description or (entry.source if len(item.sources) < 2 else "") or spelled_out,
            "value": entry.estimate.value if entry.estimate else 0,
            "unit": item.unit,
            "sources": [_source(row, source, item) for row, source in item.sources],
        }
    )


def _source(entry: Entry, source: ImportedSource, item: ImportedInput) -> dict[str, Any]:
    value, unit, _ = source.amount
    estimate = item.entry.estimate
    if is_ratio(unit, item.unit) and value and not (estimate and estimate.value):
        message = f"The uncertainty of {entry.label} is in {unit}, but there is no estimate to take it of."
        raise FileError(f"{message} Give the estimate, or the uncertainty in {item.unit or 'units'}.", entry.line)
    amount = value if unit in (None, item.unit) else f"{value:.15g} {unit}"
    named = {"kind": source.kind, "name": entry.source, source.field: amount}
    return _filled(named | source.fields | {"note": entry.note})


def _filled(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value not in (None, "", [])}
