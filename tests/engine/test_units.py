"""Units in models, where a slip gives a wrong number that looks right."""

import math

import pint
import pytest
from pytest import approx

from labcalc.engine.units.numbers import parse_quantity
from labcalc.engine.units.unit import UnitError, convert
from tests.engine.budgets import budget, first_order, quantity, refusal, warnings, with_units


@pytest.mark.parametrize(
    ("model", "unit", "given", "value"),
    [
        ("y = a + b", "µm", "a 1 mm, b 2 um", 1002),
        ("y = t - 20", "K", "t 23 °C", 3),
        ("y = t1 - t2", "mK", "t1 20.1 °C, t2 20 ℃", 100),
        ("y = t1 - t2", "K", "t1 20 °C, t2 0 °C", 20),
        ("y = (t1 + t2)/2 + dt", "°C", "t1 20 °C, t2 22 °C, dt 500 mK", 21.5),
        ("y = kelvin(t)", "K", "t 20 °C", 293.15),
        ("y = t + 273.15", "K", "t 20 °C", 293.15),
        ("y = celsius(t)", "°C", "t 68 °F", 20),
        ("y = celsius(T)", "°C", "T 300 K", 26.85),
        ("y = L*a*(t - t0)", "µm", "L 100 mm, a 11.5e-6 1/°C, t 22 °C, t0 20 °C", 2.3),
        ("y = L*(1 + a*(t - 20))", "mm", "L 100 mm, a 11.5 µm/(m·K), t 22 °C", 100.0023),
        ("y = R*(1 + A*t)", "kΩ", "R 100 Ohm, A 0.004 K⁻¹, t 100 °C", 0.14),
        ("y = p/(R*kelvin(t))", "g/L", "p 1000 hPa, R 250 J/(kg·K), t 126.85 °C", 1),
        ("y = m/1.2[kg/m^3]", "L", "m 6 g", 5),
        ("y = sin(a)", None, "a 30 °", 0.5),
        ("y = sin(a*pi/180)", None, "a 30 deg", 0.5),
        ("y = a + b + c", "″", "a 1 °, b 2 ′, c 3 arcsec", 3723),
        ("y = atan(h/L)", "°", "h 100 mm, L 0.1 m", 45),
        ("y = atan(h/L)*180/pi", "°", "h 100 mm, L 0.1 m", 45),
        ("y = n", "Hz", "n 60 rpm", 1),
        ("y = 2*pi*n*M", "W", "n 60 rpm, M 1 Nm", 2 * math.pi),
        ("y = P + G", "dBm", "P -10 dBm, G 3 dB", -7),
        ("y = 20*log10(a/b)", "dB", "a 1 V, b 100 mV", 20),
        ("y = (a - b)/b", "%", "a 10.1 V, b 10000 mV", 1),
        ("y = a*(1 + d)", "V", "a 10 V, d 5 ppb", 10.00000005),
        ("y = a*(1 + d)", "V", "a 10 V, d 5000 ppt", 10.00000005),
        ("y = h + d", "%RH", "h 45 %RH, d 1 %", 46),
        ("y = M", "N-m", "M 1 ft-lb", 0.3048 * 0.45359237 * 9.80665),
        ("y = M", "in-oz", "M 1 lbf-ft", 192),
        ("y = e*sqrt(B)", "µVrms", "e 5 nV/√Hz, B 1 MHz", 5),
        ("y = V/I", "\u2126", "V 1 V, I 2 mA", 500),
    ],
)
def test_models_work_as_on_paper(model, unit, given, value):
    document = with_units(model, unit, given)
    assert first_order(document)["value"] == approx(value, rel=1e-12)
    assert not warnings(document, "gum")


