"""Curves, reference functions, skewed sources and risks, entered as a person does."""

from playwright.sync_api import expect

from budgets.models import Budget
from labcalc.validation import load_cases
from tests.support.browser import assert_accessible, paste
from tests.support.editor import add_source, expect_result, field, input_row, save_budget, set_input, settle

CASES = load_cases()


def new_budget(page):
    page.goto("/budgets/new/")
    field(page, "Title").fill("Example")


def test_pasted_points_show_their_fit_and_give_eurachems_concentration(page):
    points = CASES["eurachem-a5"]["budget"]["curves"][0]
    lines = [f"{y}\tok\t{x}".replace(".", ",") for x, y in zip(points["x"], points["y"], strict=True)]
    new_budget(page)
    page.get_by_role("button", name="Add a curve").click()
    paste(field(page, "Values of x"), "\r\n".join(["A\tState\tc", *lines, ""]))
    for column, role in enumerate(("Values of y", "Not used", "Values of x"), 1):
        field(page, f"Column {column}").select_option(role)
    page.get_by_role("button", name="Use these points").click()
    curves = page.locator("#curves")
    expect(curves).to_contain_text("0.00549")  # s, before there is any equation
    expect(curves.locator("[data-chart][data-drawn]")).to_have_count(2)
    field(page, "Unit of x").fill("mg/L")
    field(page, "Equation").fill("c = f_inverse(A)")
    set_input(page, "A", "0.0714")
    field(add_source(page, "A", "Scatter about a curve"), "Mean of n readings").fill("2")
    field(page, "Name of the curve").fill("line")
    page.keyboard.press("Tab")
    expect(field(page, "Equation")).to_have_value("c = line_inverse(A)")
    expect(page.locator("#bar-statement")).to_contain_text("c = (0.260 ± 0.039) mg/L")
    assert_accessible(page)
    save_budget(page)
    saved = Budget.objects.get().latest.document["curves"]
    assert saved == [points | {"name": "line", "x_unit": "mg/L"}]
    expect(page.get_by_role("heading", name="Curve line")).to_be_visible()


def test_a_gap_in_pasted_points_and_too_few_are_named(page):
    new_budget(page)
    page.get_by_role("button", name="Add a curve").click()
    paste(field(page, "Values of x"), "1\t2\n2\t\n3\t4")
    page.get_by_role("button", name="Use these points").click()
    expect(page.get_by_role("dialog")).to_contain_text("Line 2 has an empty cell")
    page.get_by_role("button", name="Cancel").click()
    field(page, "Values of x").fill("1; 2")
    field(page, "Values of y").fill("2; 4")
    expect(page.locator("#curves .message.error")).to_contain_text("too few points")
    field(page, "Standard uncertainty of y").fill("0,1")
    expect(page.locator("#curves .message.error")).to_have_count(0)


def test_a_reference_function_is_offered_with_its_own_uncertainty(page):
    new_budget(page)
    page.get_by_role("button", name="Add a reference function").click()
    page.get_by_role("button", name="Density of moist air").click()
    expect(page.get_by_label("Add the formula's own uncertainty as a source: u = 22 ppm")).not_to_be_checked()
    page.get_by_label("Add the formula's own").check()
    page.get_by_role("button", name="Add the equation").click()
    for name, value in (("p", "1013.25"), ("t", "20"), ("h", "50")):
        field(input_row(page, name), "Value").fill(value)
    expect_result(page, "ρ = (1.199314 ± 0.000052) kg/m³")  # 1.96 × 22 ppm


def test_a_skewed_source_and_the_risks_of_a_named_rule(page, edit):
    document = CASES["risk-rss"]["budget"] | {"title": "Example", "conformity": [{"lower": -1, "upper": 1}]}
    budget = edit(document)
    field(page, "Guard band").fill("rss")
    page.get_by_text("Global risks").click()
    field(page, "In tolerance").fill("80")
    expect(page.locator(".risks tr").first).to_contain_text("1.69 %")
    expect(page.locator("#result")).to_contain_text("Root sum of squares: guard band 0.268 U")  # 2 − √3
    source = add_source(page, "x", "Skewed quantity")
    field(source, "Distribution").select_option("Triangular")
    for label, text in (("Lower limit", "0"), ("Most likely", "0"), ("Upper limit", "0.3")):
        field(source, label).fill(text)
    settle(page)
    save_budget(page, "Risks")
    assert budget.latest.document["conformity"] == CASES["risk-rss"]["budget"]["conformity"]
    assert budget.latest.document["inputs"][0]["sources"][1] == {"kind": "triangular", "low": 0, "mode": 0, "high": 0.3}
