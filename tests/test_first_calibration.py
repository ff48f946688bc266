"""The walk of docs/first-calibration.md, with the figures that the page itself gives."""

import re
from datetime import date, timedelta
from functools import reduce
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader
from scipy import optimize, stats

from tests.support.browser import paste
from tests.support.people import PASSWORD
from tests.support.processes import Installation
from tests.test_story import download_certificate, fill, follow, press

MANUAL = (Path(__file__).parents[1] / "docs" / "first-calibration.md").read_text(encoding="utf-8")
TABLES = [
    [[cell.strip(" `") for cell in line.strip("|").split("|")] for line in table.splitlines() if "---" not in line]
    for table in re.findall(r"(?:^\|.*\n)+", MANUAL, re.M)
]
ACCOUNT, STANDARD, VALUES, INSTRUMENT, WORK, POINTS, RESULTS, _ = TABLES


def copied(table):
    return "".join("\t".join(row) + "\n" for row in table)


def micrometres(text):
    number, unit = text.split()
    return float(number) * {"µm": 1, "mm": 1e3}[unit]


@pytest.mark.parametrize(("point", "result"), list(zip(POINTS[1:], RESULTS[1:], strict=True)))
def test_the_expected_results_follow_from_the_figures(point, result):
    """Student's distribution function, averaged over the other sources by quadrature."""
    blocks = [row for row in VALUES[1:] if row[0] in point[0].split(" + ")]
    nominal, length, certified, drift = (sum(micrometres(row[i]) for row in blocks) for i in (0, 1, 2, 4))
    readings = 1e3 * np.array(point[1:], float)
    s, half_step = readings.std(ddof=1) / np.sqrt(len(readings)), micrometres(dict(INSTRUMENT)["Resolution"]) / 2
    limits = np.array([half_step, half_step, drift, nominal * 11.5e-6 * float(WORK[1][1])])
    (x, w), (z, v) = np.polynomial.legendre.leggauss(7), np.polynomial.hermite_e.hermegauss(5)
    others = reduce(np.add.outer, [*np.outer(limits, x), certified / 2 * z])
    weights = reduce(np.multiply.outer, [w, w, w, w, v])
    u = np.sqrt(s**2 + (certified / 2) ** 2 + sum(limits**2) / 3)
    U = optimize.brentq(
        lambda end: np.average(stats.t.cdf((end - others) / s, len(readings) - 1), weights=weights) - 0.975, 0, 9 * u
    )
    error = readings.mean() - length
    decision = "Pass" if abs(error) <= micrometres(dict(INSTRUMENT)["Tolerance"]) else "Fail"
    assert result == [f"{nominal / 1e3:g}", f"{error:.1f}", f"{U:.1f}", f"{U / u:.2f}", decision]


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
        press(page, "Use these rows")
        press(page, "Save")

        follow(page, "Procedures")
        press(page, "Add to the lab: Outside micrometers")
        press(page, "Approve revision 1")

        follow(page, "Instruments")
        follow(page, "Register an instrument")
        fill(page, dict(INSTRUMENT[1:]))
        press(page, "Register")

        follow(page, "Calibrate")
        page.get_by_role("link", name="Start: ").click()
        page.get_by_label("Gauge blocks", exact=True).select_option(index=1)
        paste(page.get_by_label("Row 1, Gauge blocks"), copied(POINTS[1:]))
        for outcome in page.locator(".checks select").all():
            outcome.select_option("pass")
        for label, text in WORK[1:]:
            page.get_by_label(label).fill(text)
        press(page, "Save and review")
        expect(page.get_by_role("heading", name="Ready to issue")).to_be_visible()
        expect(page.get_by_text("Worth a look first")).to_have_count(0)
        press(page, "Approve and issue")
        pdf = PdfReader(download_certificate(page, tmp_path / "issued.pdf"))

    text = " ".join(" ".join(sheet.extract_text() for sheet in pdf.pages).split())
    assert dict(STANDARD)["Certificate number"] in text
    for number, (nominal, *figures, decision) in enumerate(RESULTS[1:], 1):
        assert re.search(rf" {number} {nominal} \S+ \S+ {re.escape(' '.join(figures))} \[.+?] ±4 {decision}", text)
