"""Every field of the budget document can be edited, and what is not edited stays as it was."""

from copy import deepcopy
from typing import get_args

import pytest
from playwright.sync_api import expect

from labcalc.engine.schema import document as parts
from labcalc.engine.schema import source_kinds
from tests.editor.documents import EVERY_FIELD, ODD
from tests.support.browser import TABLET, assert_accessible
from tests.support.editor import field, input_row, save_budget, settle

SOURCES = [source for item in EVERY_FIELD["inputs"] for source in item["sources"]]
COMMON = set(source_kinds.StatedSource.field_names())
# The upgrade sets the format. The others come with an input that is taken from a standard.
NOT_TYPED = {"format", "decimal_mark", "standard", "from_standard"}


def test_the_example_has_every_field_of_the_document():
    """A field that is added to the document fails here, and then below until the editor has a control for it."""
    examples = {
        parts.Budget: [EVERY_FIELD],
        parts.Input: EVERY_FIELD["inputs"],
        parts.Output: EVERY_FIELD["outputs"],
        parts.Correlation: EVERY_FIELD["correlations"],
        parts.Conformity: EVERY_FIELD["conformity"],
        parts.Curve: EVERY_FIELD["curves"],
        parts.Process: [EVERY_FIELD["conformity"][0]["process"], {"in_tolerance": "typed in test_curves.py"}],
        parts.Coverage: [EVERY_FIELD["coverage"]],
        parts.MonteCarlo: [EVERY_FIELD["monte_carlo"]],
        parts.Rounding: [EVERY_FIELD["rounding"]],
        source_kinds.Exclusion: SOURCES[0]["exclude"],
        source_kinds.StatedSource: SOURCES,
    }
    for part, found in examples.items():
        assert part.field_names() - NOT_TYPED <= set().union(*found), part
    for part in get_args(source_kinds.AnySource):
        kinds = set(get_args(part.model_fields["kind"].annotation))
        found = [source for source in SOURCES if source["kind"] in kinds]
        assert kinds == {source["kind"] for source in found}
        assert part.field_names() - COMMON <= set().union(*found), part


@pytest.mark.parametrize("document", [EVERY_FIELD, ODD], ids=["every field", "odd spellings"])
def test_opening_and_saving_changes_nothing(page, edit, document):
    budget = edit(document)
    expect(page.locator("#draft-state")).to_have_text("Revision 1, unchanged")
    page.evaluate("document.querySelectorAll('#entry details').forEach((part) => { part.open = true; })")
    page.set_viewport_size(TABLET)
    expect(page.locator("#result [data-chart]:visible:not([data-drawn])")).to_have_count(0)
    assert_accessible(page)
    save_budget(page, "Reviewed")
    assert (budget.latest.number, budget.latest.document) == (2, document)


def _changed(key, value):
    """Another value that keeps the budget valid, and the text to type for it."""
    special = {
        "p": (0.9, "90 %"), "reliability": (0.5, "50 %"), "trials": (3000, "3000"), "seed": (7, "7"),
        "unit": ("m", "m"), "digits": (3, "3"), "low": (0.5, "0,5"), "of_reading": ("1 %", "1%"),
        "of_range": ("3 ppm", "3 ppm"), "x_unit": ("m", "m"), "y_unit": ("m", "m"), "degree": (1, "1"),
    }  # fmt: skip
    if key in special:
        return special[key]
    if key in ("title", "description", "name", "note", "reason"):
        return (f"{value}!",) * 2
    number = float(str(value).split()[0]) * 1.25
    return number, repr(number)


