"""Time and peak memory of Monte Carlo as the trials and the inputs grow, as a Markdown table. Linux only.

python -m benchmarks.engine_scale
"""

import multiprocessing
import re
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from benchmarks.cases import GAUGE_BLOCK, MICROMETER, many_inputs
from benchmarks.tables import print_table
from labcalc import evaluate


def measure(document: dict[str, Any], trials: int) -> tuple[float, float]:
    """Seconds, and the megabytes that the whole process has taken at most."""
    evaluate(document | {"monte_carlo": {"trials": 1000}}, ["monte_carlo"])  # leaves the imports out of the time
    start = time.perf_counter()
    result = evaluate(document | {"monte_carlo": {"trials": trials, "seed": 1}}, ["monte_carlo"])
    result.charts()
    seconds = time.perf_counter() - start
    if any(output["methods"]["monte_carlo"]["trials"] != trials for output in result.to_dict()["outputs"].values()):
        raise SystemExit("The run was cut short.")
    (kilobytes,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return seconds, int(kilobytes) * 1024 / 1e6


def row(title: str, document: dict[str, Any], exponent: int) -> list[str]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        seconds, megabytes = fresh.submit(measure, document, 10**exponent).result()
    each = seconds * 1e9 / 10**exponent / len(document["inputs"])
    return [title, f"10{'⁰¹²³⁴⁵⁶⁷⁸⁹'[exponent]}", f"{seconds:.3g}", f"{each:.1f}", f"{megabytes:.0f}"]


def main() -> None:
    runs = [(MICROMETER.title, MICROMETER.document, exponent) for exponent in (6, 7, 8, 9)]
    runs.append((GAUGE_BLOCK.title, GAUGE_BLOCK.document, 8))
    runs += [(case.title, case.document, 7) for case in map(many_inputs, (5, 50, 500))]
    # Each input is used twice, far apart, so that all 500 must be held at once.
    held = many_inputs(500)
    twice = held.document | {"model": [f"y = {held.expression} * ({' - '.join(held.inputs)})"]}
    runs.append(("500 inputs, all held at once", twice, 6))
    few = many_inputs(5)
    names = [f"y{i}" for i in range(50)]
    model = [f"{name} = {few.expression} + {i} * x1" for i, name in enumerate(names)]
    outputs = few.document | {"model": model, "outputs": [{"name": name} for name in names]}
    runs.append(("5 inputs, 50 outputs", outputs, 7))
    print_table(["Budget", "Trials", "Seconds", "ns per trial and input", "Peak MB"], (row(*run) for run in runs))


if __name__ == "__main__":
    main()
