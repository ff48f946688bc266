"""Finding certificates."""

from datetime import date
from typing import Any

import django_filters

from budgets.models import Customer, Instrument
from labcalc.lab.filters import SearchFilter, date_filter, record_filter
from reports.history.due import certificates_due
from reports.models import Certificate, StandardUse, Verdict


class CertificateFilter(SearchFilter):
    status = django_filters.ChoiceFilter(
        label="Status", choices=Certificate.Status.choices, empty_label="Any", method="with_status"
    )
    verdict = django_filters.ChoiceFilter(label="Conformity", choices=Verdict.choices, empty_label="Any")
    issued_from = date_filter("Issued from", "issued_on", "gte")
    issued_to = date_filter("Issued to", "issued_on", "lte")
    due_by = date_filter("Due by", "due_on", "lte", method="falling_due")
    instrument = record_filter("Instrument", Instrument.objects.all())
    customer = record_filter("Customer", Customer.objects.all())
    standard = record_filter("Relied on", Instrument.objects.all(), method="relying_on")

    def with_status(self, rows: Any, name: str, status: str) -> Any:
        return rows.having_status(status)

    def falling_due(self, rows: Any, name: str, day: date) -> Any:
        return certificates_due(rows, day)

    def relying_on(self, rows: Any, name: str, standard: Instrument) -> Any:
        return rows.filter(
            pk__in=StandardUse.objects.filter(standard_certificate__standard=standard).values("certificate")
        )