@pytest.mark.parametrize(
    ("model", "unit", "given", "code"),
    [
        ("y = t", "K", "t 20 °C", "temperature_scale"),
        ("y = t", "K", "t 0 °C", "temperature_scale"),
        ("y = t + dt", "°F", "t 20 °C, dt 0 K", "temperature_scale"),
        ("y = t - T", "K", "t 20 °C, T 293 K", "temperature_scale"),
        ("y = a/t", None, "a 1 K, t 20 °C", "temperature_scale"),
        ("y = p/(R*t)", None, "p 1000 hPa, R 287 J/(kg·K), t 0.5 °C", "temperature_scale"),
        ("y = s*t^4", None, "s 5.67e-8 W/(m² K⁴), t 200 °C", "temperature_scale"),
        ("y = L*a*(t - 20)", "µm", "L 1 m, a 1e-5 1/K, t 294 K", "temperature_scale"),
        ("y = sin(a)", None, "a 30", "unit_scale"),
        ("y = R*(1 + 0.002*h)", "Ω", "R 1 Ω, h 50 %RH", "unit_scale"),
        ("y = 20*log(a/b)", "dB", "a 1 V, b 2 V", "logarithm"),
        ("y = a", None, "a 1 V, b 1 V", "unused_input"),
    ],
)
def test_likely_slips_are_warned_of(model, unit, given, code):
    assert code in warnings(with_units(model, unit, given), "gum")


@pytest.mark.parametrize(
    ("model", "unit", "given", "words"),
    [
        ("y = a + b", None, "a 1 m, b 1 kg", "a (in m) and b (in kg)"),
        ("y = a + b - 20", None, "a 1 V, b 1 mV", "V or mV"),
        ("y = a", "kg", "a 1 m", "m cannot be converted to kg"),
        ("y = exp(a)", None, "a 1 m", "no dimension"),
        ("y = n", "rad/s", "n 60 rpm", "2*pi"),
        ("y = a + b", None, "a 1 dBm, b 1 dBV", "different references"),
        ("y = LOG(a)", None, "a 2", "Write log10"),
        ("y = 9.81*m", "N", "m 1 kg", "If a number in the equation has a unit"),
        ("y = a", None, "a 1 mmm", "not a known unit"),
        ("y = a", None, "a 1 J/kg K", "two ways"),
    ],
)
def test_units_that_do_not_fit_are_refused(model, unit, given, words):
    assert words in refusal(with_units(model, unit, given)).message


def test_an_uncertainty_converts_as_a_difference():
    assert first_order(budget("y = t", t=quantity(20, "°C", "50 mK")))["u"] == approx(0.05)
    assert first_order(budget("y = T", T=quantity(300, "K", "0.9 °F")))["u"] == approx(0.5)
    assert convert(20, "°C", "°F", difference=False) == 68
    with pytest.raises(UnitError):
        convert(1, "m", "s", difference=True)


def test_a_constant_may_hold_the_ice_point():
    document = budget("y = 1/(t + T0)", t=quantity(20, "°C", 0.1), T0=quantity(273.15, "K"))
    assert first_order(document)["value"] == approx(1 / 293.15)
    assert not warnings(document, "gum")


@pytest.mark.parametrize("stated", ["0.5 %", {"kind": "specification", "of_reading": "0.05 %", "plus": 1}])
def test_a_percentage_of_a_zero_correction_is_questioned(stated):
    assert "relative_to_zero" in warnings(budget("y = d", d=quantity(0, "V", stated)), "gum")
    assert not warnings(budget("y = d", d=quantity(1, "V", stated)), "gum")


def test_a_comma_that_may_mark_thousands_is_questioned():
    assert "decimal mark" in warnings(budget("y = x", x=quantity(1, "mm", "1,000 µm")), "gum")["unit_scale"]
    assert not warnings(budget("y = x", x=quantity(1, "mm", "0,125 µm")), "gum")


def test_factors_agree_with_pint():
    registry = pint.UnitRegistry()
    pairs = (
        "psi:Pa mmHg:Pa inHg:Pa torr:Pa atm:Pa mbar:Pa lbf:N kgf:N lb:kg oz:g ft:m mph:m/s kWh:J eV:J cSt:m^2/s mL:m^3"
    )
    for ours, target in (pair.split(":") for pair in pairs.split()):
        assert convert(1, ours, target, difference=True) == approx(registry(ours).to(target).magnitude, rel=1e-9)


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [("0,1 µm", 0.1, "µm"), ("−2e-3V", -0.002, "V"), ("1 234.5", 1234.5, None), ("1.5×10⁻⁶ 1/K", 1.5e-6, "1/K")],
)
def test_amounts_as_people_type_them(text, value, unit):
    assert parse_quantity(text) == (value, unit)
