"""Only what may make the reported result unfit is a warning. All else is a note."""

import math

import pytest
from pytest import approx
from scipy import integrate, optimize, stats

from labcalc import evaluate
from labcalc.engine.evaluation import evaluate_reported, needs_simulation
from labcalc.engine.propagation.preparation import prepare
from tests.engine.budgets import budget, quantity, source

RECTANGLE = source("rectangular", half_width=1)
FIXED_K = {"coverage": {"k": 2}}


def severities(result):
    return {warning["code"]: warning["severity"] for warning in result.to_dict()["warnings"]}


def read(*values, step=None):
    steps = [source("resolution", step=step)] if step else []
    return budget("y = x", x=quantity(None, "V", source("readings", values=list(values)), *steps))


@pytest.mark.parametrize(
    ("document", "code", "severity"),
    [
        (budget("y = x", x=quantity(0, None, RECTANGLE)), "not_validated", "note"),
        # The true factors at 95.45 % are 1.653 for one rectangle, and 1.927 for two.
        (budget("y = x", x=quantity(0, None, RECTANGLE), more=FIXED_K), "not_validated", "warning"),
        (budget("y = x", x=quantity(0, None, RECTANGLE, RECTANGLE), more=FIXED_K), "not_validated", "note"),
        (read(1.1, 1.3, 1.2), "no_variance", "note"),
        # Student's tails reach below zero in a few trials, so Monte Carlo cannot check either of these.
        (read(1.1, 1.3, 1.2) | {"model": ["y = sqrt(x)"]}, "not_validated", "note"),
        (read(0.1, 2.5, 0.2) | {"model": ["y = sqrt(x)"]}, "not_validated", "warning"),
        (read(5.02, 5.02, 5.02, 5.02, 5.04, step="20 mV"), "outlier", "note"),
        (read(5.02, 5.02, 5.02, 5.02, 5.04), "outlier", "note"),
        (read(5.02, 5.02, 5.02, 5.02, 5.04, step="1 mV"), "outlier", "warning"),
        (read(5.02, 5.02, 5.02, 5.02, 5.2), "outlier", "warning"),
        (read(1, 1, 1, 1, 2, 2, 2, 2, step=1), "trend", "note"),
        (read(1, 2, 3, 4, 5, 6, step=1), "trend", "warning"),
        (budget("y = a", a=quantity(1, None, 0.1), b=quantity(1, None, 0.1)), "unused_input", "warning"),
        (budget("y = a", a=quantity(1, None, 0.1), b=quantity(1)), "unused_input", "note"),
        (budget("y = a*b", a=quantity(0, None, 1), b=quantity(0, None, 1)), "zero_sensitivity", "note"),
    ],
)
def test_the_severity_follows_the_reported_result(document, code, severity):
    assert severities(evaluate(document))[code] == severity


@pytest.mark.parametrize(("u", "severity"), [(0.01, "note"), (1, "warning")])
def test_with_no_simulation_a_left_out_term_is_weighed_at_second_order(u, severity):
    document = budget("y = a*b", a=quantity(1, None, u), b=quantity(0, None, 1), more=FIXED_K)
    assert severities(evaluate_reported(prepare(document))) == {"zero_sensitivity": severity}


def correlated(format, b=0.4):
    more = {"format": format, "correlations": [{"between": ["a", "b"], "r": 0.5}]}
    inputs = {"a": quantity(3, None, 0.3), "b": quantity(1, None, b), "c": quantity(0, None, RECTANGLE)}
    return budget("y = a - b + c", more=more, **inputs)


def test_correlated_normal_inputs_of_a_linear_model_are_one_term():
    sigma = math.sqrt(0.3**2 + 0.4**2 - 2 * 0.5 * 0.3 * 0.4)
    U = optimize.brentq(lambda x: integrate.quad(lambda c: stats.norm.cdf(x - c, 0, sigma) / 2, -1, 1)[0] - 0.975, 0, 3)
    for result in (*(evaluate_reported(prepare(correlated(n))) for n in (1, 2)), evaluate(correlated(2))):
        reported = result.to_dict()["outputs"]["y"]["reported"]
        assert (reported["method"], reported["U"]) == ("convolution", approx(U, rel=1e-5))
    assert not needs_simulation(prepare(correlated(1)))
    assert needs_simulation(prepare(correlated(2, b=RECTANGLE)))
    assert "unavailable" in evaluate(correlated(1)).to_dict()["outputs"]["y"]["methods"]["convolution"]


def test_correlated_inputs_may_cancel_altogether():
    more = {"format": 2, "correlations": [{"between": ["a", "b"], "r": 1}]}
    document = budget("y = a - b", a=quantity(3, None, 0.3), b=quantity(1, None, 0.3), more=more)
    assert evaluate(document).to_dict()["outputs"]["y"]["reported"]["U"] == 0
