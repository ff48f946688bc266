"""The pages, without a browser."""

import html
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from budgets.revisions import save_revision
from reports import calibration as work
from reports.models import Calibration
from tests.support.calibrations import (
    MICROMETER,
    POINTS,
    add_budget,
    add_instrument,
    add_standard,
    day,
    draft,
    issued,
    submitted,
)

pytestmark = pytest.mark.usefixtures("quick_pdf")

MARKUP = '</script><img src=x onerror="alert(1)">\n=1+1'


def fields_of(response, **changes):
    """What a browser would send back for the form on this page."""
    values = {field.name: field.value() for field in response.context["form"]}
    return {name: value for name, value in values.items() if value is not None} | changes


@pytest.fixture
def client(client_for, technician):
    return client_for(technician)


def test_a_budget_without_an_instrument_asks_for_one(client, technician):
    url = f"/calibrations/new/?budget={add_budget(technician).budget_id}"
    assert "Which instrument?" in client.get(url).text
    page = client.post(url, {"name": "Micrometer", "serial_number": "7", "tolerance": "3 µm"}, follow=True)
    client.post(page.redirect_chain[-1][0], fields_of(page))
    (point,) = work.content_of(Calibration.objects.get().latest).points
    assert (point.value, point.U, point.upper) == ("0.8", "1.2", "3")


def test_a_refused_form_keeps_what_was_typed(client, technician):
    url = f"/calibrations/{draft(technician).pk}/edit/"
    sent = fields_of(client.get(url), performed_on="yesterday", remarks="Keep me", rule="own", guard_band="wide")
    page = client.post(url, sent)
    assert set(page.context["form"].errors) == {"performed_on", "guard_band"}
    assert fields_of(page)["grid"] == sent["grid"]
    assert "Keep me" in page.text


@pytest.mark.parametrize("grid", ["{", "[]", '{"layout": 1, "entries": 2}', '{"layout": {}, "entries": {"x": 1}}'])
def test_a_broken_grid_is_refused(client, technician, grid):
    url = f"/calibrations/{draft(technician).pk}/edit/"
    sent = fields_of(client.get(url), grid=grid)
    assert "Not saved yet" in client.post(url, sent).text
    assert client.post("/calibrations/check/", sent).json()["errors"]


def test_a_draft_with_a_fault_is_saved_and_shown_again(client, technician):
    calibration = draft(technician)
    url = f"/calibrations/{calibration.pk}/edit/"
    sent = fields_of(client.get(url))
    sent["grid"] = sent["grid"].replace("4 µm", "4")
    assert client.post(url, sent).url == url
    assert "needs a unit" in client.get(calibration.get_absolute_url()).text
    assert client.get(f"/calibrations/{calibration.pk}/revisions/1/").context["results"]


def test_saving_after_the_issue_keeps_the_entries_on_screen(client, technician, approver):
    calibration = submitted(technician)
    url = f"/calibrations/{calibration.pk}/edit/"
    sent = fields_of(client.get(url), remarks="Too late")
    work.issue(calibration, by=approver, revision=1)
    page = client.post(url, sent).text
    assert "is issued" in page
    assert "Too late" in page


def test_a_calibration_keeps_its_budget_revision_until_told(client, technician):
    budget = add_budget(technician)
    calibration = draft(technician, budget=budget)
    save_revision(budget.budget, MICROMETER | {"rounding": {"digits": 1}}, by=technician)
    url = f"/calibrations/{calibration.pk}/edit/"
    client.post(url, fields_of(client.get(url), remarks="Still the first"))
    assert calibration.latest.budget_revision == budget
    page = client.post(url, fields_of(client.get(url), newer="1"))
    client.post(url, fields_of(page, instrument=calibration.instrument_id))
    assert (calibration.latest.number, calibration.latest.budget_revision.number) == (3, 2)
    assert work.content_of(calibration.latest).points[1].U == "2"


