"""The measurement model, and the correlations that go with it."""

from collections.abc import Iterator
from typing import Any

from django.utils.safestring import SafeString, mark_safe

from budgets.presentation.figures import fixed, short, symbol
from budgets.presentation.workings import filled_equations
from labcalc.engine.expression.nodes import calls_in
from labcalc.engine.expression.parser import name_key, names_in, parse_equation
from labcalc.engine.expression.typesetting import as_math, mathml


def equations(document: dict[str, Any], data: dict[str, Any], mark: str) -> list[dict[str, Any]]:
    """Each typeset, and filled in where `data`, which may be empty, has its values."""
    return [
        {
            "typeset": mark_safe(mathml(text, mark)),
            "filled": [mark_safe(as_math(piece)) for piece in filled.pieces] if filled else [],
            "conversions": filled.conversions if filled else [],
        }
        for text, filled in zip(document["model"], filled_equations(document, data, mark), strict=True)
    ]


def inputs_of(document: dict[str, Any], data: dict[str, Any], output: str) -> list[dict[str, Any]]:
    """The result's inputs, and each curve as one more. Of several outputs, each gets only those that lead to it."""
    inputs = [*data["inputs"], *_curves_as_inputs(document, data, output)]
    if len(data["outputs"]) == 1:
        return inputs
    used = {name_key(output)}
    for name, expression in map(parse_equation, reversed(document["model"])):
        if name_key(name) in used:
            used.update(map(name_key, names_in(expression)))
            used.update(name_key(call.function) for call in calls_in(expression))
    return [item for item in inputs if {name_key(item["name"]), f"{name_key(item['name'])}_inverse"} & used]


def _curves_as_inputs(document: dict[str, Any], data: dict[str, Any], name: str) -> Iterator[dict[str, Any]]:
    """A curve has no one estimate or sensitivity, so its u is given as it acts on the output."""
    output = data["outputs"][name]
    parts = {part["path"]: part for part in output["contributions"]}
    for stated, curve in zip(document.get("curves") or (), data.get("curves", {}).values(), strict=True):
        source = {key: parts[curve["path"]][key] for key in ("path", "distribution", "u", "dof")}
        source |= {"name": "curve", "kind": "curve", "note": None, "type": "A" if "s" in curve else "B"}
        yield {
            "name": stated["name"],
            "description": stated.get("description"),
            "unit": output["unit"],
            "value": None,
            "sources": [source | {"points": len(curve["residuals"])}],
        }


def input_correlations(document: dict[str, Any], mark: str = ".") -> dict[str, Any]:
    return {
        "stated": [
            (*map(symbol, item["between"]), short(item["r"], decimal_mark=mark))
            for item in document.get("correlations") or ()
        ],
        "together": [list(map(symbol, names)) for names in document.get("simultaneous") or ()],
    }


def output_correlations(data: dict[str, Any], mark: str = ".") -> list[tuple[SafeString, list[str]]]:
    """The rows of the matrix."""
    found = {frozenset(item["between"]): item["r"] for item in data["correlations"]}

    def cell(a: str, b: str) -> str:
        r = 1 if a == b else found[frozenset((a, b))]
        return "undefined" if r is None else fixed(r, 3, mark)

    return [(symbol(a), [cell(a, b) for b in data["outputs"]]) for a in data["outputs"]]
