"""A calibration of 500 points on a real server: saving it through the API, and changing one cell in Chromium.

python -m benchmarks.calibration [--beside FOLDER] [--points 500] [--rounds 3] [--only TEXT]
"""

import statistics
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from playwright.sync_api import Page, sync_playwright

from benchmarks.documents import BUDGET, Bench, options, versions
from benchmarks.tables import print_table
from tests.support.browser import LAPTOP, launch

CELLS = 20
VOLTMETER = {
    "title": "Example: voltmeter against a calibrator",
    "model": ["e = V + dV - Vs - dVt"],
    "outputs": [{"name": "e", "unit": "mV"}],
    "inputs": [
        {"name": "V", "unit": "V", "sources": [{"kind": "readings", "values": [10.0001, 10.0002, 10.0001]}]},
        {"name": "dV", "value": 0, "unit": "mV", "sources": [{"kind": "resolution", "step": 0.01}]},
        {"name": "Vs", "value": 10, "unit": "V", "sources": [{"kind": "normal", "U": "0.002 %", "k": 2}]},
        {"name": "dVt", "value": 0, "unit": "mV", "sources": [{"kind": "normal", "u": 0.02}]},
    ],
}
RELATIVE = {"model": ["e = (V + dV - Vs - dVt) / Vs"], "outputs": [{"name": "e", "unit": "%"}]}
CORRELATED = {"correlations": [{"between": ["Vs", "dVt"], "r": 0.5}]}
# The budget, its inputs for the readings and the reference, their unit, and the tolerance.
CASES = {
    "Micrometer": (BUDGET, "l", "lw", "mm", "4 µm"),
    "Voltmeter": (VOLTMETER, "V", "Vs", "V", "0.005 % + 2 mV"),
    "Voltmeter, relative error (not linear)": (VOLTMETER | RELATIVE, "V", "Vs", "V", "0.5 %"),
    "Voltmeter, two normal inputs correlated": (VOLTMETER | CORRELATED, "V", "Vs", "V", "0.005 % + 2 mV"),
}

# The clock starts at the key's own time stamp, and stops after the frame that shows the new result.
STOPWATCH = """() => {
  window.lap = new Promise((resolve, reject) => addEventListener("keydown", (key) => {
    setTimeout(() => reject("The result did not change."), 20000);
    const observer = new MutationObserver(() => {
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - key.timeStamp)));
    });
    observer.observe(key.target.closest("tr").querySelector(".result"), { childList: true });
  }, { once: true, capture: true }));
}"""


def saves(lab: Bench, case: tuple[Any, ...], points: int, seed: int) -> tuple[float, float, int]:
    """Of readings that are new to the server, and then of the same ones, as when the bench has shown their results."""
    document, readings, reference, unit, tolerance = case
    random = np.random.default_rng(seed)
    rows = [{"nominal": x, "found": [f"{y:.5f}" for y in random.normal(x, 1e-3, 5)]} for x in range(1, points + 1)]
    layout = {"feeds": {readings: "readings", reference: "reference"}, "nominal_unit": unit, "result_is": "error"}
    sheet = {"budget": lab.api("budgets", document)["id"], "layout": layout, "points": rows, "tolerance": tolerance}
    seconds = []
    for _ in range(2):
        start = time.perf_counter()
        saved = lab.api("calibrations", lab.records | sheet)
        while not saved["points"]:  # simulations went on as jobs
            time.sleep(0.5)
            saved = lab.api(f"calibrations/{saved['id']}")
        seconds.append(time.perf_counter() - start)
        assert sum(bool(point["decision"]) for point in saved["points"]) == points
    return seconds[0], seconds[1], saved["id"]


def changed_cells(page: Page, calibration: int, points: int) -> Iterator[float]:
    page.goto(f"/calibrations/{calibration}/edit/")
    for i in range(CELLS):
        row = page.locator(".grid tbody tr").nth(i * points // CELLS)
        cell = row.locator('input[aria-label$=" 2"]').first
        cell.press("End")
        for _ in range(5):  # all the decimals, so that the result is sure to change
            cell.press("Shift+ArrowLeft")
        page.wait_for_timeout(200)
        page.evaluate(STOPWATCH)
        page.keyboard.press("7")
        yield page.evaluate("window.lap")
        assert "±" in row.locator(".result").inner_text()


def measure(labs: list[Bench], page: Page, case: tuple[Any, ...], points: int, count: int) -> list[str]:
    rounds = np.array([[saves(lab, case, points, seed) for lab in labs] for seed in range(count)])
    ours, *others = np.mean(rounds[:, :, :2], axis=0)  # a median would hide the garbage collector's pauses
    laps = list(changed_cells(page, int(rounds[-1, 0, 2]), points))
    times = [f"{ours[i]:.2f} s" + "".join(f", {ours[i] / x[i]:.0%} of {x[i]:.2f} s" for x in others) for i in (1, 0)]
    return [*times, f"{statistics.median(laps):.0f} ms, {max(laps):.0f} ms"]


def main() -> None:
    args = options(__doc__).parse_args()
    with versions(args.beside, args.points) as labs, sync_playwright() as playwright:
        page = launch(playwright).new_page(base_url=labs[0].url, viewport=LAPTOP)
        page.context.add_cookies([{"name": "sessionid", "value": labs[0].session, "url": labs[0].url}])
        print_table(
            [
                f"{args.points} points",
                "Saving what the bench has shown",
                "Saving new readings",
                "A changed cell: median, longest",
            ],
            (
                [name, *measure(labs, page, case, args.points, args.rounds)]
                for name, case in CASES.items()
                if args.only in name
            ),
        )


if __name__ == "__main__":
    main()
