"""What a standard has to do with the lab's certificates: those that it puts in doubt, and those issued for it."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from budgets.equipment.attachments import SentFile, attachments_of
from budgets.equipment.display import drift_chart, drift_rows, figure_tables
from budgets.equipment.drift import histories
from budgets.equipment.figure_fields import as_typed
from budgets.models import Instrument, StandardCertificate, StandardState
from budgets.views.standards import CertificatePage
from labcalc.formats import FileError
from labcalc.lab import audit
from labcalc.lab.access import Request, allow
from labcalc.lab.http import csv_download, page_of, wants_csv, writes_on_post
from labcalc.lab.models import LabProfile, Role
from labcalc.procedures.standards import Polynomial, StandardFigures
from reports.calibration import curves_of
from reports.history.due import months_after
from reports.history.impact import affected, decisions, findings, undecided
from reports.models import Certificate, CertificateFile, ImpactDecision, StandardUse

_HEADINGS = ["Number", "Status", "Instrument", "Customer", "Calibrated on", "Decision", "Reason", "By", "Decided"]


def standard_context(request: Request, standard: Instrument) -> dict[str, Any]:
    """For history/standard.html."""
    mark = LabProfile.current().decimal_mark
    own = list(standard.standard_certificates.select_related("correction").prefetch_related("values"))
    current = next((certificate for certificate in own if not hasattr(certificate, "correction")), None)
    uses = StandardUse.objects.filter(standard_certificate__in=own)
    page = page_of(request, uses.order_by("-pk").values_list("certificate", "standard_certificate"))
    relying = Certificate.objects.with_status().in_bulk([certificate for certificate, _ in page])
    by_key, files = {certificate.pk: certificate for certificate in own}, list(attachments_of(*own))
    return {
        "own_certificates": [
            (x, figure_tables(x.figures, mark), [file for file in files if file.record == audit.record_key(x)])
            for x in own
        ],
        "current": current,
        "states": standard.states.select_related("by", "correction"),
        "open_findings": open_findings(findings().filter(standard=standard)),
        "page": page,
        "uses": [(relying[certificate], by_key[relied_on]) for certificate, relied_on in page],
        **(_drift(current, request.GET.get("value"), mark) if current else {}),
    }


def _drift(certificate: StandardCertificate, chosen: str | None, mark: str) -> dict[str, Any]:
    found, today = histories(certificate), timezone.localdate()
    if not (rows := drift_rows(found, today, mark)):
        return {}
    shown = next((row["number"] for row in rows if str(row["number"]) == chosen), rows[0]["number"])
    return {
        "own_drift": rows,
        "drift_limits": {name for row in rows for name in row["limits"]},
        "shown_value": shown,
        "drift_chart": drift_chart(found[shown], today, certificate.expires_on),
        "today": today,
    }


def open_findings(rows: Any) -> list[tuple[StandardState, int]]:
    """Each with the number of certificates that still need a decision."""
    return [(finding, count) for finding in rows if (count := undecided(finding).count())]


class DecisionForm(forms.Form):
    action = forms.ChoiceField(label="Decision", choices=[("", "Choose…"), *ImpactDecision.Action.choices])
    reason = forms.CharField(max_length=2000, widget=forms.Textarea({"rows": 2}))

    def __init__(self, data: Any, finding: StandardState) -> None:
        super().__init__(data)
        self.fields["certificates"] = forms.ModelMultipleChoiceField(
            affected(finding), widget=forms.MultipleHiddenInput, error_messages={"required": "Tick a certificate."}
        )


@allow(Role.VIEWER, write=Role.APPROVER)
@writes_on_post
def impact(request: Request, pk: int, entry: int) -> HttpResponse:
    finding = get_object_or_404(StandardState, standard__pk=pk, pk=entry, doubted_from__isnull=False)
    if hasattr(finding, "correction"):
        messages.info(request, "That entry has been corrected since.")
        return redirect(finding.standard)
    form = DecisionForm(request.POST or None, finding)
    if form.is_valid():
        said = {name: form.cleaned_data[name] for name in ("action", "reason")}
        for certificate in form.cleaned_data["certificates"]:
            decision = ImpactDecision(finding=finding, certificate=certificate, by=request.user, **said)
            audit.save(decision, by=request.user, reason=said["reason"], on=finding.standard)
        return redirect(request.get_full_path())
    latest = {each.certificate_id: each for each in decisions(finding).select_related("by")}
    certificates = affected(finding).with_status().select_related("instrument")
    if wants_csv(request):
        return csv_download("affected-certificates", _HEADINGS, (_exported(x, latest.get(x.pk)) for x in certificates))
    page = page_of(request, certificates)
    context = {
        "finding": finding,
        "form": form,
        "page": page,
        "rows": [(certificate, latest.get(certificate.pk)) for certificate in page],
        "ticked": request.POST.getlist("certificates"),
        "undecided": undecided(finding).count(),
    }
    return render(request, "history/impact.html", context)


def _exported(certificate: Certificate, decision: ImpactDecision | None) -> list[object]:
    head = [
        certificate.number,
        certificate.status,
        certificate.item,
        certificate.customer_name,
        certificate.calibrated_on,
    ]
    made = (
        (decision.get_action_display(), decision.reason, str(decision.by), decision.created_at)
        if decision
        else [""] * 4
    )
    return [*head, *made]


@allow(Role.TECHNICIAN)
def adopt(request: Request, pk: int) -> HttpResponse:
    """Enter a certificate that was issued here as that of a standard: by its curve, or else by its results."""
    certificate = get_object_or_404(Certificate.objects.valid(), pk=pk, instrument__customer=None)
    page = CertificatePage(request, certificate.instrument)
    curves, file = curves_of(certificate), CertificateFile.objects.only("xml").get(certificate=certificate)
    chosen = request.GET.get("curve", "0")
    page.choices = [(str(i), f"The curve of {x['y']} against {x['x']}") for i, x in enumerate(curves)]
    page.choices += [("none", "The results at its points")] if curves else []
    if request.method != "POST":
        if curve := next((x for i, x in enumerate(curves) if str(i) == chosen), None):
            drift = {"drift": page.typed.get("drift", "")}
            page.typed = as_typed(_as_figures(curve), page.mark) | drift | {"relation": page.typed.get("relation", "")}
        else:
            try:
                page.show(SentFile(f"{certificate.number}.xml".replace("/", "-"), bytes(file.xml)))
            except FileError as error:
                page.file_fault = str(error)
        page.head |= {"number": certificate.number, "issuer": str(LabProfile.current())}
        page.head |= {"calibrated_on": certificate.calibrated_on, "expires_on": _valid_until(certificate)}
    return page.respond()


def _valid_until(certificate: Certificate) -> date | None:
    months = certificate.instrument.stated("interval_months")
    return certificate.due_on or (months_after(certificate.calibrated_on, months) if months else None)


def _as_figures(curve: dict[str, Any]) -> StandardFigures:
    stated = {name: curve[name] for name in Polynomial.model_fields if name not in ("x", "y")}
    return StandardFigures(way="polynomial", polynomial=Polynomial(**stated))
