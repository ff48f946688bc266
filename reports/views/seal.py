"""The admin's page for the key that seals certificates."""

from datetime import timedelta

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.debug import sensitive_post_parameters

from labcalc.lab.access import Request, allow
from labcalc.lab.models import LabProfile, Role
from reports.certificate import seal
from reports.certificate.seal_key import MAX_KEY_BYTES, YEARS, SealError, make_key, read_key

_NOTICE = timedelta(days=60)  # before a key expires


class KeyForm(forms.Form):
    file = forms.FileField(
        label="Key file", help_text="A .p12 or .pfx file, or a .pem file with the key and its certificate."
    )
    password = forms.CharField(
        required=False,
        strip=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "off"}),
        help_text="That of the file, if it has one. It is not kept.",
    )


@allow(Role.ADMIN)
@sensitive_post_parameters("password")
def seal_page(request: Request) -> HttpResponse:
    action = request.POST.get("action")
    form = KeyForm(request.POST, request.FILES) if action == "load" else KeyForm()
    if action in ("make", "remove") or form.is_valid():
        try:
            messages.success(request, _change(request, action, form))
            return redirect("lab-seal")
        except SealError as error:
            form.add_error("file", str(error)) if form.is_bound else messages.error(request, str(error))
    key, fault = None, ""
    try:
        if key := seal.stored_key():
            key.check_dates()
    except SealError as error:
        fault = str(error)
    context = {
        "title": "The seal on certificates",
        "form": form,
        "key": key,
        "fault": fault,
        "expires_soon": key and key.expires - timezone.now() < _NOTICE,
        "path": seal.key_file(),
        "years": YEARS,
    }
    return render(request, "certificate/seal.html", context)


def _change(request: Request, action: str | None, form: KeyForm) -> str:
    profile = LabProfile.current()
    if not profile.pk or not profile.name:
        raise SealError("Enter the lab's name in its profile first.")
    if action == "remove":
        seal.set_key(None, by=request.user)
        return "Certificates are no longer sealed."
    if action == "make":
        key = make_key(profile.name)
    else:
        key = read_key(form.cleaned_data["file"].read(MAX_KEY_BYTES + 1), form.cleaned_data["password"])
    seal.set_key(key, by=request.user)
    return "Certificates are sealed with this key from now on."
