"""The budget editor: its page, the answer to each keystroke, and saving.

Faults in what was typed are part of an ordinary answer, so they come with status 200.
"""

import json
from collections.abc import Callable
from datetime import timedelta
from functools import wraps
from itertools import islice
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_GET, require_POST

from budgets.comparison import differences
from budgets.editor import choices, live
from budgets.editor.functions import offered_functions
from budgets.editor.merging import Clash, merge
from budgets.editor.sheet import Malformed, Sheet, SheetReader, blank_sheet, to_sheet
from budgets.models import Budget, Instrument, Revision
from budgets.presentation.words import METHODS
from budgets.revisions import Conflict, save_revision
from budgets.starters import starters
from labcalc.engine.errors import BudgetError
from labcalc.engine.schema.checking import faults_of
from labcalc.lab.access import Request, allow
from labcalc.lab.http import chosen
from labcalc.lab.models import LabProfile, Role

RETRY_WINDOW = timedelta(days=1)
REASON_LENGTH = 2000


class SaveForm(forms.Form):
    budget = forms.ModelChoiceField(Budget.objects.all(), required=False)
    base = forms.IntegerField(required=False, min_value=1, max_value=2**31 - 1)
    instrument = forms.ModelChoiceField(Instrument.objects.all(), required=False)
    instrument_chosen = forms.BooleanField(required=False)
    reason = forms.CharField(required=False, max_length=REASON_LENGTH)
    retry = forms.BooleanField(required=False)

    def clean(self) -> None:
        if self.cleaned_data.get("budget"):
            if not self.cleaned_data.get("reason") and "reason" not in self.errors:
                self.add_error("reason", "Say why the budget changes. The reason is kept with the revision.")
            if not self.cleaned_data["budget"].revisions.filter(number=self.cleaned_data.get("base") or 0).exists():
                self.add_error("base", "The revision that this draft started from is not in the lab's records.")


@allow(Role.TECHNICIAN)
@require_GET
@ensure_csrf_cookie
def new(request: Request) -> HttpResponse:
    mark, templates = LabProfile.current().decimal_mark, starters()
    instrument = chosen(Instrument.objects.all(), request.GET.get("instrument"))
    sheet, reason = blank_sheet(mark), ""
    if original := chosen(Revision.objects.all(), request.GET.get("copy")):
        sheet = to_sheet(original.document, mark) | {"title": f"Copy of {original.budget}"}
        reason = f"Copied from {original}"
    elif slug := request.GET.get("template"):
        if slug not in templates:
            raise Http404
        sheet = to_sheet(templates[slug], mark)
    offered = {slug: slug.replace("-", " ").capitalize() for slug in templates}
    context = {"title": "New budget", "templates": offered, "instrument": instrument}
    return _page(request, context, sheet, instrument, reason=reason)


@allow(Role.TECHNICIAN)
@require_GET
@ensure_csrf_cookie
def edit(request: Request, pk: int) -> HttpResponse:
    budget = get_object_or_404(Budget, pk=pk)
    revision = budget.latest
    sheet = to_sheet(revision.document, LabProfile.current().decimal_mark)
    context = {"title": f"Editing {budget}", "budget": budget, "revision": revision}
    return _page(request, context, sheet, budget.instrument, budget=budget.pk, base=revision.number)


def _page(
    request: Request, context: dict[str, Any], sheet: Sheet, instrument: Instrument | None, **own: Any
) -> HttpResponse:
    names = ("budget-preview", "budget-save", "budget-read-readings", "budget-read-table", "budget-choices", "sign-in")
    setup = {
        "work": {
            "sheet": sheet,
            "instrument": instrument and {"id": instrument.pk, "label": str(instrument)},
            "budget": None,
            "base": None,
            "reason": "",
            **own,
        },
        "person": f"{request.user.pk}-{request.user.username}",
        "methods": METHODS,
        "functions": offered_functions(sheet["marks"][0]),
        "urls": {name.removeprefix("budget-"): reverse(name) for name in names},
    }
    return render(request, "editor/page.html", context | {"setup": setup, "reason_length": REASON_LENGTH})


