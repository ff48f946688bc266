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
# The headless shell is the same engine without Chrome's own windows, which cost a second for each page.
_NAMES = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
_CACHES = ["Cache", "Code Cache"]


def _launch_options():
    names = [os.environ.get("LABCALC_TEST_BROWSER", ""), *_NAMES]
    return {"executable_path": next(filter(None, map(shutil.which, names)), None), "args": _QUIET}


def launch(playwright):
    return playwright.chromium.launch(**_launch_options())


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
def playwright():
    # Playwright keeps an event loop in this thread, which Django takes for async code.
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        expect.set_options(timeout=20_000)
        yield playwright


def _new_context(playwright, profile, **options):
    """A browser that remembers nothing but its caches. Compiling Plotly again would be half of a page's time."""
    for path in [*profile.glob("*"), *profile.glob("Default/*")]:
        if path.name not in ("Default", *_CACHES):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    try:
        return playwright.chromium.launch_persistent_context(profile, **_launch_options(), **options)
    except Error as error:
        absent(f"Chromium does not start; put it on PATH or name it in LABCALC_TEST_BROWSER. {error}")


@pytest.fixture
def new_page(playwright, tmp_path_factory):
    """A page in a browser profile of its own. A test that expects a console error removes it from `page.problems`."""
    pages = []

    def new(base_url, viewport=LAPTOP):
        profile = tmp_path_factory.getbasetemp() / f"browser-{len(pages)}"
        [page] = _new_context(playwright, profile, base_url=base_url, viewport=viewport).pages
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
