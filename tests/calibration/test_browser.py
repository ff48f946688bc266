"""The grid and the workflow in real Chromium."""

import io

import pypdf
import pytest
from playwright.sync_api import expect

from budgets.revisions import save_revision
from labcalc.lab import audit
from reports import calibration as work
from reports.models import Calibration, Certificate
from tests.support.browser import LAPTOP, TABLET, assert_accessible, paste
from tests.support.calibrations import add_budget, add_instrument, add_standard, draft


def cell(page, row, what):
    return page.get_by_label(f"Row {row}, {what}", exact=True)


def result(page, row):
    return page.locator(".grid td.result").nth(row - 1)


@pytest.fixture
def empty_grid(open_page, technician, profile):
    def opened(viewport=LAPTOP):
        instrument = add_instrument(technician)
        add_budget(technician, instrument=instrument, lw=add_standard(technician)["20 mm"])
        page = open_page(technician, viewport)
        page.goto("/calibrations/new/")
        page.get_by_role("link", name="Outside micrometer").click()
        page.get_by_role("link", name="Enter points").click()
        cell(page, 1, "Nominal value").wait_for()  # the script has run
        return page

    return opened


def test_a_lone_user_goes_from_a_budget_to_a_pdf(open_page, admin, profile):
    profile.allow_self_approval = True
    audit.save(profile, by=admin)
    budget = add_budget(admin, instrument=add_instrument(admin)).budget
    page = open_page(admin)
    page.goto(budget.get_absolute_url())
    page.get_by_role("link", name="Make a certificate").click()
    expect(result(page, 1)).to_contain_text("e = (0.8 ± 1.2) µm")
    assert_accessible(page)
    page.get_by_label("Ambient temperature").fill("(20 ± 1) °C")
    page.get_by_role("button", name="Save and review").click()
    page.get_by_role("link", name="Mend this: Traceability").click()
    expect(page.get_by_label("Traceability")).to_be_focused()
    page.keyboard.type("Gauge block 17, calibrated by the Example Institute.")
    page.get_by_role("button", name="Save and review").click()
    page.get_by_role("button", name="Approve and issue").click()
    expect(page.get_by_text("is issued")).to_be_visible()
    pages = pypdf.PdfReader(io.BytesIO(Certificate.objects.get().file.pdf)).pages
    assert "(0.8±1.2)" in "".join("".join(page.extract_text().split()) for page in pages)
    page.go_back()
    expect(page.locator(".heading .badge")).to_contain_text("Issued")
    expect(page.get_by_role("button", name="Approve and issue")).to_have_count(0)


def test_a_ticked_standard_makes_a_statement_of_traceability_optional(open_page, technician, profile):
    add_standard(technician)
    page = open_page(technician)
    page.goto(add_budget(technician, instrument=add_instrument(technician)).budget.get_absolute_url())
    page.get_by_role("link", name="Make a certificate").click()
    needed = page.locator("[data-field=traceability]").get_by_text("needed", exact=True)
    expect(needed).to_be_visible()
    page.locator("[data-field=standards]").get_by_role("checkbox").check()
    expect(needed).to_be_hidden()


