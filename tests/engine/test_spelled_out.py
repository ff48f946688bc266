"""Conversions that a spreadsheet's user writes into the equation, and true factors that look like them."""

import math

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


SHAFT = "n 1500 rpm, M 10 Nm"


@pytest.mark.parametrize(
    ("model", "unit", "given", "words"),
    [
        ("y = n*M/9550", "kW", SHAFT, "converted twice"),
        ("y = n*M/9549.3", None, SHAFT, "converted twice"),
        ("y = 0.1047*n*M", "W", SHAFT, "converted twice"),
        ("y = pi*n*M/30", "W", SHAFT, "converted twice"),
        ("y = d + n*M/9550", "kW", f"{SHAFT}, d 0 kW", "converted twice"),
        ("y = n*M/9550 + d", "kW", f"{SHAFT}, d 0 kW", "converted twice"),
        ("y = n*M/5252", "W", "n 1500 rpm, M 10 lbf·ft", "converted twice"),
        ("y = 9550*P/n", "Nm", "P 2 kW, n 1500 rpm", "converted twice"),
        ("y = m*r*(pi*n/30)^2", "N", "m 1 kg, r 1 m, n 60 rpm", "converted twice"),
        ("y = n*M/9550", "kW", "n 1500 min⁻¹, M 10 N·m", "converted twice"),
        ("y = n*M", "W", SHAFT, "without 2*pi"),
        ("y = n*F*r", "W", "n 1500 1/min, F 10 N, r 1 m", "without 2*pi"),
        ("y = n*M", None, "n 25 Hz, M 10 Nm", "without 2*pi"),
        ("y = P/n", "Nm", "P 2 kW, n 25 rps", "without 2*pi"),
        ("y = exp(-t/1000/T)", None, "t 200 ms, T 1 s", "divides by 1000"),
        ("y = 10*log10(P*1000/1[mW])", "dB", "P 2 W", "multiplies by 1000"),
        ("y = sin(2*pi*n*t/60)", None, "n 50 rpm, t 0.2 s", "converted twice"),
        ("y = sin(2*pi*f*t/1000)", None, "f 50 Hz, t 2 ms", "divides by 1000"),
        ("y = tan(a/206265)", None, "a 10 ″", "divides by 206265"),
        ("y = tan(a/3600*pi/180)", None, "a 10 ″", "angle to radians"),
        ("y = L*a*pi/10800", "mm", "L 1 m, a 10 ′", "angle to radians"),
        ("y = a/b", "dB", VOLTS, "20*log10"),
        ("y = G + sqrt(a/b)", "dB", f"{VOLTS}, G 3 dB", "20*log10"),
        ("y = a/b + P", "dBm", f"{VOLTS}, P 3 dBm", "20*log10"),
        ("y = t - s", "C", "t 20.1 C, s 20 C", "write °C"),
        ("y = t + d", None, "t 68 F, d 0 F", "write °F"),
    ],
)
def test_a_sound_conversion_that_is_seldom_meant_is_questioned(model, unit, given, words):
    assert words in warnings(with_units(model, unit, given), "gum")["unit_scale"]


@pytest.mark.parametrize(
    ("model", "unit", "given", "value"),
    [
        ("a = n*M; y = 2*pi*a", "W", SHAFT, 500 * math.pi),
        ("y = 2*pi*(n*M + n*M)", "W", SHAFT, 1000 * math.pi),
        ("y = 6.2832*n*M", "W", SHAFT, 1570.8),
        ("y = P/(2*pi*n)", "Nm", "P 2 kW, n 60 rpm", 1000 / math.pi),
        ("y = n/m*w*M", "W", "n 60 rpm, m 30 rpm, w 2 rad/s, M 1 Nm", 4),
        ("y = F*v", "W", "F 2 N, v 60 m/min", 2),
        ("y = f*C*V^2", "W", "f 1 kHz, C 1 mF, V 2 V", 4),
        ("y = exp(-t/T)", None, "t 200 ms, T 1 s", math.exp(-0.2)),
        ("y = n*E", "W", "n 1 rpm, E 1 Wh", 60),
        ("y = n*lead", "mm/s", "n 60 rpm, lead 2 mm", 2),
        ("y = n/30", "rpm", "n 60 rpm", 2),
        ("r = log10(a/b); y = G + 20*r", "dB", "a 1 V, b 100 mV, G 3 dB", 23),
        ("y = G + 8.686*(a - b)/b", "dB", f"{VOLTS}, G 3 dB", 3.08686),
        ("y = G + d", "dB", "G 3 dB, d 1", 4),
        ("y = I*t", "C", "I 2 A, t 5 s", 10),
        ("y = a + b", "F", "a 1e-6 F, b 2e-6 F", 3e-6),
    ],
)
def test_their_look_alikes_pass_in_silence(model, unit, given, value):
    document = with_units(model, unit, given)
    assert first_order(document)["value"] == approx(value, rel=1e-12)
    assert not warnings(document, "gum")
