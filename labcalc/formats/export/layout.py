"""Lays a budget out as sheets: a table for each output, and the readings, model and correlations behind it."""

import math
import statistics
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

from labcalc.engine.distributions import CurvilinearTrapezoid, Skewed
from labcalc.engine.inputs.quantities import InputQuantity
from labcalc.engine.propagation.preparation import prepare
from labcalc.engine.propagation.prepared import OutputQuantity, Prepared
from labcalc.engine.units.unit import NO_UNIT, parse_unit, reference
from labcalc.formats.budget.settings import INCOMPLETE, SETTINGS
from labcalc.formats.budget.units import unit_ratio
from labcalc.formats.export.fixed_sheets import curve_sheet, risk_sheet
from labcalc.formats.export.lines import BudgetRow, source_lines
from labcalc.formats.export.live import FormulaSheet, Live, digits_format, live, or_number, sqrt, total
from labcalc.formats.export.model_sheet import ModelSheet, has_fixed_coefficients, input_names
from labcalc.formats.export.readings_sheet import ReadingsSheet, TypeA
from labcalc.formats.export.totals import CONTRIBUTION, DOF, SHARE, put_totals
from labcalc.formats.tables.headings import factor

_COLUMNS = {
    "Symbol": 9,
    "Description": 27,
    "Source of uncertainty": 27,
    "Estimate": 15,
    "Unit": 8,
    "Value ±": 12,
    "Distribution": 14,
    "Divisor": 8,
    "Standard uncertainty": 12,
    "Sensitivity coefficient": 12,
    "Unit of coefficient": 11,
    "Contribution": 13,
    "Share": 8,
    "Degrees of freedom": 10,
}
_SYMBOL, _DESCRIPTION, _SOURCE, _ESTIMATE, _UNIT, _AMOUNT, _DISTRIBUTION, _DIVISOR, _U, _C, _C_UNIT = range(11)


@dataclass
class _Rows:
    """One input's rows on the first budget sheet, to which the other sheets refer."""

    quantity: InputQuantity
    description: str
    estimate: Live
    lines: list[BudgetRow]
    type_a: dict[int, TypeA]  # by the source's position
    u: list[Live]
    first_line: dict[int, int]  # by the source's position


def budget_sheets(document: dict[str, Any], result: dict[str, Any] | None) -> list[FormulaSheet]:
    prepared = prepare(document)
    names = ["Budget", *(f"Budget {n}" for n in range(2, len(prepared.outputs) + 1))]
    sheets = [FormulaSheet(name, list(_COLUMNS.values()), in_csv=True) for name in names]
    settings = [_put_head(sheet, document, prepared, o) for sheet, o in zip(sheets, prepared.outputs, strict=True)]
    readings = ReadingsSheet()
    inputs = _read_inputs(sheets[0], document, prepared, readings)
    model = None if has_fixed_coefficients(prepared.model) else ModelSheet(prepared, [i.estimate for i in inputs])
    correlations = _Correlations(prepared, inputs)
    for sheet, output, (p, k) in zip(sheets, prepared.outputs, settings, strict=True):
        slopes, contributions, row = _put_table(sheet, output, inputs, model)
        covariance = correlations.covariance(output, slopes) if output.u is not None else None
        reported = result["outputs"][output.name]["reported"] if result else None
        put_totals(sheet, row, output, contributions, covariance, p, k, reported)
    behind = [readings if len(readings.widths) > 1 else None, model, correlations if correlations.pairs else None]
    return [*sheets, *map(curve_sheet, prepared.curves), *filter(None, [*behind, risk_sheet(result)])]


def _limitation(prepared: Prepared) -> str | None:
    """Why a table of independent rows that add up cannot stand for this budget."""
    output = prepared.outputs[0]
    units = (parse_unit(output.unit), *(x.unit for x in prepared.evaluated))
    levels = {reference(unit) for unit in units if unit.level_symbol} - {NO_UNIT}
    reasons = {
        "The budget has several outputs": len(prepared.outputs) > 1,
        "The budget has a fitted curve": bool(prepared.curves),
        "The model is not linear": not output.linear,
        "Some inputs are correlated": not output.independent,
        "A source has inexact limits": any(isinstance(t.distribution, CurvilinearTrapezoid) for t in output.terms),
        "A source is skewed": any(isinstance(t.distribution, Skewed) for t in output.terms),
        "A tolerance states a process": any(x.process for x in prepared.budget.conformity),
        "The equations take plain numbers": prepared.budget.equations == "numbers",
        "Levels with different references are combined": len(levels) > 1,
    }
    return next((reason for reason, holds in reasons.items() if holds), None)


