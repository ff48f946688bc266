"""The list of calibrations, a calibration's page, and the budget at one of its points."""

from contextlib import suppress
from decimal import localcontext
from typing import Any

import django_filters
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.template.loader import render_to_string

from budgets.jobs import is_long
from budgets.models import Instrument, Job
from budgets.presentation import render_result
from labcalc.engine.arithmetic import CONTEXT
from labcalc.engine.errors import BudgetError
from labcalc.engine.evaluation import evaluate_prepared, preview
from labcalc.lab.access import Request, allow
from labcalc.lab.filters import SearchFilter, date_filter, record_filter
from labcalc.lab.http import csv_download, download, is_local, page_of, public_url, wants_csv
from labcalc.lab.models import Role
from labcalc.procedures.evaluation import evaluate_worksheet
from labcalc.procedures.fields import Fault
from labcalc.procedures.results import with_factor
from reports import calibration as work
from reports.calibration import display
from reports.calibration.checks.authorship import needs_submission, why_not_approver
from reports.calibration.entry.grid import SECTION
from reports.calibration.results.simulations import document_of, finished
from reports.calibration.results.stored import worksheet_of
from reports.certificate.content import Content
from reports.certificate.layout import results_context
from reports.certificate.wording import words
from reports.models import Calibration, CalibrationRevision, Certificate

_COLUMNS = {
    "Id": "pk",
    "Instrument": "instrument__name",
    "Serial number": "instrument__serial_number",
    "Customer": "instrument__customer__name",
    "Calibrated on": "calibrated_on",
    "Status": "status",
    "Begun by": "author__full_name",
    "Certificate": "certificate__number",
}


class CalibrationFilter(SearchFilter):
    status = django_filters.ChoiceFilter(label="Status", choices=Calibration.Status.choices, empty_label="Any")
    since = date_filter("Calibrated from", "calibrated_on", "gte")
    until = date_filter("to", "calibrated_on", "lte")
    instrument = record_filter("Instrument", Instrument.objects.all())

    def search(self, rows: Any, name: str, query: str) -> Any:
        return rows.matching(query)


@allow(Role.VIEWER)
def calibrations(request: Request) -> HttpResponse:
    found = CalibrationFilter(request.GET, Calibration.objects.all())
    if wants_csv(request):
        return csv_download("calibrations", list(_COLUMNS), found.rows().values_list(*_COLUMNS.values()))
    # Joined after paging, so that a late page does not join all the rows before it.
    page = page_of(request, found.rows().prefetch_related("instrument__customer", "author", "certificate"))
    return render(request, "calibration/list.html", {"title": "Calibrations", "filter": found, "page": page})


@allow(Role.VIEWER)
def calibration(request: Request, pk: int, number: int | None = None) -> HttpResponse:
    record = get_object_or_404(Calibration, pk=pk)
    revision = record.latest if number is None else get_object_or_404(record.revisions, number=number)
    return calibration_page(request, record, revision)


def calibration_page(request: Request, record: Calibration, revision: CalibrationRevision, **more: Any) -> HttpResponse:
    sheet, found = work.sheet_of(revision), work.review(revision)
    certificate = Certificate.objects.filter(calibration=record).first()
    is_latest = revision == record.latest
    content = found.content
    if certificate and is_latest:
        content = Content.from_stored(certificate.file.content)
    before = record.revisions.filter(number__lt=revision.number).first()
    before = before or (record.replaces.revision if record.replaces else None)
    used = revision.budget_revision
    why_not = why_not_approver(record, request.user)
    is_submitted = record.status == Calibration.Status.SUBMITTED
    waiting = [
        job for job in Job.objects.filter(pk__in=found.outcome.waiting).order_by("pk").defer("document") if job.active
    ]
    context = {
        "title": str(record),
        "calibration": record,
        "revision": revision,
        "is_latest": is_latest,
        "is_live": is_latest and record.is_open,
        "certificate": certificate,
        "sheet": sheet,
        "content": content,
        "say": words(content.language),
        "review": found,
        "warnings": found.warnings,
        "fingerprint": work.fingerprint(found.content),
        "results": content.sections and render_to_string("certificate/results.html", results_context(content)),
        "working": display.working(sheet, found.outcome),
        "roles": display.roles(sheet.layout) if sheet.layout else [],
        "may_keep_points": request.user.can_edit and revision.procedure_revision and revision.instrument.type,
        "waiting": waiting,
        "history": display.history(record),
        "before": before,
        "changes": display.changes(before, revision) if before else [],
        "returned": record.events.first() if record.status == Calibration.Status.RETURNED else None,
        "newer_budget": used and used.budget.latest.number > used.number,
        "why_not": why_not,
        "may_issue": not why_not and not needs_submission(record, request.user),
        "is_submitted": is_submitted,
        "is_local": is_local(public_url(request, "/")),
        "saved_draft": request.session.pop("saved_draft", ""),
    }
    return render(request, "calibration/page.html", context | more, status=409 if more else 200)


@allow(Role.VIEWER)
def point_budget(request: Request, pk: int, number: int, point: int) -> HttpResponse:
    revision = get_object_or_404(CalibrationRevision, calibration__pk=pk, number=number)
    outcome, stage = work.outcome_of(revision), request.GET.get("stage", "found")
    wanted = request.GET.get("section", SECTION), point, stage
    with suppress(BudgetError, Fault), localcontext(CONTEXT):
        # Only the one row is evaluated in full, so the others need no trials.
        for judged in evaluate_worksheet(worksheet_of(revision, outcome), _no_trials).sections:
            for row in (each.row for each in judged.rows if judged.section.kind == "results"):
                if (judged.section.name, row.number, row.table.stage) == wanted:
                    prepared = with_factor(row.results.budget.prepared, row.results.k[0])
                    document = document_of(prepared)
                    result = finished(prepared, outcome.jobs)
                    result = result or (preview(document) if is_long(document) else evaluate_prepared(prepared))
                    context = {
                        "title": ", ".join(
                            filter(None, (judged.section.title, f"budget at point {point}"))
                        ).capitalize(),
                        "revision": revision,
                        "stage": stage,
                        "result": render_result(document, result.to_dict(), result.charts()),
                    }
                    return render(request, "calibration/point.html", context)
    raise Http404


def _no_trials(_: object, path: str) -> None:
    raise Fault(path, "", "waiting")


@allow(Role.VIEWER)
def worksheet(request: Request, pk: int, number: int) -> HttpResponse:
    """The file from which `labcalc calibrate` works the revision out again."""
    revision = get_object_or_404(CalibrationRevision, calibration__pk=pk, number=number)
    try:
        found = worksheet_of(revision, work.outcome_of(revision))
    except BudgetError:
        raise Http404 from None
    return download(found.model_dump_json(indent=1), f"calibration-{pk}-{number}.worksheet.json", "application/json")
