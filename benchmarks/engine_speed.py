"""Time labcalc beside MetroloPy, suncal and plain NumPy, check that the answers agree, and print Markdown tables.

python -m benchmarks.engine_speed [--rounds N] [--beside FOLDER]
"""

import argparse
import json
import math
import os
import platform
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from benchmarks.cases import CASES, MICROMETER, Case
from benchmarks.contenders import CONTENDERS, Answer
from benchmarks.tables import print_table
from labcalc import evaluate

TRIALS = 10**6
SETTLE = 0.15  # seconds; after a matrix product OpenBLAS keeps a core spinning, which would slow the next tool
PEERS = ("MetroloPy", "suncal")
OTHER = "The other version"

# It runs in the other version's folder, and answers each line when it has done the work.
_EVALUATE_EACH_LINE = """
import json, sys
from labcalc import evaluate
for line in sys.stdin:
    document, method, charts, repeats = json.loads(line)
    for _ in range(repeats):
        result = evaluate(document | {"format": 1}, [method])
        charts and result.charts()
        result.to_dict()
    print(flush=True)
"""
OtherVersion = Callable[[dict[str, Any], str, bool, int], None]


@contextmanager
def other_version(folder: Path | None) -> Iterator[OtherVersion | None]:
    if folder is None:
        yield None
        return
    command, pipe = [sys.executable, "-c", _EVALUATE_EACH_LINE], subprocess.PIPE
    with subprocess.Popen(command, cwd=folder, stdin=pipe, stdout=pipe, text=True) as process:

        def run(*request: Any) -> None:
            print(json.dumps(request), file=process.stdin, flush=True)
            if not process.stdout.readline():
                raise SystemExit(f"The version in {folder} failed.")

        yield run


def race(runners: dict[str, Callable[[], Any]], rounds: int) -> dict[str, tuple[float, float]]:
    """Median wall and CPU milliseconds. The runners take turns, so that a busy spell falls on them all."""
    times: dict[str, list[tuple[float, float]]] = {name: [] for name in runners}
    for _ in range(rounds):
        for name, run in runners.items():
            time.sleep(SETTLE)
            wall, cpu = time.perf_counter(), time.process_time()
            run()
            times[name].append((time.perf_counter() - wall, time.process_time() - cpu))
    return {
        name: (1e3 * statistics.median(wall for wall, _ in found), 1e3 * statistics.median(cpu for _, cpu in found))
        for name, found in times.items()
    }


def check_agreement(case: Case, answers: dict[str, Answer]) -> None:
    """Each figure must be labcalc's within six standard errors of the difference between two runs."""
    ours = answers["labcalc"]
    (output,) = evaluate(case.document, ["monte_carlo"]).to_dict()["outputs"].values()
    errors = output["methods"]["monte_carlo"]["standard_errors"]
    of_mean = ours.u / math.sqrt(TRIALS)
    # The standard error of u depends on the tails; four times the mean's allows for a Student term with ν = 4.
    allowed = Answer(of_mean, 4 * of_mean, errors["low"], errors["high"], math.hypot(*errors.values()))
    for name, theirs in answers.items():
        for figure, a, b, error in zip(Answer._fields, ours, theirs, allowed, strict=True):
            if not abs(a - b) <= 6 * math.sqrt(2) * error:
                raise SystemExit(f"{case.title}: {figure} is {a} from labcalc and {b} from {name}")


def monte_carlo_row(case: Case, rounds: int, other: OtherVersion | None) -> list[str]:
    runners = {name: partial(run, case, TRIALS) for name, run in CONTENDERS.items()}
    check_agreement(case, {name: run() for name, run in runners.items()})  # this also warms each one up
    if other:
        runners[OTHER] = partial(other, case.document | {"monte_carlo": {"trials": TRIALS}}, "monte_carlo", True, 1)
        runners[OTHER]()
    times = race(runners, rounds)
    wall, cpu = (min(times[peer][clock] for peer in PEERS) for clock in (0, 1))
    ratios = [wall / times["labcalc"][0], cpu / times["labcalc"][1], *([wall / times[OTHER][0]] if other else [])]
    return [case.title, *(f"{times[name][0]:.1f}" for name in CONTENDERS), *(f"{ratio:.1f}" for ratio in ratios)]


def convolution_rows(rounds: int, other: OtherVersion | None) -> list[list[str]]:
    def convolve(charts: bool) -> float:
        result = evaluate(MICROMETER.document, ["convolution"])
        if charts:
            result.charts()
        return result.to_dict()["outputs"]["e"]["reported"]["U"]

    sampled = CONTENDERS["MetroloPy"](MICROMETER, TRIALS)
    if not math.isclose(convolve(True), (sampled.high - sampled.low) / 2, rel_tol=0.01):
        raise SystemExit("The convolution and MetroloPy disagree on the micrometer.")
    repeats = 20  # one is too short to time well
    runners: dict[str, Callable[[], Any]] = {peer: partial(CONTENDERS[peer], MICROMETER, TRIALS) for peer in PEERS}
    kinds = {"Result": False, "Result and chart data": True}
    for name, charts in kinds.items():
        runners[name] = lambda charts=charts: [convolve(charts) for _ in range(repeats)]
        if other:
            runners[OTHER + name] = partial(other, MICROMETER.document, "convolution", charts, repeats)
    times = {name: wall for name, (wall, _) in race(runners, rounds).items()}
    theirs = min(times[peer] for peer in PEERS)
    return [
        [name, f"{times[name] / repeats:.2f}", f"{theirs:.1f}"]
        + [f"{theirs * repeats / times[key]:.0f}" for key in (name, OTHER + name) if key in times]
        for name in kinds
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=21, help="timed runs of each tool on each budget")
    parser.add_argument("--beside", metavar="FOLDER", type=Path, help="the source of another version")
    args = parser.parse_args()
    packages = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "SciPy", *PEERS))
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {packages}.\n")
    with other_version(args.beside) as other:
        more = [f"{OTHER}, times"] if other else []
        print_table(
            ["Budget", *(f"{x}, ms" for x in CONTENDERS), "Times the faster peer", "The same, in CPU time", *more],
            (monte_carlo_row(case, args.rounds, other) for case in CASES),
        )
        print_table(
            ["Micrometer", "Convolution, ms", "Faster peer's 10⁶ trials, ms", "Times", *more],
            convolution_rows(args.rounds, other),
        )


if __name__ == "__main__":
    main()
