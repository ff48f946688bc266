"""Time labcalc beside MetroloPy, suncal and plain NumPy, check that the answers agree, and print Markdown tables.

python -m benchmarks.engine_speed [--rounds N]
"""

import argparse
import math
import os
import platform
import statistics
import time
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from typing import Any

from benchmarks.cases import CASES, MICROMETER, Case
from benchmarks.contenders import CONTENDERS, Answer
from benchmarks.tables import print_table
from labcalc import evaluate

TRIALS = 10**6
SETTLE = 0.15  # seconds; after a matrix product OpenBLAS keeps a core spinning, which would slow the next tool
PEERS = ("MetroloPy", "suncal")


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


def monte_carlo_row(case: Case, rounds: int) -> list[str]:
    runners = {name: partial(run, case, TRIALS) for name, run in CONTENDERS.items()}
    check_agreement(case, {name: run() for name, run in runners.items()})  # this also warms each one up
    times = race(runners, rounds)
    ratios = (min(times[peer][clock] for peer in PEERS) / times["labcalc"][clock] for clock in (0, 1))
    return [case.title, *(f"{wall:.1f}" for wall, _ in times.values()), *(f"{ratio:.1f}" for ratio in ratios)]


def convolution_rows(rounds: int) -> list[list[str]]:
    def convolve(charts: bool) -> float:
        result = evaluate(MICROMETER.document, ["convolution"])
        if charts:
            result.charts()
        return result.to_dict()["outputs"]["e"]["reported"]["U"]

    sampled = CONTENDERS["MetroloPy"](MICROMETER, TRIALS)
    if not math.isclose(convolve(True), (sampled.high - sampled.low) / 2, rel_tol=0.01):
        raise SystemExit("The convolution and MetroloPy disagree on the micrometer.")
    repeats = 20  # one is too short to time well
    runners: dict[str, Callable[[], Any]] = {
        "Result": lambda: [convolve(False) for _ in range(repeats)],
        "Result and chart data": lambda: [convolve(True) for _ in range(repeats)],
    }
    times = race(runners | {peer: partial(CONTENDERS[peer], MICROMETER, TRIALS) for peer in PEERS}, rounds)
    theirs = min(times[peer][0] for peer in PEERS)
    ours = {name: times[name][0] / repeats for name in runners}
    return [[name, f"{each:.2f}", f"{theirs:.1f}", f"{theirs / each:.0f}"] for name, each in ours.items()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=21, help="timed runs of each tool on each budget")
    rounds = parser.parse_args().rounds
    packages = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "SciPy", *PEERS))
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {packages}.\n")
    print_table(
        ["Budget", *(f"{name}, ms" for name in CONTENDERS), "Times the faster peer", "The same, in CPU time"],
        (monte_carlo_row(case, rounds) for case in CASES),
    )
    print_table(["Micrometer", "Convolution, ms", "Faster peer's 10⁶ trials, ms", "Times"], convolution_rows(rounds))


if __name__ == "__main__":
    main()
