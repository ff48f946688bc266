"""The changes that a budget's page offers. Each is saved as a new revision."""

from contextlib import suppress
from copy import deepcopy
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from budgets.jobs import evaluate_revision
from budgets.models import Revision
from budgets.presentation.figures import short
from budgets.revisions import Conflict, save_revision
from budgets.views.results import get_revision
from labcalc.engine.errors import BudgetError
from labcalc.engine.expression.parser import name_key
from labcalc.engine.rounding import with_unit
from labcalc.lab.access import Request, allow
from labcalc.lab.models import Role


class RestoreForm(forms.Form):
    base = forms.IntegerField(widget=forms.HiddenInput)
    reason = forms.CharField(max_length=500, required=False, help_text="Kept with the new revision.")


class ExclusionForm(forms.Form):
    reading = forms.IntegerField(label="Number of the reading", min_value=1)
    reason = forms.CharField(
        max_length=400,
        widget=forms.TextInput({"autofocus": True}),
        help_text="What happened to it. A test's flag alone is a weak reason.",
    )


def _save(request: Request, revision: Revision, document: dict[str, Any], reason: str, base: int) -> str:
    """Returns why nothing was saved, if that is so."""
    try:
        saved = save_revision(revision.budget, document, by=request.user, reason=reason, base=base)
    except Conflict as conflict:
        return f"Nothing was saved: {conflict} Look at it first."
    except BudgetError as error:
        return f"Nothing was saved. {' '.join(problem.message for problem in error.errors)}"
    messages.success(request, f"Saved as revision {saved.number}.")
    return ""


def _form_page(request: Request, revision: Revision, form: forms.Form, **words: str) -> HttpResponse:
    return render(
        request, "parts/form_page.html", {"form": form, "cancel": revision.budget.get_absolute_url(), **words}
    )


@allow(Role.TECHNICIAN)
def restore(request: Request, pk: int, number: int) -> HttpResponse:
    revision = get_revision(pk, number)
    latest = revision.budget.latest.number
    form = RestoreForm(request.POST or None, initial={"base": latest})
    if form.is_valid():
        reason = ": ".join(filter(None, (f"Restored revision {number}", form.cleaned_data["reason"])))
        if not (refusal := _save(request, revision, revision.document, reason, form.cleaned_data["base"])):
            return redirect(revision.budget)
        form.add_error(None, refusal)
        form.data = {**form.cleaned_data, "base": latest}  # having been told, the person may send it again
    lead = f"It is copied to a new revision of “{revision.budget}”. Revision {latest} stays in the history."
    return _form_page(request, revision, form, title=f"Restore revision {number}", lead=lead, submit="Restore")


@allow(Role.TECHNICIAN)
@require_POST
def run_adaptively(request: Request, pk: int, number: int) -> HttpResponse:
    revision = get_revision(pk, number)
    settings = {**(revision.document.get("monte_carlo") or {}), "trials": "adaptive"}
    document = {**revision.document, "monte_carlo": settings}
    if refusal := _save(request, revision, document, "Adaptive Monte Carlo run, to settle the validation", number):
        messages.error(request, refusal)
    return redirect(revision.budget)


@allow(Role.TECHNICIAN)
@require_POST
def run_again(request: Request, pk: int, number: int) -> HttpResponse:
    """For a revision whose simulation was cancelled or failed."""
    revision = get_revision(pk, number)
    evaluate_revision(revision, by=request.user)
    return redirect(revision)


@allow(Role.TECHNICIAN)
def exclude_reading(request: Request, pk: int, number: int) -> HttpResponse:
    """Exclude a reading of the source that the query names or, with `undo`, take it back in."""
    revision = get_revision(pk, number)
    document, undo = deepcopy(revision.document), "undo" in request.GET
    try:
        item = document["inputs"][int(request.GET["input"])]
        source = item["sources"][int(request.GET["source"])]
    except (LookupError, TypeError, ValueError):
        raise Http404 from None
    if source["kind"] != "readings":
        raise Http404
    partners = _read_with(document, item)
    form = ExclusionForm(request.POST or None, initial={"reading": request.GET.get("reading")})
    if undo:
        form.fields["reason"].help_text = "Kept with the new revision."
    if form.is_valid():
        reading, why = form.cleaned_data["reading"], form.cleaned_data["reason"]
        if fault := _fault(source, reading, undo):
            form.add_error("reading", fault)
        else:
            for each in (source, *partners.values()):
                kept = [entry for entry in each.get("exclude") or () if entry["index"] != reading - 1]
                each["exclude"] = kept if undo else [*kept, {"index": reading - 1, "reason": why}]
            value = _value(item, source, reading)
            reason = f"{'Took back' if undo else 'Excluded'} reading {reading} of {item['name']} ({value}): {why}"
            if not (refusal := _save(request, revision, document, reason, number)):
                return redirect(revision.budget)
            form.add_error(None, refusal)
    verb = "Take back" if undo else "Exclude"
    lead = "This makes a new revision. An excluded reading stays in the record, with the reason."
    with suppress(ValueError, LookupError):
        picked = int(request.GET["reading"])
        lead = f"Reading {picked} is {_value(item, source, picked)}. {lead}" if picked > 0 else lead
    if partners:
        lead += f" The same goes for {' and '.join(partners)}, read together with it."
    return _form_page(request, revision, form, title=f"{verb} a reading of {item['name']}", lead=lead, submit=verb)


def _value(item: dict[str, Any], source: dict[str, Any], reading: int) -> str:
    return with_unit(short(source["values"][reading - 1]), item.get("unit") or "")


def _fault(source: dict[str, Any], reading: int, undo: bool) -> str:
    if reading > len(source["values"]):
        return f"There are {len(source['values'])} readings."
    if undo != any(entry["index"] == reading - 1 for entry in source.get("exclude") or ()):
        return f"Reading {reading} is {'not excluded' if undo else 'excluded already'}."
    return ""


def _read_with(document: dict[str, Any], item: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """The readings of the other inputs in its simultaneous group, by input name."""
    groups = ({name_key(name) for name in group} for group in document.get("simultaneous") or ())
    group = next((names for names in groups if name_key(item["name"]) in names), set())
    return {
        other["name"]: source
        for other in document["inputs"]
        if other is not item and name_key(other["name"]) in group
        for source in other["sources"]
        if source["kind"] == "readings"
    }
