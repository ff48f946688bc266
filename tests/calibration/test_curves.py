"""A certificate from a budget that has a curve or a skewed source."""

import math

import pytest
from scipy import stats

from tests.calibration.budgets import QUICK, changed, messages, printed, unrounded_U

X, Y = [0, 1, 2, 3, 4, 5], [0.02, 1.93, 4.10, 5.95, 8.08, 9.97]
LINE = stats.linregress(X, Y)
S = LINE.stderr * math.sqrt(17.5)
# The error of a force that is read from a transducer's signal.
FORCE = QUICK | {
    "format": 2,
    "title": "Force at 2 kN",
    "model": ["e = F - f_inverse(z)"],
    "outputs": [{"name": "e", "unit": "kN"}],
    "inputs": [
        {"name": "F", "value": 2, "unit": "kN"},
        {"name": "z", "value": 4, "unit": "mV", "sources": [{"kind": "curve_scatter", "curve": "f", "n": 4}]},
    ],
    "curves": [{"name": "f", "x": X, "y": Y, "x_unit": "kN", "y_unit": "mV"}],
    "coverage": {"k": 2},
}
LAYOUT = {
    "feeds": {"F": "nominal", "z": "readings"},
    "nominal_unit": "kN",
    "readings_are": "difference",
    "result_is": "error",
}


def expanded(z, n):
    x = (z - LINE.intercept) / LINE.slope
    return 2 * S / LINE.slope * math.sqrt(1 / n + 1 / 6 + (x - 2.5) ** 2 / 17.5)


def test_the_budget_as_it_stands(run):
    assert unrounded_U(run(FORCE, None)) == pytest.approx([expanded(4, 4)])


def test_each_point_counts_its_own_readings_and_is_checked_against_the_curves_range(run):
    points = [{"nominal": 1, "found": [2.0]}, {"nominal": 4, "found": [8.0, 8.2]}, {"nominal": 6, "found": [12.0]}]
    outcome = run(FORCE, points, layout=LAYOUT)
    assert len(printed(outcome)) == 3
    assert unrounded_U(outcome) == pytest.approx([expanded(2, 1), expanded(8.1, 2), expanded(12, 1)])
    assert [x.path for x in outcome.warnings if x.code == "extrapolation"] == ["sections.results.rows[2]"]


def test_a_skewed_triangle_is_not_moved_to_another_point(run):
    skewed = changed(FORCE, "F", value=None, sources=[{"kind": "triangular", "low": 1.9, "mode": 2, "high": 2.4}])
    assert "skewed triangle" in messages(run(skewed, [{"nominal": 1, "found": [2.0]}], layout=LAYOUT).problems)
