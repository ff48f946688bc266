"""Reading budgets: the list, a revision with its stored result, comparisons and downloads."""

from typing import Any

import django_filters
from django.db.models import OuterRef, QuerySet, Subquery
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from budgets.comparison import differences
from budgets.exports import budget_csv, budget_xlsx
from budgets.models import Budget, Instrument, Result, Revision
from budgets.pdf import budget_report_pdf
from budgets.presentation import render_result
from budgets.presentation.figures import marked
from budgets.presentation.model import equations
from labcalc.formats.export import budget_json
from labcalc.lab.access import Request, allow
from labcalc.lab.filters import SearchFilter, date_filter, record_filter
from labcalc.lab.http import csv_download, download, moment, page_of, wants_csv
from labcalc.lab.models import LabProfile, Role, User

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class BudgetFilter(SearchFilter):
    instrument = record_filter("Instrument", Instrument.objects.all())
    author = django_filters.ModelChoiceFilter(
        label="Revised by", queryset=User.objects.all(), method="revised_by", empty_label="Anybody"
    )
    since = date_filter("Last changed from", "updated_at", "date__gte")
    until = date_filter("Last changed until", "updated_at", "date__lte")

    def revised_by(self, rows: QuerySet[Budget], name: str, person: User) -> QuerySet[Budget]:
        return rows.filter(pk__in=Revision.objects.filter(author=person).values("budget"))


@allow(Role.VIEWER)
def budgets(request: Request) -> HttpResponse:
    found = BudgetFilter(request.GET, Budget.objects.with_latest().select_related("instrument"))
    if wants_csv(request):
        rows = (
            (row.title, row.instrument, row.statement, row.number, row.author_name, row.updated_at)
            for row in found.rows().iterator()
        )
        return csv_download("budgets", ("Budget", "Instrument", "Result", "Revision", "By", "Changed"), rows)
    context = {"title": "Budgets", "filter": found, "page": page_of(request, found.rows())}
    return render(request, "results/list.html", context)


@allow(Role.VIEWER)
def budget(request: Request, pk: int, number: int | None = None) -> HttpResponse:
    record = get_object_or_404(Budget.objects.select_related("instrument"), pk=pk)
    history: list[Any] = list(_history(record))
    revision = get_revision(pk, history[0].number if number is None else number)
    # The job first: one that ends between the two queries has its result by the second.
    job = revision.jobs.defer("document").first()
    result = revision.results.first()
    is_latest, mark = revision.number == history[0].number, LabProfile.current().decimal_mark
    for row in history:
        row.statement = marked(row.statement, mark)
    context: dict[str, Any] = {
        "title": revision.title,
        "budget": record,
        "revision": revision,
        "history": history,
        "is_latest": is_latest,
        "equations": equations(revision.document, {}, mark),
        "result": result,
        "job": job,
    }
    if result:
        editable = is_latest and request.user.can_edit
        context["body"] = render_result(
            revision.document,
            result.data,
            result.charts,
            decimal_mark=mark,
            exclude_url=reverse("exclude-reading", args=[pk, revision.number]) if editable else "",
            adaptive_form="adaptive-run" if editable else "",
        )
    return render(request, "results/budget.html", context)


@allow(Role.VIEWER)
def compare(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Budget, pk=pk)
    history = list(_history(record))
    new = get_revision(pk, _number(request, "to", history[0].number))
    old = get_revision(pk, _number(request, "from", max(new.number - 1, 1)))
    context = {
        "title": f"Changes to {record}",
        "budget": record,
        "history": history,
        "old": old,
        "new": new,
        "sides": [next(row for row in history if row.pk == side.pk) for side in (old, new)],
        "rows": differences(old.document, new.document),
        "before": f"Revision {old.number}",
        "after": f"Revision {new.number}",
    }
    return render(request, "results/compare.html", context)


@allow(Role.VIEWER)
def export(request: Request, pk: int, number: int, kind: str) -> HttpResponse:
    revision = get_revision(pk, number)
    document, result = revision.document, revision.results.first()
    name, mark = f"{revision.title[:80]}-r{number}.{kind}", LabProfile.current().decimal_mark
    if kind == "json":
        return download(budget_json(document), name, "application/json")
    if kind == "csv":
        return download(budget_csv(document, result.data if result else None, mark), name, "text/csv; charset=utf-8")
    if kind not in ("xlsx", "pdf"):
        raise Http404
    if result is None:
        message = "This file states the result, and the revision has none yet. Its page says why."
        return render(request, "lab/refusal.html", {"title": "No result yet", "message": message}, status=409)
    if kind == "xlsx":
        return download(budget_xlsx(document, result.data), name, _XLSX)
    pdf = budget_report_pdf(document, result.data, result.charts, details=_details(revision, result), decimal_mark=mark)
    return download(pdf, name, "application/pdf")


def get_revision(pk: int, number: int) -> Revision:
    return get_object_or_404(Revision.objects.select_related("author", "budget"), budget__pk=pk, number=number)


def _history(record: Budget) -> QuerySet[Revision]:
    statement = Result.objects.filter(revision=OuterRef("pk")).values("statement")[:1]
    return record.revisions.defer("document").select_related("author").annotate(statement=Subquery(statement))


def _number(request: Request, name: str, default: int) -> int:
    try:
        return int(request.GET.get(name) or default)
    except ValueError:
        raise Http404 from None


def _details(revision: Revision, result: Result) -> list[tuple[str, str]]:
    facts = {
        "Laboratory": LabProfile.current().name,
        "Instrument": revision.budget.instrument,
        "Revision": f"{revision.number}, by {revision.author} on {moment(revision.created_at)}",
        "Reason": revision.reason,
        "Evaluated": f"{moment(result.created_at)}, by labcalc {result.engine_version}, NumPy {result.numpy_version}",
    }
    return [(label, str(fact)) for label, fact in facts.items() if fact]
