"""Readings and budget tables that are pasted or uploaded, and the run chart."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from budgets.models import Budget, ColumnMapping
from labcalc.formats import MAX_FILE_BYTES
from labcalc.lab.models import AuditEntry
from tests.editor.documents import EVERY_FIELD
from tests.support.browser import assert_accessible
from tests.support.editor import MICROMETER_RESULT, expect_result, field, input_row, save_budget, set_input, settle

FILES = Path(__file__).parents[1] / "files"


def paste(page, box, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
    box.press("ControlOrMeta+a")
    box.press("ControlOrMeta+v")


def test_a_labs_own_budget_table_is_previewed_then_used(page):
    page.goto("/budgets/new/")
    page.get_by_role("button", name="Import a budget").click()
    field(page, "Or choose a file").set_input_files(FILES / "budget-polish-excel.csv")
    dialog = page.get_by_role("dialog")
    for words in (MICROMETER_RESULT, "semicolon-separated", "decimal comma"):
        expect(dialog).to_contain_text(words)
    assert_accessible(page)
    dialog.get_by_role("button", name="Use this budget").click()
    expect_result(page, MICROMETER_RESULT)
    assert not Budget.objects.exists()
    save_budget(page)
    assert Budget.objects.get().latest.results.get().data["outputs"]["e"]["u"] == pytest.approx(0.54093, abs=5e-6)


def test_a_table_pasted_over_a_budget_can_be_undone(page, edit):
    edit()
    paste(page, field(page, "Equation"), "Source\tStandard uncertainty\tSensitivity\n<b>One</b>\t3\t1\nTwo\t2\t2\n")
    expect(page.get_by_role("dialog").get_by_role("cell", name="<b>One</b>").first).to_be_visible()
    page.get_by_role("button", name="Use this budget").click()
    expect_result(page, "y = 0.0 ± 9.8")  # 1.96 × 5
    page.get_by_role("button", name="Undo").click()
    expect_result(page, MICROMETER_RESULT)


def test_a_loggers_file_keeps_its_unit(page, edit):
    edit()
    set_input(page, "l", unit="µm")
    input_row(page, "l").get_by_role("button", name="From a file").click()
    field(page, "Or choose a file").set_input_files(FILES / "readings-logger.txt")
    expect(page.get_by_role("dialog")).to_contain_text("n = 5 mean 20.00100 mm")
    assert_accessible(page)
    page.get_by_role("button", name="Replace the readings").click()
    expect(input_row(page, "l")).to_contain_text("mean 20001.00 µm")
    expect_result(page, MICROMETER_RESULT)


def test_the_readers_questions_are_put_to_the_person(page, edit):
    edit()
    readings = field(input_row(page, "l"), "Readings")
    paste(page, readings, "1.5\r\n1.6\r\n")
    expect(input_row(page, "l")).to_contain_text("n = 2")  # a plain column needs no dialog
    paste(page, readings, "Left\tRight\n1.1\t998\n1.2\t1,002\n1.3\tOL\n1.4\t999\n")
    dialog = page.get_by_role("dialog")
    for answer in ("Right", "1,002 is 1002", "Leave out line 4"):
        expect(dialog.get_by_role("button", name=answer)).to_be_visible()
        expect(dialog.get_by_role("button", name="Add to the readings")).to_be_disabled()
        dialog.get_by_role("button", name=answer).click()
    dialog.get_by_role("button", name="Add to the readings").click()
    expect(readings).to_have_value("1.5\n1.6; 998; 1002; 999")


def test_files_that_cannot_be_used_say_why(page, edit, tmp_path):
    edit()
    page.get_by_role("button", name="Import a budget").click()
    for content, words in [
        (b"", "is empty"),
        (b'{"model": 1}', "must be a list"),
        (b"1" * (MAX_FILE_BYTES + 1), "20 MB"),
    ]:
        (path := tmp_path / f"{len(content)}.csv").write_bytes(content)
        field(page, "Or choose a file").set_input_files(path)
        expect(page.get_by_role("dialog").locator(".notice.error")).to_contain_text(words)
        expect(page.get_by_role("button", name="Use this budget")).to_be_disabled()


def test_a_flagged_reading_is_excluded_on_the_run_chart_with_a_reason(page, edit):
    values = [10.1, 10.2, 10.0, 15.0, 10.1, 10.2, 10.0]
    budget = edit({"model": ["y = x"], "inputs": [{"name": "x", "sources": [{"kind": "readings", "values": values}]}]})
    row = input_row(page, "x")
    expect(row.get_by_role("button", name="Exclude no. 4")).to_be_visible()
    flagged = row.locator(".scatterlayer .trace").nth(2).locator(".point")
    flagged.hover(force=True)
    expect(row.locator(".hovertext")).to_contain_text("No. 4")
    flagged.click(force=True)
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text("is 15")
    page.keyboard.press("Enter")
    expect(dialog).to_contain_text("A reason is needed")
    assert_accessible(page)
    page.keyboard.type("Door slammed\n")
    expect(row).to_contain_text("n = 6 mean 10.100")
    save_budget(page, "Gross error")
    source = budget.latest.document["inputs"][0]["sources"][0]
    assert (source["values"], source["exclude"]) == (values, [{"index": 3, "reason": "Door slammed"}])


def test_readings_taken_together_are_excluded_and_put_back_together(page, edit):
    edit(EVERY_FIELD)
    row = input_row(page, "g")
    row.get_by_role("button", name="Run chart").click()
    row.get_by_role("button", name="Exclude a reading").click()
    field(page, "Number of the reading").fill("2")
    field(page, "Reason for excluding it").fill("Spike")
    page.keyboard.press("Enter")
    expect(input_row(page, "h")).to_contain_text("No. 2, 2.3, is excluded")
    settle(page)
    expect(page.locator("main")).to_have_attribute("data-state", "current")
    input_row(page, "h").get_by_role("button", name="Put back").click()
    expect(row).to_contain_text("n = 3")


FINNISH = "Piste 20 bar\nLähde\tArvo\tKerroin\nMäntä\t3\t1\nKorkeus\t2\t2\n\nPiste 60 bar\nLähde\tArvo\tKerroin\n"


def test_a_block_is_picked_and_its_roles_are_changed_and_remembered(page, edit):
    edit()
    dialog, use = page.get_by_role("dialog"), page.get_by_role("button", name="Use this budget")
    paste(page, field(page, "Equation"), FINNISH + "Mäntä\t6\t1\nKorkeus\t4\t2\nVara\t9\t1\n")
    dialog.get_by_role("button", name="A7:C10: Piste 60 bar").click()
    dialog.get_by_role("button", name="Arvo").click()
    expect(dialog).to_contain_text("y = 0 ± 23")  # 1.96 × √(6² + 4² + 9²)
    field(page, "Role of column C").select_option("sensitivity")
    expect(dialog).to_contain_text("y = 0 ± 26")
    field(page, "Use line 10").uncheck()
    expect(dialog).to_contain_text("y = 0 ± 20")  # 1.96 × √(6² + 8²)
    assert_accessible(page)
    use.click()
    expect_result(page, "y = 0 ± 20")
    assert ColumnMapping.objects.get().roles == "source\nu\nsensitivity"

    page.get_by_role("button", name="Import a budget").click()
    field(page, "Paste here").fill("\tLähde\tArvo [Pa]\tKerroin\n\tMäntä\t3\t1\n\tKorkeus\t2\t2")
    expect(dialog).to_contain_text("y = (0.0 ± 9.8) Pa")
    dialog.get_by_role("button", name="Forget them").click()
    expect(use).to_be_disabled()
    trail = AuditEntry.objects.filter(model="budgets.columnmapping")
    assert sorted(trail.values_list("action", flat=True)) == ["created", "deleted"]
