"""The budgets of the engine's benchmarks: as labcalc documents, and as plain numbers for the other tools."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

Inputs = dict[str, tuple[Any, ...]]  # name: (kind, value, the kind's parameters)
FIELDS = {"normal": ("u",), "student": ("u", "dof"), "curvilinear_trapezoid": ("half_width", "d")}


@dataclass(frozen=True)
class Case:
    title: str
    document: dict[str, Any]
    inputs: Inputs
    expression: str
    function: Callable[..., Any]
    p: float = 0.95
    r: float = 0.0  # between two normal inputs


def _published(name: str) -> dict[str, Any]:
    case = json.loads(files("labcalc").joinpath(f"validation/cases/{name}.json").read_text("utf-8"))
    return case["budget"] | {"format": 2}


def _written(title: str, inputs: Inputs, expression: str, function: Callable[..., Any], p: float = 0.95) -> Case:
    rows = []
    for name, (kind, value, *sizes) in inputs.items():
        source = {"kind": kind, **dict(zip(FIELDS.get(kind, ("half_width",)), sizes, strict=True))}
        rows.append({"name": name, "value": value, "sources": [source]})
    document = {"format": 2, "model": [f"y = {expression}"], "inputs": rows, "coverage": {"p": p}}
    return Case(title, document, inputs, expression, function, p)


def many_inputs(count: int) -> Case:
    """A sum of normal, rectangular, triangular and Student terms, times one factor so that it is not linear."""
    kinds = [("normal",), ("rectangular",), ("triangular",), ("rectangular",), ("student", 9)]
    inputs: Inputs = {"g": ("normal", 1.0, 0.01)}
    for i in range(1, count):
        kind, *dof = kinds[i % len(kinds)]
        inputs[f"x{i}"] = (kind, 1.0, 0.1 + 0.01 * (i % 50), *dof)
    terms = " + ".join(list(inputs)[1:])
    return _written(f"{count} inputs", inputs, f"g * ({terms})", lambda g, first, *rest: g * sum(rest, first))


MICROMETER = Case(
    "Micrometer",
    _published("paper-micrometer"),
    {
        "l": ("student", 20001.0, math.sqrt(0.1), 4),
        "dl": ("triangular", 0.0, 1.0),
        "lw": ("normal", 20000.2, 0.05),
        "dlt": ("rectangular", 0.0, 0.24),
    },
    "l + dl - lw - dlt",
    lambda length, dl, lw, dlt: length + dl - lw - dlt,
)
MASS = Case(
    "Mass, JCGM 101 9.3",
    _published("jcgm101-mass"),
    {
        "m": ("normal", 100000.0, 0.05),
        "dm": ("normal", 1.234, 0.02),
        "ra": ("rectangular", 1.2, 0.1),
        "rw": ("rectangular", 8000.0, 1000.0),
        "rr": ("rectangular", 8000.0, 50.0),
    },
    "(m + dm) * (1 + (ra - 1.2) * (1/rw - 1/rr)) - 100000",
    lambda m, dm, ra, rw, rr: (m + dm) * (1 + (ra - 1.2) * (1 / rw - 1 / rr)) - 100000,
)
GAUGE_BLOCK = _written(
    "Gauge block, JCGM 101 9.5",
    {
        "ls": ("student", 50000623.0, 25.0, 18),
        "d0": ("student", 215.0, 6.0, 24),
        "d1": ("student", 0.0, 4.0, 5),
        "d2": ("student", 0.0, 7.0, 8),
        "a": ("rectangular", 11.5e-6, 2e-6),
        "t0": ("normal", -0.1, 0.2),
        "t1": ("arcsine", 0.0, 0.5),
        "da": ("curvilinear_trapezoid", 0.0, 1e-6, 0.1e-6),
        "dt": ("curvilinear_trapezoid", 0.0, 0.05, 0.025),
    },
    "ls + d0 + d1 + d2 - ls * (da * (t0 + t1) + a * dt) - 50000000",
    lambda ls, d0, d1, d2, a, t0, t1, da, dt: ls + d0 + d1 + d2 - ls * (da * (t0 + t1) + a * dt) - 50000000,
    p=0.99,
)
COMPARISON_LOSS = Case(
    "Correlated, JCGM 101 9.4",
    _published("jcgm101-comparison-loss-0.010-r0.9"),
    {"x1": ("normal", 0.01, 0.005), "x2": ("normal", 0.0, 0.005)},
    "1e6 * (x1**2 + x2**2)",
    lambda x1, x2: 1e6 * (x1**2 + x2**2),
    r=0.9,
)
CASES = [MICROMETER, MASS, GAUGE_BLOCK, COMPARISON_LOSS, many_inputs(50)]
