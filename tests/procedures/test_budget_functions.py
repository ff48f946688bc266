"""A section's budget with a curve, a reference function and a skewed source, row by row."""

import math

import pytest
from scipy import stats

from tests.procedures.worksheets import evaluated, faults, figures, voltmeter


def with_budget(model, x, *readings, unit="V", **more):
    budget = {"model": [model], "outputs": [{"name": "e", "unit": unit}], "inputs": [{"name": "x", **x}], **more}
    rows = [{"nominal": row if isinstance(row, str) else row[0], "readings": row} for row in readings]
    return voltmeter(*rows, section={"budget": budget, "result_is": "other"})


def rows(worksheet):
    return figures(worksheet)["sections"][0]["rows"]


def test_a_reference_function_is_worked_out_and_checked_at_each_row():
    emf = {"value": "=indication", "unit": "mV", "sources": [{"kind": "normal", "u": "1 µV"}]}
    found = rows(with_budget("e = type_K_inverse(x)", emf, "4.096 mV", "41.276 mV", unit="°C"))
    assert [row["value"] for row in found] == pytest.approx([100, 1000], abs=0.013)
    assert [row["U"] for row in found] == pytest.approx([1.96 / 41.37, 1.96 / 38.98], rel=1e-3)  # Seebeck, in µV/K
    refused = faults(with_budget("e = type_K_inverse(x)", emf, "4.096 mV", "60 mV", unit="°C"))
    assert [(path, "1372 °C" in text) for path, text in refused.items()] == [("sections.dc.rows[1]", True)]


def test_a_curve_takes_each_rows_number_of_readings_and_warns_at_its_row():
    curve = {"name": "f", "x": [0, 1, 2], "y": [0, 2, 4], "u_y": 0.3, "x_unit": "V", "y_unit": "V"}
    x = {"value": "=indication", "sources": [{"kind": "curve_scatter", "curve": "f", "n": "=count(readings)"}]}
    worksheet = with_budget("e = f_inverse(x)", x, "5", ["1.9", "2.1"], curves=[curve], coverage={"k": 2})
    assert (rows(worksheet)[1]["value"], rows(worksheet)[1]["U"]) == pytest.approx((1, 0.3 * math.sqrt(1 / 2 + 1 / 3)))
    assert [(x.code, x.path) for x in evaluated(worksheet).warnings] == [("extrapolation", "sections.dc.rows[0]")]


def test_a_skewed_source_takes_the_rows_value_for_its_mean():
    x = {"value": "=indication", "sources": [{"kind": "gamma", "u": "=indication/2"}]}
    found = rows(with_budget("e = x", x, "2", "20", monte_carlo={"trials": 100_000}))
    low, high = stats.gamma(4, scale=0.5).ppf([0.025, 0.975])
    assert [row["U"] for row in found] == pytest.approx([(high - low) / 2, 5 * (high - low)], rel=0.02)
