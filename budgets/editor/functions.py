"""The reference functions as the editor offers them."""

from typing import Any

from budgets.editor.sheet import show_part
from budgets.presentation.figures import marked, short
from labcalc.engine.reference import REFERENCE_FUNCTIONS, ReferenceFunction
from labcalc.engine.reference.function import Parameter


def offered_functions(mark: str) -> list[dict[str, Any]]:
    return [
        {
            "name": function.name,
            "title": function.title,
            "about": f"{function.source}. {marked(_ranges(function), mark)}",
            "parameters": [_parameter(parameter) for parameter in function.parameters],
            "result": _parameter(function.result),
            "own": _own_uncertainty(function, mark),
        }
        for function in REFERENCE_FUNCTIONS.values()
    ]


def _parameter(parameter: Parameter) -> dict[str, str]:
    unit = parameter.range.unit if parameter.range else parameter.unit
    return {"symbol": parameter.symbol, "quantity": parameter.quantity, "unit": unit}


def _ranges(function: ReferenceFunction) -> str:
    ranges = (x.published or x.range for x in (*function.parameters, function.result))
    return f"For {'; '.join(str(each) for each in ranges if each)}."


def _own_uncertainty(function: ReferenceFunction, mark: str) -> dict[str, Any] | None:
    """As an input that the equation takes in. A relative one is a plain fraction, to suit equations of numbers too."""
    if not (own := function.uncertainty):
        return None
    source = {"kind": "normal", "name": function.source.partition(",")[0], "u": own.u} | (
        {"note": own.note} if own.note else {}
    )
    stated = {
        "description": f"{'Relative error' if own.relative else 'Error'} of the formula",
        "value": 0,
        "unit": "1" if own.relative else function.result.unit,
        "sources": [source],
    }
    size = f"{short(own.u * 1e6, 6, mark)} ppm" if own.relative else f"{short(own.u, 6, mark)} {function.result.unit}"
    return {"words": f"u = {size}. {own.note}".strip(), "relative": own.relative, "input": show_part(stated, mark)}
