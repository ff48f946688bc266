"""Starting calibrations: choosing the instrument and its procedure or budget, also for several like instruments."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Case, Q, QuerySet, When
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from budgets.equipment.forms import InstrumentForm
from budgets.models import Budget, Instrument, StoredProcedure
from labcalc.lab import audit
from labcalc.lab.access import Request, allow
from labcalc.lab.http import chosen
from labcalc.lab.models import Role
from labcalc.lab.search import matching
from reports import calibration as work
from reports.calibration.entry.defaults import without_readings
from reports.models import Calibration, CalibrationRevision

_OFFERED = 12
MOST_AT_ONCE = 100


class QuickInstrumentForm(forms.ModelForm):
    class Meta:
        model = Instrument
        fields = ["name", "serial_number", "range", "resolution", "tolerance"]

    clean_tolerance = InstrumentForm.clean_tolerance


def choose(request: Request, record: Budget | StoredProcedure | None, instrument: Instrument | None) -> HttpResponse:
    form, query = QuickInstrumentForm(request.POST or None), request.GET.get("q", "")
    if form.is_valid():
        address = request.GET.copy()
        address["instrument"] = str(audit.save(form.save(commit=False), by=request.user).pk)
        return redirect(f"{request.path}?{address.urlencode()}")
    context: dict[str, Any] = {"title": "New calibration", "form": form, "record": record, "instrument": instrument}
    rows: QuerySet[Any] = Instrument.objects.filter(is_retired=False).order_by("is_standard", "-pk")
    if instrument:
        last = (
            CalibrationRevision.objects.filter(instrument=instrument, certificate__isnull=False).order_by("-pk").first()
        )
        used = last.budget_revision.budget_id if last and last.budget_revision else None
        own = Case(
            When(Q(pk=used), then=0),
            When(instrument=instrument, then=1),
            When(instrument__name=instrument.name, then=2),
            default=3,
        )
        rows = Budget.objects.order_by(own, "-updated_at")
        usual = (
            last.procedure_revision.procedure_id
            if last and last.procedure_revision
            else instrument.type and instrument.type.procedure_id
        )
        procedures = sorted(matching(StoredProcedure.objects.in_force(), query), key=lambda each: each.pk != usual)
        context |= {"procedures": procedures, "usual": usual, "has_like": _like(instrument).count() > 1}
    found = list(matching(rows, query).select_related("instrument" if instrument else "customer")[: _OFFERED + 1])
    return render(
        request, "calibration/choose.html", context | {"rows": found[:_OFFERED], "more": len(found) > _OFFERED}
    )


def _like(instrument: Instrument) -> QuerySet[Instrument]:
    alike = Q(type=instrument.type) if instrument.type else Q(name=instrument.name, model=instrument.model)
    return Instrument.objects.filter(alike, is_retired=False)


@allow(Role.TECHNICIAN)
def several(request: Request, pk: int) -> HttpResponse:
    """Each starts as it would alone. One with no points of its own takes those of the instrument `pk`."""
    instrument = get_object_or_404(Instrument, pk=pk)
    procedure = chosen(StoredProcedure.objects.all(), request.GET.get("procedure"))
    if not (applied := procedure and procedure.in_force):
        return redirect(f"{reverse('calibration-new')}?instrument={pk}")
    same_owner = Case(When(pk=pk, then=0), When(customer=instrument.customer, then=1), default=2)
    alike = (
        matching(_like(instrument), request.GET.get("q", ""))
        .select_related("customer")
        .order_by(same_owner, "serial_number")
    )
    offered = list(alike[:MOST_AT_ONCE])
    unfinished = Calibration.objects.filter(instrument__in=offered).exclude(status__in=("issued", "discarded"))
    ticked = [x for x in offered if str(x.pk) in request.POST.getlist("instruments")]
    if not ticked:
        busy = set(unfinished.values_list("instrument", flat=True))
        context = {
            "title": "Start several calibrations",
            "instrument": instrument,
            "applied": applied,
            "rows": offered,
            "busy": busy,
        }
        return render(request, "calibration/several.html", context | {"none_ticked": request.method == "POST"})
    model = work.new_sheet(applied, instrument, repeat=True)
    with audit.writing():
        for each in ticked:
            sheet = work.new_sheet(applied, each, repeat=True)
            entries = sheet.entries if any(x.rows for x in sheet.entries.sections.values()) else model.entries
            blank = {"performed_on": None, "entries": without_readings(entries, applied.worksheet.procedure)}
            work.create(each, applied, sheet.model_copy(update=blank), by=request.user, keep_faults=True)
    messages.success(
        request, f"{len(ticked)} drafts await their readings." if ticked[1:] else "The draft awaits its readings."
    )
    return redirect(f"{reverse('calibrations')}?status=draft")
