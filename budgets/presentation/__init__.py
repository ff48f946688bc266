"""A result as people read it. Nothing here needs a database or evaluates anything."""

from typing import Any

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from budgets.presentation.checks import bias_rows, reading_checks
from budgets.presentation.curves import curve_contexts
from budgets.presentation.model import equations, input_correlations, output_correlations
from budgets.presentation.outputs import output_context
from budgets.presentation.warnings import by_severity


def render_result(
    document: dict[str, Any],
    data: dict[str, Any],
    charts: dict[str, Any],
    *,
    decimal_mark: str = ".",
    exclude_url: str = "",
    adaptive_form: str = "",
    with_curves: bool = True,
) -> SafeString:
    """The HTML of a result. It needs css/results.css, and drawCharts from js/charts/index.js.

    With `exclude_url`, readings can be excluded; `adaptive_form` is the id of the form that asks for an adaptive run.
    """
    mark = decimal_mark
    context = {
        "decimal_mark": mark,
        "outputs": [output_context(document, data, charts[name], name, mark) for name in data["outputs"]],
        "warnings": by_severity(data, mark),
        "equations": equations(document, data, mark),
        "curves": curve_contexts(document, data, mark) if with_curves else [],
        "takes_numbers": document.get("equations") == "numbers",
        "input_correlations": input_correlations(document, mark),
        "output_correlations": output_correlations(data, mark) if data["correlations"] else None,
        "readings": list(reading_checks(document, data, mark)),
        "biases": bias_rows(data, mark),
        "exclude_url": exclude_url,
        "adaptive_form": adaptive_form,
    }
    return render_to_string("results/result.html", context)
