"""A fitted curve as pages and the report show it: its equation, coefficients, test and charts."""

import json
from typing import Any

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from budgets.presentation.figures import beside, bracketed, count, figure, fixed, per_unit, short, symbol
from budgets.presentation.tables import with_aligned
from labcalc.engine.rounding import percent, with_unit

LISTED_POINTS = 200


def curve_contexts(document: dict[str, Any], data: dict[str, Any], mark: str) -> list[dict[str, Any]]:
    pairs = zip(document.get("curves") or (), data.get("curves", {}).values(), strict=True)
    return [curve_context(stated, found, mark) for stated, found in pairs]


def curve_context(stated: dict[str, Any], found: dict[str, Any], mark: str) -> dict[str, Any]:
    """`stated` is the document's curve, and `found` the result's."""
    powers, limit = range(found["through_zero"], found["degree"] + 1), found.get("chi2_limit")
    coefficients = [
        {
            "power": i,
            # Coefficients cancel one another, so they need more digits than their uncertainties suggest.
            "value": short(found["coefficients"][i], 10, mark),
            "u": figure(found["u"][i], 3, mark),
            "r": [fixed(found["correlation"][i][j], 4, mark) for j in powers],
        }
        for i in powers
    ]
    return {
        "name": stated["name"],
        "symbol": symbol(stated["name"]),
        "description": stated.get("description"),
        "equation": _equation(found, powers, mark),
        "count": count(len(found["residuals"])),
        "residual_dof": found["residual_dof"],
        "s": with_unit(figure(found["s"], 3, mark), found["y_unit"]) if "s" in found else "",
        "chi2": figure(found.get("chi2"), 3, mark),
        "chi2_limit": figure(limit, 3, mark),
        "is_consistent": limit is None or found["chi2"] <= limit,
        "p": percent(found["band"]["p"], decimal_mark=mark),
        "coefficients": with_aligned(coefficients, ("value", "u")),
        "points": _points(stated, found, mark),
        "per_x": per_unit(found["x_unit"]),
        "per_y": per_unit(found["y_unit"]),
        "chart": _chart(stated, found, mark),
    }


def _equation(found: dict[str, Any], powers: range, mark: str) -> SafeString:
    """In numerical values, so that the coefficients need no units."""
    x, y = (
        format_html("<var>{}</var>{}", axis, f"/{bracketed(unit)}" if (unit := found[f"{axis}_unit"]) else "")
        for axis in "xy"
    )
    if origin := found["origin"]:
        x = format_html("{} {} {}", x, "−" if origin > 0 else "+", short(abs(origin), decimal_mark=mark))
    x = format_html("({})", x) if origin or found["x_unit"] else x
    terms = ((i, x if i else "", i if i > 1 else "") for i in powers)
    return format_html("{} = {}", y, format_html_join(" + ", "<var>a</var><sub>{}</sub>\u2009{}<sup>{}</sup>", terms))


def _points(stated: dict[str, Any], found: dict[str, Any], mark: str) -> list[dict[str, Any]]:
    if len(found["residuals"]) > LISTED_POINTS:
        return []
    scale = max(map(abs, found["residuals"]))
    rows = [
        {
            "x": short(x, decimal_mark=mark),
            "y": short(y, decimal_mark=mark),
            "u": figure(u, 2, mark) if "chi2" in found else "",
            "residual": beside(residual, scale, 3, mark),
        }
        for x, y, u, residual in zip(stated["x"], stated["y"], found["u_points"], found["residuals"], strict=True)
    ]
    return with_aligned(rows, ("x", "y", "u", "residual"))


def _chart(stated: dict[str, Any], found: dict[str, Any], mark: str) -> str:
    chart = {
        **{key: stated[key] for key in "xy"},
        **{key: found[key] for key in ("x_unit", "y_unit", "residuals", "band")},
        "u": found["u_points"] if "chi2" in found else None,
        "coverage": percent(found["band"]["p"], decimal_mark=mark),
    }
    return json.dumps(chart, ensure_ascii=False, separators=(",", ":"))
