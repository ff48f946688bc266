"""Real Chromium. `open_page(person)` gives a signed-in page on the live server; console errors fail the test."""

import os
import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import Error, expect, sync_playwright

from tests.support.needs import absent

LAPTOP = {"width": 1366, "height": 768}
TABLET = {"width": 820, "height": 1180}
_QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]


def launch(playwright):
    names = (os.environ.get("LABCALC_TEST_BROWSER", ""), "chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    return playwright.chromium.launch(executable_path=path, args=_QUIET)


def assert_accessible(page):
    results = Axe().run(page)
    assert not results.violations_count, results.generate_report()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), "the page scrolls sideways"


def paste(cell, text):
    """A paste event alone: where the page leaves it to the browser, nothing is inserted."""
    cell.focus()
    cell.evaluate(
        """(cell, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
        }""",
        text,
    )


@pytest.fixture(scope="module")
def browser():
    # Playwright keeps an event loop in this thread, which Django takes for async code.
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        try:
            chromium = launch(playwright)
        except Error:
            absent("Chromium is not installed; put it on PATH or name it in LABCALC_TEST_BROWSER")
        expect.set_options(timeout=20_000)
        yield chromium
        chromium.close()


@pytest.fixture
def new_page(browser):
    """A page in a browser profile of its own. A test that expects a console error removes it from `page.problems`."""
    pages = []

    def new(base_url, viewport=LAPTOP):
        page = browser.new_context(base_url=base_url, viewport=viewport).new_page()
        page.problems = []
        page.on("console", lambda message: message.type == "error" and page.problems.append(message.text))
        page.on("pageerror", lambda error: page.problems.append(str(error)))
        page.on("request", lambda request: note_outside(page, request.url, base_url))
        pages.append(page)
        return page

    def note_outside(page, url, base_url):
        if not url.startswith((base_url, "data:", "blob:")):
            page.problems.append(f"request to {url}")

    yield new
    for page in pages:
        page.context.close()
    assert [problem for page in pages for problem in page.problems] == []


@pytest.fixture
def open_page(live_server, transactional_db, client_for, new_page):
    def open_as(person=None, viewport=LAPTOP):
        page = new_page(live_server.url, viewport)
        if person:
            session = client_for(person).cookies["sessionid"].value
            page.context.add_cookies([{"name": "sessionid", "value": session, "url": live_server.url}])
        return page

    return open_as
