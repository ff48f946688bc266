"""Moving past certificate numbers that were given out, but are not in this database."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from labcalc.lab import numbering
from labcalc.lab.access import Request, allow
from labcalc.lab.http import writes_on_post
from labcalc.lab.models import LabProfile, Role, SkippedNumbers
from reports import numbers


class LastNumberForm(forms.Form):
    last = forms.CharField(label="Last number that was issued", max_length=100, help_text="As it is printed.")
    reason = forms.CharField(max_length=500, help_text="Kept in the audit trail, to explain the gap.")
    skipped: SkippedNumbers | None = None

    def clean_last(self) -> str:
        try:
            self.skipped = numbers.numbers_up_to(self.cleaned_data["last"])
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error
        return self.cleaned_data["last"]


@allow(Role.ADMIN)
@writes_on_post
def certificate_numbers(request: Request) -> HttpResponse:
    restored = numbering.unsettled_restore()
    usual = {"reason": f"Issued after the backup of {restored}, which was restored."} if restored else {}
    form = LastNumberForm(request.POST if "last" in request.POST else None, initial=usual)
    if "none_missing" in request.POST or (form.is_valid() and not form.skipped):
        return _settled(request, "No number had to be skipped.")
    # It cannot be undone, so the person first sees what it will do.
    if form.is_valid() and request.POST.get("confirmed") == str(form.skipped):
        numbers.move_past(form.cleaned_data["last"], by=request.user, reason=form.cleaned_data["reason"])
        return _settled(request, f"The numbers up to {form.cleaned_data['last']} will not be used again.")
    context: dict[str, Any] = {
        "title": "Certificate numbers",
        "form": form,
        "restored": restored,
        "next": numbers.next_number(LabProfile.current().number_pattern, timezone.localdate()),
        "proposed": form.skipped if form.is_valid() else None,
        "earlier": SkippedNumbers.objects.order_by("-pk"),
    }
    return render(request, "lab/numbers.html", context)


def _settled(request: Request, message: str) -> HttpResponse:
    numbering.settle_restore()
    messages.success(request, message)
    return redirect("certificate-numbers")
