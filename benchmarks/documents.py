"""PDFs and issuing on a real server, over HTTP alone, so that another version can be measured in the same run.

python -m benchmarks.documents [--beside PATH/TO/ANOTHER/labcalc] [--only TEXT]
"""

import argparse
import itertools
import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from typing import Any
from urllib.request import Request

from benchmarks.tables import print_table
from tests.support.processes import LABCALC
from tests.support.running_lab import RunningLab

ROUNDS, PATIENCE = 3, 900
BUDGET = {
    "title": "Example: micrometer against gauge blocks",
    "model": ["e = l + dl - lw - dlt"],
    "outputs": [{"name": "e", "unit": "µm"}],
    "inputs": [
        {"name": "l", "unit": "mm", "sources": [{"kind": "readings", "values": [20.001, 20.002, 20.001]}]},
        {"name": "dl", "value": 0, "unit": "µm", "sources": [{"kind": "resolution", "step": 1, "differential": True}]},
        {"name": "lw", "value": 20.0002, "unit": "mm", "sources": [{"kind": "normal", "U": "0.1 µm", "k": 2}]},
        {"name": "dlt", "value": 0, "unit": "µm", "sources": [{"kind": "rectangular", "half_width": 0.24}]},
    ],
}


class Bench(RunningLab):
    """A one-person lab. Each calibration has its own remark, so that no PDF is one that was made before."""

    def __init__(self, folder: str, program: list[str]) -> None:
        super().__init__(folder)
        self.program, self.remarks = program, itertools.count()

    def prepare(self) -> None:
        server = self.start([*self.program, "serve", "--port", self.port])
        self.create_account(server, alone="on")
        self.token = subprocess.check_output([*self.program, "token", "admin"], env=self.environment, text=True).strip()
        instrument = self.api("instruments", {"name": "Example micrometer", "serial_number": "1", "tolerance": "4 µm"})
        self.records = {"instrument": instrument["id"], "budget": self.api("budgets", BUDGET)["id"]}
        with ThreadPoolExecutor(4) as pool:  # so that loading WeasyPrint is not measured
            list(pool.map(self.issue, [self.calibration(2) for _ in range(4)]))

    def api(self, path: str, body: Any = None, seconds: float = PATIENCE) -> Any:
        headers = {"Authorization": f"Bearer {self.token}"}
        with self.open(
            Request(f"{self.url}/api/{path}", body and json.dumps(body).encode(), headers), seconds
        ) as answer:
            return answer.read() if path.endswith("pdf") else json.load(answer)

    def calibration(self, points: int) -> int:
        rows = [{"nominal": x, "found": [x, x + 0.001, x, x, x + 0.001]} for x in range(1, points + 1)]
        sheet = {
            "layout": {"feeds": {"l": "readings", "lw": "reference"}, "nominal_unit": "mm"},
            "points": rows,
            "temperature": "(20.0 ± 0.5) °C",
            "traceability": "Example gauge blocks, calibrated by an example institute.",
            "remarks": f"Example {next(self.remarks)}",
        }
        return self.api("calibrations", self.records | sheet)["id"]

    def draft(self, calibration: int) -> float:
        start = time.perf_counter()
        assert self.api(f"calibrations/{calibration}/pdf").startswith(b"%PDF")
        return time.perf_counter() - start

    def issue(self, calibration: int) -> float:
        start = time.perf_counter()
        self.post(f"/calibrations/{calibration}/issue/", "revision=1", PATIENCE)
        seconds = time.perf_counter() - start
        assert self.api(f"calibrations/{calibration}")["certificate"]
        return seconds


def large_pdf(lab: Bench) -> float:
    return lab.draft(lab.calibration(500))


def quiet_issue(lab: Bench) -> float:
    return statistics.median(lab.issue(lab.calibration(2)) for _ in range(3))


def issue_beside_six_large(lab: Bench) -> float:
    small, large = lab.calibration(2), [lab.calibration(500) for _ in range(6)]
    with ThreadPoolExecutor(6) as pool:
        drafts = [pool.submit(lab.draft, each) for each in large]
        time.sleep(3)
        seconds = lab.issue(small)
        assert [draft.result() for draft in drafts]
    return seconds


def twenty_issue(lab: Bench) -> float:
    waiting = [lab.calibration(10) for _ in range(20)]
    with ThreadPoolExecutor(20) as pool:
        return statistics.median(pool.map(lab.issue, waiting))


def health_after_sixty_abandoned(lab: Bench) -> float:
    def give_up(calibration: int) -> None:
        with suppress(TimeoutError):
            lab.api(f"calibrations/{calibration}/pdf", seconds=1)

    with ThreadPoolExecutor(60) as pool:
        list(pool.map(give_up, [lab.calibration(100)] * 60))
    start = time.perf_counter()
    lab.open(f"{lab.url}/healthz", PATIENCE).close()
    return time.perf_counter() - start


CASES: dict[str, tuple[Callable[[Bench], float], int]] = {
    "A draft PDF of 500 points": (large_pdf, ROUNDS),
    "Issuing 2 points on a quiet server": (quiet_issue, ROUNDS),
    "Issuing 2 points while six drafts of 500 render": (issue_beside_six_large, 1),
    "Twenty people issue 10 points at once: the median wait": (twenty_issue, ROUNDS),
    # Last, since a server may go on rendering long after it.
    "`/healthz` after sixty abandoned drafts of 100 points": (health_after_sixty_abandoned, 1),
}


def measure(labs: list[Bench], case: Callable[[Bench], float], rounds: int) -> list[str]:
    """The versions alternate, so that a busy spell falls on both."""
    medians = [
        statistics.median(each) for each in zip(*([case(lab) for lab in labs] for _ in range(rounds)), strict=True)
    ]
    return [f"{seconds:.2f} s" for seconds in medians] + [f"{medians[0] / other:.0%}" for other in medians[1:]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beside", metavar="PROGRAM", help="the `labcalc` command of another installation")
    parser.add_argument("--only", default="", metavar="TEXT", help="the cases with this in their name")
    args = parser.parse_args()
    with ExitStack() as stack:
        labs = []
        for program in [LABCALC, [args.beside]] if args.beside else [LABCALC]:
            labs.append(stack.enter_context(Bench(stack.enter_context(tempfile.TemporaryDirectory()), program)))
            labs[-1].prepare()
        headings = ["", "This version", *(["The other", "This over the other"] if args.beside else [])]
        print_table(headings, ([name, *measure(labs, *case)] for name, case in CASES.items() if args.only in name))


if __name__ == "__main__":
    main()
