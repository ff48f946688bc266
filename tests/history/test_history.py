import csv
import io

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from playwright.sync_api import expect

from budgets.models import Instrument
from labcalc.lab import audit
from reports import calibration as work
from reports.history.drift import drift
from tests.support import calibrations
from tests.support.browser import LAPTOP, TABLET, assert_accessible
from tests.support.calibrations import MICROMETER, add_budget, add_instrument, add_standard, day


@pytest.fixture
def issue(profile, technician, approver, stand_in_pdf):
    """Issues certificates of one micrometer against one set of gauge blocks."""
    block = add_standard(technician, calibrated_on=day(-2000))["20 mm"]

    def issue_one(days_ago=0, document=MICROMETER, **fields):
        fields = {"instrument": issue_one.instrument, "performed_on": str(day(-days_ago))} | fields
        budget = add_budget(technician, document, instrument=fields["instrument"], lw=block)
        return calibrations.issued(technician, approver, budget=budget, **fields)

    issue_one.instrument, issue_one.standard = add_instrument(technician), block.certificate.standard
    return issue_one


def test_one_search_finds_instruments_budgets_and_certificates(issue, client_for, viewer):
    certificate = issue()
    found = client_for(viewer).get("/search/", {"q": "MICROMETER m-1"}).context
    assert found["instruments"]["rows"] == [issue.instrument]
    assert found["budgets"]["rows"] == list(issue.instrument.budgets.all())
    assert found["certificates"]["rows"] == [certificate]
    assert "Nothing holds every word" in client_for(viewer).get("/search/", {"q": "micrometer %"}).text


def test_filters_in_the_address_narrow_the_list_and_its_export(issue, client_for, approver):
    kept, withdrawn = issue(), issue()
    work.withdraw(withdrawn, by=approver, reason="Wrong item")
    client = client_for(approver)

    assert list(client.get("/certificates/?status=valid").context["page"]) == [kept]
    assert list(client.get(f"/certificates/?issued_from={day(1)}").context["page"]) == []
    assert "Enter a valid date" in client.get("/certificates/?issued_from=yesterday").text
    export = client.get("/certificates/?status=withdrawn&format=csv").content.decode("utf-8-sig")
    (row,) = csv.DictReader(io.StringIO(export))
    assert (row["Number"], row["Status"], row["SHA-256"]) == (withdrawn.number, "withdrawn", withdrawn.sha256)


def test_a_standards_page_lists_every_certificate_that_relied_on_it(issue, client_for, technician, approver):
    first, second = issue(), issue()
    calibrations.issued(technician, approver)  # against other blocks
    work.withdraw(first, by=approver, reason="Wrong item")
    client = client_for(approver)
    assert [row for row, _ in client.get(issue.standard.get_absolute_url()).context["uses"]] == [second, first]
    assert list(client.get("/certificates/", {"standard": issue.standard.pk}).context["page"]) == [second, first]


def test_the_home_page_shows_what_awaits_review_and_what_falls_due(issue, client_for, technician, approver):
    waiting = calibrations.submitted(technician)
    expiring = add_standard(technician, expires_on=day(10))["20 mm"].certificate.standard
    audit.save(Instrument(name="Old blocks", is_standard=True, is_retired=True), by=technician)
    overdue = issue(370, due_on=str(day(-5)))
    issue(instrument=add_instrument(technician), due_on=str(day(300)))

    home = client_for(approver).get("/").context
    assert (home["review"]["rows"], home["standards"]["rows"], [x for _, x in home["due"]["rows"]]) == (
        [waiting],
        [expiring],
        [overdue.instrument],
    )
    issue()
    assert client_for(approver).get("/").context["due"]["rows"] == []


def test_a_points_history_joins_units_and_leaves_out_withdrawn_certificates(issue, approver):
    in_mm = MICROMETER | {"outputs": [{"name": "e", "unit": "mm"}]}
    issue(700, in_mm, points=[{"nominal": "20", "found": ["20.002", "20.003", "20.002", "20.001", "20.002"]}])
    work.withdraw(issue(300), by=approver, reason="Wrong item")
    issue()

    points = drift(issue.instrument)
    assert [(point["name"], point["unit"]) for point in points] == [("10 mm", "µm"), ("20 mm", "µm"), ("25 mm", "µm")]
    # The published micrometer, (0.8 ± 1.2) µm, and the same readings 1 µm higher.
    assert [(each["date"], each["value"], each["U"], each["upper"]) for each in points[1]["results"]] == [
        (str(day(-700)), 1.8, 1.2, 4),
        (str(day()), 0.8, 1.2, 4),
    ]


def test_pages_take_the_same_number_of_queries_however_long_the_history(issue, client_for, technician):
    client = client_for(technician)
    lists = ["instruments", "standards", "customers", "budgets", "calibrations", "certificates"]
    records = [issue.instrument, issue.standard, issue.instrument.customer]
    urls = ["/", "/search/?q=e", *(f"/{name}/" for name in lists), *(row.get_absolute_url() for row in records)]

    def grow_and_count():
        issue()
        issue(300, instrument=add_instrument(technician, customer=issue.instrument.customer), due_on=str(day(9)))
        calibrations.submitted(technician, instrument=issue.instrument)
        add_standard(technician, standard=issue.standard, calibrated_on=day(-3000), expires_on=day(-2001))
        counts = {}
        for url in urls:
            with CaptureQueriesContext(connection) as queries:
                assert client.get(url).status_code == 200
            counts[url] = len(queries)
        return counts

    assert grow_and_count() == grow_and_count()


@pytest.mark.parametrize("viewport", [LAPTOP, TABLET])
def test_the_history_in_a_browser(open_page, issue, viewer, viewport):
    issue(365, due_on=str(day(5)))
    issue(1, due_on=str(day(30)))
    page = open_page(viewer, viewport)
    for url in ["/", "/certificates/", "/customers/", "/audit/", issue.standard.get_absolute_url()]:
        page.goto(url)
        assert_accessible(page)
    page.get_by_label("Search the lab's history").fill("m-1")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Certificates")).to_be_visible()
    assert_accessible(page)

    page.get_by_role("link", name="Outside micrometer", exact=True).click()
    page.get_by_label("Point", exact=True).select_option("20 mm")
    years = page.locator("[data-view=years]")
    expect(years.locator(".legendtext").first).to_have_text("20 mm")
    assert years.evaluate("chart => chart.data.map(trace => trace.y)") == [[0.8, 0.8], [-4, -4], [4, 4]]
    assert years.evaluate("chart => chart.data[0].error_y.array") == pytest.approx([1.2, 1.2])
    assert_accessible(page)
