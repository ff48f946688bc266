"""The walk of docs/first-calibration.md, with the figures that the page itself gives."""

import re
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader
from scipy import optimize, stats

from tests.support.browser import paste
from tests.support.editor import add_source, expect_result, field, input_row, save_budget
from tests.support.people import PASSWORD
from tests.support.processes import Installation
from tests.test_story import download_certificate, fill, follow, press

MANUAL = (Path(__file__).parents[1] / "docs" / "first-calibration.md").read_text(encoding="utf-8")
TABLES = [
    [[cell.strip(" `") for cell in line.strip("|").split("|")] for line in table.splitlines() if "---" not in line]
    for table in re.findall(r"(?:^\|.*\n)+", MANUAL, re.M)
]
ACCOUNT, STANDARD, VALUES, INSTRUMENT, BUDGET, POINTS, WORK, RESULTS, _ = TABLES


def copied(table):
    return "".join("\t".join(row) + "\n" for row in table)


def millivolts(text):
    number, unit = text.split()
    return float(number) * {"µV": 1e-3, "mV": 1, "V": 1e3}[unit]


@pytest.mark.parametrize(("stored", "point", "result"), list(zip(VALUES[1:], POINTS[1:], RESULTS[1:], strict=True)))
def test_the_expected_results_follow_from_the_figures(stored, point, result):
    """Student's distribution function, averaged over the other three sources by quadrature."""
    nominal, *cells, step = point
    readings = np.array([millivolts(f"{cell} {nominal.split()[1]}") for cell in cells])
    s = readings.std(ddof=1) / np.sqrt(len(readings))
    normal, drift, half_step = millivolts(stored[2]) / float(stored[3]), millivolts(stored[4]), millivolts(step) / 2
    (x, w), (z, v) = np.polynomial.legendre.leggauss(20), np.polynomial.hermite_e.hermegauss(20)
    others = np.add.outer(np.add.outer(drift * x, half_step * x), normal * z)
    weights = np.einsum("i,j,k->ijk", w, w, v)
    u = np.sqrt(s**2 + normal**2 + drift**2 / 3 + half_step**2 / 3)
    U = optimize.brentq(
        lambda end: np.average(stats.t.cdf((end - others) / s, len(readings) - 1), weights=weights) - 0.975, 0, 9 * u
    )
    error = readings.mean() - millivolts(stored[1])
    share, digits = map(float, re.findall(r"[\d.]+", dict(INSTRUMENT)["Tolerance"]))
    limit = share / 100 * millivolts(nominal) + digits * millivolts(step)
    places = 1 - int(np.floor(np.log10(U)))
    figures = [f"{error:.{places}f}", f"{U:.{places}f}", f"{U / u:.2f}", f"±{limit:g}"]
    assert result == [nominal, *figures, "Pass" if abs(error) <= limit else "Fail"]


def test_the_walk_ends_in_a_certificate_with_the_expected_results(tmp_path, new_page):
    with Installation(tmp_path / "data") as lab:
        server = lab.serve()
        page = new_page(lab.url)
        page.goto(server.wait_until(lambda: re.search(r"http\S+/setup/\S+/", server.output), "it printed a link")[0])
        fill(page, dict(ACCOUNT[1:]) | {"Password": PASSWORD, "Password again": PASSWORD})
        page.get_by_label("I work alone").check()
        press(page, "Create the account")

        follow(page, "Enter a reference standard")
        fill(page, dict(STANDARD[1:3]))
        press(page, "Register")
        today, month = date.today(), timedelta(days=30)
        fill(page, dict(STANDARD[3:]) | {"Calibrated on": str(today - month), "Valid until": str(today + month)})
        paste(page.get_by_label("Label").first, copied(VALUES))
        expect(page.get_by_text("The headings were left out")).to_be_visible()
        press(page, "Save")

        follow(page, "Instruments")
        follow(page, "Register an instrument")
        fill(page, dict(INSTRUMENT[1:]))
        press(page, "Register")

        follow(page, "New budget")
        typed = dict(BUDGET[1:])
        for label, text in BUDGET[1:5]:
            field(page, label).fill(text)
        field(input_row(page, "V"), "Unit").fill(typed["Unit"])
        field(add_source(page, "V", "Repeated readings"), "Readings").fill(typed["Readings"])
        field(add_source(page, "V", "Resolution"), "Step").fill(typed["Step"])
        add_source(page, "V_s", "From a reference standard")
        page.get_by_role("dialog").get_by_role("button", name=": 10 V").click()
        expect_result(page, re.search(r"The result is `(.+?)`", MANUAL)[1])
        save_budget(page)

        follow(page, "Make a certificate")
        page.get_by_label("A grid of points").check()
        paste(page.get_by_label("Row 1, Nominal value"), copied(POINTS))
        press(page, "Use these rows")
        for label, text in WORK[1:]:
            page.get_by_label(label).fill(text)
        press(page, "Save and review")
        expect(page.get_by_role("heading", name="Ready to issue")).to_be_visible()
        expect(page.get_by_text("Worth a look first")).to_have_count(0)
        press(page, "Approve and issue")
        pdf = PdfReader(download_certificate(page, tmp_path / "issued.pdf"))

    text = " ".join(" ".join(sheet.extract_text() for sheet in pdf.pages).split())
    assert dict(STANDARD)["Certificate number"] in text
    for number, (nominal, *figures, tolerance, decision) in enumerate(RESULTS[1:], 1):
        stated = re.escape(" ".join(figures))
        assert re.search(rf" {number} {nominal.split()[0]} \S+ \S+ {stated} \[.+?] {tolerance} \S+ {decision}", text)
