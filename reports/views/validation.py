"""The page on which an admin validates the installation."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from labcalc import __version__
from labcalc.lab import audit
from labcalc.lab.access import Request, allow
from labcalc.lab.http import download, page_of
from labcalc.lab.models import Role
from reports.models import Validation
from reports.validation import validate, validation_pdf

SECONDS = 40  # within the patience of a browser and of a proxy


@allow(Role.ADMIN)
def validation(request: Request) -> HttpResponse:
    if request.method == "POST":
        found = validate(records="records" in request.POST, seconds=SECONDS, by=str(request.user))
        row = Validation(passed=found["passed"], summary=found["summary"], findings=found, by=request.user)
        row.engine_version = __version__
        audit.save(row, by=request.user)
        return redirect("validation")
    context = {
        "latest": Validation.objects.first(),
        "page": page_of(request, Validation.objects.defer("findings").select_related("by")),
        "version": __version__,
        "seconds": SECONDS,
    }
    return render(request, "validation/page.html", context)


@allow(Role.ADMIN)
def report(request: Request, pk: int) -> HttpResponse:
    row = get_object_or_404(Validation, pk=pk)
    name = f"labcalc-validation-{timezone.localdate(row.created_at)}.pdf"
    return download(validation_pdf(row.findings), name, "application/pdf")
