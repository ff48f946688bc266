import pytest

from budgets.models import Instrument
from reports import calibration as work
from reports.calibration.results.evaluation import evaluate
from reports.calibration.workflow import issuing
from tests.support.calibrations import add_budget, sheet_for


@pytest.fixture
def run(technician):
    """Evaluates points with a budget document or revision, and gives the Outcome."""

    def evaluated(budget, points, **fields):
        revision = add_budget(technician, budget) if isinstance(budget, dict) else budget
        sheet = work.read_sheet(sheet_for(revision, None, points, **fields))
        return evaluate(Instrument(name="Item"), revision, sheet, by=technician)

    return evaluated


@pytest.fixture
def quick_pdf(request, monkeypatch, profile):
    """Layout is tested elsewhere. The stand-in still carries the number, as the real PDF does."""
    if "real" not in request.node.name:
        monkeypatch.setattr(issuing, "certificate_pdf", lambda content: f"%PDF {content.number}".encode())
