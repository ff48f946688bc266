import gc
import os

import pytest
from django.db import connection
from hypothesis import settings

pytest_plugins = ["tests.support.people", "tests.support.browser", "tests.support.scheduling"]

gc.set_threshold(100_000, 3, 3)  # as a server does
settings.register_profile("labcalc", derandomize=True, deadline=None, database=None)
settings.load_profile("labcalc")


@pytest.fixture(autouse=True, scope="session")
def _flush_past_the_triggers():
    """Django empties the tables after each transactional test, which the product's triggers rightly refuse."""
    from labcalc.lab.protection import lifted

    operations = type(connection.ops)
    flush = operations.execute_sql_flush

    def lifted_flush(self, statements):
        with lifted():
            flush(self, statements)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(operations, "execute_sql_flush", lifted_flush)
        yield


@pytest.fixture
def stand_in_pdf(monkeypatch):
    """Issuing stores bytes that only carry the number. For tests that never open the PDF, which takes most time."""
    from reports.calibration.workflow import issuing

    monkeypatch.setattr(issuing, "certificate_pdf", lambda content: f"%PDF {content.number}\n".encode() * 100)


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CI") and reporter and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
