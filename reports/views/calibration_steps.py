"""The steps of the workflow, from submitting a calibration to withdrawing its certificate."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from labcalc.engine.errors import BudgetError
from labcalc.lab import audit
from labcalc.lab.access import Request, allow
from labcalc.lab.http import public_url, writes_on_post
from labcalc.lab.models import Role
from reports import calibration as work
from reports.calibration.entry.defaults import without_readings
from reports.calibration.workflow.steps import COMMENT_LENGTH
from reports.models import Calibration, Certificate
from reports.views.calibrations import calibration_page


class StepForm(forms.Form):
    revision = forms.IntegerField(min_value=1)
    fingerprint = forms.CharField(required=False)
    comment = forms.CharField(required=False)


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=COMMENT_LENGTH, widget=forms.Textarea(attrs={"rows": 3}))


def _step(request: Request, pk: int, step: Any, done: str) -> HttpResponse:
    record, form = get_object_or_404(Calibration, pk=pk), StepForm(request.POST)
    try:
        if not form.is_valid():
            raise work.Refused("The form did not arrive whole. Try again.")
        result = step(record, form.cleaned_data)
    except work.Refused as refusal:
        record.refresh_from_db()
        return calibration_page(
            request, record, record.latest, refusal=refusal.errors, comment=request.POST.get("comment", "")
        )
    messages.success(request, done.format(result))
    return redirect(result or record)


@allow(Role.TECHNICIAN)
@require_POST
def submit(request: Request, pk: int) -> HttpResponse:
    def step(record: Calibration, data: dict[str, Any]) -> None:
        work.submit(record, by=request.user, revision=data["revision"], comment=data["comment"])

    return _step(request, pk, step, "Submitted. An approver will find it on their home page.")


@allow(Role.TECHNICIAN)
@require_POST
def evaluate_again(request: Request, pk: int) -> HttpResponse:
    def step(record: Calibration, data: dict[str, Any]) -> None:
        work.evaluate_again(record, by=request.user, revision=data["revision"])

    return _step(request, pk, step, "The points were evaluated again.")


@allow(Role.TECHNICIAN)
@require_POST
def discard(request: Request, pk: int) -> HttpResponse:
    def step(record: Calibration, data: dict[str, Any]) -> None:
        work.discard(record, by=request.user, revision=data["revision"], comment=data["comment"])

    return _step(request, pk, step, "The calibration is discarded. Its record stays.")


@allow(Role.APPROVER)
@require_POST
def send_back(request: Request, pk: int) -> HttpResponse:
    def step(record: Calibration, data: dict[str, Any]) -> None:
        work.send_back(record, by=request.user, revision=data["revision"], comment=data["comment"])

    return _step(request, pk, step, "Returned with your comment.")


@allow(Role.APPROVER)
@require_POST
def issue(request: Request, pk: int) -> HttpResponse:
    def step(record: Calibration, data: dict[str, Any]) -> Certificate:
        seen = {"revision": data["revision"], "fingerprint": data["fingerprint"]}
        return work.issue(record, by=request.user, site=public_url(request, "/"), **seen)

    return _step(request, pk, step, "{} is issued.")


@allow(Role.TECHNICIAN)
@require_POST
@writes_on_post
def keep_points(request: Request, pk: int) -> HttpResponse:
    """Other instruments of this type will start with this calibration's points, settings and tolerances."""
    latest = get_object_or_404(Calibration, pk=pk).latest
    if not (latest.procedure_revision and (kind := latest.instrument.type)):
        raise Http404
    kind.procedure = latest.procedure_revision.procedure
    kind.set_entries(without_readings(work.sheet_of(latest).entries, latest.procedure_revision.worksheet.procedure))
    audit.save(kind, by=request.user, reason=f"The points of {latest}.")
    messages.success(request, f"Instruments of the type {kind} now start with these points.")
    return redirect(latest.calibration)


def _with_reason(request: Request, certificate: Certificate, step: Any, **words: str) -> HttpResponse:
    form = ReasonForm(request.POST or None)
    if form.is_valid():
        try:
            return step(form.cleaned_data["reason"])
        except BudgetError as refusal:
            form.add_error(None, [problem.message for problem in refusal.errors])
    return render(request, "parts/form_page.html", {"form": form, "cancel": certificate.get_absolute_url(), **words})


@allow(Role.TECHNICIAN)
def amend(request: Request, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    return _with_reason(
        request,
        certificate,
        lambda reason: redirect("calibration-edit", work.amend(certificate, by=request.user, reason=reason).pk),
        title=f"Amend certificate {certificate.number}",
        lead="You get a copy to correct. Once that is issued under a new number, it replaces this one and says why.",
        submit="Begin the amendment",
    )


@allow(Role.APPROVER)
def withdraw(request: Request, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    return _with_reason(
        request,
        certificate,
        lambda reason: redirect(work.withdraw(certificate, by=request.user, reason=reason).certificate),
        title=f"Withdraw certificate {certificate.number}",
        lead="Its check page will say that it is withdrawn. This cannot be undone. To correct it, amend it instead.",
        submit="Withdraw",
    )
