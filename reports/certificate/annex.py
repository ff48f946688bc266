"""The uncertainty budget of one point, for the certificate's annex."""

from typing import Any

from budgets.pdf.equations import equation_html
from budgets.presentation.figures import per_unit, short, symbol
from budgets.presentation.model import inputs_of
from budgets.presentation.tables import Row, budget_rows
from labcalc.procedures.printed import printable
from reports.certificate.content import Content
from reports.certificate.entries import at_stage, listing
from reports.certificate.layout import statement
from reports.certificate.wording import Words, words


def annex_context(content: Content) -> dict[str, Any] | None:
    annex, say, mark = content.annex, words(content.language), content.decimal_mark
    if annex is None:
        return None
    section = next(section for section in content.sections if section.name == annex.section)
    entries = next(own for listed, own in listing(content, annex=section.annex).sections if listed is section)
    entry = next(entry for entry in entries if entry.row is section.rows[annex.row])
    document, result, name = annex.document, annex.result, entry.output or section.quantity
    rows = budget_rows(document, result, name, mark)
    sources = (source for item in inputs_of(document, result, name) for source in item["sources"])
    where = at_stage(section.title, entry.row.stage, say) if section.title else say.get(entry.row.stage, "").lower()
    point = f"{entry.row.number} ({where})" if where else entry.row.number
    unit = result["outputs"][name]["unit"]
    return {
        "which": say["annex_point"].format(point=point) if len(content.points) > 1 else "",
        "equations": [equation_html(printable(equation), mark) for equation in document["model"]],
        "rows": [_worded(row, next(sources) if row["role"] == "source" else None, say) for row in rows],
        "per_unit": per_unit(unit),
        "correlations": [
            (*map(symbol, pair["between"]), short(pair["r"], 4, mark)) for pair in document.get("correlations") or ()
        ],
        "simultaneous": [[symbol(name) for name in group] for group in document.get("simultaneous") or ()],
        "statement": statement(content, section, entry),
    }


def _worded(row: Row, source: dict[str, Any] | None, say: Words) -> Row:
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