def _put_head(
    sheet: FormulaSheet, document: dict[str, Any], prepared: Prepared, output: OutputQuantity
) -> tuple[Live, Live | None]:
    """Everything down to the headings. Gives the cells of p and of a fixed k."""
    sheet.put(0, 0, document.get("title") or "Uncertainty budget", "title")
    texts = [("Model", equation) for equation in document["model"]]
    if reason := _limitation(prepared):
        texts.append((INCOMPLETE, f"{reason}. To load it into labcalc again, export it as JSON."))
    row = 2
    for label, text in texts:
        sheet.put(row, 0, label, "strong", span=2)
        sheet.put(row, _SOURCE, text, "remark", span=len(_COLUMNS) - _SOURCE)
        row += 1
    cells = {}
    for label, (section, name) in SETTINGS.items():
        if (value := prepared.p if name == "p" else (document.get(section) or {}).get(name)) is not None:
            sheet.put(row, 0, label, "strong", span=2)
            cells[name] = sheet.put(row, _SOURCE, str(value) if name == "seed" else value, "setting")
            row += 1
    sheet.header_row = row + 1
    sheet.put_row(row + 1, _COLUMNS, "heading")
    sheet.put(row + 1, CONTRIBUTION, f"Contribution [{output.unit}]" if output.unit else "Contribution", "heading")
    return cells["p"], cells.get("k")


def _read_inputs(
    sheet: FormulaSheet, document: dict[str, Any], prepared: Prepared, readings: ReadingsSheet
) -> list[_Rows]:
    """Fills the estimates and the sources' own figures, which do not depend on the output."""
    found, row = [], (sheet.header_row or 0) + 1
    stated = [*(document.get("inputs") or ()), *_coefficients(prepared)]
    for quantity, name, given in zip(prepared.inputs, input_names(prepared), stated, strict=True):
        sources = given.get("sources") or []
        type_a = {
            position: readings.add(quantity.name, quantity.unit, source)
            for position, source in enumerate(sources)
            if source["kind"] in ("readings", "series")
        }
        mean = next((part.mean for part in type_a.values()), None)
        shown = or_number(mean, quantity.value, 1e-9 * quantity.u)
        estimate = sheet.put(row, _ESTIMATE, shown, "number", _estimate_format(quantity.value, quantity.u))
        rows = _Rows(replace(quantity, name=name), given.get("description") or "", estimate, [], type_a, [], {})
        for position, (source, spec) in enumerate(zip(quantity.sources, sources, strict=True)):
            rows.first_line[position] = len(rows.lines)
            for line in source_lines(source, spec, quantity.unit, estimate, type_a.get(position)):
                u, linked = _put_source(sheet, row + len(rows.lines), line)
                rows.u.append(u)
                rows.lines.append(linked)
        found.append(rows)
        row += len(rows.lines) or 1
    return found


def _coefficients(prepared: Prepared) -> Iterator[dict[str, Any]]:
    """What a document would say of the inputs that stand for the curves' coefficients."""
    for curve, positions in prepared.curves.items():
        for number in range(1, len(positions) + 1):
            description = f"Uncorrelated part {number} of the error of curve {curve.name}"
            yield {"description": description, "sources": [{"kind": "curve"}]}


def _put_source(sheet: FormulaSheet, row: int, line: BudgetRow) -> tuple[Live, BudgetRow]:
    """Gives the cell of u, and the line as references to its cells."""
    sheet.put(row, _SOURCE, line.name, "text")
    sheet.put(row, _DISTRIBUTION, line.distribution, "text")
    amount = sheet.put(row, _AMOUNT, line.amount, "number", digits_format(live(line.amount).value))
    divisor = sheet.put(row, _DIVISOR, line.divisor, "number", "0.000")
    dof = sheet.put(row, DOF, line.dof, "number", "General" if float(live(line.dof).value).is_integer() else "0.0")
    u = amount / divisor
    linked = BudgetRow(line.name, line.distribution, amount, divisor, dof)
    return sheet.put(row, _U, u, "number", digits_format(u.value)), linked


def _estimate_format(value: float, u: float | None) -> str:
    shown = digits_format(u or 0, 2)
    return "General" if "E" in shown or not value else shown


def _put_table(
    sheet: FormulaSheet, output: OutputQuantity, inputs: list[_Rows], model: ModelSheet | None
) -> tuple[list[Live], dict[int, Live], int]:
    """Gives each input's c in the output's unit, the contributions by row, and the output's row."""
    formulas = model.sensitivities(output.index) if model else [None] * len(inputs)
    slopes, contributions, row = [], {}, (sheet.header_row or 0) + 1
    for position, rows in enumerate(inputs):
        quantity, top = rows.quantity, row
        c = output.sensitivities[position] if output.sensitivities else math.nan
        scale = factor(quantity.unit, output.unit)
        plain = not model and scale is not None and math.isclose(abs(c), scale) and quantity.unit and output.unit
        unit = "" if plain or quantity.unit == output.unit else unit_ratio(output.unit, quantity.unit)
        digits = "General" if c == float(f"{c:.5g}") else digits_format(c, 5)
        first = sheet.put(top, _C, math.copysign(1, c) if plain else or_number(formulas[position], c), "number", digits)
        slopes.append(first * (scale or 1) if plain else first)
        if output.index:
            sheet.put(top, _ESTIMATE, rows.estimate, "number", _estimate_format(quantity.value, quantity.u))
        for n in range(len(rows.lines) or 1):  # a constant has a row too
            _put_labels(sheet, row, quantity.name, rows.description if row == top else "", quantity.unit, unit)
            if row > top:
                sheet.put(row, _C, first, "number", digits)
            if rows.lines:
                contribution = slopes[-1] * (_put_source(sheet, row, rows.lines[n])[0] if output.index else rows.u[n])
                contributions[row] = sheet.put(row, CONTRIBUTION, contribution, "number", digits_format(output.u or 0))
            row += 1
    value = model.value(output.index) if model else None
    if output.linear or not value:
        value = _sum_of_terms(sheet, row, output, inputs, slopes, value)
    row += (row, _SYMBOL) in sheet.cells
    sheet.put_row(row, [output.name, *[""] * (len(_COLUMNS) - 1)], "total")
    exact = output.value or 0.0
    sheet.put(row, _ESTIMATE, or_number(value, exact, _noise(inputs, slopes)), "total", _estimate_format(1, output.u))
    sheet.put(row, _UNIT, output.unit, "total unit")
    return slopes, contributions, row


