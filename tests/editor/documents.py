"""Documents for the editor's tests."""

import json
from importlib.resources import files

from budgets.starters import starters
from labcalc.engine.schema.checking import faults_of

_CASES = {
    path.name[:-5]: json.loads(path.read_bytes())["budget"]
    for path in (files("labcalc.validation") / "cases").iterdir()
}
MICROMETER = _CASES["paper-micrometer"]


def _input(name, *sources, **fields):
    return {"name": name, "unit": "mm", **fields, "sources": list(sources)}


EVERY_FIELD = {
    "format": 2,
    "equations": "quantities",
    "title": "Every field",
    "description": "Two\nlines",
    "model": ["s = a + b + c + d + f + g + h + j + k + l", "y = s - i", "w = F(a) + G(a)"],
    "outputs": [{"name": "y", "unit": "µm", "description": "The result"}],
    "inputs": [
        _input(
            "a",
            {"kind": "readings", "values": [1.5, 1.7, 9.1, 1.6], "pooled_s": 0.1, "pooled_dof": 12,
             "exclude": [{"index": 2, "reason": "Misread"}]},
            description="First",
        ),
        _input("b", {"kind": "series", "values": [[1.1, 1.2], [1.3, 1.5]], "between_series": True}),
        _input(
            "c",
            {"kind": "normal", "name": "Certificate", "note": "Page 2", "U": "0.1 µm", "k": 2, "dof": 30},
            {"kind": "normal", "U": 0.2, "p": 0.95, "reliability": 0.25},
            {"kind": "normal", "u": 0.1},
            {"kind": "student", "u": 0.1, "dof": 8},
            {"kind": "rectangular", "half_width": 0.1},
            {"kind": "triangular", "u": 0.1},
            {"kind": "trapezoidal", "half_width": 0.1, "beta": 0.5},
            {"kind": "trapezoidal", "u": 0.1, "beta": 0.5},
            {"kind": "two_point", "half_width": 0.1},
            {"kind": "curvilinear_trapezoid", "half_width": 0.1, "d": 0.01},
            {"kind": "resolution", "step": 0.01, "differential": True},
            {"kind": "accuracy_class", "class": 0.5, "range": 10},
            {"kind": "specification", "of_reading": "0.05 %", "of_range": "20 ppm", "range": 10, "digits": 2,
             "step": 0.001, "plus": 0.002},
            {"kind": "bias", "e": 0.03, "u": 0.01, "treatment": "quadrature"},
            {"kind": "dynamic", "time_constant": 2, "step": 1, "after": 6},
            {"kind": "dynamic", "natural_frequency": 100, "damping": 0.7, "amplitude": 1, "frequency": 10},
            {"kind": "exponential"},
            {"kind": "gamma", "u": 0.1},
            {"kind": "lognormal", "u": 0.1},
            value=2.5,
        ),
        _input("d", {"kind": "arcsine", "low": 1, "high": 2}),
        _input("f", {"kind": "trapezoidal", "low": 1, "high": 2, "beta": 0.5}),
        _input("g", {"kind": "readings", "values": [1.1, 1.2, 1.4]}),
        _input("h", {"kind": "readings", "values": [2.1, 2.3, 2.2]}),
        _input("i", {"kind": "normal", "u": 0.1}, value=1),
        _input("j", {"kind": "triangular", "low": 1, "mode": 1.2, "high": 2}),
        _input("k", {"kind": "triangular", "half_width": 0.1}, {"kind": "arcsine", "u": 0.1}, value=1),
        _input("l", {"kind": "curve_scatter", "curve": "F", "n": 4}, value=1),
    ],
    "curves": [
        {"name": "F", "description": "A curve", "x": [1, 2, 3], "y": [1.5, 2.5, 3.25], "x_unit": "mm", "y_unit": "mm",
         "degree": 2, "origin": -4, "through_zero": True, "u_x": [0.1, 0.2, 0.1], "u_y": 0.2},
        {"name": "G", "x": [1, 2], "y": [2, 3], "x_unit": "mm", "y_unit": "mm",
         "covariance_x": [[0.02, 0.01], [0.01, 0.02]], "covariance_y": [[0.02, 0.01], [0.01, 0.02]]},
    ],
    "correlations": [{"between": ["d", "i"], "r": 0.5}],
    "simultaneous": [["h", "g"]],
    "coverage": {"p": 0.9545, "method": "gum", "k": 2, "interval": "shortest"},
    "monte_carlo": {"trials": 2000, "digits": 1, "seed": 2**64 - 2},
    "rounding": {"digits": 1, "mode": "up"},
    "conformity": [{"output": "y", "lower": "-20 mm", "upper": "20 mm", "guard_band": 1, "statement": "four_way",
                    "process": {"mean": 8, "u": 4, "distribution": "gamma"}}],
}  # fmt: skip

# Valid, but spelled as only a program or a person with a text editor would.
ODD = {
    "model": ["  y=1.50*x1\n+(x2 + x3)*1[mm] "],
    "title": "",
    "description": " \r\n",
    "outputs": [],
    "inputs": [
        {"name": "x1", "value": -0.0, "unit": " mm ", "description": None, "sources": [
            {"kind": "resolution", "step": "±1,0×10⁻³ mm", "differential": False, "name": " padded ", "dof": None},
            {"kind": "specification", "of_reading": 0.0005, "plus": "1,234"},
            {"kind": "bias", "e": -1e-7, "u": 1.2345678901234567e-05, "treatment": "randomised"},
            {"kind": "normal", "U": 1e22, "p": 0.1 + 0.2, "reliability": 1},
        ]},
        {"name": "x2", "unit": "", "value": 1.234, "sources": []},
        {"name": "x3", "value": None, "sources": [
            {"kind": "readings", "values": [99, 101, 1.234, 1e-30, 10**22], "exclude": [{"index": 4.0, "reason": "x"}]},
        ]},
    ],
    "correlations": [],
    "simultaneous": None,
    "coverage": {"method": "auto", "p": None},
    "monte_carlo": {"trials": 1e4},
    "rounding": {},
}  # fmt: skip

WELL_FORMED = {
    name: document
    for name, document in (_CASES | starters() | {"every-field": EVERY_FIELD, "odd": ODD}).items()
    if faults_of(document)[0]
}
