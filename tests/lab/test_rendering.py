"""The order in which documents are made, and what is shared or given up. tests/jobs has it on real servers."""

import threading
from contextlib import ExitStack

import pytest

from budgets.pdf.abridging import abridged
from budgets.presentation.tables import budget_rows
from labcalc import evaluate
from labcalc.lab import http
from labcalc.lab.rendering import RenderingFailed, limits, scheduling
from tests.support import calibrations
from tests.support.services import wait_for

LARGE = limits.LARGE_CELLS + 1


@pytest.fixture
def begun(monkeypatch):
    """The requests that were begun, in order. They end when `begun.may_end` is set."""

    class Begun(list):
        may_end = threading.Event()

    def render(request, large, watch):
        begun.append(request)
        while not begun.may_end.wait(0.01):
            watch("")
        return request.encode()

    begun = Begun()
    for name, value in {"render": render, "AT_ONCE": 1, "_documents": {}}.items():
        monkeypatch.setattr(scheduling, name, value)
    yield begun
    begun.may_end.set()


def test_issuing_goes_first_and_small_documents_never_wait_for_large_ones(begun):
    asked = {
        "large": LARGE,
        "huge": 9 * LARGE,
        "larger": 2 * LARGE,
        "small": 50,
        "medium": 900,
        "tiny": 9,
        "issue": LARGE,
    }
    with ExitStack() as stack:
        made = {name: stack.enter_context(scheduling.wanted(name, n, name == "issue")) for name, n in asked.items()}
        wait_for(lambda: sorted(begun) == ["large", "small"], "one of each size to be begun")
        assert made["huge"].progress == "Waiting, with 2 ahead of it"
        begun.may_end.set()
        assert all(each.done.wait(60) and each.file == name.encode() for name, each in made.items())
    assert [name for name in begun if name in ("large", "larger", "huge")] == ["large", "larger", "huge"]
    assert [name for name in begun if name in ("issue", "tiny", "medium")] == ["issue", "tiny", "medium"]


def test_equal_requests_share_one_rendering_and_the_oldest_file_is_forgotten(begun, monkeypatch):
    monkeypatch.setattr(scheduling, "KEPT_BYTES", 2)
    with scheduling.wanted("a", 1, False) as first, scheduling.wanted("a", 1, False) as second:
        begun.may_end.set()
        assert first is second and first.done.wait(60)
    for request in "abca":
        with scheduling.wanted(request, 1, False) as document:
            assert document.done.wait(60)
    assert "".join(begun) == "abca"


def test_what_nobody_wants_is_stopped_or_never_begun(begun):
    with scheduling.wanted("running", 1, False) as running, scheduling.wanted("queued", 1, False):
        wait_for(lambda: begun, "the first to be begun")
    assert running.done.wait(60)
    assert (begun, running.file, scheduling._documents) == (["running"], b"", {})


def test_a_faulty_limit_is_named(monkeypatch):
    monkeypatch.setenv("LABCALC_RENDER_SECONDS", "3 min")
    with pytest.raises(RenderingFailed, match="LABCALC_RENDER_SECONDS is '3 min'"):
        limits.seconds()


def test_too_long_a_list_is_refused_and_not_cut_short(technician, client_for, monkeypatch):
    monkeypatch.setattr(http, "MOST_EXPORTED", 1)
    calibrations.add_instrument(technician)
    assert client_for(technician).get("/instruments/?format=csv").status_code == 200
    calibrations.add_instrument(technician)
    refused = client_for(technician).get("/instruments/?format=csv")
    assert refused.status_code == 422 and "Narrow the list" in refused.text


def test_a_very_large_report_lists_the_largest_contributions_and_says_so(monkeypatch):
    inputs = [
        {"name": f"x{n}", "value": 0, "sources": [{"kind": "normal", "u": u}]} for n, u in enumerate([3, 1, 4, 2])
    ]
    document = {"model": ["y = x0 + x1 + x2 + x3"], "inputs": inputs}
    data = evaluate(document, ["gum"]).to_dict()
    rows = budget_rows(document, data, "y")
    assert abridged(rows, data, "y") == rows
    monkeypatch.setattr("budgets.pdf.abridging.MOST_ROWS", 2)
    first, second, note, total = abridged(rows, data, "y")
    assert (first["name"], second["name"], total) == ("x0", "x2", rows[-1])
    assert note["source"].startswith("Not listed: 2 of the 4 inputs")
