"""The server's side of importing a register, or a standard's figures, through the import step."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.template.loader import render_to_string
from django.views.decorators.http import require_POST

from budgets.equipment.importing import IMPORTS, RegisterImport, figures
from budgets.views.importing import import_answer
from labcalc.formats import ImportStep
from labcalc.lab.access import Request, allow
from labcalc.lab.models import LabProfile, Role

_SHOWN = 8
_LISTED = 50


@allow(Role.TECHNICIAN)
@require_POST
def register(request: Request, kind: str) -> HttpResponse:
    if kind not in IMPORTS:
        raise Http404
    return answer_import(request, IMPORTS[kind])


def answer_import(request: Request, importer: type[RegisterImport]) -> HttpResponse:
    """A preview; or, with `commit`, the import itself."""

    def use(step: ImportStep) -> dict[str, Any]:
        work = importer(step)
        if how := request.POST.get("commit"):
            source = getattr(request.FILES.get("file"), "name", "")
            work.commit(by=request.user, source=source, replace=how == "replace")
            messages.success(request, summary := work.summary(done=True, replace=how == "replace"))
            return {"summary": summary}
        new = [record for record in work.plan().new if isinstance(record, work.model)]
        rows = [[getattr(record, name) or "" for name in work.shown.values()] for record in new[:_SHOWN]]
        context = {
            "summary": work.summary(),
            "columns": [(title, i) for i, title in enumerate(work.shown) if any(row[i] for row in rows)],
            "more": len(new) - len(rows),
            "lists": [_listed("To check", work.warnings), _listed("What differs", list(work.differences()))],
        }
        context["rows"] = [[row[i] for _, i in context["columns"]] for row in rows]  # type: ignore[attr-defined]
        return {"html": render_to_string("records/import_preview.html", context)}

    return import_answer(request, importer.kind, use)


def _listed(title: str, lines: list[str]) -> dict[str, Any]:
    return {"title": title, "count": len(lines), "lines": lines[:_LISTED], "more": max(len(lines) - _LISTED, 0)}


@allow(Role.TECHNICIAN)
@require_POST
def standard_figures(request: Request, way: str) -> HttpResponse:
    """Rows for the form of a standard's certificate. Nothing is stored."""
    if way not in figures.KINDS:
        raise Http404
    mark = LabProfile.current().decimal_mark
    return import_answer(request, figures.KINDS[way], lambda step: {"rows": figures.form_rows(step, mark)})
