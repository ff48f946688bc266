"""Working the budget editor as a person does."""

import re

from playwright.sync_api import expect

BUDGET_PAGE = re.compile(r"/budgets/\d+/$")
MICROMETER_RESULT = "e = (0.8 ± 1.2) µm"


def input_row(page, name):
    return page.get_by_role("group", name=f"Input {name}", exact=True)


def field(part, label):
    return part.get_by_label(label, exact=True)


def add_source(page, name, kind):
    """Returns the new source's row."""
    row = input_row(page, name)
    row.get_by_role("button", name="Add a source").click()
    page.get_by_role("dialog").get_by_role("button", name=re.compile(f"^{kind}")).click()
    return row.locator(".source-row").last


def set_input(page, name, value="", unit=""):
    field(input_row(page, name), "Value").fill(value)
    field(input_row(page, name), "Unit").fill(unit)


def settle(page):
    """Wait until the page shows the answer to what has been typed."""
    expect(page.locator("#result")).to_have_attribute("aria-busy", "false")


def expect_result(page, statement):
    expect(page.locator("main")).to_have_attribute("data-state", "current")
    expect(page.locator("#bar-statement")).to_have_text(statement)


def type_micrometer(page):
    """Type the published micrometer budget into an open new-budget page, and wait for its result."""
    field(page, "Title").fill("Micrometer at 20 mm")
    field(page, "Equation").fill("e = l + dl - lw - dlt")
    field(page, "Unit of the result").fill("µm")
    set_input(page, "l", unit="mm")
    field(add_source(page, "l", "Repeated readings"), "Readings").fill("20.001 20.002 20.001 20.000 20.001")
    set_input(page, "dl", "0", "µm")
    resolution = add_source(page, "dl", "Resolution")
    field(resolution, "Step").fill("1")
    field(resolution, "Zeroed, then read").check()
    set_input(page, "lw", "20.0002", "mm")
    certificate = add_source(page, "lw", "From a certificate")
    field(certificate, "Expanded uncertainty U").fill("0.1 µm")
    field(certificate, "Coverage factor k").fill("2")
    set_input(page, "dlt", "0", "µm")
    field(add_source(page, "dlt", "Limits"), "Half-width ±").fill("0.24")
    expect_result(page, MICROMETER_RESULT)


def save_budget(page, reason=None):
    """Save, and wait for the budget's page."""
    if reason:
        page.locator("#reason").fill(reason)
    page.get_by_role("button", name="Save", exact=True).click()
    page.wait_for_url(BUDGET_PAGE)
