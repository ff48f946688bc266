"""The instruments that fall due, as a list and as a letter to their owner; and labels."""

import base64
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from budgets.models import Customer, Instrument
from labcalc.lab.access import Request, allow
from labcalc.lab.filters import SearchFilter, date_filter, record_filter
from labcalc.lab.http import csv_download, download, page_of, wants_csv
from labcalc.lab.models import LabProfile, Role
from labcalc.lab.pdf import render_pdf
from labcalc.lab.templatetags.lab import DUE_SOON
from reports.history.certificates import CertificateFilter
from reports.history.due import due_dates, with_instruments
from reports.history.labels import MOST_LABELS, STOCKS, labels_pdf
from reports.history.wording import WORDS
from reports.models import Certificate

_HEADINGS = ["Name", "Maker", "Model", "Serial number", "Asset number", "Customer", "Last calibrated", "Due", "Basis"]


class DueFilter(SearchFilter):
    by = date_filter("Due by", "", "", method="later")
    customer = record_filter("Customer", Customer.objects.all())

    def later(self, rows: Any, name: str, value: Any) -> Any:
        return rows  # due dates are worked out after the query


@allow(Role.VIEWER)
@require_safe
def due(request: Request) -> HttpResponse:
    query = request.GET.dict()
    query["by"] = query.get("by") or str(timezone.localdate() + DUE_SOON)
    found = DueFilter(query, Instrument.objects.all())
    chosen = found.form.cleaned_data if found.is_valid() else {}
    dates = [each for each in due_dates(found.rows()) if each.day <= chosen["by"]]
    if wants_csv(request):
        rows = (
            (x.name, x.maker, x.model, x.serial_number, x.asset_number, x.customer or "", due.last, due.day, due.basis)
            for due, x in with_instruments(dates)
        )
        return csv_download("due", _HEADINGS, rows)
    if request.GET.get("format") == "letter" and (customer := chosen.get("customer")) and dates:
        lab = LabProfile.current()
        letter = {
            "lab": lab,
            "logo": base64.b64encode(lab.logo).decode(),
            "customer": customer,
            "say": (say := WORDS[lab.language]),
            "opening": say["opening"].format(day=chosen["by"]),
            "rows": with_instruments(dates),
            "by_interval": any(each.basis == "interval" for each in dates),
            "today": timezone.localdate(),
            "sender": request.user,
        }
        return download(render_pdf("history/due_letter.html", letter), f"due-{customer}.pdf", "application/pdf")
    page = page_of(request, dates)
    context = {"title": "Falling due", "filter": found, "page": page, "rows": with_instruments(list(page))}
    return render(request, "history/due.html", context | {"chosen": chosen})


class LabelForm(forms.Form):
    stock = forms.ChoiceField(label="Labels", choices={name: stock.title for name, stock in STOCKS.items()})
    first = forms.IntegerField(
        label="Begin at label", min_value=1, max_value=30, initial=1, help_text="For a sheet that is partly used."
    )


@allow(Role.VIEWER)
@require_safe
def labels(request: Request) -> HttpResponse:
    """For the certificates that the list's filters find, or those named by `id`."""
    rows = CertificateFilter(request.GET, Certificate.objects.valid()).rows()
    ids = [int(x) for x in request.GET.getlist("id") if x.isascii() and x.isdigit() and len(x) < 19]
    is_sent = "stock" in request.GET
    found = list((rows.filter(pk__in=ids[: MOST_LABELS + 1]) if ids else rows)[: MOST_LABELS + 1])
    form = LabelForm(request.GET if is_sent else None, initial={"stock": request.session.get("label_stock")})
    if form.is_valid() and ids and found:
        request.session["label_stock"] = form.cleaned_data["stock"]
        pdf = labels_pdf(found[:MOST_LABELS][::-1], STOCKS[form.cleaned_data["stock"]], form.cleaned_data["first"] - 1)
        return download(pdf, "labels.pdf", "application/pdf", inline=True)
    if is_sent and not ids:
        form.add_error(None, "Tick at least one certificate.")
    context = {"title": "Print labels", "form": form, "rows": found[:MOST_LABELS], "more": len(found) > MOST_LABELS}
    return render(request, "history/labels.html", context)
