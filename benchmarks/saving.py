"""Saving new readings on the starter budgets, without HTTP: reading the cells, evaluating, judging and storing.

python -m benchmarks.saving [--beside FOLDER] [--points 500] [--rounds 3] [--only TEXT]
"""

import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.documents import options
from benchmarks.tables import print_table
from tests.support.processes import ROOT, Installation

# The starter, the tolerance, and the scatter of the readings.
CASES = {
    "Micrometer": ("micrometer", "4 µm", 1e-3),
    "Multimeter": ("multimeter", "0.005 % + 0.2 mV", 1e-4),
    "Thermometer": ("thermometer", "0.1 °C", 0.01),
}

# It runs in either version's folder, so it uses only what both have.
_FIVE_SAVES = """
import json, sys, time
from importlib.resources import files
import numpy as np
from django.core.management import call_command
from labcalc.cli import start_django
start_django()
call_command("migrate", verbosity=0)
from reports import calibration as work
from tests.support.calibrations import add_budget, add_instrument, sheet_for
from tests.support.people import add_person
starter, tolerance, scatter, count = json.loads(sys.argv[1])
by, random, seconds = add_person("technician"), np.random.default_rng(1), 0
instrument = add_instrument(by, tolerance=tolerance)
budget = add_budget(by, json.loads((files("budgets.starters") / f"{starter}.json").read_bytes()))
for _ in range(5):
    points = [{"nominal": x, "found": random.normal(x, scatter, 5).round(7).tolist()} for x in range(1, count + 1)]
    sheet = sheet_for(budget, instrument, points)
    start = time.perf_counter()
    calibration = work.create(instrument, budget, sheet, by=by)
    seconds += time.perf_counter() - start
    assert sum(bool(point.decision) for point in work.content_of(calibration.latest).points) == count
print(seconds / 5)
"""


def seconds(source: Path, case: tuple[object, ...], points: int) -> float:
    with tempfile.TemporaryDirectory() as folder, Installation(Path(folder)) as lab:
        command = [sys.executable, "-c", _FIVE_SAVES, json.dumps([*case, points])]
        return float(subprocess.check_output(command, env=lab.environment, cwd=source))


def measure(sources: list[Path], case: tuple[object, ...], points: int, rounds: int) -> list[str]:
    times = [[seconds(source, case, points) for source in sources] for _ in range(rounds)]
    ours, *others = means = [statistics.mean(each) for each in zip(*times, strict=True)]
    return [*(f"{x:.2f} s" for x in means), *(f"{ours / other:.0%}" for other in others)]


if __name__ == "__main__":
    args = options(__doc__).parse_args()
    folders = [ROOT, *filter(None, [args.beside])]
    print_table(
        [f"{args.points} points", "This version", *(["The other", "This over the other"] if args.beside else [])],
        (
            [name, *measure(folders, case, args.points, args.rounds)]
            for name, case in CASES.items()
            if args.only in name
        ),
    )
