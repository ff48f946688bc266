"""The fields and tables in which each way of stating a standard's certificate is typed, and their first contents."""

from decimal import localcontext
from typing import Any

from django import forms

from budgets.equipment.cells import FormColumn, in_mark
from labcalc.engine.arithmetic import CONTEXT
from labcalc.engine.reference import SUB_RANGES
from labcalc.engine.rounding import with_unit
from labcalc.engine.units.unit import parse_unit
from labcalc.procedures.standards import StandardFigures
from labcalc.procedures.standards.points import read_point
from labcalc.procedures.standards.use import has_unit

WAYS = {
    "points": "Values",
    "table": "A table of corrections",
    "specification": "A specification",
    "polynomial": "A polynomial curve",
    "cvd": "Callendar-Van Dusen",
    "its90": "ITS-90",
    "none": "No figures",
}
# What x and y of a polynomial are.
RELATIONS = {
    "reading value": "x is the reading, y the true value",
    "reading correction": "x is the reading, y the correction (true − reading)",
    "reading error": "x is the reading, y the error (reading − true)",
    "value reading": "x is the true value, y the reading",
    "value correction": "x is the true value, y the correction (true − reading)",
    "value error": "x is the true value, y the error (reading − true)",
}
CVD_NAMES = {"A": "A", "B": "B", "C": "C", "alpha": "α", "delta": "δ", "beta": "β"}
DEVIATION_TITLES = {"a": "a", "b": "b", "c": "c or c₁", "d": "d or c₂", "e": "c₃", "f": "c₄", "g": "c₅"}

_U = FormColumn("U", "Expanded uncertainty", "U", required=True)
_K = FormColumn("k", "Factor", "k", required=True, initial="2")
_LIMITS = FormColumn("drift", "Drift ±"), FormColumn("mpe", "MPE ±")
_COMBINED = {"sum": "Their sum", "larger": "The larger", "quadrature": "In quadrature"}
_SUB_RANGES = {"": "", **{str(number): f"{number}: {each.title}" for number, each in SUB_RANGES.items()}}
TABLES = {
    "points": (
        FormColumn("label", "Label", is_figure=False),
        FormColumn("nominal", "Nominal value"),
        FormColumn("value", "Value"),
        FormColumn("correction", "or value − nominal"),
        *(_U, _K, *_LIMITS),
    ),
    "table": (
        FormColumn("nominal", "Reading", required=True),
        FormColumn("value", "True value"),
        FormColumn("correction", "or correction"),
        FormColumn("error", "or error"),
        *(_U, _K, *_LIMITS),
    ),
    "specification": (
        FormColumn("function", "Function", is_figure=False),
        FormColumn("low", "Range from", required=True),
        FormColumn("high", "Range to", required=True),
        FormColumn("frequency_low", "Frequency from"),
        FormColumn("frequency_high", "Frequency to"),
        FormColumn("relative", "Part of output"),
        FormColumn("floor", "Floor"),
        FormColumn("combine", "The limit is", is_figure=False, initial="sum", choices=_COMBINED),
    ),
    "deviations": (
        FormColumn("number", "Sub-range", is_figure=False, required=True, choices=_SUB_RANGES),
        *(FormColumn(name, title) for name, title in DEVIATION_TITLES.items()),
    ),
    "uncertainty": (FormColumn("at", "At the value"), _U, _K),
}
TABLES_OF = {
    "points": ("points",),
    "table": ("table",),
    "specification": ("specification",),
    "polynomial": ("uncertainty",),
    "cvd": ("uncertainty",),
    "its90": ("deviations", "uncertainty"),
    "none": (),
}
_CURVES, _THERMOMETERS = "polynomial cvd its90", "cvd its90"


def _text(ways: str, label: str, help_text: str = "", *, required: bool = False) -> tuple[str, forms.Field]:
    return ways, forms.CharField(label=label, help_text=help_text, required=required, max_length=60)


def _lines(label: str, help_text: str, *, required: bool = False) -> tuple[str, forms.Field]:
    widget = forms.Textarea({"rows": 4, "wrap": "off", "spellcheck": "false"})
    field = forms.CharField(label=label, help_text=help_text, required=required, max_length=50_000, widget=widget)
    return "polynomial", field


def _choice(ways: str, label: str, choices: dict[str, str]) -> tuple[str, forms.Field]:
    return ways, forms.ChoiceField(label=label, choices={"": "Choose…", **choices})


