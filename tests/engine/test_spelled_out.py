"""Conversions that a spreadsheet's user writes into the equation, and true factors that look like them."""

import pytest
from pytest import approx

from tests.engine.budgets import first_order, refusal, warnings, with_units

VOLTS = "a 10.1 V, b 10 V"


@pytest.mark.parametrize(
    ("model", "unit", "given", "value"),
    [
        ("y = (a - b)/b*100", "%", VOLTS, 1),
        ("y = 100*a/b - 100", "%", VOLTS, 1),
        ("y = (a - b)/(0.01*b)", "%", VOLTS, 1),
        ("y = (a - b)/b*100", "%", "a 10100 mV, b 10 V", 1),
        ("y = (a - b)/b*100", "%", "a 101, b 100", 1),
        ("e = (a/b - 1)*10^6; y = e", "ppm", VOLTS, 10_000),
        ("y = (a - b)/b*100 + d", "%", f"{VOLTS}, d 2 %", 3),
        ("y = d + (a - b)/b*100", "ppm", f"{VOLTS}, d 2 %", 30_000),
        ("y = x*(1 + d/100)", "V", "x 10 V, d 2 %", 10.2),
        ("y = x + x*d/100", "mV", "x 10 V, d 2 %", 10_200),
        ("y = L*(1 + a*1e-6*dt)", "mm", "L 100 mm, a 10 ppm/K, dt 2 K", 100.002),
        ("y = h/100*p + q", "Pa", "h 50 %RH, p 20 hPa, q 1 Pa", 1001),
        ("y = h/100*p + q", "Pa", "h 50 %RH, p 2 kPa, q 1 Pa", 1001),
        ("y = 10^(d/100)", None, "d 200 %", 100),
    ],
)
def test_a_factor_for_percent_counts_once(model, unit, given, value):
    document = with_units(model, unit, given)
    assert first_order(document)["value"] == approx(value, rel=1e-12)
    assert "unit_scale" in warnings(document, "gum")


def test_the_uncertainty_counts_it_once_too():
    assert first_order(with_units("y = (a - b)/b*100", "%", VOLTS))["sensitivities"] == approx({"a": 10, "b": -10.1})


@pytest.mark.parametrize(
    ("model", "unit", "given", "factor"),
    [
        ("d = (a - b)*1000; y = d", "mV", VOLTS, "1000"),
        ("y = b/1000 + a", None, "a 10 mm, b 1 µm", "1000"),
        ("y = 1000*m/V", "mg/L", "m 100 mg, V 100 mL", "1000"),
        ("y = pi*(d/1000)^2/4", "m²", "d 10 mm", "1000000"),
        ("y = (t - 32)*5/9", "°C", "t 68 °F", "1.8"),
        ("y = 2*pi*n*M/60", "W", "n 600 rpm, M 10 Nm", "60"),
        ("y = 25.4*x", "mm", "x 1 in", "25.4"),
        ("y = 9.81*F", "N", "F 1 kgf", "9.80665"),
        ("y = s/t*3.6", "km/h", "s 100 m, t 10 s", "3.6"),
    ],
)
def test_another_conversion_is_refused_with_the_way_out(model, unit, given, factor):
    problem = refusal(with_units(model, unit, given))
    assert problem.path.startswith("model[")
    assert f"write it as {factor}[1]" in problem.message


@pytest.mark.parametrize(
    ("model", "unit", "given", "value", "questioned"),
    [
        ("y = 1000[1]*a", "mV", "a 2 V", 2e6, False),
        ("y = 100[1]*a/b", "%", VOLTS, 10_100, False),
        ("y = (a - b)/b*100[%]", "%", VOLTS, 1, False),
        ("y = 1000*a", "kV", "a 2 V", 2, False),
        ("y = a/1000", "mV", "a 2 V", 2, False),
        ("y = a + 0.01*h", "%", "a 1 %, h 50 %", 1.5, True),
        ("y = (100*i - I)/I", "%", "i 1.01 A, I 100 A", 1, True),
        ("y = 100*i/I - 1 + d", "%", "i 1.01 A, I 100 A, d 2 %", 3, True),
        ("y = a - 1000*b + d", "mV", "a 1001 V, b 1 V, d 2 mV", 1002, True),
        ("y = 1000*b + d", "V", "b 1 V, d 2 mV", 1000.002, True),
        ("y = (a + b)/10", "cm", "a 10 mm, b 10 mm", 0.2, True),
        ("y = 1000*a", None, "a 2 V", 2000, True),
        ("y = 100*p*A", "kN", "p 10 hPa, A 1 m²", 100, True),
    ],
)
def test_a_true_factor_stands(model, unit, given, value, questioned):
    document = with_units(model, unit, given)
    assert first_order(document)["value"] == approx(value, rel=1e-12)
    assert ("unit_scale" in warnings(document, "gum")) == questioned
