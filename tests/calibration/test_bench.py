"""The shipped procedures at the bench, in real Chromium."""

import os

import pytest
from playwright.sync_api import expect

from budgets.models import InstrumentType, StandardCertificate
from labcalc.lab import audit
from labcalc.procedures.evaluation import evaluate_worksheet
from labcalc.procedures.figures import printed
from labcalc.procedures.shipped import shipped
from reports import calibration as work
from reports.models import Certificate
from tests.support.browser import assert_accessible, paste
from tests.support.calibrations import day, example_sheet, set_up


def look(page, name):
    """LABCALC_TEST_PICTURES names a folder for a picture of each page."""
    if folder := os.environ.get("LABCALC_TEST_PICTURES"):
        page.screenshot(path=f"{folder}/{name}.png", full_page=True)


def settled(page):
    expect(page.locator("#bench")).not_to_have_attribute("aria-busy", "true")


def choose(page, roles):
    """A choice made before the script runs is answered only later, by a redrawing that could swallow a paste."""
    expect(page.locator("#bench-switch")).to_be_visible()
    for role, (pk,) in roles.items():
        page.locator(f"[name=role_{role}_0]").select_option(str(pk))
    settled(page)


def enter(page, path, cell):
    control = page.locator(f'[data-path="{path}"]')
    text = "; ".join(cell)
    control.select_option(text) if control.evaluate("x => x.tagName") == "SELECT" else control.fill(text)


def enter_section(page, section, entry):
    part = page.locator(f"#section-{section.name}")
    if section.optional and not section.points:
        part.get_by_role("button", name="Add: ").click()
    for name, cell in entry.fields.items():
        enter(page, f"sections.{section.name}.fields.{name}", cell)
    if entry.tolerance:
        enter(page, f"sections.{section.name}.tolerance", [entry.tolerance])
    if section.kind == "checks":
        for i, row in enumerate(entry.rows):
            enter(page, f"sections.{section.name}.rows[{i}].cells.outcome", row.cells["outcome"])
        return
    for column in (x for x in section.columns if x.name in entry.rows[0].cells):
        for i in range(len(entry.rows[0].cells[column.name])):
            label = f"Row 1, {column.heading}" + (f" {i + 1}" if column.count > 1 else "")
            same = [x for x in section.columns if x.heading == column.heading and x.is_typed]
            cell = part.get_by_label(label, exact=True).nth(same.index(column))
            paste(cell, "".join(f"{row.cells[column.name][i]}\n" for row in entry.rows))


@pytest.mark.parametrize("name", shipped())
def test_an_example_from_the_instruments_page_to_its_certificate(
    name, open_page, technician, approver, profile, stand_in_pdf
):
    worksheet = shipped()[name]
    _, instrument, roles = set_up(name, technician, approver)
    if worksheet.item.ranges:
        kind = InstrumentType(name="Multimeter", maker="Example", model="DM-6")
        kind.set_ranges(worksheet.item.ranges)
        instrument.type = audit.save(kind, by=technician)
        audit.save(instrument, by=technician)
    page = open_page(technician)
    page.goto(instrument.get_absolute_url())
    page.get_by_role("link", name="Calibrate", exact=True).click()
    page.get_by_role("link", name="Start: ").click()
    look(page, f"{name}-empty")
    choose(page, roles)
    for field, cell in worksheet.fields.items():
        enter(page, f"fields.{field}", cell)
    settled(page)
    for section in (x for x in worksheet.procedure.sections if x.name in worksheet.sections):
        enter_section(page, section, worksheet.sections[section.name])
    page.get_by_label("Ambient temperature").fill("(20 ± 1) °C")
    settled(page)
    expect(page.locator("#bench .notice:visible")).to_have_count(0)
    look(page, name)
    if name == "balance":
        assert_accessible(page)
    page.get_by_role("button", name="Save and review").click()
    expect(page.get_by_text("Worth a look first")).to_have_count(0)
    page.get_by_role("button", name="Submit for review").click()
    reviewer = open_page(approver)
    reviewer.goto(page.url)
    look(reviewer, f"{name}-review")
    reviewer.get_by_role("button", name="Approve and issue").click()
    expect(reviewer.get_by_text("is issued")).to_be_visible()

    def stated(sections):
        return [(x.name, x.figures, [(row.cells, row.results, row.decision) for row in x.rows]) for x in sections]

    # tests/procedures holds the worksheet's own figures to independent ones.
    issued = work.outcome_of(Certificate.objects.get().revision)
    assert stated(issued.sections) == stated(printed(evaluate_worksheet(worksheet))[0])


