"""Budgets whose results have closed forms."""

from reports.calibration.entry.grid import grid_path

QUICK = {"monte_carlo": {"trials": 20_000, "seed": 1}}

# With equal readings, U is the calibrator's own at every point: 100 ppm of the value.
VOLTMETER = QUICK | {
    "title": "Voltmeter at 10 V",
    "model": ["e = V - Vs"],
    "outputs": [{"name": "e", "unit": "mV"}],
    "inputs": [
        {"name": "V", "unit": "V", "sources": [{"kind": "readings", "values": [10.002, 10.002]}]},
        {"name": "Vs", "value": 10, "unit": "V", "sources": [{"kind": "normal", "U": "100 ppm", "p": 0.95}]},
    ],
}
# e is uniform within ±1 mV of the reading's error, so U = 0.95 mV.
UNIFORM = VOLTMETER | {
    "inputs": [
        VOLTMETER["inputs"][0],
        {"name": "Vs", "value": 10, "unit": "V", "sources": [{"kind": "rectangular", "half_width": "1 mV"}]},
    ]
}
# y = exp(x) with a normal x is log-normal.
LOGNORMAL = {
    "model": ["y = exp(x)"],
    "inputs": [{"name": "x", "value": 1, "sources": [{"kind": "normal", "u": 0.5}]}],
    "monte_carlo": {"trials": 200_000, "seed": 1},
}


def row(nominal, reading, **more):
    return {"nominal": nominal, "found": [reading, reading], **more}


def changed(document, name, **fields):
    inputs = [item | fields if item["name"] == name else item for item in document["inputs"]]
    return document | {"inputs": inputs}


def messages(findings, keys=("Vs", "lw", "vs")):
    """With their places as the API names them."""
    return " | ".join(f"{grid_path(x.path, list(keys))}: {x.message}" for x in findings)


def printed(outcome):
    assert not outcome.problems, messages(outcome.problems)
    return [point for row in outcome.sections[0].rows for point in row.results]


def unrounded_U(outcome):
    return [row["figures"]["U_budget"] for row in outcome.unrounded[0]["rows"]]