def test_a_stale_approval_is_refused_and_the_comment_kept(client_for, technician, approver):
    calibration = submitted(technician)
    work.save(calibration, calibration.latest.sheet | {"remarks": "New"}, by=technician, base=1)
    for step in ("issue", "return"):
        page = client_for(approver).post(f"/calibrations/{calibration.pk}/{step}/", {"revision": 1, "comment": "Why"})
        assert (page.status_code, "has saved revision 2" in page.text, "Why" in page.text) == (409, True, True)


def test_amend_and_withdraw_pages(client_for, technician, approver):
    certificate, client = issued(technician, approver), client_for(approver)
    assert client.post(f"/certificates/{certificate.pk}/amend/", {"reason": " "}).context["form"].errors
    page = client.post(f"/certificates/{certificate.pk}/amend/", {"reason": "A typing error"}, follow=True)
    assert fields_of(page)["amendment_reason"] == "A typing error"
    assert "amendment in progress" in client.post(f"/certificates/{certificate.pk}/amend/", {"reason": "Again"}).text
    client.post(f"/certificates/{certificate.pk}/withdraw/", {"reason": "Void"})
    assert certificate.status == "withdrawn"


def test_the_next_calibration_starts_with_the_instruments_own_points_but_no_readings(technician, approver):
    point = {"nominal": 2, "found": [2, 2.0001], "tolerance": "9 µm"}
    unusual = {"layout": {"nominal_unit": "cm"}, "points": [point], "capability": None}
    revision = issued(technician, approver, method="Procedure 7", **unusual).revision
    budget = revision.budget_revision
    issued(technician, approver, budget=budget, method="Procedure 7")  # another instrument, later
    sheet = work.new_sheet(budget, revision.instrument, grid=True, repeat=True)
    section = sheet.entries.sections["results"]
    assert (sheet.layout.nominal_unit, section.service) == ("cm", "")
    assert work.new_sheet(budget, grid=True).layout.nominal_unit == "mm"
    assert (sheet.method, sheet.temperature) == ("Procedure 7", "")
    assert [(row.cells, row.tolerance) for row in section.rows] == [({"nominal": ("2",)}, "9 µm")]
    assert (
        not work.new_sheet(budget, add_instrument(technician), grid=True, repeat=True).entries.sections["results"].rows
    )


def test_the_budgets_own_readings_are_not_certified_twice_unnoticed(technician, approver):
    first = issued(technician, approver, points=None)
    warnings = " ".join(
        work.review(draft(technician, budget=first.revision.budget_revision, points=None).latest).warnings
    )
    assert "states these very readings" in warnings
    assert "which was written for" in warnings


def test_a_file_with_both_stages_and_a_reference(client, technician):
    sent = fields_of(client.get(f"/calibrations/{draft(technician, budget=add_budget(technician)).pk}/edit/"))
    text = "Nominal (mm),Reference (mm),As found 1,As found 2,As left 1,As left 2\n10,9.9999,10.004,10.005,10.001,10\n"
    sent |= {"section": "results"}
    answer = client.post("/calibrations/read/", sent | {"file": SimpleUploadedFile("a.csv", text.encode())}).json()
    cells = {"nominal": ["10 mm"], "input_lw": ["9.9999 mm"], "readings": ["10.004", "10.005"]}
    assert answer["result"]["rows"] == [{"cells": cells, "left": {"readings": ["10.001", "10"]}}]
    broken = client.post("/calibrations/read/", sent | {"file": SimpleUploadedFile("a.xlsx", b"PK\3\4")}).json()
    assert broken["errors"]


