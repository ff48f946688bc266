"""Entering a calibration: the form with its tables, and the services that its script calls."""

import re
from contextlib import suppress
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from budgets.models import Budget, Instrument, ProcedureRevision, Revision, StoredProcedure
from budgets.views.importing import import_answer
from labcalc.engine.errors import BudgetError
from labcalc.lab.access import Request, allow, refusal
from labcalc.lab.http import chosen
from labcalc.lab.models import LabProfile, Role
from labcalc.procedures.procedure import Procedure
from reports import calibration as work
from reports.calibration import display
from reports.calibration.checks.authorship import authors
from reports.calibration.entry import merging
from reports.calibration.entry.defaults import issued_with, renewed_since
from reports.calibration.entry.forms import SheetForm
from reports.calibration.entry.importing import imported_rows, table_kind
from reports.calibration.entry.sheet import Layout, Sheet
from reports.calibration.from_budget.budget import AppliedBudget
from reports.calibration.from_budget.proposal import carried_over
from reports.calibration.results.evaluation import preview, preview_row
from reports.calibration.results.worksheet import Applied, assemble
from reports.models import Calibration, CalibrationRevision, Capability
from reports.views.calibration_start import choose

_NOT_OF_RESULTS = ("standards", "received_on", "performed_until", "due_on", "annex")


@allow(Role.TECHNICIAN)
def new(request: Request) -> HttpResponse:
    budget: Budget | None = chosen(Budget.objects.all(), request.GET.get("budget"))
    procedure: StoredProcedure | None = chosen(StoredProcedure.objects.all(), request.GET.get("procedure"))
    instrument = chosen(Instrument.objects.all(), request.GET.get("instrument"))
    instrument = instrument or (budget.instrument if budget else None)
    record = procedure or budget
    if not (record and instrument):
        return choose(request, record, instrument)
    if not (applied := _posted_revision(request, record) or _newest(record)):
        messages.error(request, f"{record} is not in force. A second person must approve it first.")
        return redirect(record)
    try:
        sheet = work.new_sheet(applied, instrument, grid="grid" in request.GET, repeat=True)
    except BudgetError as error:
        messages.error(request, f"This budget cannot be evaluated. {error.errors[0].message}")
        return redirect(record)
    return _Editor(request, None, instrument, applied, sheet, 0).respond()


@allow(Role.TECHNICIAN)
def edit(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Calibration, pk=pk)
    if not record.is_open and request.method != "POST":
        messages.info(request, f"This calibration is {record.status}, so it cannot be changed any more.")
        return redirect(record)
    latest = record.latest
    applied = _posted_revision(request, _record_of(latest.applied)) or latest.applied
    return _Editor(request, record, latest.instrument, applied, work.sheet_of(latest), latest.number).respond()


def _record_of(applied: Applied) -> Budget | StoredProcedure:
    return applied.procedure if isinstance(applied, ProcedureRevision) else applied.budget


def _newest(record: Budget | StoredProcedure) -> Applied | None:
    return record.in_force if isinstance(record, StoredProcedure) else record.latest


def _posted_revision(request: Request, record: Budget | StoredProcedure) -> Applied | None:
    return chosen(record.revisions.all(), request.POST.get("applied"))


def _procedure(applied: Applied) -> Procedure | None:
    return applied.worksheet.procedure if isinstance(applied, ProcedureRevision) else None


