import pytest
from pytest import approx

from labcalc import evaluate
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


def with_tolerance(stated, unit=None, **tolerance):
    return alone(stated, 0.5, unit, coverage={"k": 2}, conformity=[tolerance])


def test_the_global_risks_of_a_gamma_process():
    """JCGM 106 9.5.4: with r = 0.65 the consumer's risk is 0.1 %, and the producer's 7.5 %."""
    process = {"mean": "0.001 mm", "u": "500 nm", "distribution": "gamma"}
    result = evaluate(with_tolerance(0.25, "µm", upper=2, guard_band=0.65, process=process))
    found, plot = result.to_dict()["outputs"]["y"]["conformity"], result.charts()["y"]["risk"]
    assert (found["false_accept"], found["false_reject"]) == approx((0.001, 0.075), rel=0.03)
    assert plot["false_reject"][plot["r"].index(approx(0.65))] == approx(found["false_reject"], rel=1e-3)


def test_the_global_risks_take_the_measurements_own_distribution():
    """An error of at most 0.1 accepts nothing wrong behind a guard band of 2u = 0.115."""
    process = {"in_tolerance": 0.8}
    document = with_tolerance(source("rectangular", half_width=0.1), lower=-1, upper=1, guard_band=1, process=process)
    assert output(document)["conformity"]["false_accept"] == 0


@pytest.mark.parametrize(
    ("tolerance", "words"),
    [
        ({"guard_band": "rss"}, "needs both tolerance limits"),
        ({"guard_band": "RSS"}, "“rss” or “managed”"),
        ({"process": {"in_tolerance": 0.9}}, "needs two limits"),
        ({"process": {"in_tolerance": 95}}, "such as 0.95"),
        ({"process": {"mean": 1}}, "mean and u"),
        ({"process": {"mean": 1, "u": "1 s"}}, "cannot be converted"),
    ],
)
def test_a_rule_or_a_process_that_cannot_hold_is_refused(tolerance, words):
    assert words in refusal(with_tolerance(0.1, upper=1, **tolerance)).message
