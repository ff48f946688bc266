import pytest

from budgets.procedures.revisions import approve_procedure, save_procedure
from labcalc.procedures.worksheet import Worksheet
from tests.procedures.worksheets import shipped


@pytest.fixture
def save(technician):
    """Saves a worksheet that is given as plain data."""

    def save(worksheet, procedure=None, by=technician, **options):
        return save_procedure(procedure, Worksheet.model_validate(worksheet), by=by, **options)

    return save


@pytest.fixture
def micrometer():
    return shipped("micrometer")


@pytest.fixture
def in_force(save, micrometer, approver):
    revision = save(micrometer)
    approve_procedure(revision, by=approver)
    return revision.procedure