@pytest.mark.parametrize("viewport", [LAPTOP, TABLET], ids=["laptop", "tablet"])
def test_paste_mend_submit_return_and_issue(empty_grid, open_page, approver, viewport):
    page = empty_grid(viewport)
    rows = [
        "10\t10,0\t10,0010\t10,0",
        "20\t20,0010\t20,0020\t20,0010\t20,0\t20,0010",
        "25\t25,0060\t25,OO7\t25,0060",
    ]
    paste(cell(page, 1, "Nominal value"), "\r\n".join(rows) + "\r\n")
    expect(result(page, 2)).to_contain_text("e = (0.8 ± 1.2) µm")
    expect(cell(page, 3, "Reading 2")).to_have_attribute("aria-invalid", "true")
    expect(result(page, 3)).to_contain_text("“25,OO7” is not a number")
    assert_accessible(page)
    page.locator(".messages").get_by_role("button", name="Row 3").click()
    page.keyboard.type("25007 µm")
    expect(result(page, 3)).to_contain_text("Fail")
    page.get_by_role("button", name="Add readings as left").click()
    paste(cell(page, 3, "Reading 1 as left"), "25.001\t25.000\t25.001")
    expect(result(page, 3)).to_contain_text("Pass")
    page.get_by_label("Ambient temperature").fill("20.1 °C")
    page.get_by_role("button", name="Save and review").click()
    page.get_by_role("button", name="Submit for review").click()

    reviewer = open_page(approver, viewport)
    reviewer.goto(page.url)
    assert_accessible(reviewer)
    reviewer.get_by_label("what must be changed").fill("State the humidity.")
    reviewer.get_by_role("button", name="Return to the author").click()
    expect(reviewer.get_by_text("Returned with your comment")).to_be_visible()
    page.reload()
    expect(page.locator(".notice.warning").first).to_contain_text("State the humidity.")
    page.get_by_role("link", name="Edit", exact=True).click()
    expect(cell(page, 3, "Reading 2")).to_have_value("25007 µm")
    expect(page.locator("#restored")).to_be_hidden()
    page.get_by_label("Relative humidity").fill("45 %")
    page.get_by_role("button", name="Save and review").click()
    page.get_by_role("button", name="Submit for review").click()
    expect(page.get_by_text("Submitted. An approver")).to_be_visible()
    reviewer.reload()
    reviewer.get_by_role("button", name="Approve and issue").click()
    expect(reviewer.get_by_text("is issued")).to_be_visible()
    assert Certificate.objects.get().verdict == "pass"
    reviewer.goto("/calibrations/")
    assert_accessible(reviewer)


def test_the_keys_of_a_spreadsheet(empty_grid):
    page = empty_grid()
    cell(page, 1, "Nominal value").focus()
    for keys in (
        "1",
        "0",
        "ArrowRight",
        "7",
        "Enter",
        "8",
        "ArrowUp",
        "Shift+ArrowDown",
        "Shift+ArrowDown",
        "Control+d",
    ):
        page.keyboard.press(keys)
    assert [cell(page, row, "Reading 1").input_value() for row in (1, 2, 3, 4)] == ["7", "7", "7", ""]
    page.keyboard.press("Control+z")
    assert [cell(page, row, "Reading 1").input_value() for row in (1, 2, 3)] == ["7", "8", ""]
    cell(page, 1, "Nominal value").click()
    cell(page, 2, "Reading 1").click(modifiers=["Shift"])
    page.keyboard.press("Control+x")
    expect(cell(page, 1, "Nominal value")).to_have_value("")
    cell(page, 2, "Nominal value").click()
    page.keyboard.press("Control+v")
    expect(cell(page, 2, "Nominal value")).to_have_value("10")
    expect(cell(page, 3, "Reading 1")).to_have_value("8")
    # More readings than columns must not run into the standard's or the tolerance's column.
    paste(cell(page, 1, "Nominal value"), "\t".join(["20", *["20.001"] * 7]))
    expect(cell(page, 1, "Reading 7")).to_have_value("20.001")
    expect(cell(page, 1, "Standard's value for lw")).to_have_value("")
    page.get_by_role("button", name="Remove the row").click()
    expect(cell(page, 1, "Nominal value")).to_have_value("10")


def test_a_file_is_shown_before_it_enters_the_grid(empty_grid):
    page = empty_grid()
    text = "Wartość nominalna [mm];Odczyt 1 [mm];Odczyt 2 [mm]\r\n10;10,0005;10,001\r\n20;20,001;20,002\r\n"
    page.get_by_role("button", name="Read a file…").click()
    file = {"name": "a.csv", "mimeType": "text/csv", "buffer": text.encode("cp1250")}
    page.get_by_role("dialog").locator("[type=file]").set_input_files(file)
    expect(page.get_by_role("dialog")).to_contain_text("Nominal value")
    assert_accessible(page)
    page.get_by_role("button", name="Use these rows").click()
    expect(cell(page, 2, "Reading 2")).to_have_value("20.002 mm")
    paste(cell(page, 3, "Nominal value"), "Nominal (mm)\tReading 1 (µm)\tReading 2 (µm)\n25\t25001\t25002\n")
    page.get_by_role("button", name="Add as further rows").click()
    expect(cell(page, 3, "Reading 1")).to_have_value("25001 µm")
    expect(result(page, 3)).to_contain_text("e = (1.2 ±")


