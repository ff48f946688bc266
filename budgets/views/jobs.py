"""Simulations: their list, their progress, and stopping one."""

import django_filters
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from budgets import jobs
from budgets.jobs import display
from budgets.jobs.progress import progress_by_job
from budgets.models import Job
from labcalc.lab.access import Request, allow
from labcalc.lab.filters import SearchFilter
from labcalc.lab.http import csv_download, page_of, wants_csv
from labcalc.lab.models import Role

_JOBS = Job.objects.select_related("created_by", "revision", "outcome").defer(
    "document", "revision__document", "outcome__data", "outcome__simulation"
)
_COLUMNS = {
    "Number": "pk",
    "Budget": "title",
    "Status": "status",
    "Result": "outcome__statement",
    "Seed": "outcome__seed",
    "Reason": "error",
    "Started by": "created_by__full_name",
    "Started": "created_at",
    "Ended": "ended_at",
}


class JobFilter(SearchFilter):
    q = django_filters.CharFilter("title", "icontains", label="Search")
    status = django_filters.ChoiceFilter(label="Status", choices=Job.Status.choices, empty_label="Any")


@allow(Role.VIEWER)
def job_list(request: Request) -> HttpResponse:
    found = JobFilter(request.GET, _JOBS.all())
    if wants_csv(request):
        return csv_download("simulations", list(_COLUMNS), found.rows().values_list(*_COLUMNS.values()))
    page = page_of(request, found.rows())
    progress = progress_by_job(list(page))
    rows = [(job, progress.get(job.pk)) for job in page]
    context = {"title": "Simulations", "filter": found, "page": page, "rows": rows, "live": bool(progress)}
    return render(request, "jobs/list.html", context)


@allow(Role.VIEWER)
def job(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(_JOBS, pk=pk)
    return render(request, "jobs/job.html", {"title": str(found), "job": found})


@allow(Role.VIEWER)
def progress(request: Request, pk: int) -> HttpResponse:
    """The figures that change, or no content once the job has ended."""
    found = jobs.progress_of(get_object_or_404(Job.objects.only("pk"), pk=pk))
    return render(request, "jobs/figures.html", display.figures(found)) if found else HttpResponse(status=204)


@allow(Role.TECHNICIAN)
@require_POST
def cancel(request: Request, pk: int) -> HttpResponse:
    found = jobs.cancel(get_object_or_404(Job, pk=pk), by=request.user)
    if found.status != Job.Status.CANCELLED:
        messages.info(request, "The simulation had already ended.")
    back = request.POST.get("next", "")
    return redirect(back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else found)
