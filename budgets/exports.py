"""A budget's spreadsheets, made in a rendering process, since a large one takes minutes and gigabytes."""

from typing import Any

from labcalc.formats import export
from labcalc.lab.rendering import rendered_apart


def _cells(document: dict[str, Any], result: dict[str, Any] | None, *_: object) -> int:
    """A sheet's row is written in about the time that one cell of a PDF is laid out."""
    sources = [source for item in document.get("inputs") or () for source in item.get("sources") or ()]
    readings = sum(len(source.get("values") or ()) for source in sources)
    return len(sources) * len(result["outputs"] if result else document["model"]) + readings // 10


@rendered_apart(_cells)
def budget_csv(document: dict[str, Any], result: dict[str, Any] | None, decimal_mark: str) -> bytes:
    return export.budget_csv(document, decimal_mark, result)


@rendered_apart(_cells)
def budget_xlsx(document: dict[str, Any], result: dict[str, Any]) -> bytes:
    return export.budget_xlsx(document, result)
