from datetime import timedelta

import pytest
from django.utils import timezone

from budgets.models import Instrument, StandardCertificate, StandardValue
from budgets.revisions import save_revision
from labcalc.lab import audit
from tests.editor.documents import MICROMETER
from tests.support.editor import settle


@pytest.fixture
def micrometer(technician):
    """The published budget, saved."""
    return save_revision(None, MICROMETER, by=technician).budget


@pytest.fixture
def certify(technician):
    """Adds a certificate, with the value of a 20 mm block, to one reference standard."""
    standard = audit.save(Instrument(name="Gauge blocks", serial_number="GB-1", is_standard=True), by=technician)

    def add(number="C-1", days_left=100, value=20.0002, **fields):
        expires = timezone.localdate() + timedelta(days_left)
        dates = {"calibrated_on": expires - timedelta(365), "expires_on": expires}
        certificate = StandardCertificate(standard=standard, number=number, issuer="Example", **dates, **fields)
        figures = {"label": "20 mm", "value": value, "unit": "mm", "U": "0,1 µm", "k": 2.0, "drift": "0.05 µm"}
        return audit.save(StandardValue(certificate=audit.save(certificate, by=technician), **figures), by=technician)

    return add


@pytest.fixture
def page(open_page, technician):
    return open_page(technician)


@pytest.fixture
def edit(page, technician):
    """Saves a document and opens it in the editor."""

    def edit(document=MICROMETER):
        budget = save_revision(None, document, by=technician).budget
        page.goto(f"/budgets/{budget.pk}/edit/")
        settle(page)
        return budget

    return edit