def test_a_repeat_calibration_is_five_clicks_and_its_readings(open_page, technician, approver, profile, stand_in_pdf):
    procedure, gauge, roles = set_up("pressure-gauge", technician, approver)
    sheet = example_sheet("pressure-gauge", roles)
    rows = sheet["entries"]["sections"]["gauge"]["rows"]
    rows[3:], rows[2]["tolerance"] = [], "0.01 bar"
    first = work.create(gauge, procedure, sheet, by=technician)
    work.submit(first, by=technician, revision=1)
    work.issue(first, by=approver, revision=1)

    page = open_page(technician)
    page.goto(gauge.get_absolute_url())
    page.get_by_role("link", name="Calibrate", exact=True).click()
    page.get_by_role("link", name="Start: ").click()
    expect(page.locator(".grid input")).to_have_count(9)
    look(page, "repeat")

    def cell(row, series):
        return page.get_by_label(f"Row {row}, {series}", exact=True)

    cell(1, "M1").focus()
    # Up the rising series, down the falling one, and up again.
    page.keyboard.type("0\n25.01\n50.02\n50.06\n25.05\n0\n0\n25.01\n50.02")
    assert [cell(row, "M2").input_value() for row in (1, 2, 3)] == ["0", "25.05", "50.06"]
    expect(page.locator("td.result").nth(2)).to_contain_text("e = (0.040 ± 0.080) bar Fail")
    cell(1, "M1").focus()
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(cell(2, "M1")).to_be_focused()
    page.get_by_label("Ambient temperature").fill("21 °C")
    page.get_by_role("button", name="Save and review").click()
    page.get_by_role("button", name="Submit for review").click()
    expect(page.get_by_role("heading", name="Awaits review")).to_be_visible()


def test_a_reading_is_excluded_with_its_reason(open_page, technician, approver, profile):
    procedure, micrometer, roles = set_up("micrometer", technician, approver)
    calibration = work.create(micrometer, procedure, example_sheet("micrometer", roles), by=technician)
    page = open_page(technician)
    page.goto(f"/calibrations/{calibration.pk}/edit/")
    slip = page.get_by_label("Row 4, Reading 2", exact=True)
    slip.fill("20.012")
    expect(slip.locator("xpath=../..").locator("[data-caution]")).to_have_count(1)
    page.locator("#section-screw").get_by_role("button", name="Exclude the reading").click()
    expect(slip).to_have_attribute("aria-invalid", "true")
    page.keyboard.type("Dirt on the anvil")
    expect(page.locator("td.result").nth(3)).to_contain_text("e = (0.6 ±")  # the mean of the other four, less 20.0002
    look(page, "excluded")
    page.get_by_role("button", name="Save and review").click()
    expect(page.locator("main")).to_contain_text("20.012 mm (Dirt on the anvil)")


def test_a_long_table_shows_the_changed_row_first(open_page, technician, approver, profile):
    procedure, gauge, roles = set_up("pressure-gauge", technician, approver)
    sheet = example_sheet("pressure-gauge", roles)
    rows = sheet["entries"]["sections"]["gauge"]["rows"]
    rows[2:] = [rows[2] | {"id": f"r{i}"} for i in range(70)]
    page = open_page(technician)
    page.goto(f"/calibrations/{work.create(gauge, procedure, sheet, by=technician).pk}/edit/")
    held = []
    page.route(lambda url: url.endswith("/check/"), lambda route: held.append(route))
    for series, reading in (("M1", "50.12"), ("M2", "50.16"), ("M3", "50.12")):
        page.get_by_label(f"Row 70, {series}", exact=True).fill(reading)
    # ((50.12 + 50.12 − 0.01)/2 + 50.16)/2 − 50, since M3 started from a zero of 0.01
    expect(page.locator("td.result").nth(69)).to_contain_text("e = (0.138 ± 0.080) bar")
    expect(page.locator("#bench")).to_have_attribute("aria-busy", "true")
    page.unroute_all()
    for route in held:
        route.continue_()
    settled(page)

    # A row that is far out of sight is not drawn, but the keys still reach it and replace its reading.
    last = page.get_by_label("Row 72, M2", exact=True)
    page.get_by_label("Row 1, M1", exact=True).focus()
    expect(last).to_have_css("content-visibility", "hidden")
    last.evaluate("input => { input.focus(); input.select(); }")
    page.keyboard.type("50.14")
    expect(last).to_have_value("50.14")
    expect(last).to_be_in_viewport()


def started(name, open_page, technician, approver, **record):
    _, instrument, roles = set_up(name, technician, approver)
    vars(instrument).update(record)
    audit.save(instrument, by=technician)
    page = open_page(technician)
    page.goto(instrument.get_absolute_url())
    page.get_by_role("link", name="Calibrate", exact=True).click()
    page.get_by_role("link", name="Start: ").click()
    choose(page, roles)
    return page


