import os

import pytest
from django.db import connection
from hypothesis import settings

pytest_plugins = ["tests.support.people", "tests.support.browser"]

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


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "db" in item.fixturenames or "transactional_db" in item.fixturenames or item.get_closest_marker("django_db"):
            item.add_marker("database")


def pytest_sessionfinish(session):
    skipped = session.config.pluginmanager.get_plugin("terminalreporter").stats.get("skipped")
    if skipped and os.environ.get("CI"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
