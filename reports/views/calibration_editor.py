"""Entering a calibration: choosing the instrument and the budget, the form with its grid, and the grid's services."""

from dataclasses import asdict
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Case, QuerySet, When
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from budgets.equipment.forms import InstrumentForm
from budgets.models import Budget, Instrument, Revision
from labcalc.engine.errors import BudgetError
from labcalc.formats import Options
from labcalc.lab import audit
from labcalc.lab.access import Request, allow, refusal
from labcalc.lab.http import chosen, sent_table
from labcalc.lab.models import LabProfile, Role
from labcalc.lab.search import matching
from reports import calibration as work
from reports.calibration import display, merging
from reports.calibration.approval import authors
from reports.calibration.evaluation import evaluate
from reports.calibration.forms import SheetForm
from reports.calibration.guessing import carried_over
from reports.calibration.importing import import_rows
from reports.calibration.pinned import Pinned
from reports.calibration.sheet import Sheet
from reports.models import Calibration, CalibrationRevision

_OFFERED = 12
_NOT_OF_POINTS = ("instrument", "standards", "performed_on", "received_on", "performed_until", "due_on", "annex")


class QuickInstrumentForm(forms.ModelForm):
    class Meta:
        model = Instrument
        fields = ["name", "serial_number", "tolerance"]

    clean_tolerance = InstrumentForm.clean_tolerance


@allow(Role.TECHNICIAN)
def new(request: Request) -> HttpResponse:
    budget: Budget | None = chosen(Budget.objects.all(), request.GET.get("budget"))
    instrument = chosen(Instrument.objects.all(), request.GET.get("instrument")) or (
        budget.instrument if budget else None
    )
    if not (budget and instrument):
        return _choose(request, budget, instrument)
    revision = chosen(budget.revisions.all(), request.POST.get("budget_revision")) or budget.latest
    try:
        sheet = work.new_sheet(revision, instrument, grid="grid" in request.GET, last_grid=True)
    except BudgetError as error:
        messages.error(request, f"This budget cannot be evaluated. {error.errors[0].message}")
        return redirect(budget)
    return _Editor(request, None, instrument, revision, sheet, 0).respond()


def _choose(request: Request, budget: Budget | None, instrument: Instrument | None) -> HttpResponse:
    form = QuickInstrumentForm(request.POST or None)
    if form.is_valid():
        query = request.GET.copy()
        query["instrument"] = str(audit.save(form.save(commit=False), by=request.user).pk)
        return redirect(f"{request.path}?{query.urlencode()}")
    rows: QuerySet[Any] = Instrument.objects.filter(is_retired=False).order_by("is_standard", "-pk")
    if instrument:
        own = Case(When(instrument=instrument, then=0), When(instrument__name=instrument.name, then=1), default=2)
        rows = Budget.objects.order_by(own, "-updated_at")
    rows = matching(rows, request.GET.get("q", "")).select_related("instrument" if instrument else "customer")
    found = list(rows[: _OFFERED + 1])
    context = {"budget": budget, "instrument": instrument, "rows": found[:_OFFERED], "more": len(found) > _OFFERED}
    return render(request, "calibration/choose.html", {"title": "New calibration", "form": form, **context})


@allow(Role.TECHNICIAN)
def edit(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Calibration, pk=pk)
    if not record.is_open and request.method != "POST":
        messages.info(request, f"This calibration is {record.status}, so it cannot be changed any more.")
        return redirect(record)
    latest = record.latest
    revisions = latest.budget_revision.budget.revisions.all()
    revision = chosen(revisions, request.POST.get("budget_revision")) or latest.budget_revision
    return _Editor(request, record, latest.instrument, revision, work.sheet_of(latest), latest.number).respond()


