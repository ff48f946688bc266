"""The list, the history, the changes that the page offers, and the downloads."""

import io
import json
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from openpyxl import load_workbook
from pypdf import PdfReader

from budgets.jobs import cancel, run_job
from budgets.models import Instrument
from budgets.revisions import save_revision
from labcalc.engine.methods.intervals import Intervals
from labcalc.lab import audit
from tests.results.budgets import MARKUP, case, thermometer


@pytest.fixture
def client(client_for, technician):
    return client_for(technician)


def url(name, revision, *more):
    return reverse(name, args=[revision.budget_id, revision.number, *more])


def test_the_list_is_filtered_by_its_url_and_exported(client, save, approver):
    instrument = audit.save(Instrument(name="Outside micrometer"), by=None)
    first = save(case("paper-outlier"), instrument=instrument)
    save_revision(first.budget, case("paper-micrometer"), by=approver)
    save(case("paper-series") | {"title": "=1+1"})
    tomorrow = timezone.localdate() + timedelta(days=1)

    def titles(**query):
        return [row.title for row in client.get("/budgets/", query).context["page"]]

    assert titles() == titles(until=tomorrow) == ["=1+1", "Micrometer at 20 mm"]
    assert (
        titles(q="OUTSIDE") == titles(instrument=instrument.pk) == titles(author=approver.pk) == ["Micrometer at 20 mm"]
    )
    assert titles(since=tomorrow) == titles(since="soon") == titles(instrument=10**30) == []
    lines = client.get("/budgets/", {"format": "csv"}).content.decode("utf-8-sig").splitlines()
    assert lines[1].startswith("'=1+1,")
    assert lines[2].startswith("Micrometer at 20 mm,Outside micrometer,e = (0.8 ± 1.2) µm,2,Example Approver,")


def test_pages_take_a_fixed_number_of_queries(client, save, django_assert_max_num_queries):
    budget = save(case("paper-outlier", 100)).budget
    for _ in range(8):
        save(case("paper-outlier", 100), budget)
        save(case("paper-outlier", 100))
    for address in ("/budgets/", budget.get_absolute_url(), reverse("budget-compare", args=[budget.pk])):
        with django_assert_max_num_queries(8):
            assert client.get(address).status_code == 200


def test_history_is_shown_without_evaluating(client, save, monkeypatch):
    first = save(case("paper-micrometer"))
    save(case("paper-series"), first.budget, reason="Another method")
    monkeypatch.delattr(Intervals, "of")
    page = client.get(first.get_absolute_url()).text
    assert 'data-statement="e = (0.8 ± 1.2) µm"' in page
    assert "earlier revision" in page and "Another method" in page and "Run adaptively" not in page


def test_restoring_adds_a_revision_unless_somebody_saved_meanwhile(client, save):
    first = save(case("paper-micrometer"))
    save(case("paper-series"), first.budget)
    stale = client.post(url("revision-restore", first), {"base": 1, "reason": "It was right"})
    assert "has saved revision 2" in stale.text and "It was right" in stale.text
    client.post(url("revision-restore", first), {"base": 2, "reason": "It was right"})
    latest = first.budget.latest
    assert (latest.number, latest.document, latest.reason) == (3, first.document, "Restored revision 1: It was right")


def test_a_reading_is_excluded_with_a_reason_and_taken_back(client, save):
    first = save(case("paper-outlier"))
    address = url("exclude-reading", first) + "?input=0&source=0"
    assert "required" in client.post(address, {"reading": 5, "reason": " "}).text
    assert "There are 8 readings" in client.post(address, {"reading": 9, "reason": "Dust"}).text
    client.post(address, {"reading": 5, "reason": "Dust"})
    second = first.budget.latest
    assert second.reason == "Excluded reading 5 of x (5.31): Dust"
    assert second.results.get().data["outputs"]["y"]["value"] == pytest.approx(35.07 / 7)
    assert "has saved revision 2" in client.post(address, {"reading": 1, "reason": "From an old page"}).text
    client.post(url("exclude-reading", second) + "?input=0&source=0&undo", {"reading": 5, "reason": "It was real"})
    assert first.budget.latest.results.get().data["outputs"]["y"]["value"] == pytest.approx(5.0475)


