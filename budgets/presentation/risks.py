"""The risks of a decision rule. Three things go by the name "false accept", so each says what it is a share of."""

import json
from typing import Any

from budgets.presentation.figures import beside, figure
from labcalc.engine.rounding import with_unit

_GLOBAL = {
    "false_accept": ("Global false accept", "of all items: out of tolerance, and accepted"),
    "false_accept_of_accepted": ("False accept among the accepted", "of the accepted items: out of tolerance"),
    "false_reject": ("Global false reject", "of all items: in tolerance, and not accepted"),
}


def risk_context(output: dict[str, Any], chart: dict[str, Any], mark: str) -> dict[str, Any] | None:
    """None unless the output's tolerance states a process."""
    found = output["conformity"] or {}
    if not (process := found.get("process")):
        return None
    rows = [(*_GLOBAL[key], _percent(found[key], mark)) for key in _GLOBAL]
    if found["decision"] == "pass":
        rows.append(
            ("Specific false accept", "that this item is out of tolerance", _percent(1 - found["probability"], mark))
        )
    else:
        rows.append(("Specific false reject", "that this item is in tolerance", _percent(found["probability"], mark)))
    return {
        "rows": rows,
        "distribution": process["distribution"],
        "mean": with_unit(beside(process["mean"], process["u"], 3, mark), output["unit"]),
        "u": with_unit(figure(process["u"], 3, mark), output["unit"]),
        "chart": chart.get("risk") and _chart(chart["risk"], found.get("guard_factor", found["guard_band"])),
    }


def _percent(risk: float | None, mark: str) -> str:
    if risk is None:
        return "none is accepted"
    return f"< 0{mark}0001 %" if risk < 1e-6 else f"{figure(100 * risk, 3, mark)} %"


def _chart(risks: dict[str, list[Any]], own: float) -> str:
    curves = [
        {"name": _GLOBAL[key][0], "y": [None if risk is None else float(f"{100 * risk:.4g}") for risk in risks[key]]}
        for key in _GLOBAL
    ]
    return json.dumps({"r": risks["r"], "own": own, "curves": curves}, separators=(",", ":"))
