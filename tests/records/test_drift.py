from datetime import date, timedelta
from decimal import Decimal

import pytest

from budgets.equipment.worksheets import standard_data
from tests.records.entering import certify, looked_up
from tests.support.calibrations import day

FOUR_YEARS = timedelta(days=1461)
START = date(2012, 1, 1)


def resistor(standard, *values, **more):
    """Certificates four years apart, each with u = 1 mΩ."""
    for i, value in enumerate(values):
        point = {"label": "R", "nominal": "100 Ω", "value": f"{value} Ω", "U": "2 mΩ", "drift": "5 mΩ", "mpe": "30 mΩ"}
        on = START + i * FOUR_YEARS
        latest = certify(standard, on, on + FOUR_YEARS, points=[point], was_adjusted=i == more.get("adjusted"))
    return latest


def test_a_prediction_extends_the_line_and_replaces_the_drift_limit(standard):
    latest = resistor(standard, "100.000", "100.004", "100.008")
    use = looked_up(latest, "Ω", named="R", predicted_for=START + 3 * FOUR_YEARS)
    # At x = 2 on a line through x = −1, 0, 1: u² = (1/3 + 4/2) mΩ².
    assert (use.value, float(use.u), use.drift) == (
        Decimal("100.012"),
        pytest.approx(1e-3 * (7 / 3) ** 0.5, rel=1e-5),
        0,
    )
    assert use.mpe == Decimal("0.03")


def test_scatter_about_the_line_limits_the_degrees_of_freedom(standard):
    latest = resistor(standard, "100.00", "100.05", "100.00")
    assert looked_up(latest, "Ω", named="R", predicted_for=START + 3 * FOUR_YEARS).dof == pytest.approx(1, abs=0.01)


def test_certificates_before_an_adjustment_and_after_the_one_in_use_do_not_count(standard):
    resistor(standard, "100.500", "100.004", "100.008", "100.900", adjusted=1)
    _, third, second, first = standard.standard_certificates.all()
    assert looked_up(third, "Ω", named="R", predicted_for=START + 3 * FOUR_YEARS).value == Decimal("100.012")
    for lone in (first, second):
        with pytest.raises(ValueError, match="not known yet"):
            standard_data(lone, predicted_for=day())


def test_a_table_drifts_at_this_years_readings(standard):
    for on, rows in [
        (START, [("0.02", "0.000"), ("99.98", "0.010")]),
        (START + FOUR_YEARS, [("0", "0.004"), ("100", "0.030")]),
    ]:
        points = [{"nominal": x, "correction": c, "U": "0.002"} for x, c in rows]
        latest = certify(standard, on, on + FOUR_YEARS, way="table", unit="°C", points=points)
    use = looked_up(latest, "°C", "50 °C", predicted_for=START + 2 * FOUR_YEARS)
    assert float(use.value) == pytest.approx(50 + (0.008 + 0.050) / 2, abs=1e-4)


def test_a_row_of_a_table_drifts_with_its_own_uncertainty(standard):
    points = [{"nominal": x, "correction": "0.001", "U": U} for x, U in [("0", "0.002"), ("100", "0.05")]]
    for on in (START, START + FOUR_YEARS):
        latest = certify(standard, on, on + FOUR_YEARS, way="table", unit="°C", points=points)
    first, _ = standard_data(latest, predicted_for=START + 2 * FOUR_YEARS).points
    # Two points of u = 0.001 °C, extended by their own distance: 2·y₂ − y₁.
    assert float(first.U.split()[0]) / first.k == pytest.approx(0.001 * 5**0.5, rel=1e-4)


def test_the_page_says_when_the_line_leaves_each_limit(standard, client_for, viewer):
    resistor(standard, "100.000", "100.004", "100.008")
    (row,) = client_for(viewer).get(standard.get_absolute_url()).context["own_drift"]
    last = START + 2 * FOUR_YEARS
    assert row["per_year"] == "0.00100 Ω"
    assert {name: (limit["leaves"] - last).days for name, limit in row["limits"].items()} == {
        "drift": 1827,
        "mpe": 8036,
    }
    assert float(row["today"][1:].split()[0]) == pytest.approx(100.008 + (day() - last).days / 365250, abs=1e-4)


def test_a_thermometers_drift_is_shown_in_degrees(standard, client_for, viewer):
    for i, R0 in enumerate([100, 100.004]):
        probe = {"resistance": R0, "cvd": {"A": 0.004, "B": 0}, "low": 0, "high": 100}
        latest = certify(
            standard, START + i * FOUR_YEARS, day(), way="cvd", thermometer=probe, uncertainty=[{"U": "2 mK"}]
        )
    middle = client_for(viewer).get(standard.get_absolute_url()).context["own_drift"][1]
    assert middle["per_year"] == "−0.00300 °C"  # 120 Ω × 10⁻⁵ a year, over 0.4 Ω/K
    with pytest.raises(ValueError, match="only values and tables"):
        standard_data(latest, predicted_for=day())
