"""A curve fitted to a section's rows, and the two tables that print it."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from typing import Any

import numpy as np

from labcalc.engine import rounding
from labcalc.engine.curves import CurveError, Fit, fit_curve
from labcalc.engine.distributions.dof import t_factor, welch_satterthwaite
from labcalc.engine.units.unit import Unit, parse_unit
from labcalc.procedures.fields import Fault, located
from labcalc.procedures.printed import Cell, Heading, PrintedRow, PrintedSection, plain
from labcalc.procedures.procedure import SectionCurve
from labcalc.procedures.tables import Row, Table

P = 0.9545
_MOST_VALUES = 200
_POWERS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


@dataclass(frozen=True)
class FittedCurve:
    stated: SectionCurve
    fit: Fit
    x_unit: Unit
    y_unit: Unit
    common: list[tuple[float, float]]  # each point's x, and the standard uncertainty that it shares with the others
    places: list[float]  # of the printed table

    def U(self, x: float) -> float:
        """What all points share does not average down, so it is added to the fit's own uncertainty."""
        i = min(max(bisect_left(self.common, (x,)), 1), len(self.common) - 1)
        terms = (float(self.fit.u(x)), self.fit.dof), (max(self.common[i - 1][1], self.common[i][1]), math.inf)
        return t_factor(welch_satterthwaite(terms), P) * math.hypot(*(u for u, _ in terms))

    def to_dict(self) -> dict[str, Any]:
        return self.fit.to_dict() | {
            "covariance": self.fit.covariance.tolist(),
            "x": self.stated.x,
            "y": self.stated.y,
            "x_unit": str(self.x_unit),
            "y_unit": str(self.y_unit),
            "low": self.common[0][0],
            "high": self.common[-1][0],
            "u_common": max(u for _, u in self.common),
            "values": [{"x": x, "y": float(self.fit.value(x)), "U": self.U(x)} for x in self.places],
        }


def fit_section(table: Table, stated: SectionCurve) -> FittedCurve:
    """Raises Fault."""
    x_unit, y_unit = (_unit(table, name) for name in (stated.x, stated.y))

    def each(formula: str, subject: str, unit: Unit, *, reading: bool = False) -> list[float]:
        return [_one(row, formula, f"the curve's {subject}", unit, reading) for row in table.rows]

    x, y = each(stated.x, "x", x_unit, reading=True), each(stated.y, "y", y_unit, reading=True)
    u_x, u_y = (
        each(f, name, unit) if f else None
        for f, name, unit in ((stated.u_x, "u(x)", x_unit), (stated.u_y, "u(y)", y_unit))
    )
    common = sorted(zip(x, map(abs, each(stated.u_common, "common uncertainty", y_unit)), strict=True))
    try:
        fit = fit_curve(x, y, stated.degree, through_zero=stated.through_zero, u_y=u_y, u_x=u_x)
    except CurveError as error:
        raise Fault(
            table.path, f"The curve “{stated.title}”: {error}", "missing" if len(x) <= stated.degree else "curve"
        ) from None
    if not fit.consistent:
        table.context.warn(
            "chi_squared",
            table.path,
            f"The points scatter about the curve “{stated.title}” by more than their uncertainties explain.",
        )
    with located(table.path, "The step of the curve's table: "):
        step = float(table.evaluate(stated.step, "the curve's step", x_unit).one() or 0) if stated.step else 0.0
        low, high = common[0][0], common[-1][0]
        if stated.step and not (step > 0 and (high - low) / step <= _MOST_VALUES):
            raise ValueError(f"it must be above 0, and give at most {_MOST_VALUES} values")
    counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1) if step else ()
    return FittedCurve(stated, fit, x_unit, y_unit, common, [float(f"{n * step:.12g}") for n in counts])


def _unit(table: Table, name: str) -> Unit:
    if name in table.columns:
        return table.shown_unit_of(table.columns[name])
    unit = next(x.get("unit") for x in table.section.budget["outputs"] if x["name"] == name)
    return parse_unit(unit) if unit else table.shown_unit


def _one(row: Row, formula: str, subject: str, unit: Unit, reading: bool) -> float:
    found = row.evaluate(formula, subject)
    with located(row.path, f"The formula of {subject}: ", formula):
        if (size := (found.on(unit) if reading else found.to(unit)).one()) is None:
            raise Fault(row.path, f"There is nothing to work out {subject} from", "missing")
    return float(size)


def printed_curve(table: Table, curve: FittedCurve, decimal_mark: str) -> list[PrintedSection]:
    """Headed by symbols alone, so that they suit any language."""
    stated, fit, name, annex = curve.stated, curve.fit, table.section.name, table.section.annex
    x, y = (table.columns[each].symbol or each if each in table.columns else each for each in (stated.x, stated.y))
    powers = range(stated.through_zero, stated.degree + 1)

    def scientific(number: float, digits: int) -> Cell:
        mantissa, _, exponent = f"{number:.{digits - 1}e}".partition("e")
        text = mantissa.replace(".", decimal_mark).replace("-", "−")
        return Cell(text=text + (f"×10{str(int(exponent)).translate(_POWERS)}" if int(exponent) else ""))

    # Coefficients and covariances cancel one another, so they need more digits than their uncertainties suggest.
    u = np.sqrt(np.diag(fit.covariance))
    rows = [
        PrintedRow(
            id=f"a{i}",
            number=n,
            label=f"a{i}",
            cells={"a": scientific(fit.coefficients[i], 10), "u": scientific(u[i], 2)}
            | {f"c{j}": scientific(fit.covariance[i, j], 8) for j in powers},
        )
        for n, i in enumerate(powers, 1)
    ]
    titles = {"a": "aᵢ", "u": "u(aᵢ)"} | {f"c{j}": f"cov(aᵢ, a{j})" for j in powers}
    X, Y = (f"{symbol}/{unit}" if str(unit) else symbol for symbol, unit in ((x, curve.x_unit), (y, curve.y_unit)))
    terms = (f"a{i}" + (f"·({X})" if i else "") + (str(i).translate(_POWERS) if i > 1 else "") for i in powers)
    ends = " ≤ ".join((plain(curve.common[0][0]), X, plain(curve.common[-1][0]))).replace(".", decimal_mark)
    coefficients = PrintedSection(
        name=f"{name}.curve",
        title=stated.title,
        kind="test",
        annex=annex,
        note=f"{Y} = {' + '.join(terms)};  {ends}",
        columns=tuple(Heading(name=key, title=title) for key, title in titles.items()),
        rows=tuple(rows),
    )
    values = []
    for n, at in enumerate(curve.places, 1):
        rounded = rounding.round_result(float(fit.value(at)), curve.U(at))
        cells = {"x": (plain(at), curve.x_unit), "y": (rounded.value, curve.y_unit), "U": (rounded.U, curve.y_unit)}
        values.append(
            PrintedRow(
                id=str(n), number=n, cells={k: Cell(numbers=(x,), unit=str(unit)) for k, (x, unit) in cells.items()}
            )
        )
    headings = (
        Heading(name="x", title=x),
        Heading(name="y", title=y),
        Heading(name="U", title=f"U (p = {rounding.percent(P, decimal_mark=decimal_mark)})"),
    )
    table_of_values = PrintedSection(
        name=f"{name}.values", title=stated.table_title, kind="test", annex=annex, columns=headings, rows=tuple(values)
    )
    return [coefficients, table_of_values] if values else [coefficients]
