"""Customers, instruments and standards: their lists and forms. An instrument's own page is in reports."""

import re
from typing import Any

import django_filters
from django import forms
from django.contrib import messages
from django.db.models import Count, F
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from budgets.equipment.forms import CustomerForm, InstrumentForm, StandardCertificateForm, StandardValueRows
from budgets.models import Customer, Instrument, StandardCertificate
from labcalc.lab import audit
from labcalc.lab.access import Request, allow
from labcalc.lab.filters import SearchFilter, record_filter
from labcalc.lab.http import csv_download, page_of, wants_csv, writes_on_post
from labcalc.lab.models import LabProfile, Role

_COLUMNS = {
    "Name": "name",
    "Maker": "maker",
    "Model": "model",
    "Serial number": "serial_number",
    "Asset number": "asset_number",
    "Customer": "customer__name",
    "Range": "range",
    "Resolution": "resolution",
    "Tolerance": "tolerance",
}


class InstrumentFilter(SearchFilter):
    customer = record_filter("Customer", Customer.objects.all())
    retired = django_filters.TypedChoiceFilter(
        "is_retired", label="Use", choices=[("", "Any"), ("0", "In use"), ("1", "Retired")], coerce=int
    )


def _list(request: Request, title: str, found: SearchFilter, columns: dict[str, str]) -> HttpResponse:
    if wants_csv(request):
        return csv_download(title.lower(), list(columns), found.rows().values_list(*columns.values()))
    context = {"title": title, "filter": found, "page": page_of(request, found.rows())}
    return render(request, f"records/{title.lower()}.html", context)


@allow(Role.VIEWER)
def instruments(request: Request) -> HttpResponse:
    rows = Instrument.objects.select_related("customer")
    return _list(request, "Instruments", InstrumentFilter(request.GET, rows), _COLUMNS)


@allow(Role.VIEWER)
def standards(request: Request) -> HttpResponse:
    rows = Instrument.objects.standards().order_by("is_retired", F("valid_until").asc(nulls_first=True), "pk")
    return _list(request, "Standards", InstrumentFilter(request.GET, rows), _COLUMNS | {"Valid until": "valid_until"})


@allow(Role.VIEWER)
def customers(request: Request) -> HttpResponse:
    rows = Customer.objects.annotate(instrument_count=Count("instruments")).order_by("name", "pk")
    columns = {"Name": "name", "Address": "address", "Contact": "contact"}
    return _list(request, "Customers", SearchFilter(request.GET, rows), columns)


@allow(Role.TECHNICIAN)
@writes_on_post
def edit_customer(request: Request, pk: int | None = None) -> HttpResponse:
    customer = get_object_or_404(Customer, pk=pk) if pk is not None else None
    title = f"Edit {customer}" if customer else "Add a customer"
    form = CustomerForm(request.POST or None, instance=customer)
    if form.is_valid():
        return redirect(form.record(request.user))
    cancel = customer.get_absolute_url() if customer else reverse("customers")
    return render(request, "parts/form_page.html", {"form": form, "title": title, "cancel": cancel})


@allow(Role.TECHNICIAN)
@writes_on_post
def new_instrument(request: Request, is_standard: bool = False) -> HttpResponse:
    initial = {"customer": request.GET.get("customer"), "is_standard": is_standard}
    form = InstrumentForm(request.POST or None, initial=initial)
    del form.fields["is_retired"]
    new_customer = CustomerForm(
        request.POST or None, prefix="customer", empty_permitted=True, use_required_attribute=False
    )
    if form.is_valid() and new_customer.has_changed() and form.cleaned_data["customer"]:
        form.add_error("customer", "Choose a customer here or enter a new one below, not both.")
    if form.is_valid() and new_customer.is_valid():
        if new_customer.has_changed():
            form.instance.customer = new_customer.record(request.user)
        instrument = form.record(request.user)
        _warn_of_twin(request, instrument)
        return redirect("standard-certificate-new", instrument.pk) if instrument.is_standard else redirect(instrument)
    context = {
        "form": form,
        "new_customer": None if is_standard else new_customer,
        "title": "Register a reference standard" if is_standard else "Register an instrument",
        "submit": "Register",
        "cancel": reverse("standards" if is_standard else "instruments"),
    }
    return render(request, "records/instrument_form.html", context)


def _warn_of_twin(request: Request, instrument: Instrument) -> None:
    twins = Instrument.objects.filter(serial_number__iexact=instrument.serial_number, maker__iexact=instrument.maker)
    if instrument.serial_number and (twin := twins.exclude(pk=instrument.pk).first()):
        messages.warning(request, f"“{twin}” was registered before with the same maker and serial number.")


@allow(Role.TECHNICIAN)
@writes_on_post
def edit_instrument(request: Request, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument, pk=pk)
    context = {"title": f"Edit {instrument}", "cancel": instrument.get_absolute_url()}
    form = InstrumentForm(request.POST or None, instance=instrument)
    if form.is_valid():
        return redirect(form.record(request.user))
    context["lead"] = "Certificates that are already issued stay as they are."
    return render(request, "parts/form_page.html", {"form": form, **context})


@allow(Role.TECHNICIAN)
@writes_on_post
def add_standard_certificate(request: Request, pk: int, replaces: int | None = None) -> HttpResponse:
    standard = get_object_or_404(Instrument, pk=pk, is_standard=True)
    wrong = get_object_or_404(standard.standard_certificates, pk=replaces) if replaces is not None else None
    header, values = _initial(standard, wrong)
    form = StandardCertificateForm(request.POST or None, initial=header, correcting=bool(wrong))
    rows: Any = StandardValueRows(request.POST or None, initial=values)
    if form.is_valid() and wrong and hasattr(wrong, "correction"):
        form.add_error(None, "This entry was corrected already. Correct the newer one on the standard's page.")
    if form.is_valid() and rows.is_valid():
        form.instance.standard, form.instance.replaces = standard, wrong
        certificate = form.record(request.user, on=standard)
        for value in rows.rows():
            value.certificate = certificate
            audit.save(value, by=request.user, on=standard)
        return redirect(standard)
    context = {"form": form, "rows": rows, "standard": standard, "wrong": wrong, "cancel": standard.get_absolute_url()}
    return render(request, "records/standard_certificate_form.html", context)


def _initial(standard: Instrument, wrong: StandardCertificate | None) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    if wrong:
        mark = LabProfile.current().decimal_mark
        return forms.model_to_dict(wrong), [
            {
                "label": row.label,
                "value": re.sub(r"^(-?\d+)\.", rf"\1{mark}", row.value_text),
                "U": row.U,
                "k": row.k_text,
                "drift": row.drift,
            }
            for row in wrong.values.all()
        ]
    # Last time's figures are left out, so that none can pass for a new one.
    last = standard.standard_certificates.filter(correction=None).first()
    return ({"issuer": last.issuer}, list(last.values.values("label", "drift"))) if last else ({}, [])  # type: ignore[arg-type]
