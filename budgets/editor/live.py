"""The answer to a keystroke: the equation typeset, each fault at its place, and the result so far."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

from budgets.editor import contributions, facts, questions
from budgets.editor.sheet import Malformed, SheetReader, to_sheet
from budgets.equipment.standards import check_standards, doubts_about_standards
from budgets.presentation import render_result
from budgets.presentation.figures import marked
from budgets.presentation.warnings import with_mark
from labcalc.engine import limits
from labcalc.engine.errors import BudgetError, BudgetWarning, Problem, Question
from labcalc.engine.evaluation import preview
from labcalc.engine.expression.parser import ExpressionError, name_key, parse_equation
from labcalc.engine.expression.typesetting import input_names, mathml
from labcalc.engine.schema.checking import faults_of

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
    "in_tolerance": "the share in tolerance",
    **{f"u_{axis}": f"the uncertainty of {axis}" for axis in "xy"},
    **{f"covariance_{axis}": f"the covariance of {axis}" for axis in "xy"},
}
_FIELD = re.compile(rf"(?<![\w“])({'|'.join(_LABELS)})(?![\w”])")
_ASIDES = re.compile(r" \((?:half_width|values|a fraction, such as [\d.]+)\)|, (?:dof|high|low)(?:,|(?=\.$))")
_SUBJECT = re.compile(r"^(?:Input \S+, source \d+(?: \(.*?\))?|Curve \S+): ")


def answer(sheet: dict[str, Any], mark: str) -> dict[str, Any]:
    reading = SheetReader(sheet)
    document, result, refused = reading.document, None, list[Problem]()
    try:
        result = preview(document)
        check_standards(document)
    except BudgetError as error:
        refused = error.errors
    found = {"errors": errors(reading, refused, mark), **_model(reading, mark)}
    curves, p = facts.readable_curves(reading), result.prepared.p if result else 0.95
    found["fits"] = [facts.fit_html(document, curve, p, mark) for curve in curves]
    warnings: list[Problem]
    if result is None or found["errors"]:
        inputs, remarks = facts.readable_inputs(reading, filter(None, curves))
        shares = {}
        warnings = [_warning(x, mark) for x in remarks if isinstance(x, BudgetWarning) and x.severity == "warning"]
    else:
        data = result.to_dict()
        inputs, first = dict(enumerate(result.prepared.stated_inputs)), next(iter(data["outputs"].values()))
        shares = {row["path"]: row["share"] for row in first["contributions"]}
        own = (
            x
            for x in result.warnings
            if x.severity == "warning" and x.path.startswith(("inputs[", "model[", "curves["))
        )
        warnings = [*result.prepared.questions, *(_warning(x, mark) for x in own), *doubts_about_standards(document)]
        found["result"] = render_result(document, data, result.charts(), decimal_mark=mark, with_curves=False)
        found["statement"] = marked(first["reported"]["text"], mark)
        found["provisional"] = any(output["reported"]["provisional"] for output in data["outputs"].values())
        found["units"] = {name: output["unit"] for name, output in data["outputs"].items()}
        found["upgrade"] = questions.upgrade(document, result.prepared, mark)
    return found | {
        "warnings": list(_placed(reading, warnings, mark)),
        "remarks": list(map(asdict, reading.remarks)),
        "facts": facts.of_inputs(document, inputs, shares, mark),
    }


def _warning(warning: BudgetWarning, mark: str) -> Problem:
    return Problem(warning.path, with_mark(warning.message, mark))


def with_answer(sheet: dict[str, Any], choice: Any) -> dict[str, Any] | None:
    """The sheet after an answer, or with an empty `choice` after the upgrade alone. None if it no longer applies."""
    reading = SheetReader(sheet)
    if not isinstance(choice, dict):
        raise Malformed
    if reading.problems or faults_of(reading.document)[0] is None:
        return None
    asked = (x for x in questions.open_questions(reading.document) if x.asks == choice.get("asks"))
    chosen = next((x for question in asked for x in question.answers if x.meaning == choice.get("meaning")), None)
    if choice and not chosen:
        return None
    document = questions.answered(reading.document, chosen)
    new = to_sheet(document, reading.marks[0], was_table=reading.table)
    return new | {"marks": reading.marks, "table": reading.table and "table" in new}


def errors(reading: SheetReader, refused: Iterable[Problem], mark: str) -> list[dict[str, Any]]:
    """The cells that cannot be read, and those of the engine's refusals that do not merely follow from them."""
    found: list[dict[str, Any]] = [asdict(problem) for problem in reading.problems]
    for item in found:
        if doubt := reading.doubts.get(item["path"]):
            item["answer"] = {"label": doubt.answer, "mark": doubt.mark}
    unread = {_row(problem.path) for problem in reading.problems}
    refused = [problem for problem in refused if _row(problem.path) not in unread]
    if unread:  # a question about half a budget could mislead
        refused = [problem for problem in refused if not isinstance(problem, Question)]
    if reading.table and (unread or any(problem.path.endswith(".name") for problem in refused)):
        refused = [problem for problem in refused if not problem.path.startswith("model")]
    if not reading.document["model"]:
        refused = [problem for problem in refused if not problem.path.startswith(("model", "outputs"))]
        if not reading.table:
            refused.append(Problem("model", "An equation is needed, such as y = a + b."))
        elif not reading.document.get("inputs"):
            refused.append(Problem("inputs", "A contribution is needed."))
    return found + list(_placed(reading, refused, mark))


def _row(path: str) -> str:
    """The source, or else the entry or section, that a path lies in."""
    return re.sub(r"^(\w+(?:\[\d+\])?(?:\.sources\[\d+\])?).*", r"\1", path)


def _placed(reading: SheetReader, problems: Iterable[Problem], mark: str) -> Iterator[dict[str, Any]]:
    asked = 0
    for problem in problems:
        path, text, more = problem.path, problem.message, {}
        if isinstance(problem, Question):
            asked += 1
            answers = questions.offered(reading.document, problem, mark) if asked <= questions.WITH_RESULTS else []
            text = problem.asks if answers else text
            more = {"question": {"asks": problem.asks, "answers": answers}}
        if found := re.fullmatch(r"model(?:\[(\d+)\])?", path):
            path = "inputs" if reading.table else f"model[{(reading.lines or [0])[int(found[1] or -1)]}]"
        else:
            text, had_subject = _SUBJECT.subn("", text)
            text = _FIELD.sub(lambda word: _LABELS[word[1]], _ASIDES.sub("", text))
            if had_subject and re.match("[a-z]{2}|a ", text):  # a symbol keeps its case: u is not U
                text = text[0].upper() + text[1:]
        yield {"path": path, "message": text, **more}


def _model(reading: SheetReader, mark: str) -> dict[str, Any]:
    model = reading.document["model"]
    names = [item.get("name", "") for item in reading.document.get("inputs") or ()]
    found: dict[str, Any] = {"model": model, "results": reading.results}
    if len(model) > limits.EQUATIONS or sum(map(len, model)) > limits.MODEL_LENGTH:
        return found
    readable = [_is_equation(text) for text in model]
    if reading.table:
        return found | {"typeset": {"table": mathml(model[0], mark)} if any(readable) else {}}
    found["typeset"] = {
        line: mathml(text, mark) for line, text, good in zip(reading.lines, model, readable, strict=True) if good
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
