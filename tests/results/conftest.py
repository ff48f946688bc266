import pytest

from budgets.revisions import save_revision


@pytest.fixture
def save(technician):
    def save_as_technician(document, budget=None, **options):
        return save_revision(budget, document, by=technician, **options)

    return save_as_technician
