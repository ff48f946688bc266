"""Bringing stored results up to today's format. No figure changes on the way."""

import re
from typing import Any

from reports.certificate.upgrades import points_to_section

# Format 1 left out each field that had its default. These were the defaults.
_POINT = {
    **dict.fromkeys(("row", "nominal", "reference", "indication", "u", "lower", "upper", "decision", "probability")),
    **dict.fromkeys(("stage", "label", "quantity", "nominal_unit", "indication_unit", "unit"), ""),
    **{"symmetric": True, "raised": False},
}
_BASIS: dict[str, Any] = {"fixed": False, "dof": None, "dominant": [], "trials": None, "shortest": False}


def figures_to_sections(old: dict[str, Any]) -> dict[str, Any]:
    figures = old.get("figures", [])
    numbers = {row: i for i, row in enumerate(dict.fromkeys(figure["row"] for figure in figures), 1)}
    adjusted = any(figure["stage"] == "left" for figure in figures)
    points = [
        _POINT
        | figure["printed"]
        | {"row": numbers[figure["row"]], "stage": f"as_{figure['stage']}" if adjusted else ""}
        | {"basis": _BASIS | figure["printed"]["basis"]}
        for figure in figures
    ]
    if not any(x["reference"] and x["nominal"] and float(x["reference"]) != float(x["nominal"]) for x in points):
        points = [point | {"reference": None} for point in points]
    annex = old.get("annex") and {"point": 0} | old["annex"]
    content = points_to_section({"points": points, "quantity": figures[0]["output"] if figures else "", "annex": annex})
    rows = [
        {
            "number": numbers[figure["row"]],
            "stage": figure["stage"],
            "unit": point["unit"],
            "pieces": figure.get("standards", {}),
            "figures": {"U_budget": figure["evaluated_U"], "CMC": figure.get("capability"), "tur": figure.get("tur")},
        }
        for figure, point in zip(figures, points, strict=True)
        if not point["quantity"]
    ]
    return {
        "sections": content["sections"],
        "decision": content["sections"][0]["decision"] if points else None,
        "unrounded": [{"name": "results", "rows": rows}] if rows else [],
        "standards": [{"certificate": pk} for pk in old.get("standard_certificates", ())],
        "annex": content["annex"],
        "problems": [_placed(x) for x in old.get("problems", ())],
        "warnings": [{"code": ""} | _placed(x) for x in old.get("cautions", ())],
        "jobs": old.get("jobs", {}),
        "waiting": old.get("waiting", []),
    }


def _placed(finding: dict[str, Any]) -> dict[str, Any]:
    return {"path": re.sub("^points", "sections.results.rows", finding["path"]), "message": finding["message"]}
