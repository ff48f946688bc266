"""Typing a budget, in Chromium."""

import math

import pytest
from playwright.sync_api import expect

from budgets.models import Budget, Instrument
from budgets.starters import starters
from labcalc.lab import audit
from tests.editor.documents import EVERY_FIELD, MICROMETER
from tests.support.browser import LAPTOP, TABLET, assert_accessible
from tests.support.editor import (
    BUDGET_PAGE,
    MICROMETER_RESULT,
    add_source,
    expect_result,
    field,
    input_row,
    save_budget,
    set_input,
    settle,
    type_micrometer,
)

MARKUP = '<img src=x onerror="window.ran=1"></script>&amp;{{7*7}}'


def symbols(page):
    settle(page)
    return [box.input_value() for box in field(page, "Symbol").all()]


def saved():
    return Budget.objects.latest("pk").latest.document


def charts_are_drawn(page):
    expect(page.locator("#result [data-chart]:visible:not([data-drawn])")).to_have_count(0)


@pytest.mark.parametrize("viewport", [LAPTOP, TABLET], ids=["laptop", "tablet"])
def test_the_micrometer_is_typed_and_saved(open_page, technician, viewport):
    page = open_page(technician, viewport)
    page.goto("/budgets/new/")
    settle(page)
    assert_accessible(page)
    type_micrometer(page)
    expect(page.locator("#model math")).to_have_text("e=l+dl−lw−dlt")
    expect(page.locator("#result .statement" if viewport is LAPTOP else "#bar-statement")).to_be_in_viewport()
    charts_are_drawn(page)
    assert_accessible(page)
    save_budget(page)
    assert saved() == {key: value for key, value in MICROMETER.items() if key != "monte_carlo"} | {"format": 2}


def test_the_micrometer_by_keyboard_alone_with_decimal_commas(page):
    page.goto("/budgets/new/")
    field(page, "Equation").focus()

    def keys(*steps):
        for step in steps:
            page.keyboard.press(step[1:]) if step.startswith("!") else page.keyboard.type(step)

    keys("e = l + dl - lw - dlt", "!Tab", "!Tab", "!Tab", "um", *["!Shift+Tab"] * 3, "!Enter")
    expect(field(input_row(page, "l"), "Value")).to_be_focused()
    keys("!Tab", "mm", "!Alt+Enter", "1", "20,001 20,002 20,001 20,000 20,001")
    expect(input_row(page, "l").locator(".message")).to_contain_text("Is the comma in “20,001” a decimal mark?")
    keys("!Tab")
    expect(page.get_by_role("button", name="The comma is my decimal mark")).to_be_focused()
    keys("!Enter", "!Shift+Tab", "!Enter", "0 um", "!Alt+Enter", "3", "1", "!Tab", "!Space")
    keys("!Enter", "20,0002 mm", "!Alt+Enter", "!ArrowDown", "!Enter", "0,1 um", "!Tab", "2")
    keys("!Enter", "0 um", "!Alt+Enter", "5", "±0,24")
    expect_result(page, MICROMETER_RESULT)
    keys("!Control+s")
    page.wait_for_url(BUDGET_PAGE)
    assert [item.get("value") for item in saved()["inputs"]] == [None, 0, 20.0002, 0]


@pytest.mark.parametrize("pausing", [True, False])
def test_rows_follow_the_equation_and_keep_what_was_typed(page, pausing):
    page.goto("/budgets/new/")
    field(page, "Equation").press_sequentially(r"y = \Deltat*pi + beta", delay=30)
    assert symbols(page) == ["Δt", "beta"]
    set_input(page, "beta", "2")
    field(page, "Equation").fill("y = gamma +")
    assert symbols(page) == ["Δt", "beta"]
    field(page, "Equation").fill("y = gamma + 1e3 + 2[m]/1[m] + sqrt(4)")
    assert symbols(page) == ["beta", "gamma"]
    for old, new in [("beta", "gamma"), ("gamma", "m m"), ("m m", "m"), ("m", "e3"), ("e3", "sqrt"), ("sqrt", "δ")]:
        field(input_row(page, old), "Symbol").fill(new)
        page.keyboard.press("Tab")
        if pausing:
            settle(page)
    assert symbols(page) == ["δ"]
    expect(field(page, "Equation")).to_have_value("y = δ + 1e3 + 2[m]/1[m] + sqrt(4)")
    expect(page.locator("#bar-statement")).to_contain_text("y = 1006")
    page.get_by_role("combobox", name="Result", exact=True).fill("E")
    page.keyboard.press("Tab")
    expect(page.locator("#bar-statement")).to_contain_text("E = 1006")
    field(page, "Equation").fill("z = δ")
    expect(page.locator("#bar-statement")).to_contain_text("z = 2")