def test_a_first_calibration_is_typed_in_the_order_of_the_work(open_page, technician, approver, profile):
    page = started("pressure-gauge", open_page, technician, approver, interval_months=6)
    paste(page.get_by_label("Row 1, Pressure"), "0\n25\n50")
    page.get_by_label("Row 1, M1").focus()
    page.keyboard.type("0\n25.01\n50.02\n50.06\n25.05\n0.01")
    assert [page.get_by_label(f"Row {i}, M2").input_value() for i in (1, 2, 3, 4)] == ["0.01", "25.05", "50.06", ""]

    page.get_by_label("Calibrated on").fill("2025-08-31")
    expect(page.get_by_label("Due date")).to_have_value("")
    page.get_by_role("button", name="After its interval, 6 months").click()
    expect(page.get_by_label("Due date")).to_have_value("2026-02-28")


def test_a_bare_number_shows_the_unit_of_its_row(open_page, technician, approver, profile):
    page = started("multimeter", open_page, technician, approver)
    page.get_by_role("button", name="Add: DC voltage").click()
    paste(page.get_by_label("Row 1, Range"), "0.5 V\t100 mV\t0.01\t100.02\n500\t5000\t0.01\t5000")
    cells = page.locator("#section-dcv td[data-unit]")
    expect(cells).to_have_count(6)
    assert cells.evaluate_all("all => all.map(x => x.dataset.unit)") == ["mV"] * 2 + ["V"] * 4
    expect(page.locator("#section-dcv thead .unit:visible")).to_have_count(0)
    look(page, "units")
    # Leaving a row with a fault must not move the button from under the pointer.
    page.get_by_label("Row 2, Range").focus()
    page.get_by_role("button", name="Add: Resistance").click()
    expect(page.locator("#section-ohm table")).to_be_visible()


def test_an_unfit_standard_is_named_before_any_reading_is_taken(open_page, technician, approver, profile):
    page = started("thermometer", open_page, technician, approver)
    settled(page)
    expect(page.locator("#bench .notice:visible")).to_have_count(0)
    page.get_by_label("Calibrated on").fill(str(day(101)))
    expect(page.locator("#bench .notice:visible")).to_contain_text(f"its certificate EX-1 was valid until {day(100)}")


def test_a_row_with_its_reading_says_what_else_it_lacks(open_page, technician, approver, profile):
    page = started("multimeter", open_page, technician, approver)
    page.get_by_role("button", name="Add: DC voltage").click()
    paste(page.get_by_label("Row 1, Range"), "6\t5\t\t5.001\n6\t-5\t\t")
    results = page.locator("#section-dcv td.result")
    expect(results.first).to_have_text("“Resolution” is missing.")
    expect(results.nth(1)).to_be_empty()
    page.get_by_label("Row 1, Resolution").fill("0.001")
    expect(results.first).to_contain_text("e = (0.00100 ± 0.00058) V")  # 2·√(0.001²/12 + (80 µV/2.576)²)


def test_a_fault_leads_to_a_setting_that_is_out_of_sight(open_page, technician, approver, profile):
    procedure, micrometer, roles = set_up("micrometer", technician, approver)
    sheet = example_sheet("micrometer", roles)
    sheet["entries"]["fields"]["dt"] = ["1 kg"]
    page = open_page(technician)
    page.goto(f"/calibrations/{work.create(micrometer, procedure, sheet, by=technician, keep_faults=True).pk}/edit/")
    page.locator("#bench .notice").get_by_role("button", name="Settings").click()
    expect(page.get_by_label("Limit of the difference in temperature")).to_be_focused()


def test_settings_are_shown_again_once_a_cited_standard_is_renewed(
    open_page, technician, approver, profile, stand_in_pdf
):
    procedure, wrench, roles = set_up("torque-wrench", technician, approver)
    first = work.create(wrench, procedure, example_sheet("torque-wrench", roles), by=technician)
    work.submit(first, by=technician, revision=1)
    work.issue(first, by=approver, revision=1)
    page = open_page(technician)
    page.goto(f"/calibrations/new/?instrument={wrench.pk}&procedure={procedure.procedure_id}")
    notice, uncertainty = page.get_by_text("The settings are last time's"), page.get_by_label("Row 1, W of the device")
    expect(page.get_by_role("button", name="Change the points and settings")).to_be_visible()
    expect(notice.or_(uncertainty)).to_have_count(0)

    dates = {"calibrated_on": day(), "expires_on": day(365)}
    audit.save(StandardCertificate(standard_id=roles["device"][0], number="EX-2", issuer="Ex", **dates), by=technician)
    page.reload()
    expect(notice).to_contain_text("now has the certificate EX-2")
    expect(uncertainty).to_have_value("0.3")

    one_of_several = work.create(
        wrench, procedure, work.new_sheet(procedure, wrench, repeat=True), by=technician, keep_faults=True
    )
    page.goto(f"/calibrations/{one_of_several.pk}/edit/")
    expect(notice).to_be_visible()
