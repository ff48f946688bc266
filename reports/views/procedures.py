"""The lab's procedures: their list and pages, approving and retiring, comparing, export and import."""

from typing import Any

import django_filters
from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from budgets.models import ProcedureRevision, StoredProcedure
from budgets.procedures import revisions
from budgets.procedures.comparison import compare
from budgets.procedures.files import exported, import_worksheet, with_capabilities
from budgets.procedures.outline import outline
from budgets.procedures.trial import run_trial
from labcalc.engine.errors import BudgetError
from labcalc.lab.access import Request, allow
from labcalc.lab.filters import SearchFilter
from labcalc.lab.http import csv_download, download, page_of, wants_csv
from labcalc.lab.models import LabProfile, Role
from labcalc.procedures.shipped import shipped
from labcalc.procedures.worksheet import MAX_BYTES, Worksheet, read_worksheet
from reports.views.procedure_trial import scope_lines, trial_context

_COLUMNS = {
    "Number": "number",
    "Title": "title",
    "Approved revision": "approved_revision",
    "Latest revision": "latest_revision",
    "Retired": "is_retired",
    "Last changed": "updated_at",
}
_STATES = {"in_force": "In force", "awaiting": "Awaits approval", "faulty": "Has faults", "retired": "Retired"}


class ProcedureFilter(SearchFilter):
    state = django_filters.ChoiceFilter(
        label="State", choices=list(_STATES.items()), empty_label="Any", method="having"
    )

    def having(self, rows: Any, name: str, state: str) -> Any:
        if state == "retired":
            return rows.filter(is_retired=True)
        return rows.in_force() if state == "in_force" else rows.unapproved().filter(has_faults=state == "faulty")


class ImportForm(forms.Form):
    file = forms.FileField(help_text="A worksheet, as a procedure's page exports it.")
    procedure = forms.ModelChoiceField(
        StoredProcedure.objects.filter(is_retired=False),
        label="Add it as the next revision of",
        empty_label="None: it is a new procedure",
        required=False,
    )


@allow(Role.VIEWER)
def procedures(request: Request) -> HttpResponse:
    found = ProcedureFilter(request.GET, StoredProcedure.objects.with_revisions())
    if wants_csv(request):
        return csv_download("procedures", list(_COLUMNS), found.rows().values_list(*_COLUMNS.values()))
    context = {
        "title": "Procedures",
        "filter": found,
        "page": page_of(request, found.rows()),
        "shipped": {name: worksheet.procedure for name, worksheet in shipped().items()},
        "numbers": set(StoredProcedure.objects.filter(is_retired=False).values_list("number", flat=True)),
    }
    return render(request, "procedures/list.html", context)


def _revision(pk: int, number: int | None) -> ProcedureRevision:
    record = get_object_or_404(StoredProcedure, pk=pk)
    return record.latest if number is None else get_object_or_404(record.revisions, number=number)


def _shipped(name: str) -> Worksheet:
    if name not in shipped():
        raise Http404
    return shipped()[name]


def _page(request: Request, worksheet: Worksheet, template: str, **context: Any) -> HttpResponse:
    mark = LabProfile.current().decimal_mark
    context |= trial_context(run_trial(worksheet, mark), request.GET.get("row", ""), mark)
    context |= {"worksheet": worksheet, "outline": outline(worksheet.procedure), "title": worksheet.procedure.title}
    return render(request, template, context)


@allow(Role.VIEWER)
def procedure(request: Request, pk: int, number: int | None = None, comment: str = "") -> HttpResponse:
    revision = _revision(pk, number)
    record = revision.procedure
    history = list(record.revisions.defer("document").select_related("author", "approval__by"))
    approved = record.last_approved
    is_pending = revision == history[0] and revision != approved and not record.is_retired
    return _page(
        request,
        revision.worksheet,
        "procedures/page.html",
        record=record,
        revision=revision,
        history=history,
        approved=approved,
        is_pending=is_pending,
        obstacle=revisions.why_not_approvable(revision, request.user) if is_pending else None,
        changes=compare(approved.worksheet, revision.worksheet) if is_pending and approved else None,
        comment=comment,
    )


@allow(Role.VIEWER, write=Role.TECHNICIAN)
def shipped_procedure(request: Request, name: str) -> HttpResponse:
    """A post makes it one of the lab's."""
    worksheet = _shipped(name)
    if request.method != "POST":
        return _page(request, worksheet, "procedures/shipped.html")
    revision = import_worksheet(None, worksheet, by=request.user, reason="Copied from those that come with labcalc")
    messages.success(request, "It is now one of the lab's procedures. Adapt it if need be, and have it approved.")
    return redirect(revision.procedure)


def _text(request: Request, name: str) -> str:
    return request.POST.get(name, "").replace("\0", "").strip()[:2000]


@allow(Role.APPROVER)
def approve(request: Request, pk: int, number: int) -> HttpResponse:
    revision, comment = _revision(pk, number), _text(request, "comment")
    if request.method == "POST":
        try:
            revisions.approve_procedure(revision, by=request.user, comment=comment)
        except BudgetError as error:
            messages.error(request, f"It was not approved. {error.errors[0].message}")
            return procedure(request, pk, comment=comment)
        messages.success(request, f"Revision {number} is approved, and in force from now on.")
    return redirect(revision.procedure)


@allow(Role.APPROVER)
def retire(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(StoredProcedure, pk=pk)
    if request.method == "POST":
        try:
            retired = "reinstate" not in request.POST
            revisions.set_retired(record, retired, by=request.user, reason=_text(request, "reason"))
        except BudgetError as error:
            messages.error(request, error.errors[0].message)
    return redirect(record)


@allow(Role.VIEWER)
def comparison(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(StoredProcedure, pk=pk)
    history = {str(x.number): x for x in record.revisions.defer("document").select_related("author")}
    new = history.get(request.GET.get("to", ""), next(iter(history.values())))
    old = history.get(request.GET.get("from", ""), history.get(str(new.number - 1), new))
    context = {
        "title": f"{record}: changes",
        "record": record,
        "history": history.values(),
        "old": old,
        "new": new,
        "changes": compare(old.worksheet, new.worksheet),
    }
    return render(request, "procedures/compare.html", context)


@allow(Role.VIEWER)
def export(request: Request, pk: int, number: int) -> HttpResponse:
    worksheet = _revision(pk, number).worksheet
    name = f"{worksheet.procedure.number}-revision-{number}.worksheet.json"
    return download(exported(worksheet), name, "application/json")


@allow(Role.TECHNICIAN)
def import_file(request: Request) -> HttpResponse:
    form = (
        ImportForm(request.POST, request.FILES) if request.method == "POST" else ImportForm(initial=request.GET.dict())
    )
    if form.is_valid():
        file = form.cleaned_data["file"]
        try:
            worksheet = with_capabilities(read_worksheet(file.read(MAX_BYTES + 1)), scope_lines())
            reason = f"Imported from {file.name}"
            revision = import_worksheet(form.cleaned_data["procedure"], worksheet, by=request.user, reason=reason)
        except BudgetError as error:
            form.add_error("file", [problem.message for problem in error.errors[:10]])
        else:
            messages.success(request, f"The file is revision {revision.number} of {revision.procedure}.")
            return redirect(revision.procedure)
    context = {
        "title": "Import a procedure",
        "lead": "It must be approved here before it is used, whoever approved it elsewhere.",
        "form": form,
        "submit": "Import",
        "cancel": reverse("procedures"),
    }
    return render(request, "parts/form_page.html", context)
