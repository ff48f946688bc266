"""PDFs and issuing on a real server, over HTTP alone, so that another version can be measured in the same run.

python -m benchmarks.documents [--beside FOLDER] [--points 500] [--rounds 3] [--only TEXT]
"""

import argparse
import itertools
import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from pathlib import Path
from typing import Any
from urllib.request import Request

from benchmarks.tables import print_table
from tests.support.processes import ROOT
from tests.support.running_lab import RunningLab

PATIENCE = 900
LABCALC = [sys.executable, "-P", "-m", "labcalc"]  # -P: from PYTHONPATH, and not from the working folder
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

    def __init__(self, folder: str, source: Path, points: int) -> None:
        super().__init__(folder, PYTHONPATH=str(source.resolve()))
        self.points, self.remarks = points, itertools.count()

    def prepare(self) -> None:
        server = self.start([*LABCALC, "serve", "--port", self.port])
        self.create_account(server, alone="on")
        self.token = subprocess.check_output([*LABCALC, "token", "admin"], env=self.environment, text=True).strip()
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
    return lab.draft(lab.calibration(lab.points))


def quiet_issue(lab: Bench) -> float:
    return statistics.median(lab.issue(lab.calibration(2)) for _ in range(3))


def issue_beside_six_large(lab: Bench) -> float:
    small, large = lab.calibration(2), [lab.calibration(lab.points) for _ in range(6)]
    with ThreadPoolExecutor(6) as pool:
        drafts = [pool.submit(lab.draft, each) for each in large]
        time.sleep(lab.points / 250)  # until they are being rendered
        assert not all(draft.done() for draft in drafts)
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
        list(pool.map(give_up, [lab.calibration(lab.points // 5)] * 60))
    start = time.perf_counter()
    lab.open(f"{lab.url}/healthz", PATIENCE).close()
    return time.perf_counter() - start


QUIET, BUSY = "Issuing 2 points on a quiet server", "Issuing 2 points while six large drafts render"
CASES: dict[str, Callable[[Bench], float]] = {
    "A large draft PDF": large_pdf,
    QUIET: quiet_issue,
    BUSY: issue_beside_six_large,
    "Twenty people issue 10 points at once: the median wait": twenty_issue,
    # Last, since a server may go on rendering long after it.
    "`/healthz` after sixty abandoned drafts of a fifth of the size": health_after_sixty_abandoned,
}


def measure(labs: list[Bench], only: str, rounds: int) -> Iterator[list[str]]:
    """The versions alternate, so that a busy spell falls on both."""
    medians = {}
    for name, case in CASES.items():
        if only not in name:
            continue
        times = ([case(lab) for lab in labs] for _ in range(1 if case is health_after_sixty_abandoned else rounds))
        ours, *others = medians[name] = [statistics.median(each) for each in zip(*times, strict=True)]
        yield [name, *(f"{seconds:.2f} s" for seconds in medians[name]), *(f"{ours / other:.0%}" for other in others)]
        if name == BUSY and QUIET in medians:
            ratios = (f"{busy / quiet:.1f}" for busy, quiet in zip(medians[BUSY], medians[QUIET], strict=True))
            yield ["That over its quiet time", *ratios, *[""] * len(others)]


def options(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--beside", metavar="FOLDER", type=Path, help="the source of another version")
    parser.add_argument("--points", type=int, default=500, help="of a large calibration")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", default="", metavar="TEXT", help="the cases with this in their name")
    return parser


@contextmanager
def versions(beside: Path | None, points: int) -> Iterator[list[Bench]]:
    """A running lab of this version, and one of the other if there is one."""
    if beside and not (beside / "labcalc/__main__.py").is_file():
        raise SystemExit(f"{beside} does not hold labcalc's source.")
    with ExitStack() as stack:
        labs = []
        for source in filter(None, (ROOT, beside)):
            folder = stack.enter_context(tempfile.TemporaryDirectory())
            labs.append(stack.enter_context(Bench(folder, source, points)))
            labs[-1].prepare()
        yield labs
        with redirect_stdout(None):  # the servers' logs are of use only after a failure
            stack.close()


def main() -> None:
    args = options(__doc__).parse_args()
    with versions(args.beside, args.points) as labs:
        headings = ["This version", *(["The other", "This over the other"] if args.beside else [])]
        print_table([f"Large is {args.points} points", *headings], measure(labs, args.only, args.rounds))


if __name__ == "__main__":
    main()