def figure_fields() -> dict[str, tuple[str, forms.Field]]:
    """Each with the ways that have it."""
    bases = {
        "confidence": "Expanded uncertainties at a level of confidence",
        "k": "Expanded uncertainties with a coverage factor",
        "limits": "Limits, with no level stated (rectangular)",
    }
    readout = forms.BooleanField(
        label="Its readout holds these coefficients",
        required=False,
        help_text="A reading in °C is then the true value. Otherwise a procedure must read it in Ω.",
    )
    return {
        "unit": _text("points table specification", "Unit of bare numbers", "Such as mm; 1 for a pure number."),
        "basis": _choice("specification", "Its figures are", bases),
        "level": _text("specification", "Level of confidence, or k", "Such as 99 %, or 2."),
        "relation": _choice("polynomial", "What x and y are", RELATIONS),
        "origin": _text("polynomial", "Origin x₀", "If the curve is written in powers of x − x₀."),
        "x_unit": _text("polynomial", "Unit of x", required=True),
        "y_unit": _text("polynomial", "Unit of y", required=True),
        "x_low": _text("polynomial", "Valid from x =", required=True),
        "x_high": _text("polynomial", "Valid up to x =", required=True),
        "coefficients": _lines(
            "Coefficients a₀, a₁, …", "One on each line, from a₀ up, with all digits.", required=True
        ),
        "covariance": _lines(
            "Their covariance matrix", "One row on each line. Paste it, or put ; between the numbers."
        ),
        "dof": _text("polynomial", "Degrees of freedom of the covariance", "Empty: infinite."),
        "u_common": _text(
            "polynomial", "Standard uncertainty common to all points", "In y. It adds to the covariance."
        ),
        "low": _text(_THERMOMETERS, "Calibrated from / °C", "For ITS-90, empty means the end of the sub-ranges."),
        "high": _text(_THERMOMETERS, "Calibrated up to / °C"),
        "R0": _text("cvd", "Resistance at 0 °C / Ω", required=True),
        "R_tpw": _text("its90", "Resistance at the triple point of water / Ω", required=True),
        "form": _choice("cvd", "Form of the coefficients", {"ABC": "A, B and C", "greek": "α, δ and β"}),
        "first": _text("cvd", "A or α", required=True),
        "second": _text("cvd", "B or δ", required=True),
        "third": _text("cvd", "C or β", "Needed below 0 °C."),
        "drift": _text(_CURVES, "Drift ±", "The largest change of its value that you expect before the expiry."),
        "in_readout": (_THERMOMETERS, readout),
    }


def plain(number: float | None, mark: str) -> str:
    return "" if number is None else repr(number).removesuffix(".0").replace(".", mark)


def as_typed(figures: StandardFigures, mark: str) -> dict[str, Any]:
    """The fields' contents, and the tables' rows under the tables' names."""
    typed: dict[str, Any] = {"way": figures.way, "unit": figures.unit, "drift": in_mark(figures.drift, mark)}
    typed["table" if figures.way == "table" else "points"] = [
        dict(point) | {"k": plain(point.k, mark)} for point in figures.points
    ]
    typed["specification"] = [dict(row) for row in figures.specification]
    typed["uncertainty"] = [dict(row) | {"k": plain(row.k, mark)} for row in figures.uncertainty]
    if figures.way == "specification":
        typed["basis"] = "k" if figures.k else "confidence" if figures.confidence else "limits"
        typed["level"] = in_mark(f"{100 * figures.confidence:.10g} %", mark) if figures.confidence else ""
        typed["level"] = plain(figures.k, mark) or typed["level"]
    if curve := figures.polynomial:
        numbers = {"x_low": curve.low, "x_high": curve.high, "dof": curve.dof}
        numbers |= {"origin": curve.origin or None, "u_common": curve.u_common or None}
        typed |= {name: plain(x, mark) for name, x in numbers.items()} | {
            "relation": f"{curve.x} {curve.y}",
            "x_unit": curve.x_unit or "1",
            "y_unit": curve.y_unit or "1",
            "coefficients": "\n".join(plain(x, mark) for x in curve.coefficients),
            "covariance": "\n".join("; ".join(plain(x, mark) for x in row) for row in curve.covariance),
        }
    if probe := figures.thermometer:
        names = list(CVD_NAMES)[3:] if "alpha" in probe.cvd else list(CVD_NAMES)[:3]
        numbers = {"R0" if figures.way == "cvd" else "R_tpw": probe.resistance, "low": probe.low, "high": probe.high}
        numbers |= dict(zip(("first", "second", "third"), map(probe.cvd.get, names), strict=True))
        typed |= {name: plain(x, mark) for name, x in numbers.items()}
        typed |= {"form": "greek" if "alpha" in probe.cvd else "ABC", "in_readout": probe.in_readout}
        typed["deviations"] = [
            {"number": str(number)}
            | {
                key: plain(own[x], mark)
                for key, x in zip(DEVIATION_TITLES, SUB_RANGES[number].coefficients, strict=False)
            }
            for number, own in probe.deviations.items()
        ]
    return typed


def for_recalibration(last: StandardFigures, mark: str) -> dict[str, Any]:
    """What names a line, and the lab's own limits. Last time's figures are left out, so that none passes for new."""
    typed = as_typed(last, mark)
    # With their units, since this year's bare numbers may be in another.
    for row, point in zip(typed.get(last.way, ()), last.points, strict=False):
        with localcontext(CONTEXT):
            bare = parse_unit(last.unit)
            unit = bare if bare.powers else read_point(point, bare).value.unit
        for name in ("nominal", "drift", "mpe") if bare.powers else ("drift", "mpe"):
            if row[name] and unit.dimension and not has_unit(row[name]):
                row[name] = with_unit(row[name], str(unit))
    kept = {
        name: typed[name] for name in ("way", "unit", "relation", "x_unit", "y_unit", "form", "drift") if name in typed
    }
    columns = {
        "points": ("label", "nominal", "drift", "mpe"),
        "table": ("drift", "mpe"),
        "specification": ("function", "low", "high", "frequency_low", "frequency_high", "combine"),
        "deviations": ("number",),
        "uncertainty": ("at",),
    }
    return kept | {
        table: [{name: row[name] for name in names} for row in typed.get(table, ())] for table, names in columns.items()
    }
