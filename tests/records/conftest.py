import pytest

from budgets.models import Instrument
from labcalc.lab import audit


@pytest.fixture
def standard(db):
    return audit.save(Instrument(name="Gauge blocks", serial_number="G-1", is_standard=True), by=None)
