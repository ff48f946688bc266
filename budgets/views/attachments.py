"""Adding, fetching and removing the files that are attached to a record."""

from typing import Any

from django import forms
from django.apps import apps
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from budgets.equipment.attachments import KINDS, SentFile, attach, page_record
from budgets.models import Attachment, AttachmentRemoval
from labcalc.lab import audit
from labcalc.lab.access import Request, allow
from labcalc.lab.http import download, writes_on_post
from labcalc.lab.models import Role


class RemovalForm(forms.Form):
    reason = forms.CharField(label="Why it does not belong here", max_length=500)


def _back(record: Any) -> str:
    page: Any = page_record(record)
    return page.get_absolute_url()


@allow(Role.TECHNICIAN)
@require_POST
def add(request: Request, kind: str, pk: int) -> HttpResponse:
    if kind not in KINDS:
        raise Http404
    record = get_object_or_404(apps.get_model(KINDS[kind]), pk=pk)
    if not (uploads := request.FILES.getlist("file")):
        messages.error(request, "Choose a file to attach.")
    for upload in uploads:
        try:
            messages.success(request, f"“{attach(record, SentFile.of(upload), by=request.user).name}” is attached.")
        except ValueError as error:
            messages.error(request, str(error))
    return redirect(_back(record))


@allow(Role.VIEWER)
@require_safe
def fetch(request: Request, pk: int) -> HttpResponse:
    """Always as a download of no known type, so that the browser runs nothing that it holds."""
    found = get_object_or_404(Attachment, pk=pk)
    name = found.name if "." in found.name else f"{found.name}.bin"
    return download(bytes(found.file.content), name, "application/octet-stream")


@allow(Role.TECHNICIAN)
@writes_on_post
def remove(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(Attachment, pk=pk)
    model, _, key = found.record.partition(":")
    record = apps.get_model(model).objects.get(pk=key)
    form = RemovalForm(request.POST or None)
    if form.is_valid():
        if not hasattr(found, "removal"):
            reason = form.cleaned_data["reason"]
            removal = AttachmentRemoval(attachment=found, reason=reason)
            audit.save(removal, by=request.user, reason=reason, on=page_record(record))
        return redirect(_back(record))
    context = {"title": f"Remove {found.name}", "lead": "It stays on record, marked as removed.", "submit": "Remove"}
    return render(request, "parts/form_page.html", {"form": form, "cancel": _back(record), **context})
