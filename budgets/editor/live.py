"""The answer to a keystroke: the equation typeset, each fault at its place, and the result so far."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

from budgets.editor import contributions, facts
from budgets.editor.sheet import Reading
from budgets.equipment.standards import check_standards, doubts_about_standards
from budgets.presentation import render_result
from labcalc.engine import limits
from labcalc.engine.errors import BudgetError, Problem
from labcalc.engine.evaluation import preview
from labcalc.engine.expression.parser import ExpressionError, name_key, parse_equation
from labcalc.engine.expression.typesetting import input_names, mathml

# The engine speaks of the budget file's fields; the editor has its own labels for them.
_LABELS = {
    "half_width": "the half-width",
    "of_reading": "the part of the reading",
    "of_range": "the part of the range",
    "pooled_s": "the pooled s",
    "pooled_dof": "its degrees of freedom",
    "between_series": "the scatter between series",
    "time_constant": "the time constant",
    "natural_frequency": "the natural frequency",
    "guard_band": "the guard band",
    "dof": "the number of degrees of freedom",
}
_FIELD = re.compile(rf"(?<![\w“])({'|'.join(_LABELS)})(?![\w”])")
_ASIDES = re.compile(r" \((?:half_width|values|a fraction, such as [\d.]+)\)|, (?:dof|high|low)(?:,|(?=\.$))")
_SUBJECT = re.compile(r"^Input \S+, source \d+(?: \(.*?\))?: ")


def answer(sheet: dict[str, Any], mark: str) -> dict[str, Any]:
    reading = Reading(sheet)
    document, result, refused = reading.document, None, list[Problem]()
    try:
        result = preview(document)
        check_standards(document)
    except BudgetError as error:
        refused = error.errors
    found = {"errors": errors(reading, refused), **_model(reading, mark)}
    if result is None or found["errors"]:
        inputs, cautions = facts.readable_inputs(reading)
        shares, warnings = {}, [Problem(caution.path, caution.message) for caution in cautions]
    else:
        data = result.to_dict()
        inputs, first = dict(enumerate(result.prepared.inputs)), next(iter(data["outputs"].values()))
        shares = {row["path"]: row["share"] for row in first["contributions"]}
        warnings = [Problem(item["path"], item["message"]) for item in data["warnings"]]
        warnings += doubts_about_standards(document)
        found["result"] = render_result(document, data, result.charts())
        found["statement"] = first["reported"]["text"]
        found["provisional"] = any(output["reported"]["provisional"] for output in data["outputs"].values())
        found["units"] = {name: output["unit"] for name, output in data["outputs"].items()}
    return found | {
        "warnings": list(_placed(reading, (item for item in warnings if item.path.startswith(("inputs[", "model["))))),
        "remarks": list(map(asdict, reading.remarks)),
        "facts": facts.of_inputs(document, inputs, shares, mark),
    }


def errors(reading: Reading, refused: Iterable[Problem]) -> list[dict[str, Any]]:
    """The cells that cannot be read, and those of the engine's refusals that do not merely follow from them."""
    found: list[dict[str, Any]] = [asdict(problem) for problem in reading.problems]
    for item in found:
        if doubt := reading.doubts.get(item["path"]):
            item["answer"] = {"label": doubt.answer, "mark": doubt.mark}
    unread = {_row(problem.path) for problem in reading.problems}
    refused = [problem for problem in refused if _row(problem.path) not in unread]
    if reading.table and (unread or any(problem.path.endswith(".name") for problem in refused)):
        refused = [problem for problem in refused if not problem.path.startswith("model")]
    if not reading.document["model"]:
        refused = [problem for problem in refused if not problem.path.startswith(("model", "outputs"))]
        if not reading.table:
            refused.append(Problem("model", "An equation is needed, such as y = a + b."))
        elif not reading.document.get("inputs"):
            refused.append(Problem("inputs", "A contribution is needed."))
    return found + list(_placed(reading, refused))


def _row(path: str) -> str:
    """The source, or else the entry or section, that a path lies in."""
    return re.sub(r"^(\w+(?:\[\d+\])?(?:\.sources\[\d+\])?).*", r"\1", path)


def _placed(reading: Reading, problems: Iterable[Problem]) -> Iterator[dict[str, str]]:
    for problem in problems:
        path, text = problem.path, problem.message
        if found := re.fullmatch(r"model(?:\[(\d+)\])?", path):
            path = "inputs" if reading.table else f"model[{(reading.lines or [0])[int(found[1] or -1)]}]"
        else:
            text, had_subject = _SUBJECT.subn("", text)
            text = _FIELD.sub(lambda word: _LABELS[word[1]], _ASIDES.sub("", text))
            if had_subject and re.match("[a-z]{2}|a ", text):  # a symbol keeps its case: u is not U
                text = text[0].upper() + text[1:]
        yield {"path": path, "message": text}


def _model(reading: Reading, mark: str) -> dict[str, Any]:
    model = reading.document["model"]
    names = [item.get("name", "") for item in reading.document.get("inputs") or ()]
    found: dict[str, Any] = {"model": model, "results": reading.results}
    if len(model) > limits.EQUATIONS or sum(map(len, model)) > limits.MODEL_LENGTH:
        return found
    readable = [_is_equation(text) for text in model]
    if reading.table:
        return found | {"typeset": {"table": mathml(model[0])} if any(readable) else {}}
    found["typeset"] = {
        line: mathml(text) for line, text, good in zip(reading.lines, model, readable, strict=True) if good
    }
    if all(readable) and len(used := input_names(model)) <= limits.INPUTS:
        known, wanted = set(map(name_key, names)), set(map(name_key, used))
        found["missing"] = [name for name in used if name_key(name) not in known]
        found["unused"] = [i for i, name in enumerate(names) if name_key(name) not in wanted | {"pi", "π"}]
    found["coefficients"] = contributions.coefficients(model, names, mark) if model else ["1"] * len(names)
    return found


def _is_equation(text: str) -> bool:
    try:
        parse_equation(text)
    except ExpressionError:
        return False
    return True
