"""Questions in the editor: each answer with its result, one click to take it, and the upgrade of an old budget."""

import pytest
from playwright.sync_api import expect

from budgets.editor import live
from budgets.editor.sheet import SheetReader, blank_sheet, to_sheet
from budgets.starters import starters
from labcalc.engine.propagation.preparation import prepare
from tests.engine.budgets import budget, quantity, source, with_units
from tests.engine.models import TRAPS
from tests.support.browser import assert_accessible
from tests.support.editor import expect_result, field, save_budget, settle

pytestmark = pytest.mark.django_db
FLOW = budget("Q = 60*V/t", "L/min", V=quantity(500, "mL", 1), t=quantity(30, "s"), more={"format": 2})
ERROR = budget("e = (a - b)/b*100", "%", a=quantity(10.1, "V", 0.001), b=quantity(10, "V"))


def asked(sheet, mark="."):
    answer = live.answer(sheet, mark)
    return [item["question"] for item in answer["errors"] + answer["warnings"] if "question" in item]


def take(sheet, question, position):
    return live.with_answer(sheet, {"asks": question["asks"], "meaning": question["answers"][position]["meaning"]})


def test_the_editor_writes_format_2():
    assert SheetReader(blank_sheet(".")).document["format"] == 2
    for document in starters().values():
        assert (document["format"], prepare(document).questions) == (2, ())


def test_each_answer_shows_its_result():
    (question,) = asked(to_sheet(FLOW, ","), ",")
    assert [answer["result"] for answer in question["answers"]] == [
        "Q = 1,0000 L/min, u = 0,0020 L/min",
        "Q = 60,00 L/min, u = 0,12 L/min",
        "Q = 1000,0 L/min, u = 2,0 L/min",
    ]


def test_every_trap_has_an_answer_that_can_be_taken():
    for model, unit, given, _ in TRAPS:
        sheet = to_sheet(with_units(model, unit, given) | {"format": 2}, ".")
        question = asked(sheet)[0]
        assert question["answers"], model
        assert take(sheet, question, 0) not in (None, sheet), model


def test_an_answer_to_another_question_changes_nothing():
    (question,) = asked(to_sheet(FLOW, "."))
    assert take(to_sheet(FLOW | {"model": ["Q = 50*V/t"]}, "."), question, 0) is None
    assert live.with_answer(to_sheet(FLOW, ".") | {"coverage": {"k": "two"}}, {}) is None


def test_a_table_stays_a_table():
    document = budget("y = 1000*x1 + x2", "µm", x1=quantity(2, "mm", 0.1), x2=quantity(0, "µm", 1), more={"format": 2})
    sheet = to_sheet(document, ".")
    (question,) = asked(sheet)
    for position, coefficient in enumerate(["1", "1000 [1]"]):
        answered = take(sheet, question, position)
        assert (answered["table"], answered["inputs"][0]["coefficient"], asked(answered)) == (True, coefficient, [])


def test_a_comma_in_a_stored_amount_is_asked_about_unless_it_is_the_labs_mark():
    document = budget("y = m", m=quantity(100, "g", source("normal", U="1,250 mg", k=2)), more={"format": 2})
    assert to_sheet(document, ".")["inputs"][0]["sources"][0]["U"] == "1,250 mg"
    assert len(asked(to_sheet(document, "."))) == 1
    saved = SheetReader(to_sheet(document, ",")).document
    assert prepare(saved).outputs[0].u == pytest.approx(0.000625)


def test_no_answer_overrules_a_standard():
    stated = source("normal", U="2 ppm", k=2, from_standard=True)
    linked = quantity(400, "µmol/mol", stated) | {"standard": {"id": 1, "label": "Example gas"}}
    (question,) = asked(to_sheet(budget("y = c", c=linked, more={"format": 2}), "."))
    assert question["answers"] == []


def test_an_upgrade_shows_both_results():
    gain = budget("F = (57.3*a/b)*G", "N", a=quantity(1, "V", 0.001), b=quantity(10, "V"), G=quantity(100, "N"))
    assert live.answer(to_sheet(gain, "."), ".")["upgrade"] == {
        "before": "F = 10.001 N, u = 0.010 N",
        "after": "F = 573.00 N, u = 0.57 N",
    }
    assert "question" in live.answer(to_sheet(ERROR, "."), ".")["upgrade"]["after"]


def test_answering_and_upgrading_in_the_browser(page, edit):
    saved = edit(ERROR)
    expect_result(page, "e = (1.000 ± 0.020) %")
    expect(page.locator("#upgrade")).to_contain_text("e = 1.000 %")
    assert_accessible(page)
    page.get_by_role("button", name="Upgrade to format 2").click()
    expect(page.locator("#to-do")).to_contain_text("To answer")
    expect(page.locator("#upgrade")).to_be_hidden()
    page.get_by_role("button", name="100 only converts units").click()
    expect(field(page, "Equation")).to_have_value("e = (a - b)/b")
    expect_result(page, "e = (1.000 ± 0.020) %")
    expect(page.locator("#result .equations")).to_contain_text("the result from a plain number to % (× 100)")
    page.get_by_role("button", name="Undo").click()
    expect(field(page, "Equation")).to_have_value("e = (a - b)/b*100")
    field(page, "The equations take").select_option("numbers")
    settle(page)
    expect_result(page, "e = (1.000 ± 0.020) %")
    save_budget(page, "Upgraded")
    assert saved.latest.document.items() >= {"format": 2, "equations": "numbers", "model": ERROR["model"]}.items()
