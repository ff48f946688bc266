"""People and their API tokens."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from labcalc.lab import accounts, audit
from labcalc.lab.access import Request, allow, require
from labcalc.lab.forms import RecordForm
from labcalc.lab.http import is_local, public_url, writes_on_post
from labcalc.lab.models import Role, Token, User


class PersonForm(RecordForm):
    class Meta:
        model = User
        fields = ["full_name", "username", "job_title", "role", "is_active"]
        help_texts = {
            "role": "A viewer reads. A technician also enters budgets and calibrations. "
            "An approver also issues certificates. An admin also manages people and the lab."
        }


class TokenForm(forms.ModelForm):
    class Meta:
        model = Token
        fields = ["label"]


@allow(Role.ADMIN)
def people(request: Request) -> HttpResponse:
    return render(request, "lab/people.html", {"people": User.objects.all()})


@allow(Role.ADMIN)
@writes_on_post
def add(request: Request) -> HttpResponse:
    form = PersonForm(request.POST or None)
    del form.fields["is_active"]
    if not form.is_valid():
        return render(request, "parts/form_page.html", {"form": form, "title": "Add a person"})
    form.instance.set_unusable_password()
    return _show_password_link(request, form.record(request.user))


@allow(Role.ADMIN)
@writes_on_post
def edit(request: Request, pk: int) -> HttpResponse:
    form = PersonForm(request.POST or None, instance=get_object_or_404(User, pk=pk))
    if form.is_valid():
        if "is_active" in form.changed_data:  # also on coming back, for one whom an earlier version deactivated
            accounts.end_access(form.instance, by=request.user)
        person = form.record(request.user)
        messages.success(request, f"{person} is saved.")
        return redirect("/" if person == request.user and not person.is_admin else "people")
    return render(request, "lab/person.html", {"form": form, "person": User.objects.get(pk=pk)})


@allow(Role.ADMIN)
@require_POST
def password_link(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk, is_active=True)
    audit.log(person, "made a password link for", by=request.user)
    return _show_password_link(request, person)


@allow(Role.VIEWER)
@never_cache
def account(request: Request) -> HttpResponse:
    form, secret = TokenForm(request.POST or None), ""
    if form.is_valid():
        secret = accounts.make_token(request.user, label=form.cleaned_data["label"], by=request.user)
        form = TokenForm()
    return render(request, "lab/account.html", {"form": form, "secret": secret, "person": request.user})


@allow(Role.VIEWER)
@require_POST
def revoke_token(request: Request, pk: int) -> HttpResponse:
    token = get_object_or_404(Token, pk=pk)
    if token.user != request.user:
        require(request.user, Role.ADMIN)
    accounts.revoke_token(token, by=request.user)
    messages.success(request, f"The token “{token.label}” no longer works.")
    return redirect("account" if token.user == request.user else token.user)


def _show_password_link(request: Request, person: User) -> HttpResponse:
    link = public_url(request, accounts.password_path(person))
    return render(request, "lab/password_link.html", {"person": person, "link": link, "local": is_local(link)})
