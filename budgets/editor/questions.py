"""The engine's questions as the editor offers them: each answer with the result that it gives."""

from typing import Any

from budgets.presentation.figures import beside, figure
from labcalc.engine.errors import Answer, BudgetError, Question
from labcalc.engine.propagation.preparation import prepare
from labcalc.engine.propagation.prepared import Prepared
from labcalc.engine.rounding import with_unit
from labcalc.engine.schema.document import FORMAT
from labcalc.engine.schema.editing import edited

WITH_RESULTS = 5  # questions at a time: each answer takes an evaluation
_OUTPUTS = 3


def answered(document: dict[str, Any], answer: Answer | None) -> dict[str, Any]:
    """An answer means what it does in the newest format, so it upgrades the budget too."""
    return edited(document, answer.edits if answer else {}) | {"format": FORMAT}


def open_questions(document: dict[str, Any]) -> list[Question]:
    try:
        return list(prepare(document).questions)
    except BudgetError as error:
        return [problem for problem in error.errors if isinstance(problem, Question)]


def offered(document: dict[str, Any], question: Question, mark: str) -> list[dict[str, str]]:
    """Without the answers that lead to a refusal, or that would change what a reference standard decides."""
    found = []
    for answer in question.answers:
        if not _overrules_a_standard(document, answer) and (result := outcome(answered(document, answer), mark)):
            label = (
                answer.meaning if answer.meaning.split()[0] not in ("it", "the", "both") else _capital(answer.meaning)
            )
            found.append(
                {"meaning": answer.meaning, "label": label, "action": _capital(answer.action), "result": result}
            )
    return found


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


def _overrules_a_standard(document: dict[str, Any], answer: Answer) -> bool:
    for keys in answer.edits:
        match keys:
            case ("inputs", int(i), "unit") if document["inputs"][i].get("standard"):
                return True
            case ("inputs", int(i), "sources", int(j), _) if document["inputs"][i]["sources"][j].get("from_standard"):
                return True
    return False


def outcome(document: dict[str, Any], mark: str) -> str:
    """The first-order result in a line; nothing if the budget is refused for more than a question."""
    try:
        prepared = prepare(document, leave_open=True)
    except BudgetError as error:
        return "Another question follows" if all(isinstance(x, Question) for x in error.errors) else ""
    return _first_order(prepared, mark) + (", with a question still open" if prepared.questions else "")


def _first_order(prepared: Prepared, mark: str) -> str:
    parts = []
    for y in prepared.outputs[:_OUTPUTS]:
        u = f", u = {with_unit(figure(y.u, 2, mark), y.unit)}" if y.u else ""
        parts.append(f"{y.name} = {with_unit(beside(y.value, y.u, 2, mark), y.unit)}{u}")
    return " · ".join(parts) + (" …" if len(prepared.outputs) > _OUTPUTS else "")


def upgrade(document: dict[str, Any], prepared: Prepared, mark: str) -> dict[str, str] | None:
    """For a budget of an older format, its result now and after the upgrade."""
    if prepared.budget.format == FORMAT:
        return None
    try:
        after = _first_order(prepare(answered(document, None)), mark)
    except BudgetError as error:
        asked = all(isinstance(problem, Question) for problem in error.errors)
        after = "As you answer the question below" if asked else f"Refused: {error.errors[0].message}"
    return {"before": _first_order(prepared, mark), "after": after}
