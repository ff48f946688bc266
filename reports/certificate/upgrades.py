"""Bringing a stored certificate's content up to today's format. No figure or claim changes on the way."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

_BEST_TO_WORST = ("pass", "conditional_pass", "conditional_fail", "fail")
_UNIT_FIELDS = {"nominal": "nominal_unit", "reference": "nominal_unit", "indication": "indication_unit"}


def points_to_section(old: dict[str, Any]) -> dict[str, Any]:
    """Format 1 has one list of points, which becomes one section. It states no overall verdict, and gains none."""
    new = {key: value for key, value in old.items() if key not in ("points", "quantity", "description")}
    counted: Counter[tuple[str, str]] = Counter()
    grouped: dict[tuple[int, str], list[dict[str, Any]]] = {}
    keys = []
    for point in old.get("points", ()):
        counted[point["stage"], point["quantity"]] += 1
        keys.append((point["row"] or counted[point["stage"], point["quantity"]], point["stage"]))
        grouped.setdefault(keys[-1], []).append(point)
    rows = [_row(number, stage, points) for (number, stage), points in grouped.items()]
    last = {row["number"]: row["decision"] for row in sorted(rows, key=lambda row: row["stage"])}
    section = {
        "name": "results",
        "quantity": old.get("quantity", ""),
        "description": old.get("description", ""),
        # With no title, a column is headed by its role, in the reader's language.
        "columns": [
            {"name": role, "title": "", "role": role}
            for role in _UNIT_FIELDS
            if any(role in row["cells"] for row in rows)
        ],
        "result_columns": ["U", "k", "interval", "tolerance", "probability", "decision"],
        "chart": True,
        "rows": rows,
        "decision": _worst(last.values()),
    }
    if annex := old.get("annex"):
        row = list(grouped).index(keys[annex["point"]])
        new["annex"] = {"section": "results", "row": row, "document": annex["document"], "result": annex["result"]}
    return new | {"sections": [section] if rows else []}


def _row(number: int, stage: str, points: list[dict[str, Any]]) -> dict[str, Any]:
    first = points[0]
    return {
        "id": str(number),
        "number": number,
        "stage": stage,
        "label": first["label"],
        "cells": {
            role: {"numbers": [first[role]], "unit": first[unit]}
            for role, unit in _UNIT_FIELDS.items()
            if first[role] is not None
        },
        "results": points,
        "decision": _worst(point["decision"] for point in points),
    }


def _worst(decisions: Iterable[str | None]) -> str | None:
    return max(filter(None, decisions), key=_BEST_TO_WORST.index, default=None)


UPGRADES = (points_to_section,)
