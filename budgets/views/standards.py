"""Entering a standard's certificate, and changing its state. The standard's own page is in reports."""

import base64
from typing import Any

from django import forms
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render

from budgets.equipment.attachments import SentFile, attach
from budgets.equipment.certificate_form import DccPreview, StandardCertificateForm, sent_file
from budgets.equipment.certificates import record_certificate
from budgets.equipment.figure_fields import as_typed, for_recalibration
from budgets.equipment.figures_form import FiguresForm
from budgets.equipment.state_form import StateForm
from budgets.equipment.states import record_state
from budgets.models import Instrument, StandardCertificate
from labcalc.formats import FileError
from labcalc.formats.dcc import read_dcc
from labcalc.lab import audit
from labcalc.lab.access import Request, allow
from labcalc.lab.http import writes_on_post
from labcalc.lab.models import LabProfile, Role


@allow(Role.TECHNICIAN)
def add_certificate(request: Request, pk: int, replaces: int | None = None) -> HttpResponse:
    standard = get_object_or_404(Instrument, pk=pk, is_standard=True)
    wrong = get_object_or_404(standard.standard_certificates, pk=replaces) if replaces is not None else None
    return CertificatePage(request, standard, wrong).respond()


class CertificatePage:
    """A caller may put what it knows into `head` and `typed`, or give a DCC with `show`."""

    def __init__(self, request: Request, standard: Instrument, wrong: StandardCertificate | None = None) -> None:
        self.request, self.standard, self.wrong = request, standard, wrong
        self.mark, self.file = LabProfile.current().decimal_mark, sent_file(request)
        self.file_fault = self.file.fault if self.file else ""
        self.last = None if wrong else standard.standard_certificates.filter(correction=None).first()
        self.preview: DccPreview | None = None
        self.choices: list[tuple[str, str]] = []  # other things to start from, each with its value of ?curve=
        self.head: dict[str, Any] = {}
        self.typed: dict[str, Any] = {}
        if wrong:
            self.head, self.typed = forms.model_to_dict(wrong), as_typed(wrong.figures, self.mark)
        elif self.last:
            self.head, self.typed = {"issuer": self.last.issuer}, for_recalibration(self.last.figures, self.mark)

    def show(self, file: SentFile) -> None:
        """Fill the form from a DCC. Raises FileError."""
        chosen = QueryDict() if "file" in self.request.FILES else self.request.POST
        self.file, self.preview = file, DccPreview(read_dcc(file.content), self.standard, chosen)
        known = self.wrong or self.last
        last, self.typed = for_recalibration(known.figures, self.mark) if known else {}, self.preview.typed
        self.head = self.request.POST.dict() | self.preview.head()
        # The lab's own limits are in no DCC. They follow a piece's name, or else a table's order.
        named = {name: row for row in last.get("points", ()) for name in (row["nominal"], row["label"]) if name}
        pairs = [(row, named.get(row["label"] or row["nominal"], {})) for row in self.typed.get("points", ())]
        for row, old in [*pairs, *zip(self.typed.get("table", ()), last.get("table", ()), strict=False)]:
            row |= {name: old.get(name, "") for name in ("drift", "mpe")}

    def respond(self) -> HttpResponse:
        request, reading = self.request, "read" in self.request.POST
        if reading and not self.file_fault:
            try:
                if not self.file:
                    raise FileError("Choose the certificate's file first.")
                self.show(self.file)
            except FileError as error:
                self.file_fault = str(error)
        data = None if reading and self.preview else request.POST or None
        form = StandardCertificateForm(
            data, initial=self.head, standard=self.standard, wrong=self.wrong, by=request.user
        )
        figures = FiguresForm(data, self.typed, self.mark, self.last.figures if self.last else None)
        if data and not reading and figures.is_valid() and not self.file_fault:
            with audit.writing():
                if self._save(form, figures):
                    return redirect(self.standard)
        kept = self.file if self.file and not self.file.fault else None
        context = {
            "form": form,
            "figures": figures,
            "rows": figures.tables["points"],
            "page": self,
            "refused": data and not reading,
            "quiet": data and reading,
            "kept": kept and {"name": kept.name, "content": base64.b64encode(kept.content).decode()},
            "cancel": self.standard.get_absolute_url(),
        }
        return render(request, "records/standard_certificate_form.html", context)

    def _save(self, form: StandardCertificateForm, figures: FiguresForm) -> bool:
        by = self.request.user
        if self.wrong:
            self.wrong.refresh_from_db()
        if not form.is_valid():
            return False
        if not self.standard.is_standard:
            self.standard.refresh_from_db()
            self.standard.is_standard = True
            audit.save(self.standard, by=by, reason="Its certificate was entered as a standard's.")
        record_certificate(form.instance, figures.figures, by=by, reason=form.cleaned_data.get("reason", ""))
        if self.file:
            attach(form.instance, self.file, by=by)
        return True


@allow(Role.TECHNICIAN)
@writes_on_post
def change_state(request: Request, pk: int, replaces: int | None = None) -> HttpResponse:
    standard = get_object_or_404(Instrument, pk=pk, is_standard=True)
    wrong = get_object_or_404(standard.states, pk=replaces) if replaces is not None else None
    form = StateForm(request.POST or None, standard=standard, wrong=wrong, by=request.user)
    if form.is_valid():
        entry = record_state(form.instance, form.cleaned_data.get("mistake", ""))
        return redirect("standard-impact", standard.pk, entry.pk) if entry.doubted_from else redirect(standard)
    title = f"{'Correct an entry in' if wrong else 'Change'} the state of {standard}"
    return render(
        request, "records/state_form.html", {"form": form, "title": title, "cancel": standard.get_absolute_url()}
    )
