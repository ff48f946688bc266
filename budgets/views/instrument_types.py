"""Instrument types: their list, page and form, and the points that their calibrations start with."""

from typing import Any

from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from budgets.equipment.cells import row_table
from budgets.equipment.forms import InstrumentTypeForm, range_columns, read_ranges
from budgets.equipment.type_points import checked_points, point_tables, procedure_of, version_of
from budgets.models import InstrumentType
from budgets.views.records import list_page, warn_of_unreadable
from labcalc.engine.errors import BudgetError
from labcalc.lab import audit
from labcalc.lab.access import Request, allow, wants_json
from labcalc.lab.filters import SearchFilter
from labcalc.lab.http import page_of, writes_on_post
from labcalc.lab.models import LabProfile, Role

_COLUMNS = {
    "Name": "name",
    "Maker": "maker",
    "Model": "model",
    "Procedure": "procedure__number",
    "Range": "range",
    "Resolution": "resolution",
    "Accuracy class": "accuracy_class",
    "Tolerance": "tolerance",
    "Interval in months": "interval_months",
}


@allow(Role.VIEWER)
def types(request: Request) -> HttpResponse:
    rows = InstrumentType.objects.select_related("procedure").defer("entries", "ranges")
    counted = rows.annotate(instrument_count=Count("instruments")).order_by("maker", "model", "pk")
    return list_page(request, "Instrument types", SearchFilter(request.GET, counted), _COLUMNS)


@allow(Role.VIEWER)
def show(request: Request, pk: int) -> HttpResponse:
    kind = get_object_or_404(InstrumentType, pk=pk)
    titles = range_columns(kind)[0].choices or {}
    context = {
        "kind": kind,
        "ranges": [(titles[line.section], line) for line in kind.read_ranges()],
        "points": point_tables(kind),
        "page": page_of(request, kind.instruments.select_related("customer", "type")),
    }
    return render(request, "records/instrument_type.html", context)


@allow(Role.TECHNICIAN)
@writes_on_post
def edit(request: Request, pk: int | None = None) -> HttpResponse:
    kind = get_object_or_404(InstrumentType, pk=pk) if pk is not None else InstrumentType()
    title, cancel = (f"Edit {kind}", kind.get_absolute_url()) if pk else ("Add a type", reverse("instrument-types"))
    lines, mark = [dict(line) for line in kind.read_ranges()], LabProfile.current().decimal_mark
    rows = row_table("ranges", range_columns(kind), request.POST or None, lines, mark)
    form = InstrumentTypeForm(request.POST or None, instance=kind)
    ranges = read_ranges(rows.filled(), mark) if rows.is_bound else []
    if form.is_valid() and rows.is_valid() and not form.is_doubted_twin():
        kind.set_ranges(ranges)
        warn_of_unreadable(request, kind)
        return redirect(form.record(request.user))
    return render(request, "records/type_form.html", {"form": form, "rows": rows, "title": title, "cancel": cancel})


@allow(Role.TECHNICIAN)
def points(request: Request, pk: int) -> HttpResponse:
    kind = get_object_or_404(InstrumentType, pk=pk)
    if not (procedure := procedure_of(kind)):
        messages.info(request, "Choose the type's procedure first: it says which tables there are.")
        return redirect("instrument-type-edit", kind.pk)
    stated = kind.read_entries()
    entries: Any = stated and stated.model_dump(mode="json")
    problems = []
    if request.method == "POST":
        try:
            stated, live = checked_points(kind, procedure, request.POST.get("entries", ""))
        except BudgetError as refusal:
            return JsonResponse(refusal.to_dict(), status=422)
        if wants_json(request):
            return JsonResponse(live)
        entries, problems = stated.model_dump(mode="json"), [x["message"] for x in live["notes"]]
        with audit.writing():
            kind.refresh_from_db()
            if request.POST.get("version") != version_of(kind):
                problems = ["Somebody else changed this type meanwhile. Save again to replace its points with these."]
            if not problems:
                kind.set_entries(stated)
                return redirect(audit.save(kind, by=request.user, reason=request.POST.get("reason", "")[:500]))
    first = {
        "sections": {x.name: {"rows": [row.model_dump(mode="json") for row in x.points]} for x in procedure.sections}
    }
    rule = {"guard_band": procedure.guard_band, "statement": procedure.statement}
    context = {
        "kind": kind,
        "title": f"Points of {kind}",
        "version": version_of(kind),
        "problems": problems,
        "bench": {"procedure": procedure.model_dump(mode="json"), "entries": entries or first | rule},
    }
    return render(request, "records/type_points.html", context)
