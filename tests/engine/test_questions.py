"""A right budget is asked nothing. One that reads two ways is asked about, and an answer gives what was meant."""

import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from labcalc import BudgetError, evaluate
from labcalc.engine.errors import Question
from labcalc.engine.propagation.preparation import prepare, with_inputs
from tests.engine.budgets import alone, budget, quantity, questions, readings, readings_of, source, with_units
from tests.engine.models import RIGHT, TRAPS

FORMAT_2 = {"format": 2}


@pytest.mark.parametrize(("model", "unit", "given", "value"), RIGHT)
def test_a_right_model_is_asked_nothing_in_either_format(model, unit, given, value):
    for format in (2, 1):
        prepared = prepare(with_units(model, unit, given) | {"format": format})
        assert [warning.message for warning in prepared.warnings] == []
        assert prepared.outputs[0].value == approx(value, rel=1e-12)


@pytest.mark.parametrize(("model", "unit", "given", "meant"), TRAPS)
def test_a_trap_is_asked_about_in_either_format(model, unit, given, meant):
    document = with_units(model, unit, given)
    with pytest.raises(BudgetError):
        prepare(document | FORMAT_2)
    assert questions(document | FORMAT_2) == questions(document)
    assert approx(meant, rel=1e-9) in [output.value for output in readings_of(document | FORMAT_2)]


@pytest.mark.parametrize(
    ("model", "unit", "given", "left"),
    [
        ("y = 2*pi*n/60", "rad/s", "n 60 rpm", ["write y = 2*pi*n"]),
        ("y = sin(a*pi/180)", None, "a 30 °", ["write y = sin(a)"]),
        ("y = 1.8*t + 32", "°F", "t 20 °C", []),
        ("y = (t - 32)*5/9", "°C", "t 68 °F", []),
    ],
)
def test_a_conversion_is_left_out_whole_or_not_at_all(model, unit, given, left):
    with pytest.raises(BudgetError) as refusal:
        prepare(with_units(model, unit, given) | FORMAT_2)
    assert [x.action for x in refusal.value.errors[0].answers if "only convert" in x.meaning] == left


def normal(U):
    return source("normal", U=U, k=2)


@pytest.mark.parametrize(
    ("stated", "value", "unit", "us"),
    [
        (normal("2 ppm"), 400, "µmol/mol", [1, 0.0004]),
        (normal("2 ppm"), 0.2, "mol/mol", [1e-6, 2e-7]),
        (normal("2 ppm"), 400, "mg/L", [1, 0.0004]),
        (normal("1 %"), 2, "mV/V", [5, 0.01]),
        (normal("2 %"), 50, "%RH", [1, 0.5]),
        (normal("2 %"), 50, "%", [1, 0.5]),
        (normal("2 %"), -30, "dBm", [0.043, 0.086]),
        (normal("0.1 dB"), 2, None, [0.023, 0.0115]),
        (normal("4 ppt"), 1, "GHz", [0.002, 2e-12]),
        (normal("1,250 mg"), 100, "g", [0.625, 0.000625]),
        (source("specification", of_reading=0.03), 10, "V", [0.003 / 3**0.5, 0.3 / 3**0.5]),
        (source("specification", of_reading="2 %", plus=0.1), -30, "dBm", [0.186 / 3**0.5, 0.272 / 3**0.5]),
        (source("rectangular", low="66.2 °F", high="69.8 °F"), None, "°C", [1 / 3**0.5] * 2),
    ],
)
def test_an_amount_that_reads_two_ways(stated, value, unit, us):
    document = alone(stated, value, unit)
    assert questions(document)
    assert [output.u for output in readings_of(document | FORMAT_2)] == approx(us)


