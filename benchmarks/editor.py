"""From a keystroke in the editor to the painted result, in Chromium against `labcalc serve` on loopback.

python -m benchmarks.editor [--keys N]
"""

import argparse
import json
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

from tests.support.browser import LAPTOP, launch
from tests.support.editor import field, input_row
from tests.support.processes import Installation

INPUTS = 20
SOURCES = [
    {"kind": "rectangular", "half_width": 0.003},
    {"kind": "normal", "U": 0.004, "k": 2},
    {"kind": "resolution", "step": 0.001},
    {"kind": "readings", "values": [1.001, 1.003, 0.999, 1.002, 1.0, 1.001]},
    {"kind": "arcsine", "half_width": 0.002},
]
PASSWORD = "a benchmark's password"

# The clock starts at the key's own time stamp, and stops after the frame that shows the new result.
STOPWATCH = """() => {
  window.lap = new Promise((resolve) => {
    addEventListener("keydown", (key) => {
      const main = document.querySelector("main");
      const observer = new MutationObserver(() => {
        if (main.dataset.state !== "current") return;
        observer.disconnect();
        requestAnimationFrame(() => {
          const channel = new MessageChannel();
          channel.port1.onmessage = () => resolve(performance.now() - key.timeStamp);
          channel.port2.postMessage(0);
        });
      });
      observer.observe(main, { attributeFilter: ["data-state"] });
    }, { once: true, capture: true });
  });
}"""


def budget(equation: str) -> dict:
    sources = [SOURCES[i % len(SOURCES)] for i in range(INPUTS)]
    inputs = [
        {"name": f"a{i}", "unit": "V", "sources": [source]} | ({} if "values" in source else {"value": 1})
        for i, source in enumerate(sources)
    ]
    return {"title": "Benchmark", "model": [equation], "inputs": inputs}


BUDGETS = {
    "Sum of 20 inputs": budget("y = " + " + ".join(f"a{i}" for i in range(INPUTS))),
    "Products and quotients of 20 inputs": budget(
        "y = " + " + ".join(f"a{i}*a{i + 1}*a{i + 2}/(a{i + 3}*a{i + 4})" for i in range(0, INPUTS, 5))
    ),
}


def measure(page: Page, document: dict, keys: int) -> list[float]:
    page.goto("/budgets/new/")
    page.get_by_role("button", name="Import a budget").click()
    field(page, "Paste here").fill(json.dumps(document))
    page.get_by_role("button", name="Use this budget").click()
    expect(page.locator("main")).to_have_attribute("data-state", "current")
    page.wait_for_timeout(3000)  # the first charts load Plotly
    field(input_row(page, "a0"), "Half-width ±").press("End")
    laps = []
    for i in range(keys):
        page.evaluate(STOPWATCH)
        page.keyboard.press("Backspace" if i % 2 else str(1 + i % 9))
        laps.append(page.evaluate("window.lap"))
        page.wait_for_timeout(100 + 150 * (i % 5))  # the pauses of real typing, some of which fall into a redraw
    return laps


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keys", type=int, default=40, help="keystrokes for each budget")
    keys = parser.parse_args().keys
    with tempfile.TemporaryDirectory() as folder, Installation(Path(folder)) as lab, sync_playwright() as playwright:
        sign_up_link = next(word for word in lab.serve().output.split() if "/setup/" in word)
        expect.set_options(timeout=60_000)
        page = launch(playwright).new_page(base_url=lab.url, viewport=LAPTOP)
        page.goto(sign_up_link)
        for name in ("lab_name", "lab_address", "full_name", "username"):
            page.locator(f"[name={name}]").fill("Example")
        for name in ("password1", "password2"):
            page.locator(f"[name={name}]").fill(PASSWORD)
        with page.expect_navigation():
            page.keyboard.press("Enter")
        laps = {name: measure(page, document, keys) for name, document in BUDGETS.items()}
        for process in lab.processes:
            process.close()
        lab.processes.clear()  # or their logs would be printed
    print("| Budget | Keystrokes | Median | 95th percentile | Slowest |\n|---|---:|---:|---:|---:|")
    for name, times in laps.items():
        figures = statistics.median(times), statistics.quantiles(times, n=20, method="inclusive")[-1], max(times)
        print(f"| {name} | {len(times)} | " + " | ".join(f"{time:.0f} ms" for time in figures) + " |")


if __name__ == "__main__":
    main()
