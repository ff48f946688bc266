"""Pasted text and uploaded files for the editor, each answered with a preview or a question."""

from typing import Any

from django.http import HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views.decorators.http import require_POST

from budgets.editor import facts
from budgets.editor.sheet import to_sheet
from budgets.presentation.figures import figure, short
from budgets.presentation.words import DISTRIBUTIONS, source_name
from budgets.views.importing import import_answer
from labcalc.engine.errors import BudgetError
from labcalc.engine.evaluation import preview
from labcalc.engine.expression.typesetting import mathml
from labcalc.engine.inputs import type_a as statistics
from labcalc.engine.schema.checking import check
from labcalc.formats import ImportStep, Options
from labcalc.formats.budget import BUDGET, budget_from, json_budget
from labcalc.formats.readings import READINGS, readings_from
from labcalc.lab.access import Request, allow
from labcalc.lab.http import sent_table
from labcalc.lab.models import LabProfile, Role

FIRST, LAST = 8, 3  # readings shown in a preview


@allow(Role.TECHNICIAN)
@require_POST
def readings(request: Request) -> HttpResponse:
    return import_answer(request, READINGS, _readings)


@allow(Role.TECHNICIAN)
@require_POST
def table(request: Request) -> HttpResponse:
    data, name = sent_table(request)
    try:
        if found := json_budget(data, name, Options.from_mapping(request.POST)):
            return JsonResponse({"result": _budget(found.document, found.notes, was_table=False)})
    except BudgetError as error:
        return JsonResponse(error.to_dict())
    return import_answer(request, BUDGET, _table, (data, name))


def _readings(step: ImportStep) -> dict[str, Any]:
    found, mark = readings_from(step), LabProfile.current().decimal_mark
    texts = [text.replace(".", mark) for text in found.texts()]
    is_long = len(texts) > FIRST + LAST
    context = {
        "summary": facts.summary(statistics.describe(statistics.sample(found.values)), found.unit or "", mark),
        "first": "; ".join(texts[:FIRST] if is_long else texts),
        "last": "; ".join(texts[-LAST:]) if is_long else "",
    }
    html = render_to_string("editor/readings_preview.html", context)
    return {"html": html, "text": "; ".join(texts), "unit": found.unit or ""}


def _table(step: ImportStep) -> dict[str, Any]:
    return _budget(budget_from(step, budget_format=2).document, [], was_table=True)


def _budget(document: dict[str, Any], notes: list[str], *, was_table: bool) -> dict[str, Any]:
    check(document)
    mark = LabProfile.current().decimal_mark
    context: dict[str, Any] = {"notes": notes, "equations": [mathml(text) for text in document["model"]]}
    try:
        result = preview(document).to_dict()
        context["statements"] = [output["reported"]["text"] for output in result["outputs"].values()]
        context["rows"] = _rows(document, result, mark)
    except BudgetError as error:
        context["faults"] = error.errors  # these can be mended in the editor
    html = render_to_string("editor/table_preview.html", context)
    return {"html": html, "sheet": to_sheet(document, mark, was_table=was_table)}


def _rows(document: dict[str, Any], result: dict[str, Any], mark: str) -> list[dict[str, Any]]:
    return [
        {
            "input": item,
            "value": short(item["value"], decimal_mark=mark),
            "sources": [
                (source_name(given), DISTRIBUTIONS[source["distribution"]], figure(source["u"], 3, mark))
                for source, given in zip(item["sources"], stated.get("sources") or (), strict=True)
            ],
        }
        for item, stated in zip(result["inputs"], document.get("inputs") or (), strict=True)
    ]
