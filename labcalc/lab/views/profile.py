"""The lab's profile."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from labcalc.lab.access import Request, allow
from labcalc.lab.forms import RecordForm
from labcalc.lab.http import writes_on_post
from labcalc.lab.logo import reencode
from labcalc.lab.models import LabProfile, Role


class ProfileForm(RecordForm):
    new_logo = forms.FileField(
        label="Logo",
        required=False,
        help_text="PNG or JPEG, up to 5 MB.",
        widget=forms.FileInput({"accept": "image/png,image/jpeg"}),
    )
    remove_logo = forms.BooleanField(label="Remove the logo", required=False)
    field_order = ["name", "address", "country", "contact", "accreditation", "new_logo", "remove_logo"]

    class Meta:
        model = LabProfile
        fields = [
            "name",
            "address",
            "country",
            "contact",
            "accreditation",
            "language",
            "decimal_mark",
            "number_pattern",
            "allow_self_approval",
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        del self.fields["country"].widget.attrs["maxlength"]  # or the browser cuts "Poland" to "PO"
        if not self.instance.logo:
            del self.fields["remove_logo"]

    def clean_new_logo(self) -> bytes | None:
        upload = self.cleaned_data["new_logo"]
        return reencode(upload) if upload else None

    def save(self, commit: bool = True) -> LabProfile:
        if self.cleaned_data["new_logo"] or self.cleaned_data.get("remove_logo"):
            self.instance.logo = self.cleaned_data["new_logo"] or b""
        return super().save(commit)


@allow(Role.ADMIN)
@writes_on_post
def edit(request: Request) -> HttpResponse:
    form = ProfileForm(request.POST or None, request.FILES or None, instance=LabProfile.current())
    if form.is_valid():
        form.record(request.user)
        messages.success(request, "The lab's profile is saved. Issued certificates stay as they are.")
        return redirect("lab-profile")
    if form.is_bound and form.cleaned_data.get("new_logo"):
        form.add_error("new_logo", "Choose the logo again: a browser does not keep the file when a form comes back.")
    return render(request, "lab/profile.html", {"form": form, "profile": form.instance})


@allow(Role.VIEWER)
def logo(request: Request) -> HttpResponse:
    picture = LabProfile.current().logo
    if not picture:
        raise Http404
    return HttpResponse(bytes(picture), content_type="image/png")
