"""Which tests make up the quick run, and how a run is spread over the cores."""

import os

import pytest

# A module that imports one of these starts processes or reads real PDFs, and so do its tests.
_COSTLY_IMPORTS = {"Installation", "RunningLab", "Postgres", "Redis", "PdfReader", "pdf_text"}


def _is_slow(item):
    costly = _COSTLY_IMPORTS & vars(item.module).keys() or {"playwright", "live_server"} & set(item.fixturenames)
    return bool(costly or item.get_closest_marker("slow"))


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        item.add_marker("slow" if _is_slow(item) else "quick")
        if {"db", "transactional_db"} & set(item.fixturenames) or item.get_closest_marker("django_db"):
            item.add_marker("database")
    yield
    if hasattr(config, "workerinput"):
        # Files with slow tests go first, so that no core is left with a long one at the end.
        slow_files = {item.path for item in items if item.get_closest_marker("slow")}
        items.sort(key=lambda item: item.path not in slow_files)


@pytest.hookimpl(tryfirst=True)
def pytest_xdist_auto_num_workers(config):
    """One process for tests that are named, since each further one takes seconds to start. `-n 2` overrules it.

    Otherwise one more than there are cores, since tests with real servers spend a quarter of their time waiting.
    """
    return 0 if config.args_source == config.ArgsSource.ARGS else (os.cpu_count() or 1) + 1