def test_a_simultaneous_reading_is_excluded_with_its_row(client, save):
    first = save(case("gum-h2-impedance"))
    client.post(url("exclude-reading", first) + "?input=1&source=0", {"reading": 2, "reason": "Mains dip"})
    excluded = [item["sources"][0]["exclude"] for item in first.budget.latest.document["inputs"]]
    assert excluded == [[{"index": 1, "reason": "Mains dip"}]] * 3


def test_an_undecided_validation_offers_an_adaptive_run(client, client_for, viewer, save):
    exact = client.get(save(case("paper-four-rectangles", 200)).budget.get_absolute_url()).text
    assert "ndecided" not in exact and "Run adaptively" not in exact
    first = save(case("paper-meters", 200))
    address = first.budget.get_absolute_url()
    assert "Run adaptively" in client.get(address).text
    assert "Run adaptively" not in client_for(viewer).get(address).text
    waiting = client.post(url("revision-adaptive", first), follow=True)
    second = first.budget.latest
    assert second.document["monte_carlo"] == {"trials": "adaptive", "seed": 1}
    assert "jobs/progress.html" in [template.name for template in waiting.templates]
    assert client.get(url("revision-export", second, "pdf")).status_code == 409

    cancel(second.jobs.get(), by=first.author)
    assert "Evaluate it" in client.get(address).text
    client.post(url("revision-run", second))
    run_job(second.jobs.first().pk)
    page = client.get(address).text
    assert "trials, converged" in page and "Run adaptively" not in page


def test_downloads(client, save, profile):
    revision = save(case("paper-micrometer") | {"title": 'A/B "x"\r\nSet-Cookie: y'})
    files = {kind: client.get(url("revision-export", revision, kind)) for kind in ("json", "csv", "xlsx", "pdf")}
    for kind, response in files.items():
        assert response["Content-Disposition"] == f'attachment; filename="A-B-x-Set-Cookie-y-r1.{kind}"'
    assert json.loads(files["json"].content) == revision.document
    assert "e = (0.8 ± 1.2) µm" in files["csv"].content.decode()
    cells = [cell for row in load_workbook(io.BytesIO(files["xlsx"].content)).active.values for cell in row]
    assert "e = (0.8 ± 1.2) µm" in cells
    report = PdfReader(io.BytesIO(files["pdf"].content)).pages[0].extract_text()
    assert "(0.8 ± 1.2) µm" in report and "Example Technician" in report


def test_markup_stays_text_in_the_list_and_the_comparison(client, save):
    first = save(thermometer())
    save(thermometer(MARKUP), first.budget, reason=MARKUP)
    for address in ("/budgets/", first.budget.get_absolute_url(), reverse("budget-compare", args=[first.budget_id])):
        page = client.get(address).text
        assert "&lt;img src=x" in page and "<img src=x" not in page


def test_wrong_addresses_are_not_found(client, save):
    revision = save(case("paper-micrometer", 100))
    base, huge = revision.budget.get_absolute_url(), 10**30
    for address in (
        f"/budgets/{huge}/",
        f"/budgets/{huge}/revisions/1/export.json",
        f"{base}revisions/{huge}/",
        f"{base}revisions/1/export.exe",
        f"{base}compare/?from=x",
        f"{base}compare/?to={huge}",
        f"{base}revisions/1/exclude/",
        f"{base}revisions/1/exclude/?input=1&source=0",
    ):
        assert client.get(address).status_code == 404, address


def test_plotly_is_served_compressed_and_revalidated(client):
    response = client.get("/assets/plotly.min.js", headers={"Accept-Encoding": "gzip"})
    assert response["Content-Encoding"] == "gzip" and len(response.content) < 2 * 2**20
    assert client.get("/assets/plotly.min.js", headers={"If-None-Match": response["ETag"]}).status_code == 304
