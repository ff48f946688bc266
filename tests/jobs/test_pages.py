"""The pages of simulations, in Django's client and in Chromium."""

import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from playwright.sync_api import expect

from budgets import jobs
from budgets.jobs.display import time_left
from budgets.jobs.lifecycle import fail
from budgets.jobs.runner import Runner
from budgets.jobs.steps import run_step
from budgets.models import Job
from budgets.revisions import save_revision
from tests.support.browser import LAPTOP, TABLET, assert_accessible
from tests.support.jobs import budget, undisturbed

MARKUP = '<b id="x">bold</b> & more'


def advance(job, trials):
    while jobs.progress_of(job).done < trials:
        run_step()


@pytest.mark.parametrize(
    ("seconds", "words"),
    [
        (None, ""),
        (2, "a few seconds left"),
        (41, "about 40 s left"),
        (57, "about 1 min left"),
        (7190, "about 2 h 0 min left"),
    ],
)
def test_time_left(seconds, words):
    assert time_left(seconds) == words


def test_the_list_filters_exports_and_keeps_text_as_text(technician, viewer, client_for):
    client = client_for(viewer)
    assert "No long simulation has been run" in client.get("/jobs/").text
    failed = fail(jobs.submit(budget(1000, title=MARKUP), by=technician), MARKUP)
    jobs.submit(budget(1000, title="=1+1"), by=technician)
    for path in ("/jobs/", failed.get_absolute_url()):
        text = client.get(path).text
        assert "&lt;b id=" in text and "<b id=" not in text
    assert "=1+1" not in client.get("/jobs/?status=failed").text
    assert "bold" not in client.get("/jobs/?q=1%2B1").text
    assert "'=1+1" in client.get("/jobs/?format=csv").content.decode()
    assert "+00:00" not in client.get("/jobs/?format=csv").content.decode()  # times are the lab's, as on the page


def test_the_list_takes_a_fixed_number_of_queries(technician, client_for):
    client, counts = client_for(technician), []
    for _ in range(2):
        jobs.run_job(jobs.submit(budget(1000), by=technician).pk)
        save_revision(None, budget("adaptive"), by=technician)
        with CaptureQueriesContext(connection) as queries:
            client.get("/jobs/")
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_a_viewer_may_watch_but_not_cancel(technician, viewer, client_for):
    job = jobs.submit(budget(1000), by=technician)
    client = client_for(viewer)
    text = client.get(job.get_absolute_url()).text
    assert "Waiting for a free worker" in text and "Cancel the simulation" not in text
    assert client.post(f"/jobs/{job.pk}/cancel/").status_code == 403
    assert Job.objects.get().active


@pytest.mark.parametrize(("back", "stays"), [("/budgets/?q=a", True), ("//example.org/", False), ("jobs", False)])
def test_cancelling_leads_back_only_to_our_own_pages(technician, client_for, back, stays):
    job = jobs.submit(budget(1000), by=technician)
    response = client_for(technician).post(f"/jobs/{job.pk}/cancel/", {"next": back})
    assert response.url == (back if stays else job.get_absolute_url())


@pytest.mark.parametrize("viewport", [LAPTOP, TABLET], ids=["laptop", "tablet"])
def test_a_job_is_followed_to_its_result(open_page, technician, viewport):
    document = budget(10**7) | {"monte_carlo": {"trials": "adaptive", "digits": 3, "seed": 7}}
    revision = save_revision(None, document, by=technician)
    job = revision.jobs.get()
    page = open_page(technician, viewport)
    page.goto(revision.budget.get_absolute_url())
    expect(page.get_by_text("Not begun yet")).to_be_visible()
    cancel = page.get_by_role("button", name="Cancel the simulation")
    cancel.focus()

    advance(job, 1_000_000)
    progress = jobs.progress_of(job)
    expect(page.locator(".job-interval strong")).to_have_text([f"{end:.4f} V" for end in progress.intervals["y"][::-1]])
    expect(page.get_by_role("progressbar")).to_have_attribute("value", str(progress.percent))
    expect(cancel).to_be_focused()
    assert_accessible(page)

    with Runner():
        statement = undisturbed(document)[0]["outputs"]["y"]["reported"]["text"]
        expect(page.locator("[data-statement]")).to_have_attribute("data-statement", statement, timeout=120_000)


def test_the_user_leaves_and_finds_the_result_in_the_history(open_page, technician):
    revision = save_revision(None, budget("adaptive"), by=technician)
    statement = undisturbed(revision.document)[0]["outputs"]["y"]["reported"]["text"]
    page = open_page(technician)
    page.goto("/jobs/")
    row = page.get_by_role("row", name="Example product")
    expect(row).to_contain_text("Queued")
    jobs.run_job(revision.jobs.get().pk)
    expect(row).to_contain_text(statement)
    assert_accessible(page)
    row.get_by_role("link", name="Simulation").click()
    assert_accessible(page)
    page.get_by_role("link", name="See the result").click()
    expect(page.locator("[data-statement]")).to_have_attribute("data-statement", statement)
    page.goto("/budgets/")
    expect(row).to_contain_text(statement)


def test_a_job_shows_its_time_left_outlives_a_lost_connection_and_is_cancelled(open_page, technician, monkeypatch):
    monkeypatch.setattr("budgets.jobs.progress.IDLE_SECONDS", 600)
    revision = save_revision(None, budget(10**9), by=technician)
    advance(revision.jobs.get(), 1)
    page = open_page(technician)
    page.goto(revision.budget.get_absolute_url())
    expect(page.locator(".job-count")).to_contain_text(re.compile(r"of 1.000.000.000 trials.* left", re.DOTALL))

    page.context.set_offline(True)
    expect(page.get_by_text("The server does not answer")).to_be_visible()
    page.context.set_offline(False)
    expect(page.get_by_text("The server does not answer")).to_be_hidden()
    page.problems[:] = [problem for problem in page.problems if "ERR_INTERNET_DISCONNECTED" not in problem]

    page.get_by_role("button", name="Cancel the simulation").click()
    expect(page.get_by_text("Example Technician cancelled it.")).to_be_visible()
    assert page.url.endswith(revision.budget.get_absolute_url())
    assert_accessible(page)