def _takes_a_sheet(view: Callable[[Request, dict[str, Any]], dict[str, Any]]) -> Callable[[Request], HttpResponse]:
    @wraps(view)
    def wrapper(request: Request) -> HttpResponse:
        try:
            sent = json.loads(request.body)
        except (ValueError, RecursionError) as error:
            raise BadRequest from error
        try:
            if not isinstance(sent, dict) or "sheet" not in sent:
                raise Malformed
            return JsonResponse(view(request, sent))
        except Malformed as error:
            raise BadRequest from error

    return require_POST(wrapper)


@allow(Role.TECHNICIAN)
@_takes_a_sheet
def preview(request: Request, sent: dict[str, Any]) -> dict[str, Any]:
    if "choice" in sent:
        return {"sheet": live.with_answer(sent["sheet"], sent["choice"])}
    return live.answer(sent["sheet"], LabProfile.current().decimal_mark)


@allow(Role.TECHNICIAN)
@_takes_a_sheet
def save(request: Request, sent: dict[str, Any]) -> dict[str, Any]:
    reading, form = SheetReader(sent["sheet"]), SaveForm(sent)
    mark = LabProfile.current().decimal_mark
    if not form.is_valid() or reading.problems:
        faults = [{"path": name, "message": texts[0]} for name, texts in form.errors.items()]
        return {"errors": live.errors(reading, (), mark) + faults}
    asked, document = form.cleaned_data, reading.document
    budget = asked["budget"]
    revision = _saved_already(request, asked, document) if asked["retry"] else None
    try:
        revision = revision or save_revision(
            budget,
            document,
            by=request.user,
            reason=asked["reason"],
            instrument=asked["instrument"] if asked["instrument_chosen"] or not budget else ...,
            base=asked["base"],
        )
    except BudgetError as error:
        return {"errors": live.errors(reading, error.errors, mark)}
    except Conflict as conflict:
        return {"conflict": _conflict(budget.revisions.get(number=asked["base"]), conflict.latest, document)}
    messages.success(request, f"Revision {revision.number} is saved.")
    return {"saved": revision.budget.get_absolute_url()}


def _saved_already(request: Request, asked: dict[str, Any], document: dict[str, Any]) -> Revision | None:
    """A save whose answer was lost on the way must not be made twice."""
    own = Revision.objects.filter(
        author=request.user, reason=asked["reason"], created_at__gt=timezone.now() - RETRY_WINDOW
    )
    own = own.filter(budget=asked["budget"], number__gt=asked["base"]) if asked["budget"] else own.filter(number=1)
    if asked["instrument_chosen"] or not asked["budget"]:
        own = own.filter(budget__instrument=asked["instrument"])
    last = own.order_by("-pk").first()
    return last if last and last.document == document else None


def _conflict(base: Revision, latest: Revision, mine: dict[str, Any]) -> dict[str, Any]:
    try:
        merged, clash = merge(base.document, mine, latest.document, prefer_mine=False), False
    except Clash:
        merged, clash = merge(base.document, mine, latest.document, prefer_mine=True), True
    can_merge = faults_of(merged)[0] is not None
    context = {
        "base": base,
        "latest": latest,
        "theirs": differences(base.document, latest.document),
        "mine": differences(base.document, mine),
        "clash": clash,
        "can_merge": can_merge,
    }
    return {
        "html": render_to_string("editor/conflict.html", context),
        "latest": latest.number,
        "merged": to_sheet(merged, LabProfile.current().decimal_mark) if can_merge else None,
    }


@allow(Role.TECHNICIAN)
@require_GET
def offer(request: Request) -> HttpResponse:
    if not (listed := choices.LISTS.get(request.GET.get("of", "instruments"))):
        raise Http404
    found = list(islice(listed(request.GET.get("q", ""), LabProfile.current().decimal_mark), choices.SHOWN + 1))
    return JsonResponse({"choices": found[: choices.SHOWN], "more": len(found) > choices.SHOWN})
