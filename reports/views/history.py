"""The lab's history: the home page, one search over everything, and the pages of instruments and customers."""

from datetime import timedelta
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from budgets.models import Budget, Customer, Instrument, StoredProcedure
from labcalc.lab.access import Request, allow
from labcalc.lab.http import csv_download, page_of, wants_csv
from labcalc.lab.models import LabProfile, Role, User
from labcalc.lab.search import matching
from labcalc.lab.templatetags.lab import DUE_SOON
from reports.history.certificates import CertificateFilter
from reports.history.drift import CERTIFICATES, drift
from reports.history.due import due_dates, standards_due, with_instruments
from reports.history.impact import findings
from reports.models import Calibration, Certificate
from reports.views.standards import open_findings, standard_context

SHOWN = 10
LONG_OVERDUE = timedelta(days=365)
_COLUMNS = {
    "Number": "number",
    "Status": "known_status",
    "Instrument": "item",
    "Customer": "customer_name",
    "Calibrated on": "calibrated_on",
    "Issued on": "issued_on",
    "Due on": "due_on",
    "Conformity": "verdict",
    "Replaces": "replaces__number",
    "SHA-256": "sha256",
}


def _first(rows: Any) -> dict[str, Any]:
    """The top of a list, and whether there is more. Counting would read a long history a second time."""
    found = list(rows[: SHOWN + 1])
    return {"rows": found[:SHOWN], "more": len(found) > SHOWN}


@allow(Role.VIEWER)
def home(request: Request) -> HttpResponse:
    today = timezone.localdate()
    work = Calibration.objects.select_related("instrument", "author")
    submitted = work.filter(status=Calibration.Status.SUBMITTED)
    dates = [x for x in due_dates(Instrument.objects.all()) if today - LONG_OVERDUE <= x.day <= today + DUE_SOON]
    context = {
        "lab": LabProfile.current(),
        "review": _first(submitted.reverse()),
        "procedures": _first(StoredProcedure.objects.awaiting_approval() if request.user.can_approve else ()),
        "review_count": submitted.count(),
        "own": _first(work.filter(author=request.user, status__in=["draft", "returned"])),
        "standards": _first(standards_due(today + DUE_SOON)),
        "due": _first(with_instruments(dates[: SHOWN + 1])),
        "open_findings": open_findings(findings()),
        "due_by": today + DUE_SOON,
        "issued": _first(Certificate.objects.with_status()),
    }
    if not context["issued"]["rows"]:  # type: ignore[index]
        context["begun"] = {
            "colleague": User.objects.count() > 1,
            "standard": Instrument.objects.filter(is_standard=True).exists(),
            "instrument": Instrument.objects.filter(is_standard=False).exists(),
            "procedure": StoredProcedure.objects.in_force().exists(),
        }
    return render(request, "history/home.html", context)


@allow(Role.VIEWER)
def search(request: Request) -> HttpResponse:
    query = request.GET.get("q", "").strip()
    kinds = {
        "instruments": Instrument.objects.select_related("customer", "type"),
        "budgets": Budget.objects.select_related("instrument"),
        "procedures": StoredProcedure.objects.with_revisions(),
        "certificates": Certificate.objects.with_status(),
        "customers": Customer.objects.all(),
    }
    found = {kind: _first(matching(rows, query)) for kind, rows in kinds.items()} if query else {}
    if query:
        named = Instrument.objects.filter(standard_certificates__number__icontains=query.replace("\0", ""))
        found["standards"] = _first(named.select_related("customer", "type").distinct())
    context = {"query": query, "anything": any(kind["rows"] for kind in found.values()), **found}
    return render(request, "history/search.html", context)


@allow(Role.VIEWER)
def certificates(request: Request) -> HttpResponse:
    found = CertificateFilter(request.GET, Certificate.objects.with_status())
    if wants_csv(request):
        return csv_download("certificates", list(_COLUMNS), found.rows().values_list(*_COLUMNS.values()).iterator())
    context = {"title": "Certificates", "filter": found, "page": page_of(request, found.rows())}
    return render(request, "history/certificates.html", context)


@allow(Role.VIEWER)
def instrument(request: Request, pk: int) -> HttpResponse:
    item = get_object_or_404(Instrument.objects.select_related("customer", "type"), pk=pk)
    closed = [Calibration.Status.ISSUED, Calibration.Status.DISCARDED]
    context = {
        "instrument": item,
        "due": next(iter(due_dates(Instrument.objects.filter(pk=pk))), None),
        "drift": drift(item),
        "drift_limit": CERTIFICATES,
        "budgets": _first(item.budgets.all()),
        "work": _first(item.calibrations.exclude(status__in=closed).select_related("instrument", "author")),
        "certificates": _first(Certificate.objects.with_status().filter(instrument=item)),
    }
    if item.is_standard:
        context |= standard_context(request, item)
    return render(request, "history/instrument.html", context)


@allow(Role.VIEWER)
def customer(request: Request, pk: int) -> HttpResponse:
    owner = get_object_or_404(Customer, pk=pk)
    context = {
        "customer": owner,
        "instruments": _first(owner.instruments.select_related("type")),
        "certificates": _first(Certificate.objects.with_status().filter(customer=owner)),
    }
    return render(request, "history/customer.html", context)
