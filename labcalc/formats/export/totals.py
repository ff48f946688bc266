"""The foot of a budget sheet: u_c, the effective degrees of freedom, k and U (JCGM 100 5.1, 5.2 and G.4)."""

import math
from typing import Any

from labcalc.engine.distributions import Normal, Student
from labcalc.engine.propagation.prepared import OutputQuantity
from labcalc.formats.export.live import Content, FormulaSheet, Live, digits_format, live, or_number, sqrt, total

CONTRIBUTION, SHARE, DOF = 11, 12, 13
_LABEL_SPAN = 4
_K_TIMES_U = "This coverage factor times the combined uncertainty"


def put_totals(
    sheet: FormulaSheet,
    row: int,
    output: OutputQuantity,
    contributions: dict[int, Live],
    covariance: Live | None,
    p: Live,
    fixed_k: Live | None,
    reported: dict[str, Any] | None,
) -> None:
    """`row` is the output's own; `contributions` are by row."""
    foot = _Foot(sheet, row + 1)
    shown = digits_format(output.u or 0)
    u = None
    if output.u is None:
        foot.add("Combined standard uncertainty", None, output.no_first_order or "")
    else:
        top, bottom = min(contributions, default=row - 1), max(contributions, default=row - 1)
        area = sheet.area(top, CONTRIBUTION, bottom, CONTRIBUTION)
        squares = Live(f"SUMSQ({area})", math.fsum(each.value**2 for each in contributions.values()))
        variance = squares + covariance if covariance else squares
        combined = or_number(sqrt(variance), output.u, 1e-6 * math.sqrt(squares.value))
        u = sheet.put(row, CONTRIBUTION, combined, "total", shown)
        for at, contribution in contributions.items() if output.u else ():
            sheet.put(at, SHARE, contribution**2 / u**2, "number", "0.0%")
        how = "Root sum of squares of the contributions" + (", with the terms on “Correlations”" if covariance else "")
        foot.add("Combined standard uncertainty", u, how, shown)
        formula = _effective_dof(sheet, u, contributions)
        dof = or_number(formula, output.dof, 1e-6)
        how = "Welch-Satterthwaite formula" if dof is formula else "From labcalc, with dependent rows as one term"
        k = fixed_k or _student_factor(p, foot.add("Effective degrees of freedom", dof, how, "0.0"))
        k = foot.add(
            "Coverage factor (GUM)", k, "Fixed above" if fixed_k else "Student's t for p and these degrees", "0.000"
        )
        foot.add("Expanded uncertainty (GUM)", k * u, _K_TIMES_U, shown)
    if reported:
        _put_reported(foot, reported, u, shown)
    foot.row += 2
    key = "Blue numbers are given. Black ones are formulas, which follow a change to a blue one or to a reading."
    sheet.put(foot.row, 0, key, "remark", span=CONTRIBUTION)


class _Foot:
    def __init__(self, sheet: FormulaSheet, row: int) -> None:
        self.sheet, self.row = sheet, row

    def add(self, label: str, content: Content, how: str, number_format: str = "General") -> Live:
        self.row += 1
        self.sheet.put(self.row, 0, label, "strong", span=_LABEL_SPAN - 1)
        self.sheet.put(self.row, _LABEL_SPAN - 1, how, "remark", span=CONTRIBUTION - _LABEL_SPAN + 1)
        return self.sheet.put(self.row, CONTRIBUTION, content, "result", number_format)


def _effective_dof(sheet: FormulaSheet, u: Live, contributions: dict[int, Live]) -> Live:
    """Each row adds (u_i/u_c)⁴/ν_i to 1/ν_eff; a row with ∞ adds nothing."""
    dofs = {row: sheet.at(row, DOF) for row in contributions}
    inverse = total((contributions[row] / u) ** 4 / dof for row, dof in dofs.items() if 0 < dof.value < math.inf)
    return live(1) / inverse if inverse.value > 0 else live(math.inf)


def _student_factor(p: Live, dof: Live) -> Live:
    if math.isinf(dof.value):
        return Live(f"NORMSINV((1+{p.text})/2)", Normal(1).half_interval(p.value))
    whole = max(math.floor(dof.value + 1e-9), 1)  # G.4.1 truncates; the margin keeps 3.9999999999 at 4
    return Live(f"TINV(1-{p.text},MAX(1,MIN(INT({dof.text}+1E-9),1E9)))", Student(1, whole).half_interval(p.value))


def _put_reported(foot: _Foot, reported: dict[str, Any], u: Live | None, shown: str) -> None:
    method = reported["method"].replace("_", " ")
    if reported["method"] != "gum":
        how = f"From labcalc ({method}). A spreadsheet cannot redo this, so it does not follow changes."
        k = foot.add("Coverage factor (reported)", reported["k"], how, "0.000")
        expanded = or_number(k * u if u else None, reported["U"])
        how = "Half the width of the coverage interval" if isinstance(expanded, float) else _K_TIMES_U
        foot.add("Expanded uncertainty (reported)", expanded, how, shown)
    foot.add("Result, as exported", None, reported["text"])
