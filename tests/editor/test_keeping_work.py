"""No work is lost: not to a reload, the network, an expired login or a colleague."""

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from budgets.models import Budget
from tests.editor.documents import MICROMETER
from tests.support.browser import assert_accessible
from tests.support.editor import BUDGET_PAGE, MICROMETER_RESULT, expect_result, field, input_row, save_budget, settle
from tests.support.people import PASSWORD


def forgive(page, words):
    """The browser logs each failed request, and these tests cause some."""
    page.problems[:] = [problem for problem in page.problems if words not in problem]


def value_of(page, name):
    return field(input_row(page, name), "Value")


def test_a_draft_survives_a_reload_as_typed_and_can_be_discarded(page, edit):
    edit()
    value_of(page, "dlt").fill("0,1 and so")
    page.locator("#reason").fill("Half done")
    page.reload()
    expect(value_of(page, "dlt")).to_have_value("0,1 and so")
    expect(page.locator("#reason")).to_have_value("Half done")
    page.get_by_role("button", name="Discard the draft").click()
    expect_result(page, MICROMETER_RESULT)
    assert page.evaluate("localStorage.length") == 0


def test_tabs_keep_their_own_drafts_and_a_closed_ones_is_offered_to_its_author(page, client_for, approver):
    page.goto("/budgets/new/")
    field(page, "Title").fill("First tab")
    other = page.context.new_page()
    other.goto("/budgets/new/")
    field(other, "Title").fill("Second tab")
    page.reload()
    expect(field(page, "Title")).to_have_value("First tab")
    other.close()
    page.get_by_role("button", name="Restore it").click()
    expect(field(page, "Title")).to_have_value("Second tab")
    page.reload()
    expect(page.locator("#notices")).to_contain_text("“First tab”")
    page.context.add_cookies(
        [
            {
                "name": "sessionid",
                "value": client_for(approver).cookies["sessionid"].value,
                "url": page.url.split("/budgets")[0],
            }
        ]
    )
    page.reload()
    settle(page)
    expect(field(page, "Title")).to_have_value("")
    expect(page.locator("#notices")).to_be_empty()


def test_work_goes_on_through_a_lost_connection(page, edit):
    budget = edit()
    expect(page.locator("#result [data-chart]:visible:not([data-drawn])")).to_have_count(0)
    page.context.set_offline(True)
    value_of(page, "dlt").fill("0.5")
    expect(page.locator("#result-state")).to_have_text("Out of date: no answer from the server")
    page.locator("#reason").fill("Offline")
    page.keyboard.press("Enter")
    expect(page.locator("#notices")).to_contain_text("cannot be reached")
    expect(page.locator("#save")).to_be_enabled()
    page.context.set_offline(False)
    expect_result(page, "e = (0.3 ± 1.2) µm")
    save_budget(page)
    assert (budget.latest.reason, budget.latest.document["inputs"][3]["value"]) == ("Offline", 0.5)
    assert page.evaluate("localStorage.length") == 0
    forgive(page, "ERR_INTERNET_DISCONNECTED")


def test_a_save_whose_answer_is_lost_is_not_made_twice(page):
    page.goto("/budgets/new/?template=weight")
    page.route("**/editor/save/", lambda route: (route.fetch(), route.abort()), times=1)
    page.locator("#save").click()
    expect(page.locator("#notices")).to_contain_text("Save again")
    save_budget(page)
    assert Budget.objects.count() == 1
    forgive(page, "ERR_FAILED")


def test_a_draft_survives_an_expired_login(page, edit):
    budget = edit()
    Session.objects.all().delete()
    value_of(page, "dlt").fill("0.5")
    page.get_by_role("link", name="Sign in again").click()
    page.locator("[name=username]").fill("technician")
    page.locator("[name=password]").fill(PASSWORD)
    page.keyboard.press("Enter")
    expect_result(page, "e = (0.3 ± 1.2) µm")
    save_budget(page, "After lunch")
    assert budget.latest.document["inputs"][3]["value"] == 0.5
    forgive(page, "401")


def test_a_browser_with_no_room_for_the_draft_says_so(page, edit):
    edit()
    page.evaluate("() => { Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError'); }; }")
    value_of(page, "dlt").fill("0.5")
    expect(page.locator("#notices")).to_contain_text("no room to keep a draft")
    expect(page.locator("#draft-state")).to_have_text("Not saved")
    save_budget(page, "Still works")


def test_a_revision_needs_a_reason(page, edit):
    budget = edit()
    page.locator("#save").click()
    expect(page.locator("#reason")).to_be_focused()
    expect(page.locator("#save-form .message")).to_contain_text("Say why")
    assert budget.revisions.count() == 1


@pytest.mark.parametrize("choice", ["Combine both", "Save only mine as revision 3", "Save mine as a new budget"])
def test_the_second_to_save_sees_the_difference_and_nobody_loses_work(page, edit, open_page, approver, choice):
    budget = edit()
    colleague = open_page(approver)
    colleague.goto(page.url)
    value_of(colleague, "lw").fill("20.0004")
    save_budget(colleague, "New <b>certificate</b>")
    value_of(page, "dlt").fill("0.5")
    page.locator("#reason").fill("Warm room")
    page.keyboard.press("Enter")
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text("New <b>certificate</b>")
    expect(dialog.locator("ins")).to_have_text(["20.0004", "0.5"])
    assert budget.revisions.count() == 2
    if choice == "Combine both":
        assert_accessible(page)
    dialog.get_by_role("button", name=choice).click()
    if choice == "Combine both":
        expect_result(page, "e = (0.1 ± 1.2) µm")
        save_budget(page)
    page.wait_for_url(BUDGET_PAGE)

    def values(revision):
        return [item["value"] for item in revision.document["inputs"][2:]]

    assert values(budget.revisions.get(number=2)) == [20.0004, 0]
    mine = Budget.objects.latest("pk").latest
    assert values(mine) == [20.0004 if choice == "Combine both" else 20.0002, 0.5]
    assert (mine.number, mine.reason) == (1 if "new" in choice else 3, "Warm room")
    assert budget.revisions.get(number=1).document == MICROMETER