class _Editor:
    def __init__(
        self,
        request: Request,
        record: Calibration | None,
        instrument: Instrument,
        revision: Revision,
        sheet: Sheet,
        base: int,
    ) -> None:
        self.request, self.record = request, record
        self.instrument, self.revision, self.base = instrument, revision, base
        self.form = self._form(request.POST or None, sheet)
        self.draft_key = f"{request.user.pk}:{request.get_full_path()}"

    def _form(self, data: Any, sheet: Sheet, reason: str = "") -> SheetForm:
        pinned = {"instrument": self.instrument, "budget_revision": self.revision.pk}
        return SheetForm(data, sheet, base=self.base, reason=reason, **pinned)

    def respond(self) -> HttpResponse:
        if not self.form.is_valid():
            return self._render()
        data = self.form.cleaned_data
        self.instrument, self.base, sheet = data["instrument"], data["base"], data["sheet"]
        if "newer_budget" in self.request.POST:
            self.revision = self.revision.budget.latest
            layout = carried_over(sheet.layout, Pinned(self.revision))
            self.form = self._form(None, sheet.model_copy(update={"layout": layout}), data["reason"])
            return self._render(rebased=True)
        try:
            return self._saved(self._save(sheet, data["reason"]))
        except work.Conflict as conflict:
            return self._join(sheet, data["reason"], conflict.latest)
        except BudgetError as error:
            for problem in error.errors:
                self.form.add_error(None, problem.message)
            return self._render()

    def _save(self, sheet: Sheet, reason: str) -> CalibrationRevision:
        options: dict[str, Any] = {"by": self.request.user, "keep_faults": True}
        if self.record is None:
            return work.create(self.instrument, self.revision, sheet, **options).latest
        options |= {"instrument": self.instrument, "budget_revision": self.revision}
        return work.save(self.record, sheet, base=self.base, reason=reason, **options)

    def _saved(self, revision: CalibrationRevision) -> HttpResponse:
        self.request.session["saved_draft"] = self.draft_key
        if work.outcome_of(revision).problems:
            messages.warning(self.request, f"Saved as revision {revision.number}. Mend what is marked when you can.")
            return redirect("calibration-edit", revision.calibration_id)
        return redirect(revision.calibration)

    def _join(self, mine: Sheet, reason: str, theirs: CalibrationRevision) -> HttpResponse:
        """Show both people's changes together, and leave the saving to a second look."""
        base = theirs.calibration.revisions.filter(number=self.base).first() or theirs
        merged = merging.merge(work.sheet_of(base), mine, work.sheet_of(theirs))
        if self.instrument == base.instrument:
            self.instrument = theirs.instrument
        if self.revision == base.budget_revision:
            self.revision = theirs.budget_revision
        self.base = theirs.number
        self.form = self._form(None, merged, reason)
        now = {change.what: change.after for change in merging.differences(work.sheet_of(theirs), merged)}
        rows = [(*change, now.get(change[0])) for change in display.changes(base, theirs)]
        return self._render(theirs=theirs, their_changes=rows)

    def _render(self, **more: Any) -> HttpResponse:
        record, user = self.record, self.request.user
        try:
            budget = Pinned(self.revision)
        except BudgetError:
            budget = Pinned(self.revision.budget.latest)
        newest = self.revision.budget.latest
        may_approve = record and user.can_approve and user.pk not in authors(record)
        context = {
            "title": f"Calibration of {self.instrument}",
            "form": self.form,
            "calibration": record,
            "instrument": self.instrument,
            "revision": self.revision,
            "newest": newest if newest != self.revision else None,
            "taken_from": list(dict.fromkeys(value.certificate for value in budget.standards.values())),
            "budget": display.describe(budget),
            "becomes_author": may_approve and not LabProfile.current().allow_self_approval,
            "draft_key": self.draft_key,
            "saved_draft": self.request.session.pop("saved_draft", ""),
        }
        return render(self.request, "calibration/edit.html", context | more)


def _posted(request: Request) -> tuple[Revision, SheetForm]:
    """The grid's script sends the form as it stands. Fields that no point depends on may be unfinished."""
    revision = chosen(Revision.objects.all(), request.POST.get("budget_revision"))
    if revision is None:
        raise Http404
    data = request.POST.copy()
    for name in _NOT_OF_POINTS:
        data.pop(name, None)
    form = SheetForm(data, Sheet(), instrument=None)
    form.fields["instrument"].required = False
    return revision, form


def _refusal(form: SheetForm) -> JsonResponse:
    return refusal(" ".join(str(message) for errors in form.errors.values() for message in errors), 200)


@allow(Role.TECHNICIAN)
@require_POST
def check(request: Request) -> JsonResponse:
    """Results and faults of some rows, while they are typed."""
    revision, form = _posted(request)
    if not form.is_valid():
        return _refusal(form)
    outcome = evaluate(revision, form.cleaned_data["sheet"], by=None)
    return JsonResponse(
        {
            "results": [display.brief(figure) for figure in outcome.figures],
            "problems": [asdict(problem) for problem in outcome.problems],
            "cautions": [asdict(caution) for caution in outcome.cautions],
        }
    )


@allow(Role.TECHNICIAN)
@require_POST
def read_file(request: Request) -> JsonResponse:
    """How a file or pasted text would fill the grid. Nothing is saved."""
    revision, form = _posted(request)
    if not form.is_valid():
        return _refusal(form)
    try:
        options, layout = Options.from_mapping(request.POST), form.cleaned_data["sheet"].layout
        return JsonResponse(import_rows(*sent_table(request), options, Pinned(revision), layout))
    except BudgetError as error:
        return JsonResponse(error.to_dict())
    except ValueError as error:
        return refusal(f"The unit of the nominal values: {error}.", 200)
