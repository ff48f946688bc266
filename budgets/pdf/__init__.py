"""A budget and its result as a PDF. Nothing here needs a database or evaluates anything."""

import re
from collections.abc import Sequence
from typing import Any

from django.utils.html import format_html

from budgets.pdf.abridging import abridged
from budgets.pdf.charts import distribution_svgs, ranking_rows
from budgets.pdf.equations import equation_html
from budgets.presentation.checks import bias_rows, reading_checks
from budgets.presentation.figures import minus, short
from budgets.presentation.model import input_correlations, output_correlations
from budgets.presentation.outputs import output_context
from budgets.presentation.tables import budget_rows, method_rows
from labcalc import __version__
from labcalc.lab.pdf import render_pdf
from labcalc.lab.rendering import rendered_apart

_LISTED_READINGS = 200
_LISTED_CORRELATIONS = 300
_WIDEST_MATRIX = 10
_BIAS_FIGURES = ("U", "randomised", "quadrature")
_OUTPUT_FIGURES = ("statement_interval", "p", "U", "u", "interval", "conformity", "simulation")


def _cells(document: dict[str, Any], data: dict[str, Any], *_: object, **__: object) -> int:
    """A row has thirteen, and an output's charts take as long as two hundred."""
    return sum(200 + 13 * len(output["contributions"]) for output in data["outputs"].values())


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
    correlations = input_correlations(document)
    matrix = output_correlations(data) if data["correlations"] else []
    context = {
        "title": document.get("title") or "Uncertainty budget",
        "description": document.get("description"),
        "details": details,
        "version": __version__,
        "equations": [equation_html(equation, mark) for equation in document["model"]],
        "outputs": [_output(document, data, charts[name], name, mark) for name in data["outputs"]],
        "warnings": data["warnings"],
        "together": correlations["together"],
        "stated": [(a, b, _marked(r, mark)) for a, b, r in correlations["stated"][:_LISTED_CORRELATIONS]],
        "more_stated": max(len(correlations["stated"]) - _LISTED_CORRELATIONS, 0),
        "matrix": [(symbol, _marked(cells, mark)) for symbol, cells in matrix if len(matrix) <= _WIDEST_MATRIX],
        "readings": _readings(document, data, mark),
        "biases": [row | _marked({key: row[key] for key in _BIAS_FIGURES}, mark) for row in bias_rows(data)],
    }
    return render_pdf("budget_pdf/report.html", context)


def _output(
    document: dict[str, Any], data: dict[str, Any], chart: dict[str, Any], name: str, mark: str
) -> dict[str, Any]:
    page, output = output_context(document, data, chart, name), data["outputs"][name]
    lead = minus(output["reported"]["text"].removeprefix(name)).partition(", ")[0]
    per_reading = page["per_reading"] if page["per_reading"] and "unavailable" not in page["per_reading"] else None
    return (
        page
        | _marked({key: page[key] for key in _OUTPUT_FIGURES}, mark)
        | {
            "statement": format_html("{}{}", page["symbol"], _marked(lead, mark)),
            "k": _marked(output["reported"]["rounded"]["k"], mark),
            "per_reading": _marked(per_reading, mark),
            "budget_rows": abridged(budget_rows(document, data, name, mark), data, name),
            "method_rows": [row for row in method_rows(output, mark) if not row["unavailable"]],
            "charts": distribution_svgs(name, page["charts"], mark),
            "ranking": page["ranking"] and ranking_rows(page["ranking"]["spec"], mark),
        }
    )


def _readings(document: dict[str, Any], data: dict[str, Any], mark: str) -> list[dict[str, Any]]:
    given = [s for item in document.get("inputs") or () for s in item.get("sources") or () if "values" in s]
    found = []
    for checks, source in zip(reading_checks(document, data), given, strict=True):
        series = source["values"] if source["kind"] == "series" else [source["values"]]
        listed = sum(map(len, series)) <= _LISTED_READINGS
        found.append(
            checks
            | _marked({key: checks.get(key) for key in ("mean", "s", "u")}, mark)
            | {
                "values": [_to_one_place(values, mark) for values in series] if listed else [],
                "excluded": [(n, _marked(value, mark), why) for n, value, why in checks.get("excluded", ())],
            }
        )
    return found


def _to_one_place(values: list[float], mark: str) -> list[str]:
    """20.000 beside 20.001, as the instrument showed it."""
    texts = [short(value) for value in values]
    places = max(len(text.partition(".")[2]) for text in texts)
    if places and not any("×" in text for text in texts):
        texts = [f"{whole}.{rest:0<{places}}" for whole, _, rest in (text.partition(".") for text in texts)]
    return _marked(texts, mark)


def _marked(figures: Any, mark: str) -> Any:
    """Figures that were written for a page, with the lab's decimal mark. Never give it users' text."""
    if isinstance(figures, dict):
        return {key: _marked(value, mark) for key, value in figures.items()}
    if isinstance(figures, list):
        return [_marked(value, mark) for value in figures]
    if mark == "." or not isinstance(figures, str):
        return figures
    return re.sub(r"(?<=\d)\.(?=\d)", mark, re.sub(r", (?=[−\d])", "; ", figures))
