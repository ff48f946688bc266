"""Skewed sources in a budget, against SciPy's distributions."""

import math

import pytest
from scipy import stats

from labcalc.engine.evaluation import needs_simulation
from labcalc.engine.propagation.preparation import prepare
from tests.engine.budgets import alone, budget, output, quantity, refusal, source

SIGMA = math.sqrt(math.log(1.16))


@pytest.mark.parametrize(
    ("stated", "value", "exact"),
    [
        (source("exponential"), 2, stats.expon(scale=2)),
        (source("gamma", u="50 %"), 2, stats.gamma(4, scale=0.5)),
        (source("lognormal", u=2), 5, stats.lognorm(SIGMA, scale=5 * math.exp(-(SIGMA**2) / 2))),
        (source("triangular", low=1, mode="2000 µm", high=6), None, stats.triang(0.2, 1, 5)),
    ],
)
def test_a_skewed_source_is_simulated_and_mirrored_by_a_negative_sensitivity(stated, value, exact):
    document = budget("y = -x", x=quantity(value, "mm", stated))
    found, (low, high) = output(document), exact.ppf([0.025, 0.975])
    assert (found["value"], found["u"]) == pytest.approx((-exact.mean(), exact.std()))
    assert (found["reported"]["method"], found["reported"]["symmetric"]) == ("monte_carlo", False)
    assert [found["reported"]["low"], found["reported"]["high"]] == pytest.approx([-high, -low], abs=0.03 * exact.std())
    assert all("unavailable" in found["methods"][name] for name in ("convolution", "dominant", "pn"))
    assert found["methods"]["limit_error"]["U"] >= (high - exact.mean()) * (1 - 1e-9)
    assert needs_simulation(prepare(document))


def test_a_triangle_with_its_mode_in_the_middle_is_convolved():
    assert output(alone(source("triangular", low=1, mode=2, high=3), None))["reported"]["method"] == "convolution"


@pytest.mark.parametrize(
    ("stated", "value", "words"),
    [
        (source("exponential"), 0, "must be above 0"),
        (source("lognormal", u=1), -1, "must be above 0"),
        (source("gamma", u=1000), 1, "times the value"),
        (source("triangular", low=1, mode=4, high=3), None, "between the limits"),
        (source("triangular", half_width=1, mode=0), 0, "needs the limits"),
        (source("triangular", low=0, mode=0, high=3), 1.5, "which give 1"),
    ],
)
def test_refusals(stated, value, words):
    assert words in refusal(alone(stated, value)).message
