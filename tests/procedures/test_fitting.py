import math

import pytest
from scipy import stats

from tests.procedures.worksheets import as_printed, faults, figures, voltmeter

# JCGM 100 H.3: the readings of a thermometer less 20 °C, and its corrections.
X = [1.521, 2.012, 2.512, 3.003, 3.507, 3.999, 4.513, 5.002, 5.503, 6.010, 6.511]
B = [-0.171, -0.169, -0.166, -0.159, -0.164, -0.165, -0.156, -0.157, -0.159, -0.161, -0.160]


def worksheet(count=11, **changes):
    curve = {"title": "Error curve", "x": "nominal", "y": "e", "u_common": "0", "step": "2[V]"} | changes
    rows = [{"nominal": x, "readings": round(x + b, 3)} for x, b in zip(X, B, strict=True)]
    return voltmeter(*rows[:count], section={"curve": curve})


def test_the_line_of_gum_h3():
    curve = figures(worksheet())["sections"][0]["curve"]
    assert curve["coefficients"] == pytest.approx([-0.1712, 0.00218], abs=5e-5)
    assert curve["u"] == pytest.approx([0.0029, 0.00067], abs=5e-5)
    assert curve["correlation"][0][1] == pytest.approx(-0.930, abs=5e-4)
    # H.3.4 gives u = 0.0011 at 24.0085 °C, with 9 degrees of freedom.
    assert curve["values"][1]["U"] == pytest.approx(0.00105 * stats.t.ppf(0.97725, 9), rel=0.01)


def test_what_the_points_share_does_not_average_down():
    values = figures(worksheet(u_common="0.1[V]"))["sections"][0]["curve"]["values"]
    assert values[1]["U"] == pytest.approx(2 * math.hypot(0.1, 0.00105), rel=1e-4)


def test_the_coefficients_their_covariance_and_the_values_are_printed():
    sections = as_printed(worksheet())
    assert sections["dc.curve"].note.startswith("e/V = a0 + a1·(nominal/V)")
    assert sections["dc.curve"].rows[0].cells["a"].text.startswith("−1.712")
    assert sections["dc.curve"].rows[0].cells["c1"].text.startswith("−1.78")
    assert [row.cells["y"].numbers for row in sections["dc.values"].rows] == [("-0.1668",), ("-0.1625",), ("-0.1581",)]


def test_too_few_points_are_a_fault():
    assert "Error curve" in faults(worksheet(2, degree=2))["sections.dc"]
