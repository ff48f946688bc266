"""10⁶ Monte Carlo trials through an inverse that is found numerically, from the budget to the result.

python -m benchmarks.inverses
"""

import statistics
import timeit
from typing import Any

from benchmarks.tables import print_table
from labcalc import evaluate

FORCES = list(range(0, 101, 10))
CUBIC = {
    "name": "f",
    "x": FORCES,
    "y": [0.02 * x + 3e-6 * x**2 - 1e-8 * x**3 + 2e-5 * (-1) ** i for i, x in enumerate(FORCES)],
    "x_unit": "kN",
    "y_unit": "mV",
    "degree": 3,
}


def budget(function: str, millivolts: float, unit: str, **more: Any) -> dict[str, Any]:
    return more | {
        "format": 2,
        "model": [f"y = {function}(E)"],
        "outputs": [{"name": "y", "unit": unit}],
        "inputs": [{"name": "E", "value": millivolts, "unit": "mV", "sources": [{"kind": "normal", "u": 0.002}]}],
        "monte_carlo": {"trials": 10**6, "seed": 1},
    }


CASES = {
    "`type_K_inverse`": budget("type_K_inverse", 20.644, "°C"),
    "A cubic's inverse, with its four coefficients drawn": budget("f_inverse", 1.2, "kN", curves=[CUBIC]),
}


def milliseconds(document: dict[str, Any]) -> str:
    times = timeit.repeat(lambda: evaluate(document, ["monte_carlo"]).charts(), number=1, repeat=11)
    return f"{statistics.median(times) * 1e3:.0f}"


if __name__ == "__main__":
    print_table(["10⁶ trials of", "Median of 11, ms"], ([name, milliseconds(case)] for name, case in CASES.items()))
