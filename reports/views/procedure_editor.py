"""The editor of procedures, and the requests that its script makes."""

import json
from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

from budgets.editor.merging import Clash, merge
from budgets.equipment.worksheets import certificate_on, standard_data
from budgets.models import Instrument, ProcedureRevision, StoredProcedure
from budgets.procedures.comparison import compare
from budgets.procedures.editing import blank, from_typed, to_typed
from budgets.procedures.files import with_capabilities
from budgets.procedures.revisions import ProcedureConflict, free_number, number_fault, renumbered, save_procedure
from budgets.procedures.trial import run_trial
from budgets.procedures.vocabulary import vocabulary
from labcalc.engine.errors import BudgetError, Problem, Question
from labcalc.lab.access import Request, allow, refusal
from labcalc.lab.http import chosen
from labcalc.lab.models import LabProfile, Role
from labcalc.procedures.fields import validated
from labcalc.procedures.live import live
from labcalc.procedures.worksheet import Worksheet
from reports.views.procedure_trial import scope_lines, trial_context

_ACTIONS = ("trial", "save", "standard")


@allow(Role.TECHNICIAN)
def new(request: Request) -> HttpResponse:
    """Blank, or with `?copy=` a copy of that revision."""
    if original := chosen(ProcedureRevision.objects.all(), request.GET.get("copy")):
        return _editor(request, None, renumbered(original.worksheet, free_number(original.procedure.number)))
    return _editor(request, None, blank())


@allow(Role.TECHNICIAN)
def edit(request: Request, pk: int) -> HttpResponse:
    """With `?from=`, the next revision starts from an earlier one."""
    record = get_object_or_404(StoredProcedure, pk=pk)
    if record.is_retired:
        return redirect(record)
    start = chosen(record.revisions.all(), request.GET.get("from")) or record.latest
    return _editor(request, record, renumbered(start.worksheet, record.number))


def _editor(request: Request, record: StoredProcedure | None, worksheet: Worksheet) -> HttpResponse:
    mark = LabProfile.current().decimal_mark
    standards = Instrument.objects.filter(is_standard=True, is_retired=False, standard_certificates__isnull=False)
    setup = {
        "person": request.user.pk,
        "procedure": record and record.pk,
        "work": {"sheet": to_typed(worksheet, mark), "base": record and record.latest.number, "reason": ""},
        "blank": to_typed(blank(), mark),
        "services": sorted({line.service for line in scope_lines()}),
        "standards": [(str(x.pk), str(x)) for x in standards.distinct()],
        "urls": {action: reverse(f"procedure-{action}") for action in _ACTIONS} | {"signIn": reverse("sign-in")},
    }
    context = {"title": f"Edit {record}" if record else "New procedure", "record": record}
    return render(request, "procedures/editor.html", context | {"setup": setup | vocabulary()})


def _sent(request: Request) -> tuple[StoredProcedure | None, Worksheet, str]:
    """The procedure that is being edited, the worksheet, and the lab's decimal mark. Raises BudgetError."""
    record, mark = (
        chosen(StoredProcedure.objects.all(), request.POST.get("procedure")),
        LabProfile.current().decimal_mark,
    )
    try:
        typed = json.loads(request.POST.get("sheet", ""))
    except (ValueError, RecursionError):
        raise BudgetError([Problem("", "The editor sent no procedure. Load the page again.")]) from None
    return record, with_capabilities(from_typed(typed, mark), scope_lines()), mark


def _notes(problems: list[Problem]) -> list[dict[str, Any]]:
    return [{"path": x.path, "message": x.message, "code": x.code} | _answers(x) for x in problems[:200]]


def _answers(problem: Problem) -> dict[str, Any]:
    """Unless one would change a value or a source, which in a procedure is a formula and not this row's figure."""
    if not isinstance(problem, Question):
        return {}
    if any({"value", "sources"} & {*keys} for answer in problem.answers for keys in answer.edits):
        return {}
    answers = [{"text": f"If {x.meaning}, {x.action}", "edits": list(x.edits.items())} for x in problem.answers]
    return {"message": problem.asks, "answers": answers}


@allow(Role.TECHNICIAN)
def trial(request: Request) -> HttpResponse:
    try:
        record, worksheet, mark = _sent(request)
    except BudgetError as error:
        return JsonResponse({"faults": _notes(error.errors), "warnings": []})
    tried, taken = run_trial(worksheet, mark), number_fault(record, worksheet.procedure.number)
    answer: dict[str, Any] = {
        "faults": _notes([taken, *tried.faults] if taken else tried.faults),
        "warnings": _notes(tried.warnings),
    }
    if tried.evaluation:
        context = trial_context(tried, request.POST.get("row", ""), mark)
        answer |= {"live": live(tried.evaluation), "working": render_to_string("procedures/working.html", context)}
        answer["printed"] = None if tried.faults else render_to_string("procedures/printed.html", context)
    return JsonResponse(answer)


@allow(Role.TECHNICIAN)
def save(request: Request) -> HttpResponse:
    base, reason = request.POST.get("base", ""), request.POST.get("reason", "").replace("\0", "").strip()[:2000]
    try:
        record, worksheet, mark = _sent(request)
        if missing := [key for key in ("number", "title") if not getattr(worksheet.procedure, key)]:
            raise BudgetError(Problem(f"procedure.{key}", f"Give the procedure a {key}.") for key in missing)
        number = int(base) if base.isascii() and base.isdigit() and len(base) < 9 else 0
        revision = save_procedure(record, worksheet, by=request.user, reason=reason, base=number)
    except BudgetError as error:
        return JsonResponse({"faults": _notes(error.errors)})
    except ProcedureConflict as conflict:
        return JsonResponse({"conflict": _conflict(conflict.latest, number, worksheet, mark)})
    return JsonResponse({"saved": revision.procedure.get_absolute_url()})


def _conflict(latest: ProcedureRevision, base: int, mine: Worksheet, mark: str) -> dict[str, Any]:
    start = get_object_or_404(latest.procedure.revisions, number=base).worksheet
    sides = [x.model_dump(mode="json") for x in (start, mine, latest.worksheet)]
    try:
        merged = to_typed(validated(Worksheet, merge(*sides, prefer_mine=False)), mark)
    except (Clash, BudgetError):
        merged = None
    context = {"latest": latest, "changes": compare(start, latest.worksheet), "merged": merged}
    return {"html": render_to_string("procedures/conflict.html", context), "latest": latest.number, "merged": merged}


@allow(Role.TECHNICIAN)
def standard(request: Request) -> HttpResponse:
    """One of the lab's standards as its certificate states it today, for the trial."""
    found = chosen(Instrument.objects.filter(is_standard=True), request.POST.get("standard"))
    today = timezone.localdate()
    if not (certificate := found and certificate_on(found, today)):
        return refusal("This standard has no certificate.", 422)
    try:
        data = standard_data(certificate, predicted_for=today if request.POST.get("predicted") else None)
    except ValueError as error:
        return refusal(f"Its drift cannot be predicted: {error}", 422)
    typed = to_typed(blank().model_copy(update={"standards": {"chosen": (data,)}}), LabProfile.current().decimal_mark)
    return JsonResponse(typed["standards"]["chosen"][0])