class _Editor:
    def __init__(
        self,
        request: Request,
        record: Calibration | None,
        instrument: Instrument,
        applied: Applied,
        sheet: Sheet,
        base: int,
    ) -> None:
        self.request, self.record = request, record
        self.instrument, self.applied, self.base = instrument, applied, base
        self._show(request.POST or None, sheet)
        self.draft_key = f"{request.user.pk}:{request.get_full_path()}"

    def _show(self, data: Any, sheet: Sheet, reason: str = "") -> None:
        initial = {"instrument": self.instrument, "applied": self.applied.pk, "base": self.base, "reason": reason}
        self.sheet, self.form = sheet, SheetForm(data, sheet, _procedure(self.applied), **initial)

    def respond(self) -> HttpResponse:
        if not self.form.is_valid():
            return self._render()
        data = self.form.cleaned_data
        self.instrument, self.base, self.sheet = data["instrument"], data["base"], data["sheet"]
        if "newer" in self.request.POST:
            return self._use_newest(data["reason"])
        try:
            return self._saved(self._save(data["reason"]))
        except work.Conflict as conflict:
            return self._join(data["reason"], conflict.latest)
        except BudgetError as error:
            for problem in error.errors:
                self.form.add_error(None, problem.message)
            return self._render()

    def _use_newest(self, reason: str) -> HttpResponse:
        self.applied, sheet = _newest(_record_of(self.applied)) or self.applied, self.sheet
        if isinstance(self.applied, Revision):
            with suppress(BudgetError):
                layout = carried_over(sheet.layout or Layout(), AppliedBudget(self.applied))
                sheet = sheet.model_copy(update={"layout": layout})
        self._show(None, sheet, reason)
        return self._render(rebased=True)

    def _save(self, reason: str) -> CalibrationRevision:
        options: dict[str, Any] = {"by": self.request.user, "keep_faults": True}
        if self.record is None:
            return work.create(self.instrument, self.applied, self.sheet, **options).latest
        options |= {"instrument": self.instrument, "applied": self.applied}
        return work.save(self.record, self.sheet, base=self.base, reason=reason, **options)

    def _saved(self, revision: CalibrationRevision) -> HttpResponse:
        self.request.session["saved_draft"] = self.draft_key
        if any(problem.code not in ("missing", "item") for problem in work.outcome_of(revision).problems):
            messages.warning(self.request, f"Saved as revision {revision.number}. Mend what is marked when you can.")
            return redirect("calibration-edit", revision.calibration_id)
        return redirect(revision.calibration)

    def _join(self, reason: str, theirs: CalibrationRevision) -> HttpResponse:
        """Show both people's changes together, and leave the saving to a second look."""
        base = theirs.calibration.revisions.filter(number=self.base).first() or theirs
        merged = merging.merge(work.sheet_of(base), self.sheet, work.sheet_of(theirs))
        if self.instrument == base.instrument:
            self.instrument = theirs.instrument
        if self.applied == base.applied:
            self.applied = theirs.applied
        self.base = theirs.number
        self._show(None, merged, reason)
        procedure = display.procedure_in(work.outcome_of(theirs))
        now = {change.what: change.after for change in merging.differences(work.sheet_of(theirs), merged, procedure)}
        rows = [(*change, now.get(change[0])) for change in display.changes(base, theirs)]
        return self._render(theirs=theirs, their_changes=rows)

    def _render(self, **more: Any) -> HttpResponse:
        record, user, applied = self.record, self.request.user, self.applied
        page = preview(self.instrument, applied, self.sheet)
        page["services"] = sorted(set(Capability.objects.filter(is_active=True).values_list("service", flat=True)))
        linked = []
        if procedure := _procedure(applied):
            page["procedure"] = procedure.model_dump(mode="json", exclude={"sections": {"__all__": {"budget"}}})
        else:
            with suppress(BudgetError):  # the preview says what is wrong
                assert isinstance(applied, Revision)
                budget = AppliedBudget(applied)
                page["budget"] = display.describe(budget)
                linked = list(dict.fromkeys(value.certificate.standard for value in budget.standards.values()))
        # Points that were confirmed at an earlier calibration, or come from the item's type, are out of the way.
        last = issued_with(applied).filter(instrument=self.instrument).first()
        known = last or (procedure and self.instrument.type)
        renewed = renewed_since(last, procedure, self.sheet) if last and procedure else []
        has_points = any(entry.rows for entry in self.sheet.entries.sections.values())
        page["settingUp"] = bool(renewed) or not (has_points and (known or (record and procedure)))
        newest = _newest(_record_of(applied))
        may_approve = record and user.can_approve and user.pk not in authors(record)
        context = {
            "title": f"Calibration of {self.instrument}",
            "form": self.form,
            "calibration": record,
            "instrument": self.instrument,
            "interval": self.instrument.stated("interval_months"),
            "applied": applied,
            "procedure": procedure,
            "newest": newest if newest and newest.number > applied.number else None,
            "begun": None if record else Calibration.objects.filter(status="draft", instrument=self.instrument).last(),
            "linked": linked,
            "renewed": renewed,
            "is_traceable": bool(linked or self.form.roles),
            "page": page,
            "becomes_author": may_approve and not LabProfile.current().allow_self_approval,
            "draft_key": self.draft_key,
            "saved_draft": self.request.session.pop("saved_draft", ""),
        }
        return render(self.request, "calibration/edit.html", context | more)


def _posted(request: Request) -> tuple[Applied, SheetForm]:
    """The script sends the form as it stands. Fields that no result depends on may be unfinished."""
    kind: Any = ProcedureRevision if request.POST.get("kind") == "procedure" else Revision
    if (applied := chosen(kind.objects.all(), request.POST.get("applied"))) is None:
        raise Http404
    data = request.POST.copy()
    for name in _NOT_OF_RESULTS:
        data.pop(name, None)
    form = SheetForm(data, Sheet(), _procedure(applied), instrument=None)
    for name in form.roles:  # a retired standard is for the review to refuse
        form.fields[name].queryset = Instrument.objects.all()  # type: ignore[attr-defined]
    return applied, form


def _refusal(form: SheetForm) -> JsonResponse:
    return refusal(" ".join(str(message) for errors in form.errors.values() for message in errors), 200)


@allow(Role.TECHNICIAN)
@require_POST
def check(request: Request) -> JsonResponse:
    """Results and faults, while the readings are typed."""
    applied, form = _posted(request)
    if not form.is_valid():
        return _refusal(form)
    instrument, sheet = form.cleaned_data["instrument"], form.cleaned_data["sheet"]
    if row := re.fullmatch(r"(.+):([0-9]{1,4})", request.GET.get("row", "")):
        return JsonResponse(preview_row(instrument, applied, sheet, row[1], int(row[2])))
    return JsonResponse(preview(instrument, applied, sheet))


@allow(Role.TECHNICIAN)
@require_POST
def read_file(request: Request) -> HttpResponse:
    """How a file or pasted text would fill a section. Nothing is saved but the mapping of its columns."""
    applied, form = _posted(request)
    if not form.is_valid():
        return _refusal(form)
    try:
        worksheet = assemble(form.cleaned_data["instrument"], applied, form.cleaned_data["sheet"]).worksheet
    except BudgetError as error:
        return JsonResponse(error.to_dict())
    section = next((x for x in worksheet.procedure.sections if x.name == request.POST.get("section")), None)
    if section is None:
        raise Http404
    name = f"{'procedure' if _procedure(applied) else 'budget'} {_record_of(applied).pk}"
    return import_answer(request, table_kind(name, worksheet.procedure, section, worksheet.unit), imported_rows)