def test_a_table_of_contributions(page):
    page.goto("/budgets/new/")
    page.get_by_role("button", name="Table of contributions").click()
    set_input(page, "x1", "0", "K")
    field(input_row(page, "x1"), "Sensitivity coefficient").fill("-1,5 µm/K")
    field(input_row(page, "x1"), "Half-width ±").fill("2")
    page.get_by_role("button", name="Add a contribution").click()
    set_input(page, "x2", "5", "µm")
    field(input_row(page, "x2"), "Kind of source").select_option("Standard uncertainty")
    field(input_row(page, "x2"), "Standard uncertainty u").fill("1")
    field(page, "Unit of the result").fill("µm")
    settle(page)
    charts_are_drawn(page)
    assert_accessible(page)
    save_budget(page)
    budget = Budget.objects.get()
    assert budget.latest.results.get().data["outputs"]["y"]["u"] == pytest.approx(math.hypot(3 / math.sqrt(3), 1))
    page.goto(f"/budgets/{budget.pk}/edit/")
    expect(field(input_row(page, "x1"), "Sensitivity coefficient")).to_have_value("-1.5 µm/K")
    page.get_by_role("button", name="Equation", exact=True).click()
    expect(field(page, "Equation")).to_have_value("y = - 1.5[µm/K]*x1 + x2")
    field(page, "Equation").fill("y = x2*x1/1[K]")
    page.get_by_role("button", name="Table of contributions").click()
    expect(page.locator("#notices")).to_contain_text("Only one equation that adds up")


def test_the_result_on_the_page_is_the_servers_after_changes_of_shape(page, edit):
    """It is patched in place, so nothing of an earlier one may be left."""
    edit()
    field(page, "Readings").fill("20.001 20.002 20.001 20.000 20.1")
    settle(page)
    field(page, "Equation").fill("e = l - lw*cos(dl/1[m])")
    settle(page)
    input_row(page, "l").get_by_role("button", name="Remove the source").click()
    set_input(page, "l", "20", "mm")
    shown = []
    for _ in range(2):
        settle(page)
        charts_are_drawn(page)
        expect(page.locator("main")).to_have_attribute("data-state", "current")
        shown.append(page.locator("#result").inner_text())
        page.reload()
    assert shown[0] == shown[1]


def test_a_fault_sits_at_its_field_and_outdates_the_result(page, edit):
    edit()
    k = field(page, "Coverage factor k")
    k.fill("")
    expect(k).to_have_attribute("aria-invalid", "true")
    expect(k).to_have_accessible_description("Coverage factor k is needed.")
    expect(page.locator("#result-state")).to_contain_text("Out of date")
    expect(page.locator("#bar-statement")).to_have_text("No result")
    assert_accessible(page)
    page.locator("#reason").fill("Why")
    page.keyboard.press("Enter")
    expect(k).to_be_focused()
    k.fill("2")
    expect_result(page, MICROMETER_RESULT)
    expect(page.locator("[aria-invalid], .message")).to_have_count(0)


def test_a_slow_answer_never_replaces_a_newer_one(page, edit):
    edit()
    held = []
    page.route("**/editor/preview/", lambda route: held.append((route, route.fetch())), times=1)
    value = field(input_row(page, "dlt"), "Value")
    with page.expect_request("**/editor/preview/"):
        value.fill("10")
    expect(page.locator("main")).to_have_attribute("data-state", "working")
    expect(page.locator("#result")).not_to_have_css("opacity", "1")
    value.fill("20")
    expect_result(page, "e = (-19.2 ± 1.2) µm")
    route, response = held[0]
    assert "-9.2" in response.json()["statement"]
    route.fulfill(response=response)
    field(page, "Title").focus()
    page.wait_for_timeout(200)
    expect_result(page, "e = (-19.2 ± 1.2) µm")


def test_an_answer_that_typing_has_overtaken_is_not_shown_as_current(page, edit):
    edit()
    page.evaluate("""() => {
      window.shown = [];
      const statement = document.getElementById("bar-statement");
      new MutationObserver(() => shown.push(statement.textContent)).observe(statement, { childList: true });
    }""")
    value = field(input_row(page, "dlt"), "Value")

    def overtake(route):
        value.fill("20")
        route.continue_()

    page.route("**/editor/preview/", overtake, times=1)
    value.fill("10")
    expect_result(page, "e = (-19.2 ± 1.2) µm")
    assert page.evaluate("shown") == ["e = (-19.2 ± 1.2) µm"]


def test_changing_or_removing_a_source_can_be_taken_back(page, edit):
    budget = edit()
    row = input_row(page, "dlt")
    for label, option in [
        ("Stated as", "From, to"),
        ("Distribution", "Inexact limits"),
        ("Distribution", "Trapezoidal"),
        ("Distribution", "Rectangular"),
        ("Stated as", "±a"),
        ("Kind of source", "Several series"),
        ("Kind of source", "Limits"),
    ]:
        field(row, label).select_option(option)
    for remove in ("Remove the source", "Remove the input"):
        input_row(page, "dl").get_by_role("button", name=remove).click()
        settle(page)
        page.get_by_role("button", name="Undo").click()
    save_budget(page, "Nothing")
    assert budget.latest.document == MICROMETER


