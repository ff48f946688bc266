"""Pasted text and uploaded files for the editor, each answered with a preview or a question. Nothing is stored."""

from collections.abc import Callable
from typing import Any

from django.http import HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views.decorators.http import require_POST

from budgets.editor import facts
from budgets.editor.cells import show_number
from budgets.editor.readings import show_readings
from budgets.editor.sheet import to_sheet
from budgets.presentation.figures import figure, short
from budgets.presentation.words import DISTRIBUTIONS, source_name
from labcalc.engine.errors import BudgetError
from labcalc.engine.evaluation import preview
from labcalc.engine.expression.typesetting import mathml
from labcalc.engine.inputs import type_a as statistics
from labcalc.engine.schema.checking import check
from labcalc.formats import Options, read_budget, read_readings
from labcalc.lab.access import Request, allow
from labcalc.lab.http import sent_table
from labcalc.lab.models import LabProfile, Role

FIRST, LAST = 8, 3  # readings shown in a preview

Reader = Callable[[bytes | str, str, Options, str], dict[str, Any]]


@allow(Role.TECHNICIAN)
@require_POST
def readings(request: Request) -> HttpResponse:
    return _answer(request, _readings)


@allow(Role.TECHNICIAN)
@require_POST
def table(request: Request) -> HttpResponse:
    return _answer(request, _table)


def _answer(request: Request, reader: Reader) -> HttpResponse:
    try:
        data, name = sent_table(request)
        return JsonResponse(reader(data, name, Options.from_mapping(request.POST), LabProfile.current().decimal_mark))
    except BudgetError as error:
        return JsonResponse(error.to_dict())


def _readings(data: bytes | str, name: str, options: Options, mark: str) -> dict[str, Any]:
    found = read_readings(data, name, options)
    count = len(found.values)
    shown = range(count) if count <= FIRST + LAST + 1 else [*range(FIRST), None, *range(count - LAST, count)]
    context = {
        "found": found,
        "summary": facts.summary(statistics.describe(statistics.sample(found.values)), found.unit or "", mark),
        "rows": [i is not None and (i + 1, found.lines[i], show_number(found.values[i], mark)) for i in shown],
    }
    html = render_to_string("editor/readings_preview.html", context)
    whole = all(value.is_integer() and abs(value) < 1e15 for value in found.values)
    text = show_readings([int(value) for value in found.values] if whole else found.values, mark)
    return {"html": html, "text": text, "unit": found.unit or ""}


def _table(data: bytes | str, name: str, options: Options, mark: str) -> dict[str, Any]:
    found = read_budget(data, name, options)
    document = found.document
    check(document)
    context: dict[str, Any] = {"found": found, "equations": [mathml(text) for text in document["model"]]}
    try:
        result = preview(document).to_dict()
        context["statements"] = [output["reported"]["text"] for output in result["outputs"].values()]
        context["rows"] = _rows(document, result, mark)
    except BudgetError as error:
        context["faults"] = error.errors  # these can be mended in the editor
    return {
        "html": render_to_string("editor/table_preview.html", context),
        "sheet": to_sheet(document, mark, was_table=bool(found.layout)),
    }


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
