"""Saving a calibration of 100 points: reading the cells, evaluating, judging, and storing it with its audit entries.

python -m benchmarks.calibration [--points N]
"""

import argparse
import json
import os
import statistics
import tempfile
import time
from importlib.resources import files

import django
import numpy as np
from django.core.management import call_command

from benchmarks.tables import print_table

RUNS = 5


def starter(name: str, **changes: object) -> dict:
    return json.loads((files("budgets.starters") / f"{name}.json").read_text(encoding="utf-8")) | changes


def measure(title: str, document: dict, tolerance: str, scatter: float, count: int, by: object) -> list[str]:
    from reports import calibration as work
    from tests.support.calibrations import add_budget, add_instrument, sheet_for

    instrument = add_instrument(by, tolerance=tolerance)
    budget, random, seconds = add_budget(by, document), np.random.default_rng(1), []
    processor = []
    for _ in range(RUNS):
        points = [{"nominal": x, "found": random.normal(x, scatter, 5).round(7).tolist()} for x in range(1, count + 1)]
        sheet = sheet_for(budget, instrument, points)
        start, used = time.perf_counter(), time.process_time()
        calibration = work.create(instrument, budget, sheet, by=by)
        seconds.append(time.perf_counter() - start)
        processor.append(time.process_time() - used)
        assert sum(bool(point.decision) for point in work.content_of(calibration.latest).points) == count
    return [title, str(count), *(f"{x:.2f} s" for x in (statistics.median(seconds), max(seconds), max(processor)))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=100)
    count = parser.parse_args().points
    relative = {"model": ["e = (V - V_s + δV_t) / V_s"], "outputs": [{"name": "e", "unit": "%"}]}
    correlated = {"correlations": [{"between": ["V_s", "δV_t"], "r": 0.5}]}
    cases = [
        ("Micrometer", starter("micrometer"), "4 µm", 1e-3),
        ("Multimeter", starter("multimeter"), "0.005 % + 0.2 mV", 1e-4),
        ("Thermometer", starter("thermometer"), "0.1 °C", 0.01),
        ("Multimeter, relative error (not linear)", starter("multimeter", **relative), "0.01 %", 1e-4),
        ("Multimeter, correlated (10⁶ trials a point)", starter("multimeter", **correlated), "0.2 mV", 1e-4),
    ]
    with tempfile.TemporaryDirectory() as folder:
        os.environ.pop("DATABASE_URL", None)
        os.environ.update(LABCALC_DATA=folder, DJANGO_SETTINGS_MODULE="labcalc.settings")
        django.setup()
        call_command("migrate", verbosity=0)
        from tests.support.people import add_person

        by = add_person("technician")
        print_table(
            ["Budget", "Points", f"Median of {RUNS}", "Slowest", "Most processor time"],
            (measure(*case, count, by) for case in cases),
        )


if __name__ == "__main__":
    main()