@pytest.mark.parametrize(
    ("stated", "value", "unit", "u"),
    [
        (normal("2 ppm"), 400, "ppm", 1),
        (normal("2 µmol/mol"), 400, "ppm", 1),
        (normal("1 % of value"), 400, "µmol/mol", 2),
        (normal("2 ppm"), 1000, "kg/m³", 0.001),
        (normal("1 %"), 400, "mg/L", 2),
        (normal("0.02 %"), 0.12, "%", 0.01),
        (normal("0.1 %"), 99.9, "%", 0.05),
        (normal("2 %RH"), 50, "%", 1),
        (normal("1 %"), 0.6, None, 0.003),
        (normal("0.5 dB"), -150, "dBm/Hz", 0.25),
        (normal("0.2 dB"), 5, "mW", 5 * 0.01 * math.log(10)),
        (normal("0.2 dB"), 5, "Pa", 5 * 0.005 * math.log(10)),
        (normal("0,125 µm"), 1, "µm", 0.0625),
        (normal("1,25 µm"), 1, "µm", 0.625),
        (source("resolution", step="0.1 %"), 50, "%RH", 0.05 / 3**0.5),
        (source("specification", of_reading="1 %"), 40, "dB", 0.4 / 3**0.5),
        (source("specification", of_reading=3e-5), 10, "V", 3e-4 / 3**0.5),
        (source("rectangular", low="-0.1 K", high="0.3 K"), None, "°C", 0.2 / 3**0.5),
    ],
)
def test_an_amount_that_reads_one_way(stated, value, unit, u):
    for format in (1, 2):
        prepared = prepare(alone(stated, value, unit, format=format))
        assert (prepared.outputs[0].u, prepared.warnings) == (approx(u), ())


def test_the_labs_decimal_mark_settles_a_comma():
    document = alone(normal("1,250 mg"), 100, "g", format=2, conformity=[{"upper": "100,001 g"}])
    assert len(questions(document)) == 2
    assert prepare(document, ",").outputs[0].u == approx(0.000625)


@pytest.mark.parametrize(
    ("unit", "limits", "asked"),
    [
        ("°C", {"lower": "-0.3 K", "upper": "0.5 K"}, False),
        ("°C", {"lower": "-0.9 °F", "upper": "0.9 °F"}, False),
        ("°C", {"upper": "300 K"}, True),
        ("K", {"lower": "19 °C", "upper": "21 °C"}, True),
        ("%vol", {"upper": "5 %"}, True),
        ("ppm", {"upper": "0.1 %"}, False),
    ],
)
def test_a_tolerance_limit_is_asked_about_like_an_amount(unit, limits, asked):
    document = alone(normal(0.1), 0.1, unit, format=2, conformity=[limits])
    assert bool(questions(document)) == asked
    assert readings_of(document)


def test_angles_on_both_sides_of_zero_are_unwrapped_either_way():
    document = budget("y = a", a=readings(359.98, 0.01, 359.99, 0.02, 0, unit="°"), more=FORMAT_2)
    found = [(output.value, output.u) for output in readings_of(document)]
    assert found == [approx((0, math.sqrt(5e-5))), approx((360, math.sqrt(5e-5)))]
    assert not questions(budget("y = a", a=readings(0, 90, 180, 270, 355, unit="°"), more=FORMAT_2))


@pytest.mark.parametrize("y", [0.001, -0.001, 0])
def test_a_phase_near_half_a_turn_keeps_its_interval(y):
    document = budget("y = atan2(b, a)", "°", a=quantity(-1, None, 0.005), b=quantity(y, None, 0.005))
    run = evaluate(document).to_dict()["outputs"]["y"]["methods"]["monte_carlo"]
    assert (run["value"], run["u"]) == approx((math.degrees(math.atan2(y, -1)), math.degrees(0.005)), abs=0.003)