def test_every_kind_of_source_starts_with_help_a_sketch_and_only_its_own_fields(page):
    page.goto("/budgets/new/")
    field(page, "Equation").fill("y = x")
    fields = {
        "Repeated readings": ["Readings"],
        "From a certificate": ["Expanded uncertainty U", "Coverage factor k"],
        "Resolution": ["Step"],
        "Data sheet": ["Part of the reading", "Part of the range", "Range", "Digits", "One digit", "Fixed part"],
        "Limits": ["Half-width ±"],
        "Uncorrected bias": ["Bias e", "Its uncertainty u(e)"],
        "Standard uncertainty": ["Standard uncertainty u"],
        "Accuracy class": ["Class", "Range"],
        "Several series": ["Series 1", "Series 2"],
        "Dynamic error": ["Time constant", "Step", "Read after"],
    }
    for kind, labels in fields.items():
        source = add_source(page, "x", kind)
        boxes = source.locator(".source-body").get_by_role("textbox")
        assert [box.get_attribute("aria-label") for box in boxes.all()] == labels
        expect(boxes.first).to_be_focused()
        expect(source.get_by_role("img")).to_be_visible()
        expect(source.locator(".source-help")).not_to_be_empty()
    settle(page)
    expect(page.locator(".message.error")).to_have_count(0)  # nobody is scolded for fields that are still ahead
    input_row(page, "x").get_by_role("button", name="Add a source").click()
    assert_accessible(page)


def test_starting_from_a_template_or_a_copy_with_an_instrument(page, technician):
    instrument = audit.save(Instrument(name="Platinum thermometer"), by=technician)
    page.goto(f"/budgets/new/?instrument={instrument.pk}")
    expect(page.get_by_role("navigation", name="Start from").get_by_role("link")).to_have_count(8)
    page.get_by_role("link", name="Thermometer", exact=True).click()
    save_budget(page)
    first = Budget.objects.get()
    assert (first.latest.document, first.instrument) == (starters()["thermometer"], instrument)
    page.goto("/budgets/new/")
    page.get_by_role("button", name="A copy").click()
    page.get_by_role("dialog").get_by_role("button", name="Thermometer at").click()
    page.wait_for_url("**?copy=*")
    page.get_by_role("button", name="Instrument:").click()
    page.keyboard.type("plat")
    expect(page.get_by_role("dialog").get_by_role("button", name="Platinum")).to_be_visible()
    assert_accessible(page)
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_have_count(0)
    save_budget(page)
    copy = Budget.objects.latest("pk")
    assert copy.latest.document == starters()["thermometer"] | {"title": f"Copy of {first.title}"}
    assert (copy.instrument, copy.latest.reason) == (instrument, f"Copied from {first.latest}")


def test_an_input_is_taken_from_a_standard(page, edit, certify):
    value = certify()
    budget = edit()
    row = input_row(page, "dlt")
    set_input(page, "dlt", "0 um")
    expect(row.locator(".suffix")).to_have_text("µm")
    add_source(page, "dlt", "From a reference standard")
    page.get_by_role("dialog").get_by_role("button", name="20 mm").click()
    expect(field(row, "Value")).to_have_value("20.0002")
    expect(field(row, "Expanded uncertainty U")).not_to_be_editable()
    save_budget(page, "Traceability")
    own = {"kind": "rectangular", "half_width": "0.24 µm"}  # it was a bare 0.24 while the input was in µm
    taken = value.as_input()
    assert budget.latest.document["inputs"][3] == {"name": "dlt", **taken, "sources": [*taken["sources"], own]}
    page.goto(f"/budgets/{budget.pk}/edit/")
    settle(page)
    charts_are_drawn(page)
    assert_accessible(page)
    row.get_by_role("button", name="Unlink").click()
    field(row, "Expanded uncertainty U").fill("0.2 µm")
    save_budget(page, "Own figures")
    assert "standard" not in str(budget.latest.document["inputs"][3]).replace("of the standard", "")


def test_markup_stays_text_in_every_field(page, edit, technician):
    audit.save(Instrument(name=MARKUP), by=technician)
    budget = edit(EVERY_FIELD)
    page.get_by_role("button", name="Instrument:").click()
    page.get_by_role("dialog").get_by_role("button", name="img").click()

    def type_everywhere(selector):
        page.locator(selector).evaluate_all(
            """(boxes, text) => boxes.forEach((box) => {
              box.value = text;
              for (const name of ["input", "change"]) box.dispatchEvent(new Event(name, { bubbles: true }));
            })""",
            MARKUP,
        )
        settle(page)
        assert page.evaluate("window.ran ?? document.querySelector('main img')") is None

    type_everywhere("#entry :is(input, textarea):not([spellcheck], [type])")
    expect(page.locator("#result")).to_contain_text(MARKUP)
    save_budget(page, MARKUP)
    document = budget.latest.document
    assert document["title"] == document["inputs"][0]["sources"][0]["exclude"][0]["reason"] == MARKUP
    page.goto(f"/budgets/{budget.pk}/edit/")
    expect(field(page, "Title")).to_have_value(MARKUP)
    type_everywhere("#entry :is(input, textarea):not([type])")
    expect(page.locator("#to-do")).to_contain_text("<img src=x")