def test_entries_survive_a_reload_and_a_colleagues_save(open_page, technician, approver, profile):
    calibration = draft(technician)
    page = open_page(technician)
    page.goto(f"/calibrations/{calibration.pk}/edit/")
    cell(page, 1, "Reading 1").fill("10.002")
    page.get_by_label("Remarks").fill("Mine")
    theirs = work.sheet_of(calibration.latest).model_dump(mode="json") | {"humidity": "45 %", "remarks": "Theirs"}
    theirs["entries"]["sections"]["results"]["rows"][2]["cells"]["readings"][0] = "25.004"
    work.save(calibration, theirs, by=approver, base=1)
    page.reload()
    expect(page.locator("#restored")).to_be_visible()
    expect(cell(page, 1, "Reading 1")).to_have_value("10.002")
    page.get_by_role("button", name="Save and review").click()
    expect(page.locator(".conflict")).to_contain_text("Example Approver saved revision 2")
    assert_accessible(page)
    page.get_by_role("button", name="Save and review").click()
    expect(page.get_by_role("heading", name="Ready for review")).to_be_visible()
    sheet = work.sheet_of(Calibration.objects.get().latest)
    rows = sheet.entries.sections["results"].rows
    assert (rows[0].cells["readings"][0], rows[2].cells["readings"][0]) == ("10.002", "25.004")
    assert (sheet.remarks, sheet.humidity) == ("Mine", "45 %")


def test_a_capability_is_entered_and_raises_the_uncertainty(open_page, technician, approver, profile):
    calibration = draft(technician)
    page = open_page(approver)
    page.goto("/lab/capabilities/")
    page.get_by_role("link", name="Add a capability").click()
    for label, text in {"Service": "Micrometers", "Range from": "0", "Range to": "25 mm", "Constant": "2"}.items():
        page.get_by_label(label).fill(text)
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_label("Constant")).to_have_attribute("aria-invalid", "true")
    page.get_by_label("Constant").fill("2 µm")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("cell", name="2 µm")).to_be_visible()
    assert_accessible(page)
    page.goto(calibration.get_absolute_url())
    page.get_by_role("button", name="Evaluate again").click()
    expect(page.locator(".working")).to_contain_text("(0.8 ± 2.0) µm")
    page.get_by_role("link", name="Budget at point 2").click()
    expect(page.locator("main")).to_contain_text("(0.8 ± 1.2) µm")
    expect(page.locator(".js-plotly-plot").first).to_be_visible()


def test_unsaved_entries_follow_the_budget_to_its_next_revision(open_page, technician, profile):
    budget = add_budget(technician, instrument=add_instrument(technician)).budget
    page, url = open_page(technician), f"/calibrations/new/?budget={budget.pk}&grid=1"
    page.goto(url)
    paste(cell(page, 1, "Nominal value"), "20\t20.001\t20.002\t20.001\t20.000\t20.001\n")
    expect(result(page, 1)).to_contain_text("e = (1.0 ± 1.2) µm")
    linked = add_budget(technician, lw=add_standard(technician)["20 mm"]).document
    save_revision(budget, linked, by=technician, reason="The stored gauge blocks", base=1)
    page.goto(url, wait_until="commit")
    expect(page.get_by_text("The form now uses revision 2")).to_be_visible()
    expect(result(page, 1)).to_contain_text("e = (0.8 ± 1.2) µm")
    page.get_by_role("button", name="Throw them away").click()
    expect(cell(page, 1, "Nominal value")).to_have_value("")