@pytest.mark.parametrize(
    ("model", "given", "value"),
    [
        ("y = (t - 32)*5/9", "t 68 °F", 20),
        ("y = n*M/9550", "n 955 rpm, M 10 Nm", 1),
        ("y = a + b", "a 1 m, b 2 kg", 3),
        ("y = 1.2[kg/m^3]*V", "V 2 L", 2.4),
        ("y = sin(a*pi/180)", "a 30 °", 0.5),
        ("y = atan(a/b)*180/pi", "a 1 m, b 1 mm", 45),
        ("y = kelvin(t) - kelvin(s + 1)", "t 68 °F, s 18 °C", 1),
    ],
)
def test_an_equation_of_numbers_stands_as_it_is_written(model, given, value):
    prepared = prepare(with_units(model, "kW", given) | {"format": 2, "equations": "numbers"})
    assert (prepared.outputs[0].value, prepared.outputs[0].unit, prepared.warnings) == (approx(value), "kW", ())


def test_an_equation_of_numbers_is_asked_only_what_a_spreadsheet_leaves_open():
    document = with_units("y = log(x) + sin(a)", None, "x 100 V, a 30 °") | {"format": 2, "equations": "numbers"}
    assert approx(2.5) in [output.value for output in readings_of(document)]
    with pytest.raises(BudgetError, match="format"):
        prepare(document | {"format": 1})


def test_other_estimates_are_asked_about_too():
    prepared = prepare(with_units("y = t - x", "°C", "t 20 °C, x 0.1 K") | FORMAT_2)
    assert with_inputs(prepared, {1: {"name": "x", **quantity(0.2, "K", 0.1)}}).outputs[0].value == 19.8
    for changed in (quantity(293, "K", 0.1), quantity(1, "K", "1,000 mK")):
        with pytest.raises(BudgetError) as raised:
            with_inputs(prepared, {1: {"name": "x", **changed}})
        assert isinstance(raised.value.errors[0], Question)
    powered = prepare(with_units("y = a^n", None, "a 2 mm, n! 2") | FORMAT_2)
    with pytest.raises(BudgetError, match="changes its unit"):
        with_inputs(powered, {1: {"name": "n", "value": 3}})


def outcome(document):
    """All that a budget gives, without the names."""
    try:
        prepared = prepare(document, leave_open=True)
    except BudgetError as error:
        return [(problem.path, problem.code) for problem in error.errors]
    answers = [len(question.answers) for question in prepared.questions]
    warnings = [(x.code, x.path, x.severity) for x in prepared.warnings]
    return prepared.model, prepared.outputs[0].unit, prepared.outputs[0].u, warnings, answers


NAMES = ["t", "T", "dt", "δT", "t_corr", "temp", "drift", "delta", "p_abs", "gain", "percent", "x1", "θ", "rpm", "K"]
WORDS = ["", "Temperature", "Correction", "Difference", "Gauge pressure", "Relative error in %", "Angle in degrees"]


@settings(derandomize=True, max_examples=400, deadline=None)
@given(st.sampled_from(RIGHT + TRAPS), st.permutations(NAMES), st.sampled_from(WORDS))
def test_names_and_descriptions_change_nothing(case, names, description):
    document = with_units(*case[:3]) | FORMAT_2
    new = {item["name"]: name for item, name in zip(document["inputs"], names, strict=False)}
    model = [re.sub(r"\[.*?\]|(?<![\w.])\w+", lambda x: new.get(x[0], x[0]), text) for text in document["model"]]
    inputs = [item | {"name": new[item["name"]], "description": description} for item in document["inputs"]]
    assert outcome(document | {"model": model, "inputs": inputs, "title": description}) == outcome(document)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.sampled_from(RIGHT + TRAPS), st.lists(st.sampled_from([0.3, 1, 20, 273.15, 1000]), min_size=6, max_size=6))
def test_the_estimates_do_not_change_the_tape(case, values):
    document = with_units(*case[:3]) | FORMAT_2
    inputs = [item | {"value": value} for item, value in zip(document["inputs"], values, strict=False)]
    first, other = outcome(document), outcome(document | {"inputs": inputs})
    assert isinstance(other, list) or other[:2] == first[:2]  # the model may be undefined there
