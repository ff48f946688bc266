"""The uncertainty budget of one point, for the certificate's annex."""

from typing import Any

from budgets.presentation.figures import beside, dof_text, figure, short, symbol
from budgets.report.equations import equation_html
from labcalc.engine.rounding import with_unit
from reports.certificate.content import Content, printable
from reports.certificate.layout import statement
from reports.certificate.tables import entries
from reports.certificate.words import words


def annex_context(content: Content) -> dict[str, Any] | None:
    annex, say, mark = content.annex, words(content.language), content.decimal_mark
    if annex is None or annex.point >= len(content.points):
        return None
    entry = entries(content)[annex.point]
    point, document = entry.point, annex.document
    outputs = annex.result["outputs"]
    output = outputs.get(point.quantity or content.quantity) or next(iter(outputs.values()))
    stage = f" ({say[point.stage].lower()})" if point.stage else ""
    return {
        "which": say["annex_point"].format(f"{entry.number}{stage}") if len(content.points) > 1 else "",
        "equations": [equation_html(printable(equation), mark) for equation in document["model"]],
        "unit": output["unit"],
        "inputs": [
            _input(content, item, stated, output)
            for item, stated in zip(annex.result["inputs"], document["inputs"], strict=True)
        ],
        "u": figure(output["u"], 3, mark) or "–",
        "dof": dof_text(output["dof"], mark) if output["u"] else "–",
        "correlations": [
            (*map(symbol, pair["between"]), short(pair["r"], 4, mark)) for pair in document.get("correlations") or ()
        ],
        "simultaneous": [[symbol(name) for name in group] for group in document.get("simultaneous") or ()],
        "statement": statement(content, entry),
    }


def _input(content: Content, item: dict[str, Any], stated: dict[str, Any], output: dict[str, Any]) -> dict[str, Any]:
    say, mark, unit = words(content.language), content.decimal_mark, item["unit"]
    parts = (row["contribution"] for row in output["contributions"] if row["input"] == item["name"])
    return {
        "symbol": symbol(item["name"]),
        "description": printable(item["description"] or ""),
        "value": with_unit(beside(item["value"], item["u"], 2, mark), unit),
        "sensitivity": short(output["sensitivities"][item["name"]], 4, mark) or "–",
        "sources": [
            {
                "name": _source_name(given, say),
                "distribution": say.get(source["distribution"], source["distribution"]),
                "u": with_unit(figure(source["u"], 3, mark), unit),
                "dof": dof_text(source["dof"], mark),
                "contribution": figure(part, 3, mark) or "–",
            }
            for source, given, part in zip(item["sources"], stated.get("sources") or (), parts, strict=True)
        ]
        or [{"name": say["constant"]}],
    }


def _source_name(source: dict[str, Any], say: dict[str, str]) -> str:
    name = printable(source.get("name") or "")
    if source.get("from_standard"):
        name = say.get(name, name)
    return name or say.get(f"kind_{source['kind']}", say["kind_limits"])
