"""Reference functions in a model: units, ranges and derivatives. Their values are tested in tests/numerics."""

import pytest

from labcalc.engine.schema.editing import edited
from tests.engine.budgets import budget, first_order, output, quantity, questions, refusal, warnings, with_units

AIR = "y = air_density(p, t, h)"
IEC_60751 = "100, 3.9083e-3, -5.775e-7, -4.183e-12"


def document(model, unit, given, **more):
    return with_units(model, unit, given) | {"format": 2} | more


@pytest.mark.parametrize("equations", ["quantities", "numbers"])
@pytest.mark.parametrize("given", ["p 101.325 kPa, t 293.15 K, h 50 %", "p 760 Torr, t 68 °F, h 0.5"])
def test_any_unit_goes_in(given, equations):
    found = first_order(document(AIR, "kg/m³", given, equations=equations))
    assert found["value"] == pytest.approx(1.1993138954744933)


def test_a_written_number_is_in_the_functions_unit_and_format_1_reads_it_too():
    for format in (1, 2):
        found = first_order(document(f"y = cvd(t, {IEC_60751})", "kΩ", "t 100 °C", format=format))
        assert (found["value"], found["sensitivities"]["t"]) == pytest.approx((0.1385055, 0.00037928))


def test_a_function_gives_what_its_formula_gives_when_typed_out():
    inputs = {"t": quantity(-100, "°C", 20), "R0": quantity(100, "Ω", 5), "A": quantity(3.9e-3, None, 4e-4)}
    called = output(budget("y = cvd(t, R0, A, -5.775e-7, -4.183e-12)", "Ω", **inputs))
    inputs = {name: x | {"unit": None} for name, x in inputs.items()}
    typed = output(budget("y = R0*(1 + A*t - 5.775e-7*t^2 - 4.183e-12*(t - 100)*t^3)", **inputs))
    assert called["sensitivities"] == pytest.approx(typed["sensitivities"], rel=1e-12)
    for method, within in (("gum_second_order", 1e-12), ("monte_carlo", 0.01)):
        assert called["methods"][method]["U"] == pytest.approx(typed["methods"][method]["U"], rel=within)


def test_a_range_refuses_and_a_published_range_warns():
    assert "from −270 to 1372 °C" in refusal(document("y = type_K(t)", "mV", "t 1400 °C")).message
    assert "42.14" in refusal(document("y = type_B_inverse(E)", "°C", "E -1 µV")).message
    assert "15 to 27 °C" in warnings(document(AIR, "kg/m³", "p 1000 hPa, t 29 °C, h 50 %"), "gum")["extrapolation"]


def test_trials_may_pass_the_end_of_a_range():
    run = output(document("y = type_K_inverse(type_K(t))", "°C", "t 1372 °C"))["methods"]["monte_carlo"]
    assert run["U"] == pytest.approx(0.196, rel=0.01)


def test_what_reads_two_ways_is_asked_about():
    unitless = document("y = type_K_inverse(E)", "°C", "E 4.096")
    assert first_order(edited(unitless, questions(unitless)[0].answers[0].edits))["value"] == pytest.approx(
        100, abs=0.02
    )
    assert questions(document(AIR, "kg/m³", "p 1 barg, t 20 °C, h 50 %"))[0].code == "gauge_pressure"
    assert questions(document("y = type_K_inverse(E/1000)", "°C", "E 4096 µV"))[0].code == "unit_scale"
    assert questions(document("y = type_K_inverse(E)", "K", "E 4.096 mV"))[0].code == "temperature_scale"


@pytest.mark.parametrize(
    ("model", "given", "equations", "words"),
    [
        ("y = water_density(t)", "t 20 mm", "quantities", "mm cannot be converted to °C"),
        ("y = air_density(t)", "t 20 °C", "quantities", "takes 3 arguments: p, t, h"),
        ("y = type_k(t)", "t 20 °C", "quantities", "Write type_K"),
        ("y = type_K_inverse(E + d)", "E 40 µV, d 0 µV", "numbers", "plain number in mV"),
        ("y = type_K(T + d)", "T 300 K, d 0 K", "numbers", "plain number in °C"),
    ],
)
def test_refusals(model, given, equations, words):
    assert words in refusal(document(model, None, given, equations=equations)).message
