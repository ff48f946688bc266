"""Customers, instruments and standards: their lists and forms. An instrument's own page is in reports."""

import django_filters
from django.contrib import messages
from django.db.models import Count, F
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from budgets.equipment.forms import CustomerForm, InstrumentForm, unreadable
from budgets.models import Customer, Instrument, InstrumentType
from budgets.models.instruments import DataSheet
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
    "Accuracy class": "accuracy_class",
    "Interval in months": "interval_months",
    "Last calibrated elsewhere": "last_calibrated_on",
    "Due after that": "next_due_on",
}


class InstrumentFilter(SearchFilter):
    customer = record_filter("Customer", Customer.objects.all())
    type = record_filter("Type", InstrumentType.objects.all())
    retired = django_filters.TypedChoiceFilter(
        "is_retired", label="Use", choices=[("", "Any"), ("0", "In use"), ("1", "Retired")], coerce=int
    )


def list_page(request: Request, title: str, found: SearchFilter, columns: dict[str, str]) -> HttpResponse:
    if wants_csv(request):
        return csv_download(title.lower(), list(columns), found.rows().values_list(*columns.values()))
    context = {"title": title, "filter": found, "page": page_of(request, found.rows())}
    return render(request, f"records/{title.lower().replace(' ', '_')}.html", context)


@allow(Role.VIEWER)
def instruments(request: Request) -> HttpResponse:
    rows = Instrument.objects.select_related("customer", "type")
    return list_page(request, "Instruments", InstrumentFilter(request.GET, rows), _COLUMNS)


@allow(Role.VIEWER)
def standards(request: Request) -> HttpResponse:
    rows = Instrument.objects.standards().order_by("is_retired", F("valid_until").asc(nulls_first=True), "pk")
    return list_page(
        request, "Standards", InstrumentFilter(request.GET, rows), _COLUMNS | {"Valid until": "valid_until"}
    )


@allow(Role.VIEWER)
def customers(request: Request) -> HttpResponse:
    rows = Customer.objects.annotate(instrument_count=Count("instruments")).order_by("name", "pk")
    columns = {"Name": "name", "Address": "address", "Contact": "contact"}
    return list_page(request, "Customers", SearchFilter(request.GET, rows), columns)


@allow(Role.TECHNICIAN)
@writes_on_post
def edit_customer(request: Request, pk: int | None = None) -> HttpResponse:
    customer = get_object_or_404(Customer, pk=pk) if pk is not None else None
    title = f"Edit {customer}" if customer else "Add a customer"
    form = CustomerForm(request.POST or None, instance=customer)
    if form.is_valid() and not form.is_doubted_twin():
        return redirect(form.record(request.user))
    cancel = customer.get_absolute_url() if customer else reverse("customers")
    return render(request, "records/form.html", {"form": form, "title": title, "cancel": cancel})


@allow(Role.TECHNICIAN)
@writes_on_post
def new_instrument(request: Request, is_standard: bool = False) -> HttpResponse:
    initial = {"customer": request.GET.get("customer"), "type": request.GET.get("type"), "is_standard": is_standard}
    form = InstrumentForm(request.POST or None, initial=initial)
    for name in ("customer", "interval_months", "last_calibrated_on", "next_due_on") if is_standard else ():
        del form.fields[name]  # its certificates say when it falls due
    new_customer = CustomerForm(
        request.POST or None, prefix="customer", empty_permitted=True, use_required_attribute=False
    )
    if form.is_valid() and new_customer.has_changed() and form.cleaned_data.get("customer"):
        form.add_error("customer", "Choose a customer here or enter a new one below, not both.")
    entered = [form, new_customer] if new_customer.has_changed() else [form]
    if all(each.is_valid() for each in entered) and not sum(each.is_doubted_twin() for each in entered):
        if new_customer.has_changed():
            form.instance.customer = new_customer.record(request.user)
        instrument = form.record(request.user)
        warn_of_unreadable(request, instrument)
        return redirect("standard-certificate-new", instrument.pk) if instrument.is_standard else redirect(instrument)
    context = {
        "form": form,
        "new_customer": None if is_standard else new_customer,
        "title": "Register a reference standard" if is_standard else "Register an instrument",
        "submit": "Register",
        "cancel": reverse("standards" if is_standard else "instruments"),
    }
    return render(request, "records/instrument_form.html", context)


def warn_of_unreadable(request: Request, record: DataSheet) -> None:
    for warning in unreadable(record.range, record.resolution, LabProfile.current().decimal_mark):
        messages.warning(request, warning)


@allow(Role.TECHNICIAN)
@writes_on_post
def edit_instrument(request: Request, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument, pk=pk)
    context = {"title": f"Edit {instrument}", "cancel": instrument.get_absolute_url()}
    form = InstrumentForm(request.POST or None, instance=instrument)
    if form.is_valid() and not form.is_doubted_twin():
        warn_of_unreadable(request, instrument)
        return redirect(form.record(request.user))
    context["lead"] = "Certificates that are already issued stay as they are."
    return render(request, "records/form.html", {"form": form, **context})
