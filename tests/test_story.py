"""From an empty data folder to a certificate that a colleague finds: the real server, in a real browser."""

import re

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.support.editor import MICROMETER_RESULT, save_budget, type_micrometer
from tests.support.people import PASSWORD
from tests.support.processes import Installation


def fill(page, fields):
    for label, text in fields.items():
        page.get_by_label(re.compile(rf"^\s*{label}( optional)?\s*$")).first.fill(text)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def download_certificate(page, path):
    with page.expect_download() as download:
        follow(page, "Download PDF")
    download.value.save_as(path)
    return path


def test_the_published_micrometer_from_the_first_link_to_a_colleagues_pdf(tmp_path, new_page):
    with Installation(tmp_path / "data") as lab:
        server = lab.serve()
        page = new_page(lab.url)
        page.goto(server.wait_until(lambda: re.search(r"http\S+/setup/\S+/", server.output), "it printed a link")[0])
        fill(page, {"Name of the lab": "Example Laboratory", "Address of the lab": "1 Example Street"})
        fill(page, {"Your full name": "Example Metrologist", "Sign-in name": "first"})
        fill(page, {"Password": PASSWORD, "Password again": PASSWORD})
        page.get_by_label("I work alone").check()
        press(page, "Create the account")

        follow(page, "Register an instrument")
        fill(page, {"Name": "Outside micrometer", "Serial number": "M-1"})
        press(page, "Register")
        follow(page, "New budget")
        type_micrometer(page)
        save_budget(page)

        expect(page.locator(".statement")).to_have_attribute("data-statement", MICROMETER_RESULT)
        # In µm: s/√5, 1/√6, 0.1/2 and 0.24/√3.
        table = page.locator("table").first
        for u in ("0.316", "0.408", "0.050", "0.139"):
            expect(table).to_contain_text(u)
        for chart in ("density", "cdf"):
            plot = page.locator(f"[data-chart={chart}][data-drawn] .js-plotly-plot")
            ends = plot.evaluate("plot => plot.layout.shapes.flatMap(shape => [shape.x0, shape.x1])")
            assert {-0.4, 2.0} <= {round(end, 1) for end in ends}

        follow(page, "Make a certificate")
        page.get_by_label("Ambient temperature").fill("(20 ± 1) °C")
        page.get_by_label("Traceability").fill("Gauge block 17, calibrated by the Example Institute.")
        press(page, "Save and review")
        press(page, "Approve and issue")
        issued = download_certificate(page, tmp_path / "issued.pdf")

        pdf = PdfReader(issued)
        text = " ".join(" ".join(sheet.extract_text() for sheet in pdf.pages).split())
        assert "WeasyPrint" in pdf.metadata.producer
        assert MICROMETER_RESULT in text
        # The exact U is 1.19552 µm, and u is 0.53697 µm.
        for figure in ("U = 1.2 µm", "k = 2.23", "p = 95 %", "Coverage interval [−0.4, 2.0] µm"):
            assert figure in text

        page.goto("/lab/people/new/")
        fill(page, {"Full name": "Example Colleague", "Sign-in name": "colleague"})
        press(page, "Save")
        colleague = new_page(lab.url)
        colleague.goto(page.locator("#password-link").inner_text())
        fill(colleague, {"New password": PASSWORD, "New password again": PASSWORD})
        press(colleague, "Set the password")
        press(colleague, "Sign out")
        fill(colleague, {"Sign-in name": "colleague", "Password": PASSWORD})
        press(colleague, "Sign in")

        colleague.get_by_label("Search the lab's history").fill("M-1")
        colleague.keyboard.press("Enter")
        follow(colleague, "Outside micrometer")
        follow(colleague, "Micrometer at 20 mm")
        expect(colleague.locator(".statement")).to_have_attribute("data-statement", MICROMETER_RESULT)
        expect(colleague.locator("#revisions")).to_contain_text("Example Metrologist")
        colleague.go_back()
        colleague.get_by_role("link", name=re.compile(r"^\d{4}\/0001$")).click()
        assert download_certificate(colleague, tmp_path / "found.pdf").read_bytes() == issued.read_bytes()
