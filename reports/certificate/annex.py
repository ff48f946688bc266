"""The uncertainty budget of one point, for the certificate's annex."""

from typing import Any

from budgets.pdf.equations import equation_html
from budgets.presentation.figures import per_unit, short, symbol
from budgets.presentation.model import inputs_of
from budgets.presentation.tables import Row, budget_rows
from labcalc.procedures.printed import printable
from reports.certificate.content import Content
from reports.certificate.layout import statement
from reports.certificate.tables import entries
from reports.certificate.words import words


def annex_context(content: Content) -> dict[str, Any] | None:
    annex, say, mark = content.annex, words(content.language), content.decimal_mark
    if annex is None:
        return None
    section = next(section for section in content.sections if section.name == annex.section)
    entry = next(entry for entry in entries(content) if entry.point is section.rows[annex.row].results[0])
    point, document, result = entry.point, annex.document, annex.result
    name = point.quantity or content.sections[0].quantity
    rows = budget_rows(document, result, name, mark)
    sources = (source for item in inputs_of(document, result, name) for source in item["sources"])
    stage = f" ({say[point.stage].lower()})" if point.stage else ""
    unit = result["outputs"][name]["unit"]
    return {
        "which": say["annex_point"].format(f"{entry.number}{stage}") if len(content.points) > 1 else "",
        "equations": [equation_html(printable(equation), mark) for equation in document["model"]],
        "rows": [_worded(row, next(sources) if row["role"] == "source" else None, say) for row in rows],
        "per_unit": per_unit(unit),
        "correlations": [
            (*map(symbol, pair["between"]), short(pair["r"], 4, mark)) for pair in document.get("correlations") or ()
        ],
        "simultaneous": [[symbol(name) for name in group] for group in document.get("simultaneous") or ()],
        "statement": statement(content, entry),
    }


def _worded(row: Row, source: dict[str, Any] | None, say: dict[str, str]) -> Row:
    """A row in the certificate's language. The lab's own notes on a source are not for its customers."""
    row = row | {key: printable(row.get(key) or "") for key in ("description", "source")} | {"standard": "", "note": ""}
    if source is None:
        return row | {"source": say["combined" if row["role"] == "output" else row["role"]]}
    kind = source["kind"]
    named = say.get(f"source: {row['source']}", row["source"])
    row["source"] = say.get(f"kind_{kind}", say["kind_limits"]) if source["name"] == kind else named
    row["distribution"] = say[source["distribution"]]
    if "÷" not in row["basis"]:  # it would be in English words
        row["basis"] = f"n = {source['statistics']['n']}" if source.get("statistics") else ""
    return row