def test_every_field_is_editable(page, edit):
    budget, wanted = edit(EVERY_FIELD), deepcopy(EVERY_FIELD)
    page.evaluate("document.querySelectorAll('#entry details').forEach((part) => { part.open = true; })")
    page.evaluate("async () => { window.locate = (await import('/static/js/editor/places.js')).locate; }")

    def control(path):
        return page.evaluate_handle("(path) => locate(path)", path).as_element()

    def type_into(part, path):
        for key, value in part.items():
            here = f"{path}.{key}"
            if key in ("kind", "index", "format", "between", "model", "simultaneous", "output", "rounding", "curve"):
                continue
            if key in ("method", "interval", "treatment", "statement", "equations", "distribution") or (
                key == "name" and "sources" not in path
            ):
                continue
            if isinstance(value, bool):
                control(here).uncheck()
                part[key] = None
            elif key == "values":
                rows = [(row, f"{here}[{i}]") for i, row in enumerate(value)]
                for row, place in rows if part["kind"] == "series" else [(value, here)]:
                    row.append(1.25)
                    control(place).fill(" ".join(map(str, row)))
            elif key in ("x", "y", "u_x") or key.startswith("covariance"):
                rows = value if key.startswith("covariance") else [value]
                rows[0][0] *= 1.25
                control(here).fill("\n".join("; ".join(map(str, row)) for row in rows))
            elif isinstance(value, dict):
                type_into(value, here)
            elif isinstance(value, list):
                for i, item in enumerate(value):
                    type_into(item, f"{here}[{i}]")
            else:
                part[key], text = _changed(key, value)
                control(here).fill(text)
        for key in [key for key, value in part.items() if value is None]:
            del part[key]

    type_into(wanted, "")
    for label, option in [
        ("Reported method", "GUM, second order"),
        ("Interval", "Symmetric"),
        ("Digits of U", "Two"),
        ("Direction", "To the nearest"),
        ("Statement", "Pass or fail"),
        ("Treatment", "Randomised"),
        ("Distribution of the items", "Normal"),
        ("First input", "f"),
        ("Second input", "d"),
    ]:
        field(page, label).select_option(option)
    field(input_row(page, "d"), "Distribution").select_option("Triangular")
    field(input_row(page, "g"), "Symbol").fill("g2")
    field(page, "Equation 2").fill("z = s - 2*i")
    field(page, "Result").and_(page.locator("input")).fill("z")
    field(page, "For the result").fill("z")
    page.get_by_role("button", name="Add a result").click()
    page.keyboard.type("s")
    for _ in range(2):
        field(page.get_by_role("group", name="Group read together"), "h").click()
    wanted["coverage"]["method"] = "gum_second_order"
    del wanted["coverage"]["interval"], wanted["rounding"], wanted["conformity"][0]["statement"]
    del wanted["conformity"][0]["process"]["distribution"], wanted["inputs"][2]["sources"][13]["treatment"]
    wanted["correlations"][0]["between"] = ["f", "d"]
    wanted["inputs"][3]["sources"][0]["kind"] = "triangular"
    wanted["inputs"][5]["name"], wanted["simultaneous"] = "g2", [["g2", "h"]]
    wanted["model"] = ["s = a + b + c + d + f + g2 + h + j + k + l", "z = s - 2*i", "w = F(a) + G(a)"]
    wanted["outputs"][0]["name"] = wanted["conformity"][0]["output"] = "z"
    wanted["outputs"].append({"name": "s"})
    settle(page)
    assert page.locator(".message.error").all_inner_texts() == []
    save_budget(page, "All of it")
    assert budget.latest.document == wanted


def test_equations_correlations_groups_and_tolerances_are_added(page, edit):
    readings = [{"name": name, "sources": [{"kind": "readings", "values": [1, 2, 4]}]} for name in "cd"]
    stated = [{"name": name, "value": 1, "sources": [{"kind": "normal", "u": 1}]} for name in "ab"]
    budget = edit({"model": ["s = a + b + c + d"], "inputs": stated + readings})
    page.get_by_role("button", name="Add an equation").click()
    page.keyboard.type("y = 2*s")
    page.locator("summary", has_text="Correlations").click()
    page.get_by_role("button", name="Add a correlation").click()
    field(page, "Coefficient r").fill("-1,5")
    expect(field(page, "Coefficient r")).to_have_attribute("aria-invalid", "true")
    field(page, "Coefficient r").fill("-0,5")
    page.get_by_role("button", name="Add a group").click()
    page.locator("summary", has_text="Conformity").click()
    page.get_by_role("button", name="Add a tolerance").click()
    field(page, "Upper limit").fill("50")
    field(input_row(page, "b"), "Value").press("Alt+ArrowUp")
    save_budget(page, "More")
    assert budget.latest.document == {
        "model": ["s = a + b + c + d", "y = 2*s"],
        "inputs": stated[::-1] + readings,
        "correlations": [{"between": ["a", "b"], "r": -0.5}],
        "simultaneous": [["c", "d"]],
        "conformity": [{"upper": 50}],
    }
