"""A lab with a long history, made quickly: one real certificate's rows, copied in bulk.

The copies hold its points but no PDF or XML, which no list reads, and they are not in the audit trail.
"""

import copy
from datetime import timedelta
from typing import Any

from django.db import connection, transaction

from budgets.models import Budget, Customer, Instrument, Result, Revision
from labcalc.lab.models import User
from reports.models import Calibration, CalibrationRevision, Certificate, CertificateFile, StandardUse
from tests.support import calibrations

YEARS = 10  # each instrument has a certificate from each
KINDS = ["Outside micrometer", "Calliper", "Multimeter", "Thermometer", "Pressure gauge"]
READINGS = ["20.001", "20.002", "20.001", "20.000", "20.001"]
POINTS = [{"label": f"Position {i}", "nominal": "20", "found": READINGS} for i in range(1, 11)]


def first_certificate(author: User, approver: User) -> Certificate:
    return calibrations.issued(author, approver, points=POINTS)


def grow(model: Certificate, start: int, stop: int) -> None:
    """Add the certificates numbered `start` to `stop`. All rely on one standard, which is the hard case."""
    with transaction.atomic():
        for first in range(start // YEARS, stop // YEARS, 100):
            _add_instruments(model, range(first, min(first + 100, stop // YEARS)))
    if connection.vendor == "postgresql":  # as autovacuum would have, over the years
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")


def _copy(row: Any, **changes: Any) -> Any:
    twin = copy.copy(row)
    twin.pk, twin._state.adding = None, True
    for name, value in changes.items():
        setattr(twin, name, value)
    if hasattr(twin, "search_text"):
        twin.search_text = " ".join(str(term) for term in twin.search_terms() if term).lower()
    return twin


def _add_instruments(model: Certificate, numbers: range) -> None:
    owners = Customer.objects.bulk_create(_copy(model.customer, name=f"Example Works {n}") for n in numbers[::20])
    instruments = Instrument.objects.bulk_create(
        _copy(model.instrument, name=KINDS[n % 5], serial_number=f"S-{n:06}", customer=owners[i // 20])
        for i, n in enumerate(numbers)
    )
    used = model.revision.budget_revision
    budgets = Budget.objects.bulk_create(_copy(used.budget, instrument=item) for item in instruments)
    revisions = Revision.objects.bulk_create(_copy(used, budget=budget) for budget in budgets)
    result = used.results.get()
    Result.objects.bulk_create(_copy(result, revision=revision, charts={}) for revision in revisions)

    visits = [
        (n * YEARS + year + 1, item, model.calibrated_on - timedelta(days=365 * (YEARS - 1 - year) + n % 365))
        for year in range(YEARS)
        for n, item in zip(numbers, instruments, strict=True)
    ]
    work = Calibration.objects.bulk_create(
        _copy(model.calibration, instrument=item, calibrated_on=day) for _, item, day in visits
    )
    sheets = CalibrationRevision.objects.bulk_create(
        _copy(model.revision, calibration=each, instrument=each.instrument) for each in work
    )
    certificates = Certificate.objects.bulk_create(
        _copy(
            model,
            number=f"OLD/{count:06}",
            series="OLD/{number}",
            count=count,
            token=f"old-{count}",
            calibration=sheet.calibration,
            revision=sheet,
            instrument=item,
            item=str(item),
            customer=item.customer,
            customer_name=item.customer.name,
            calibrated_on=day,
            issued_on=day,
            due_on=day + timedelta(days=365),
        )
        for (count, item, day), sheet in zip(visits, sheets, strict=True)
    )
    points, standard = model.file.points, model.standard_uses.get().standard_certificate
    CertificateFile.objects.bulk_create(
        CertificateFile(certificate=each, points=points, content={}, xml=b"", pdf=b"") for each in certificates
    )
    StandardUse.objects.bulk_create(
        StandardUse(certificate=each, standard_certificate=standard) for each in certificates
    )
