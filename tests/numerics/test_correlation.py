import itertools
import math

import numpy as np
import pytest
from scipy import stats

from labcalc.engine.distributions import Arcsine, Rectangular, TwoPoint
from labcalc.engine.distributions.convolved import Convolved
from labcalc.engine.methods.base import Unavailable
from labcalc.engine.simulation.joint import _latent_correlation
from labcalc.engine.simulation.marginals import marginal
from tests.numerics.budgets import budget, draws, interval, limits, normal, simulate, student

pytestmark = pytest.mark.slow

INPUTS = {
    "normal": [normal(2), normal(1)],
    "rectangle": [limits()],
    "arcsine": [limits("arcsine", 3)],
    "student": [student(7)],
    "two-point": [limits("two_point")],
    "mixed": [student(9, 0.3), limits("triangular"), limits(half_width=2)],
    "bounded sum": [limits("arcsine"), limits(half_width=0.01)],
    "two peaks": [limits("two_point"), normal(0.05)],
    "discrete": [limits("two_point"), limits("two_point", 0.3)],
}


def correlated(model, pairs, **inputs):
    more = {"correlations": [{"between": list(names), "r": r} for names, r in pairs.items()]}
    return simulate(budget(model, more=more, **inputs))


@pytest.mark.parametrize(
    ("first", "second", "r"),
    [
        *((name, name, 0.8) for name in INPUTS),
        *((name, "rectangle", -0.6) for name in INPUTS),
        ("mixed", "two peaks", 0.3),
        ("two-point", "two-point", 0.97),
    ],
)
def test_the_draws_have_the_stated_r_and_their_own_distribution(first, second, r):
    simulation = correlated("x = a; y = b", {"ab": r}, a=INPUTS[first], b=INPUTS[second])
    x, y = draws(simulation)
    assert np.corrcoef(x, y)[0, 1] == pytest.approx(r, abs=4 * math.sqrt((1 - r * r) / x.size))
    exact = Convolved(source.distribution for source in simulation.prepared.inputs[0].sources)
    for point in (*np.quantile(x[:100_000], [1e-4, 0.01, 0.2, 0.7, 0.975]) + 1e-9, 0.1):
        assert stats.binomtest(np.count_nonzero(x <= point), x.size, exact.cdf(point)).pvalue > 1e-4


@pytest.mark.parametrize("r", [0.1, 0.5, 0.9, 0.99, 0.999])
def test_tuning_against_closed_forms(r):
    rectangle, step = marginal([Rectangular(1)])[0], marginal([TwoPoint(1)])[0]
    assert _latent_correlation(rectangle, rectangle, r) == pytest.approx(2 * math.sin(math.pi * r / 6), abs=1e-6)
    assert 2 / math.pi * math.asin(_latent_correlation(step, step, r)) == pytest.approx(r, abs=1e-4)


def test_the_table_of_a_sum_follows_its_cdf_into_the_tail():
    sources = [Arcsine(1), Rectangular(0.3), Rectangular(0.01)]
    shape, u = marginal(sources)
    z = np.linspace(-5, 0, 41)
    x = z.copy()
    shape.transform(x)
    assert Convolved(sources, 1e-12).cdf(u * x) == pytest.approx(stats.norm.cdf(z), rel=2e-3, abs=0)


@pytest.mark.parametrize("name", INPUTS)
def test_full_correlation_cancels(name):
    simulation = correlated("y = a - b; z = a + c", {"ab": 1, "ac": -1, "bc": -1}, **dict.fromkeys("abc", INPUTS[name]))
    assert np.abs(draws(simulation)).max() < 1e-9


def test_a_correlation_that_the_shapes_cannot_have_is_refused_for_the_outputs_it_touches():
    simulation = correlated("y = a - b; z = a", {"ab": 1}, a=normal(), b=limits())
    with pytest.raises(Unavailable, match=r"a and b cannot be drawn with r = 1: .* 0\.977"):  # √(3/π)
        interval(simulation)
    assert interval(simulation, 1).u == pytest.approx(1, rel=0.005)


def test_correlations_at_the_limit_that_a_copula_cannot_reach_are_refused():
    pairs = dict.fromkeys(["ab", "ac", "bc"], -0.5)
    assert interval(correlated("y = a + b + c", pairs, **dict.fromkeys("abc", normal()))).U < 1e-7
    with pytest.raises(Unavailable, match="a, b, c"):
        interval(correlated("y = a + b + c", pairs, **dict.fromkeys("abc", limits())))


def test_inputs_without_a_variance_keep_their_distribution():
    simulation = correlated("x = a; y = b", {"ab": 0.5}, a=[student(1), student(1, 2)], b=student(2))
    x, y = draws(simulation)[:, :100_000]
    assert stats.kstest(x, stats.cauchy(scale=3).cdf).pvalue > 1e-3
    assert stats.kendalltau(x, y).statistic == pytest.approx(2 / math.pi * math.asin(0.5), abs=0.01)


@pytest.mark.parametrize("rows", [2, 3, 6, 40])
def test_simultaneous_readings_are_a_multivariate_t(rows):
    """Any linear combination of one is Student's t, scaled by the s/√n of the same combination of the rows."""
    random = np.random.default_rng(rows)
    a, b, c, d = random.normal(size=(4, 4)) @ random.normal(size=(4, rows))
    readings = {name: {"kind": "readings", "values": list(x)} for name, x in zip("abcd", (a, b, c, d), strict=True)}
    document = budget("y = a - 2 * b + c + d", trials=200_000, more={"simultaneous": [list("abcd")]}, **readings)
    exact = stats.t(rows - 1, scale=stats.sem(a - 2 * b + c + d))
    assert stats.kstest(draws(simulate(document))[0], exact.cdf).pvalue > 1e-3


def test_other_sources_of_a_simultaneous_input_stay_independent():
    same = {"kind": "readings", "values": [1.0, 2.0, 4.0, 3.0]}
    document = budget("y = a - b", more={"simultaneous": [["a", "b"]]}, a=[limits(), same], b=same)
    result = interval(simulate(document))
    assert (result.low, result.high) == pytest.approx((-0.95, 0.95), abs=0.002)


def test_many_inputs_that_are_all_correlated():
    names = [f"x{i}" for i in range(30)]
    pairs = dict.fromkeys(itertools.combinations(names, 2), 0.7)
    result = interval(correlated(f"y = {' + '.join(names)}", pairs, **dict.fromkeys(names, limits())))
    assert result.u == pytest.approx(math.sqrt((30 + 30 * 29 * 0.7) / 3), rel=0.002)