def test_text_stays_text(client, client_for, technician, approver):
    instrument = add_instrument(technician, name="=cmd|<img src=x>")
    texts = dict.fromkeys(("method", "place", "remarks", "item_condition", "traceability", "temperature"), MARKUP)
    calibration = submitted(technician, instrument=instrument, points=[POINTS[0] | {"label": MARKUP}], **texts)
    work.send_back(calibration, by=approver, revision=1, comment=MARKUP)
    for url in (
        "/calibrations/",
        "/calibrations/new/",
        f"/calibrations/{calibration.pk}/",
        f"/calibrations/{calibration.pk}/edit/",
    ):
        page = client.get(url).text
        assert "<img src=x" not in page
        assert "<img src=x" in html.unescape(page)
    assert (
        json.loads(fields_of(client.get(url))["grid"])["entries"]["sections"]["results"]["rows"][0]["label"] == MARKUP
    )
    assert "'=cmd" in client.get("/calibrations/?format=csv").text


def test_the_list_filters_with_a_fixed_number_of_queries(client, technician, approver):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            client.get("/calibrations/")
        return len(captured)

    first = issued(technician, approver).calibration
    before = queries()
    waiting = submitted(technician, instrument=add_instrument(technician, name="Ścisły przymiar"))
    issued(technician, approver)
    assert queries() == before
    for query, found in {
        "status=submitted": [waiting],
        "q=scisly": [waiting],
        f"instrument={first.instrument_id}": [first],
    }.items():
        assert list(client.get(f"/calibrations/?{query}").context["page"]) == found
    assert len(client.get("/calibrations/?status=issued&format=csv").text.splitlines()) == 3


def test_an_ambient_condition_needs_its_unit(technician, profile):
    found = work.review(draft(technician, temperature="23,1 ± 0,5", humidity="40 to 50", pressure="1005 hPa").latest)
    assert [blocker.url.partition("#")[2] for blocker in found.blockers] == ["id_temperature", "id_humidity"]
    assert (
        "No ambient temperature is stated."
        in work.review(draft(technician, temperature="", humidity="45 %").latest).warnings
    )


def test_a_certificate_has_its_own_language_and_decimal_mark(client, technician, profile):
    url = f"/calibrations/new/?budget={add_budget(technician, instrument=add_instrument(technician)).budget_id}"
    client.post(url, fields_of(client.get(url), language="pl", decimal_mark=","))
    content = work.content_of(Calibration.objects.get().latest)
    assert (profile.decimal_mark, content.decimal_mark) == (".", ",")
    assert content.method == "Pomiar zgodnie z budżetem niepewności „Micrometer at 20 mm”."


def test_a_standards_new_certificate_is_taken_up_with_no_change_to_the_budget(technician, profile):
    old = add_standard(technician, expires_on=day(-1))["20 mm"]
    budget, standard = add_budget(technician, lw=old), old.certificate.standard
    calibration = draft(technician, budget=budget, points=POINTS[1:2])
    assert [x.url for x in work.review(calibration.latest).blockers] == [standard.get_absolute_url()]
    add_standard(technician, {"20 mm": (20.0005, "0.1 µm")}, standard=standard, number="EX-2", calibrated_on=day(-2))
    assert work.review(calibration.latest).is_stale
    work.evaluate_again(calibration, by=technician, revision=1)
    earlier = draft(technician, budget=budget, points=POINTS[1:2], performed_on=day(-5))
    for each, expected in (
        (calibration, ("EX-2", "0.5")),
        (draft(technician, budget=budget, points=None), ("EX-2", "0.5")),
        (earlier, ("EX-1", "0.8")),
    ):
        found = work.review(each.latest)
        assert (found.content.standards[0].certificate, found.content.points[0].value) == expected
        assert not found.blockers


def test_an_approver_is_told_what_is_replaced_and_where_the_qr_code_leads(client_for, technician, approver, settings):
    amendment = work.amend(issued(technician, approver), by=technician, reason="Wrong owner.")
    work.submit(amendment, by=technician, revision=1)
    for address, is_local in (("http://127.0.0.1:8000", True), ("https://lab.example", False)):
        settings.PUBLIC_URL = address
        page = client_for(approver).get(amendment.get_absolute_url()).text
        assert "This is to replace" in page
        assert ("only on this computer" in page) == is_local
