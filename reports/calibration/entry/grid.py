"""The grid of points of sheet format 1, which the API still takes, as the entries of one section."""

import re
from collections.abc import Sequence
from typing import Any

from labcalc.procedures.fields import MAX_READINGS

SECTION = "results"
_GRID_FIELDS = ("points", "tolerance", "guard_band", "statement", "capability")
_LONE_COMMA = re.compile(r"^(\s*[-+−]?[1-9]\d{0,2}),(?=\d{3}[^\d.,;]*$)")


def column_of(key: str) -> str:
    """For an input's name, or for the key of a source's figure such as "V.2.step". No budget's name can clash."""
    return f"{'figure' if '.' in key else 'input'}_{key.replace('.', '_')}"


def grid_to_entries(old: dict[str, Any]) -> dict[str, Any]:
    points = old.get("points") or ()
    rows = [_row(number, point) for number, point in enumerate(points, 1)]
    section = {"tolerance": old.get("tolerance", ""), "service": old.get("capability", ""), "rows": rows}
    rule = {"guard_band": old.get("guard_band", 0.0), "statement": old.get("statement", "binary")}
    new = {key: value for key, value in old.items() if key not in _GRID_FIELDS}
    if annex := old.get("annex"):  # it counted the empty rows too
        new["annex"] = max(annex - sum(map(_is_empty, rows[:annex])), 1)
    return new | {"layout": old.get("layout") or {}, "entries": rule | {"sections": {SECTION: section}}}


def _row(number: int, point: dict[str, Any]) -> dict[str, Any]:
    cells = {"nominal": [point.get("nominal", "")], "readings": _readings(point.get("found", ()))}
    for key, cell in point.get("values", {}).items():
        series = cell if isinstance(cell, list) else str(cell).split(";")
        cells[column_of(key)] = series if len(series) <= MAX_READINGS else ["; ".join(map(str, series))]
    return {
        "id": str(number),
        "label": point.get("label", ""),
        "cells": {name: cell for name, cell in cells.items() if any(x not in ("", None) for x in cell)},
        "left": {"readings": _readings(point["left"])} if any(point.get("left", ())) else {},
        "tolerance": point.get("tolerance", ""),
        "service": point.get("capability", ""),
    }


def _readings(cells: Sequence[Any]) -> list[Any]:
    """Format 1 states that a lone comma is a decimal mark. One that was not shows against the row's nominal value."""
    return [_LONE_COMMA.sub(r"\1.", cell) if isinstance(cell, str) else cell for cell in cells]


def _is_empty(row: dict[str, Any]) -> bool:
    return not (row["label"] or row["cells"] or row["left"] or row["tolerance"])


def grid_path(path: str, keys: list[str]) -> str:
    """A place among the entries as the grid names it: points[2].found[0]. `keys` are those that it may have."""
    found = re.fullmatch(
        rf"sections\.{SECTION}(?:\.rows(\[\d+\])(?:\.(cells|left)\.([^[]+)(\[\d+\])?|\.(\w+))?)?", path
    )
    if not found:
        return "layout" if path.startswith(("procedure", "standards.")) else path
    row, part, column, index, own = found.groups()
    if not row or own == "service":
        return "capability" if row else "points"
    if column == "readings":
        return f"points{row}.{'left' if part == 'left' else 'found'}{index or '[0]'}"
    named = next((f"values.{key}" for key in keys if column_of(key) == column), column)
    return ".".join(filter(None, (f"points{row}", named or own)))
