"""Format 1 gives the numbers that it always gave. Where format 2 would not, it asks."""

import pytest
from pytest import approx

from labcalc import BudgetError
from labcalc.engine.propagation.preparation import prepare, with_inputs
from tests.engine.budgets import with_units
from tests.engine.models import VOLTS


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
        ("y = 10^(d/100)", None, "d 200 %", 100),
        ("y = sin(a*pi/180)", None, "a 30 deg", 0.5),
        ("y = atan(h/L)*180/pi", "°", "h 100 mm, L 0.1 m", 45),
        ("y = 90 - a", "°", "a 30 °", 60),
        ("y = a*(1 + d)", "V", "a 10 V, d 5000 ppt", 10.00000005),
        # A true factor stands.
        ("y = 1000*a", "kV", "a 2 V", 2),
        ("y = a/1000", "mV", "a 2 V", 2),
        ("y = a - 1000*b + d", "mV", "a 1001 V, b 1 V, d 2 mV", 1002),
        ("y = 1000*b + d", "V", "b 1 V, d 2 mV", 1000.002),
        ("y = 100*i/I - 1 + d", "%", "i 1.01 A, I 100 A, d 2 %", 3),
    ],
)
def test_a_right_result_stands_beside_its_question(model, unit, given, value):
    document = with_units(model, unit, given)
    prepared = prepare(document)
    assert prepared.outputs[0].value == approx(value, rel=1e-12)
    assert {warning.severity for warning in prepared.warnings} == {"question"}
    again = with_inputs(prepared, {0: document["inputs"][0]})
    assert (again.outputs[0].value, again.questions) == (prepared.outputs[0].value, prepared.questions)


def test_the_uncertainty_counts_an_absorbed_factor_once_too():
    assert prepare(with_units("y = (a - b)/b*100", "%", VOLTS)).outputs[0].sensitivities == approx((10, -10.1))


@pytest.mark.parametrize(
    ("model", "unit", "given"),
    [
        ("d = (a - b)*1000; y = d", "mV", VOLTS),
        ("y = b/1000 + a", None, "a 10 mm, b 1 µm"),
        ("y = (t - 32)*5/9", "°C", "t 68 °F"),
        ("y = n", "rad/s", "n 60 rpm"),
    ],
)
def test_what_was_refused_still_gives_no_number(model, unit, given):
    with pytest.raises(BudgetError) as raised:
        prepare(with_units(model, unit, given))
    assert raised.value.errors[0].answers


@pytest.mark.parametrize(
    ("model", "unit", "given", "words"),
    [
        ("y = (57.3*a/b)*F", "N", "a 1 V, b 10 V, F 100 N", "gives 573 N"),
        ("y = (57.3*a/b)*F", "N", "a 0 V, b 10 V, F 100 N", "gives 0 N"),  # only the sensitivity shows it
        ("y = t_corr + 273.15", None, "t_corr 25 °C", "gives 298.15 K"),
    ],
)
def test_a_result_that_rests_on_an_old_guess_is_asked_about(model, unit, given, words):
    (question,) = prepare(with_units(model, unit, given)).questions
    assert words in question.message
    assert [answer.edits for answer in question.answers] == [{("format",): 2}]
