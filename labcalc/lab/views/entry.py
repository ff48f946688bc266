"""Getting in: the first account, signing in and passwords."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth_views
from django.contrib.auth.forms import BaseUserCreationForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.crypto import constant_time_compare

from labcalc.lab import accounts, audit
from labcalc.lab.access import allow, public
from labcalc.lab.models import LabProfile, Role, User

PASSWORD_HELP = "At least 10 characters, and not a common password."


class SetupForm(BaseUserCreationForm):
    lab_name = forms.CharField(label="Name of the lab", max_length=200)
    lab_address = forms.CharField(
        label="Address of the lab",
        max_length=500,
        widget=forms.Textarea({"rows": 2}),
        help_text="Printed on certificates.",
    )
    alone = forms.BooleanField(
        label="I work alone and approve my own certificates",
        required=False,
        help_text="Otherwise a second person approves each one. You can change this later.",
    )
    field_order = ["lab_name", "lab_address", "full_name", "username", "password1", "password2", "alone"]

    class Meta:
        model = User
        fields = ["full_name", "username"]
        labels = {"full_name": "Your full name"}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].widget.attrs.pop("autofocus", None)
        self.fields["password1"].help_text = PASSWORD_HELP
        self.fields["password2"].label, self.fields["password2"].help_text = "Password again", ""


@public
def setup(request: HttpRequest, key: str) -> HttpResponse:
    if not constant_time_compare(key, accounts.setup_key()):
        return redirect("sign-in")
    form = SetupForm(request.POST or None)
    with audit.writing():
        if not accounts.needs_setup():
            messages.info(request, "The first account exists already, so that link no longer works.")
            return redirect("sign-in")
        if not form.is_valid():
            return render(request, "lab/setup.html", {"form": form})
        user = form.save(commit=False)
        user.role = Role.ADMIN
        audit.save(user, by=user)
        profile = LabProfile.current()
        profile.name, profile.address = form.cleaned_data["lab_name"], form.cleaned_data["lab_address"]
        profile.allow_self_approval = form.cleaned_data["alone"]
        audit.save(profile, by=user)
    login(request, user, backend="django.contrib.auth.backends.ModelBackend")
    return redirect("/")


class _RecordsPassword:
    """Django's password views, with the change in the audit trail."""

    request: HttpRequest
    success_url: Any = "/"

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)  # type: ignore[misc]
        form.fields["new_password1"].help_text = PASSWORD_HELP
        form.fields["new_password2"].label, form.fields["new_password2"].help_text = "New password again", ""
        return form

    def form_valid(self, form: Any) -> HttpResponse:
        with audit.writing():
            response = super().form_valid(form)  # type: ignore[misc]
            fingerprint = audit.snapshot(form.user)["password"]
            audit.log(form.user, "set a password", by=form.user, changes={"password": [None, fingerprint]})
        messages.success(self.request, "Your password is set.")
        return response


class ChoosePassword(_RecordsPassword, auth_views.PasswordResetConfirmView):
    token_generator = accounts.password_links
    template_name = "lab/choose_password.html"
    post_reset_login = True
    post_reset_login_backend = "django.contrib.auth.backends.ModelBackend"


class ChangePassword(_RecordsPassword, auth_views.PasswordChangeView):
    template_name = "parts/form_page.html"


sign_in = public(
    auth_views.LoginView.as_view(template_name="lab/sign_in.html", extra_context={"needs_setup": accounts.needs_setup})
)
sign_out = public(auth_views.LogoutView.as_view())
choose_password = public(ChoosePassword.as_view())
change_password = allow(Role.VIEWER)(ChangePassword.as_view())
