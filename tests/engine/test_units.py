"""Units in models, where a slip gives a wrong number that looks right."""

import pint
import pytest
from pytest import approx

from labcalc.engine.units.numbers import parse_quantity
from labcalc.engine.units.unit import UnitError, convert
from tests.engine.budgets import budget, first_order, quantity, refusal, warnings, with_units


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
        ("y = a - b", "dB", "a 1 dBm, b 1 dBV", "different references"),
        ("y = k", "dB", "k 1 dB/m", "cannot be converted"),
        ("y = k*n", "dB", "k 1 dB/m, n 2", "cannot be converted"),
        ("y = P", "mW", "P 1 dBm", "cannot be converted"),
        ("y = U + L", "dBµV/m", "U 1 dBµV, L 1 dB", "different references"),
        ("y = P + k", "dBm", "P 1 dBm, k 1 dB/K", "cannot add"),
        ("y = min(a, b)", None, "a 1 m, b 1 kg", "cannot compare"),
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


@pytest.mark.parametrize("stated", ["0.5 %", {"kind": "specification", "of_reading": "0.05 %", "plus": 1}])
def test_a_percentage_of_a_zero_correction_is_questioned(stated):
    assert "relative_to_zero" in warnings(budget("y = d", d=quantity(0, "V", stated)), "gum")
    assert not warnings(budget("y = d", d=quantity(1, "V", stated)), "gum")


def test_factors_agree_with_pint():
    registry = pint.UnitRegistry()
    pairs = (
        "psi:Pa mmHg:Pa inHg:Pa torr:Pa atm:Pa mbar:Pa lbf:N kgf:N lb:kg oz:g ft:m mph:m/s kWh:J eV:J cSt:m^2/s mL:m^3"
        " hp:W lux:lx thou:m"
    )
    for ours, target in (pair.split(":") for pair in pairs.split()):
        assert convert(1, ours, target, difference=True) == approx(registry(ours).to(target).magnitude, rel=1e-9)


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [("0,1 µm", 0.1, "µm"), ("−2e-3V", -0.002, "V"), ("1 234.5", 1234.5, None), ("1.5×10⁻⁶ 1/K", 1.5e-6, "1/K")],
)
def test_amounts_as_people_type_them(text, value, unit):
    assert parse_quantity(text) == (value, unit)
