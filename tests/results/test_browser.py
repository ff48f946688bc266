"""The result page in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.results.budgets import MARKUP, case, oscillator, thermometer
from tests.support.browser import LAPTOP, TABLET, assert_accessible


def show(page, revision, charts=4):
    page.goto(revision.budget.get_absolute_url())
    expect(page.locator("[data-drawn]")).to_have_count(charts)


@pytest.mark.parametrize("viewport", [LAPTOP, TABLET], ids=["laptop", "tablet"])
def test_result_comparison_and_list_are_accessible(open_page, technician, save, viewport):
    revision = save(thermometer(), save(case("paper-micrometer")).budget, reason="A new method")
    page = open_page(technician, viewport)
    show(page, revision)
    assert_accessible(page)
    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    page.get_by_role("button", name="Compare").click()
    expect(page.get_by_role("heading", name="From revision 1 to revision 2")).to_be_visible()
    assert_accessible(page)
    page.goto("/budgets/")
    assert_accessible(page)
    assert not [url for url in fetched if "plotly" in url]


def test_figures_line_up_and_charts_mark_the_interval(open_page, viewer, save):
    page = open_page(viewer)
    show(page, save(case("paper-micrometer")))
    expect(page.locator(".statement")).to_have_text("e = (0.8 ± 1.2) µm")
    marks = page.locator(".budget tr.source > td:nth-last-child(2) .tail").evaluate_all(
        "tails => tails.map(tail => tail.getBoundingClientRect().left)"
    )
    assert len(marks) == 4 and max(marks) - min(marks) < 0.5
    for chart in ("density", "cdf"):
        lines = page.locator(f"[data-chart={chart}] > div").evaluate("plot => plot.layout.shapes.map(line => line.x0)")
        assert lines[:2] == pytest.approx([0.8 - 1.19552, 0.8 + 1.19552], abs=1e-5)
    page.get_by_text("Download").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="JSON").click()
    assert download.value.suggested_filename == "Micrometer-at-20-mm-r1.json"


def test_a_flagged_reading_is_excluded_from_the_chart_and_the_first_revision_restored(open_page, technician, save):
    page = open_page(technician)
    show(page, save(case("paper-outlier")))
    page.locator("[data-chart=run] .trace .point").last.click(force=True)
    expect(page.get_by_label("Number of the reading")).to_have_value("5")
    page.get_by_label("Reason").fill("Swarf on the anvil")
    page.keyboard.press("Enter")
    expect(page.locator(".picked")).to_contain_text("Reading 5, 5.31: Swarf on the anvil")
    expect(page.locator(".statement")).to_contain_text("y = 5.0100")
    page.get_by_role("link", name="Restore revision 1").click()
    page.get_by_role("button", name="Restore").click()
    expect(page.get_by_role("link", name="Exclude reading 5")).to_be_visible()
    expect(page.locator(".history tbody tr")).to_have_count(3)


def test_a_tiny_scatter_has_readable_axes(open_page, viewer, save):
    page = open_page(viewer, TABLET)
    show(page, save(oscillator()))
    for chart, axis in (("density", "x"), ("cdf", "x"), ("run", "y")):
        expect(page.locator(f"[data-chart={chart}] .{axis}title")).to_contain_text("− 10000000 Hz) / Hz")
        ticks = page.locator(f"[data-chart={chart}] g.{axis}tick").all_text_contents()
        assert len(set(ticks)) == len(ticks) >= 3 and max(map(len, ticks)) <= 10, ticks


def test_markup_stays_text_in_charts(open_page, viewer, save):
    page = open_page(viewer)
    show(page, save(thermometer(MARKUP)))
    page.locator("[data-chart=ranking] .bars .point").nth(2).hover(force=True)
    expect(page.locator("[data-chart=ranking] .hovertext")).to_contain_text(MARKUP)
    expect(page.locator(".result img, .result svg a")).to_have_count(0)


def test_another_output_is_drawn_when_it_is_opened(open_page, viewer, save):
    page = open_page(viewer)
    show(page, save(case("gum-h2-impedance")), charts=6)
    page.get_by_text("Budget, methods and charts of X").click()
    expect(page.locator("[data-drawn]")).to_have_count(9)
    assert_accessible(page)