def _put_labels(sheet: FormulaSheet, row: int, symbol: str, description: str, unit: str, unit_of_c: str) -> None:
    sheet.put(row, _SYMBOL, symbol, "symbol")
    for column, text in ((_DESCRIPTION, description), (_UNIT, unit), (_C_UNIT, unit_of_c)):
        sheet.put(row, column, text, "text")
    for column in (*range(CONTRIBUTION + 1), SHARE, DOF):
        if (row, column) not in sheet.cells:
            sheet.put(row, column, None, "number")


def _noise(inputs: list[_Rows], slopes: list[Live]) -> float:
    """The rounding error of Σ c·x in binary arithmetic."""
    sizes = (abs(c.value * rows.estimate.value) for rows, c in zip(inputs, slopes, strict=True))
    return 1e-14 * sum(filter(math.isfinite, sizes))


def _sum_of_terms(
    sheet: FormulaSheet,
    row: int,
    output: OutputQuantity,
    inputs: list[_Rows],
    slopes: list[Live],
    modelled: Live | None,
) -> Live:
    """Σ c·x, with one more row for what the model adds to that. `modelled` is its value on the model's sheet."""
    value = total(c * rows.estimate for rows, c in zip(inputs, slopes, strict=True))
    offset = (output.value or 0.0) - value.value
    if abs(offset) <= _noise(inputs, slopes):
        return modelled or value
    taken = {output.name, *(rows.quantity.name for rows in inputs)}
    name = next(name for n in range(len(taken) + 1) if (name := f"c_{n}") not in taken)
    sheet.put(row, _C, 1, "number")
    constant = sheet.put(row, _ESTIMATE, modelled - value if modelled else float(f"{offset:.15g}"), "number")
    _put_labels(sheet, row, name, "Constant term of the model", output.unit, "")
    return value + constant


class _Correlations(FormulaSheet):
    """One row for each correlated pair, and its term of JCGM 100 equation 16 for each output."""

    def __init__(self, prepared: Prepared, inputs: list[_Rows]) -> None:
        super().__init__("Correlations", [12, 12, 14, 14, 14], in_csv=True, header_row=2)
        self.put(0, 0, "Correlations", "title")
        self.put_row(2, ("Between", "and", "r", "First u", "Second u"), "heading")
        self.inputs = inputs
        self.pairs: list[tuple[int, int, Live]] = []
        for i, j, r in prepared.correlations:
            self._add(i, j, r, *(sqrt(total(u**2 for u in inputs[n].u)) for n in (i, j)))
        for group in prepared.groups:
            for (a, (i, s)), (b, (j, t)) in combinations(enumerate(group.members), 2):
                found = or_number(
                    _correl(inputs[i].type_a[s], inputs[j].type_a[t]), float(group.correlation[a, b]), 1e-9
                )
                self._add(i, j, found, inputs[i].u[inputs[i].first_line[s]], inputs[j].u[inputs[j].first_line[t]])

    def _add(self, i: int, j: int, r: Live | float, *u: Live) -> None:
        row = 3 + len(self.pairs)
        self.put_row(row, (self.inputs[n].quantity.name for n in (i, j)), "symbol")
        product = self.put(row, 2, r, "number", "0.000")
        for column, each in enumerate(u, 3):
            product *= self.put(row, column, each, "number", digits_format(each.value))
        self.pairs.append((i, j, product))

    def covariance(self, output: OutputQuantity, slopes: list[Live]) -> Live | None:
        if not self.pairs:
            return None
        column = len(self.widths)
        self.widths.append(22)
        self.put(2, column, f"Term for {output.name}: 2·r·u·u·c·c", "heading")
        terms = [live(2) * product * slopes[i] * slopes[j] for i, j, product in self.pairs]
        for row, term in enumerate(terms, 3):
            self.put(row, column, term, "number", digits_format(term.value))
        return Live(f"SUM({self.area(3, column, 2 + len(terms), column)})", math.fsum(term.value for term in terms))


def _correl(first: TypeA, second: TypeA) -> Live | None:
    a, b = first.series[0], second.series[0]
    try:
        return Live(f"CORREL({a.area},{b.area})", statistics.correlation(a.values, b.values))
    except statistics.StatisticsError:  # readings that do not vary
        return None
