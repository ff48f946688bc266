"""The sheets whose figures come from labcalc as they are: a curve's fit, and the global risks."""

from collections.abc import Iterable
from typing import Any

from labcalc.engine.inputs.curves import BudgetCurve
from labcalc.formats.export.live import Content, FormulaSheet

_RISKS = {
    "false_accept": "Global false accept, of all items",
    "false_accept_of_accepted": "False accept, of the accepted items",
    "false_reject": "Global false reject, of all items",
}


def curve_sheet(curve: BudgetCurve) -> FormulaSheet:
    fit, units = curve.fit, {axis: f" [{unit}]" if str(unit := curve.unit(axis)) else "" for axis in "xy"}
    powers = range(fit.basis.through_zero, fit.basis.degree + 1)
    sheet = FormulaSheet(f"Curve {curve.position + 1}", [20] * (3 + len(powers)), in_csv=True)
    sheet.put(0, 0, f"Curve {curve.name}", "title")
    remark = "Fitted by labcalc, so nothing here follows a change. The coefficients are of the powers of x − origin."
    sheet.put(1, 0, remark, "remark", span=4)
    scatter = (f"s{units['y']}", fit.s) if fit.chi2 is None else ("χ²", fit.chi2)
    facts = ((f"Origin{units['x']}", fit.basis.origin), scatter, ("Degrees of freedom", fit.residual_dof))
    for row, (label, figure) in enumerate(facts, 3):
        sheet.put(row, 0, label, "strong")
        sheet.put(row, 1, figure, "number")
    coefficients, u, covariance = fit.coefficients.tolist(), fit.u_coefficients.tolist(), fit.covariance.tolist()
    row = _put_table(
        sheet,
        7,
        ("Power", "Coefficient", "Standard uncertainty", *(f"Covariance with {j}" for j in powers)),
        ((i, coefficients[i], u[i], *(covariance[i][j] for j in powers)) for i in powers),
    )
    columns = (fit.x, fit.y, fit.u_points, fit.residuals)
    headings = (f"x{units['x']}", *(f"{name}{units['y']}" for name in ("y", "u of the point", "Residual")))
    _put_table(sheet, row + 1, headings, zip(*(column.tolist() for column in columns), strict=True))
    return sheet


def risk_sheet(result: dict[str, Any] | None) -> FormulaSheet | None:
    """None unless a tolerance states a process."""
    found = {name: output["conformity"] for name, output in (result["outputs"] if result else {}).items()}
    rows = [
        (name, x.get("guard_factor", x["guard_band"]), *(x[key] for key in _RISKS), 1 - x["probability"])
        for name, x in found.items()
        if x and "process" in x
    ]
    if not rows:
        return None
    sheet = FormulaSheet("Risks", [12, 14, 22, 22, 22, 22], in_csv=True)
    sheet.put(0, 0, "Risks of the decision, as fractions", "title")
    _put_table(sheet, 2, ("Output", "Guard band / U", *_RISKS.values(), "That this item is out of tolerance"), rows)
    return sheet


def _put_table(sheet: FormulaSheet, top: int, headings: Iterable[str], rows: Iterable[Iterable[Content]]) -> int:
    """Gives the first row below it."""
    sheet.put_row(top, headings, "heading")
    row = top
    for row, cells in enumerate(rows, top + 1):
        for column, content in enumerate(cells):
            sheet.put(row, column, content, "number")
    return row + 1
