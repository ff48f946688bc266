"""Budgets that make jobs, and the result of an undisturbed run to compare with."""

import json
from functools import cache

import labcalc


def budget(trials, title="Example product", seed=7):
    """Nonlinear, so that the reported result is that of the simulation."""
    return {
        "format": 1,
        "title": title,
        "model": ["y = a * b"],
        "inputs": [
            {"name": "a", "value": 2, "unit": "V", "sources": [{"kind": "normal", "u": 0.3}]},
            {"name": "b", "value": 3, "sources": [{"kind": "rectangular", "half_width": 1}]},
        ],
        "coverage": {"method": "monte_carlo"},
        "monte_carlo": {"trials": trials} | ({} if seed is None else {"seed": seed}),
    }


def undisturbed(document):
    """The result and charts from one plain call of the library, as they would be stored."""
    return _evaluated(json.dumps(document))


@cache
def _evaluated(text):
    result = labcalc.evaluate(json.loads(text))
    return json.loads(json.dumps([result.to_dict(), result.charts()]))


SMALL = budget("adaptive")
# Over thirty chunks, so that a fault can be placed among them.
LARGE = budget(4 * 10**7)
# Minutes of work. Tests cancel it.
HUGE = budget(10**9) | {
    "model": ["y = " + " * ".join(f"x{n}" for n in range(60))],
    "inputs": [{"name": f"x{n}", "value": 1, "sources": [{"kind": "normal", "u": 0.01}]} for n in range(60)],
}
