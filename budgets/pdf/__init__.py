"""A budget and its result as a PDF. Nothing here needs a database or evaluates anything."""

from collections.abc import Sequence
from typing import Any

from budgets.pdf.abridging import abridged
from budgets.pdf.charts import curve_svgs, distribution_svgs, ranking_rows, risk_svg
from budgets.pdf.equations import equation_html, pieces_html
from budgets.presentation.checks import bias_rows, reading_checks
from budgets.presentation.curves import curve_contexts
from budgets.presentation.figures import marked, short
from budgets.presentation.model import input_correlations, output_correlations
from budgets.presentation.outputs import output_context
from budgets.presentation.tables import method_rows
from budgets.presentation.warnings import by_severity
from budgets.presentation.workings import filled_equations
from labcalc import __version__
from labcalc.lab.pdf import render_pdf
from labcalc.lab.rendering import rendered_apart

_LISTED_READINGS = 200
_LISTED_CORRELATIONS = 300
_WIDEST_MATRIX = 10


def _cells(document: dict[str, Any], data: dict[str, Any], *_: object, **__: object) -> int:
    """A row has thirteen, and an output's charts take as long as two hundred."""
    curves = sum(200 + 4 * len(curve["residuals"]) for curve in data.get("curves", {}).values())
    return curves + sum(200 + 13 * len(output["contributions"]) for output in data["outputs"].values())


@rendered_apart(_cells)
def budget_report_pdf(
    document: dict[str, Any],
    data: dict[str, Any],
    charts: dict[str, Any],
    *,
    details: Sequence[tuple[str, str]] = (),
    decimal_mark: str = ".",
) -> bytes:
    """`data` and `charts` are a result's `to_dict()` and `charts()`; `details` are labelled facts about its origin."""
    mark = decimal_mark
    correlations = input_correlations(document, mark)
    matrix = output_correlations(data, mark) if data["correlations"] else []
    filled = filled_equations(document, data, mark)
    context = {
        "title": document.get("title") or "Uncertainty budget",
        "description": document.get("description"),
        "details": details,
        "version": __version__,
        "equations": [
            (equation_html(text, mark), each and pieces_html(each.pieces), each and each.conversions)
            for text, each in zip(document["model"], filled, strict=True)
        ],
        "takes_numbers": document.get("equations") == "numbers",
        "outputs": [_output(document, data, charts[name], name, mark) for name in data["outputs"]],
        "curves": [x | {"charts": curve_svgs(x["chart"], mark)} for x in curve_contexts(document, data, mark)],
        "warnings": by_severity(data, mark),
        "together": correlations["together"],
        "stated": correlations["stated"][:_LISTED_CORRELATIONS],
        "more_stated": max(len(correlations["stated"]) - _LISTED_CORRELATIONS, 0),
        "matrix": matrix if len(matrix) <= _WIDEST_MATRIX else [],
        "readings": _readings(document, data, mark),
        "biases": bias_rows(data, mark),
    }
    return render_pdf("budget_pdf/report.html", context)


def _output(
    document: dict[str, Any], data: dict[str, Any], chart: dict[str, Any], name: str, mark: str
) -> dict[str, Any]:
    page = output_context(document, data, chart, name, mark)
    return page | {
        "per_reading": None if "unavailable" in (page["per_reading"] or {}) else page["per_reading"],
        "budget_rows": abridged(page["budget_rows"], data, name),
        "method_rows": [row for row in method_rows(data["outputs"][name], mark) if not row["unavailable"]],
        "charts": distribution_svgs(name, page["charts"], mark),
        "risk_chart": page["risk"] and page["risk"]["chart"] and risk_svg(page["risk"]["chart"], mark),
        "ranking": page["ranking"] and ranking_rows(page["ranking"]["spec"]),
    }


def _readings(document: dict[str, Any], data: dict[str, Any], mark: str) -> list[dict[str, Any]]:
    given = [s for item in document.get("inputs") or () for s in item.get("sources") or () if "values" in s]
    found = []
    for checks, source in zip(reading_checks(document, data, mark), given, strict=True):
        series = source["values"] if source["kind"] == "series" else [source["values"]]
        listed = sum(map(len, series)) <= _LISTED_READINGS
        found.append(checks | {"values": [_to_one_place(values, mark) for values in series] if listed else []})
    return found


def _to_one_place(values: list[float], mark: str) -> list[str]:
    """20.000 beside 20.001, as the instrument showed it."""
    texts = [short(value) for value in values]
    places = max(len(text.partition(".")[2]) for text in texts)
    if places and not any("×" in text for text in texts):
        texts = [f"{whole}.{rest:0<{places}}" for whole, _, rest in (text.partition(".") for text in texts)]
    return marked(texts, mark)
