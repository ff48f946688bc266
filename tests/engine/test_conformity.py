import pytest
from pytest import approx

from tests.engine.budgets import alone, output, refusal, source


def judged(value, stated, **tolerance):
    return output(alone(stated, value, "V", conformity=[tolerance], coverage={"k": 2}), "gum")["conformity"]


def test_jcgm_106_examples():
    zener = judged(-5.47, source("normal", u=0.05), upper=-5.40)
    assert (zener["probability"], zener["decision"], zener["tur"]) == (approx(0.9192, abs=5e-5), "pass", None)
    oil = judged(13.6, source("normal", u=1.8), lower=12.5, upper=16.3)
    assert (oil["probability"], oil["tur"]) == approx((0.6626, 3.8 / 7.2), abs=5e-5)


def test_the_probability_is_that_of_the_actual_distribution_whatever_is_reported():
    assert judged(0, source("rectangular", half_width=1), upper="500 mV")["probability"] == approx(0.75)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("value", "binary", "four_way"),
    [
        (0.8, "pass", "pass"),
        (0.81, "fail", "conditional_pass"),
        (1.0, "fail", "conditional_pass"),
        (1.2, "fail", "conditional_fail"),
        (1.21, "fail", "fail"),
    ],
)
def test_ilac_g8_guard_band_of_U(sign, value, binary, four_way):
    for statement, decision in (("binary", binary), ("four_way", four_way)):
        found = judged(sign * value, source("normal", u=0.1), lower=-1, upper=1, guard_band=1, statement=statement)
        assert found["decision"] == decision
        assert (found["acceptance_lower"], found["acceptance_upper"], found["tur"]) == approx((-0.8, 0.8, 5))


def test_a_value_with_no_uncertainty_on_its_limit_conforms():
    found = judged(0.3, source("normal", u=0), lower=0.3)
    assert (found["decision"], found["probability"]) == ("pass", 1)


@pytest.mark.parametrize("tolerance", [{}, {"lower": 2, "upper": 1}, {"upper": "1 kg"}, {"upper": 1, "output": "z"}])
def test_a_faulty_tolerance_is_refused(tolerance):
    assert refusal(alone(source("normal", u=1), 0, "V", conformity=[tolerance])).path.startswith("conformity[0].")
