"""The intervals from counts and kept tails, against a full sort of the same trials."""

import math

import numpy as np
import pytest
from scipy import stats

from labcalc.engine.methods.monte_carlo import chart
from labcalc.engine.propagation.preparation import prepare
from labcalc.engine.simulation import Simulation, tally
from labcalc.engine.simulation.sample import Trials
from tests.numerics.budgets import budget, draws, interval, limits, normal, simulate, student

SHAPES = {
    "normal": ("y = x", {"x": normal()}),
    "cauchy": ("y = x", {"x": student(1)}),
    "rectangle": ("y = x", {"x": limits()}),
    "arcsine": ("y = x", {"x": limits("arcsine")}),
    "chi-squared": ("y = x^2", {"x": normal()}),
    "cosine error": ("y = cos(x)", {"x": limits(half_width=0.01)}),
    "lognormal": ("y = exp(x)", {"x": normal(2)}),
    "discrete": ("y = x", {"x": [limits("two_point", size) for size in (1, 0.4, 0.3, 0.2, 0.15, 0.01)]}),
    "two narrow peaks": ("y = x", {"x": [limits("two_point"), normal(1e-6)]}),
    "half of it zero": ("y = x + abs(x)", {"x": normal()}),
    "tiny scatter, linear": ("y = x", {"x": (4.29e14, normal(1e-3))}),
    "tiny scatter, nonlinear": ("y = x * z", {"x": (1e7, normal(1e-5)), "z": (1, normal(1e-12))}),
}
each_shape = pytest.mark.parametrize("shape", SHAPES)


def shaped(shape, **settings):
    model, inputs = SHAPES[shape]
    return budget(model, **settings, **inputs)


def run_and_sort(shape, **settings):
    simulation = simulate(shaped(shape, **settings))
    return simulation.sample(simulation.prepared.outputs[0]), np.sort(draws(simulation)[0])


def by_the_book(y, p):
    """JCGM 101 7.7: the symmetric and the shortest interval of sorted values."""
    q = math.floor(p * y.size + 0.5)
    r = (y.size - q + 1) // 2
    best = np.argmin(y[q:] - y[:-q])
    return (y[r - 1], y[r - 1 + q]), (y[best], y[best + q])


@each_shape
@pytest.mark.parametrize(
    ("trials", "p"),
    [(100, 0.95), (1001, 0.3), (10_000, 0.95), (70_001, 0.5), (200_000, 0.9973), (200_000, 0.9999), (10**6, 0.95)],
)
def test_ordinary_runs_give_exactly_the_ends_of_a_full_sort(shape, trials, p):
    sample, y = run_and_sort(shape, trials=trials, p=p)
    assert (sample.symmetric, sample.shortest) == by_the_book(y, p)
    assert sample.mean == pytest.approx(y.mean(), abs=1e-9 * y.std() + 4 * np.spacing(abs(y.mean())), rel=0)
    assert sample.deviation == pytest.approx((y - y[0]).std(ddof=1), rel=1e-9)


def test_the_cells_of_ten_thousand_trials_are_250_and_9750():
    sample, y = run_and_sort("normal", trials=10_000)
    assert sample.symmetric == (y[249], y[9749])


@each_shape
@pytest.mark.parametrize("p", [0.6, 0.95, 0.9973])
def test_binning_error_is_under_a_tenth_of_the_standard_error(shape, p, monkeypatch):
    monkeypatch.setattr(tally, "MOST_KEPT_VALUES", 0)  # as in a long run
    sample, y = run_and_sort(shape, trials=10**6, p=p)
    symmetric, shortest = by_the_book(y, p)
    rank = math.sqrt(y.size * (1 - p * p) / 4)
    errors = []
    for found, exact, place in zip(sample.symmetric, symmetric, (1 - p, 1 + p), strict=True):
        middle = place / 2 * y.size
        errors.append((y[round(middle + 3 * rank)] - y[round(middle - 3 * rank)]) / 6)
        assert abs(found - exact) <= 0.1 * errors[-1] + np.spacing(abs(exact))
    # Where the shortest interval lies is far less certain than its width, so its width and content are checked.
    low, high = sample.shortest
    assert abs((high - low) - (shortest[1] - shortest[0])) <= 0.1 * math.hypot(*errors) + 2 * np.spacing(abs(high))
    held = np.searchsorted(y, high + 2 * np.spacing(abs(high)), "right") - np.searchsorted(y, low)
    assert held >= p * y.size - 0.1 * math.sqrt(y.size * p * (1 - p))


EXACT = {
    "normal": stats.norm(),
    "cauchy": stats.cauchy(),
    "rectangle": stats.uniform(-1, 2),
    "arcsine": stats.arcsine(-1, 2),
    "chi-squared": stats.chi2(1),
    "lognormal": stats.lognorm(2),
}


@pytest.mark.parametrize("shape", EXACT)
@pytest.mark.parametrize("p", [0.5, 0.95, 0.9973, 0.9999])
def test_the_bins_of_a_billion_trials_are_fine_enough(shape, p):
    """Fill the bins with their expected counts: what is left is the error of interpolation, which more trials do not
    lessen. The scatter of the trials inside one bin is at most √n/2 ranks, and is held to the same tenth."""
    trials, exact = 10**9, EXACT[shape]
    bins = Simulation(prepare(shaped(shape, trials=trials, p=p)))._bins[0]
    if bins.tail_edges is None:
        assert trials * (exact.cdf(bins.low) + exact.sf(bins.high)) < 2 * tally.MOST_KEPT_VALUES
        assert min(exact.cdf(bins.low), exact.sf(bins.high)) > 1.05 * (1 - p)
        return

    def below(x):
        return np.round(trials * exact.cdf(x)).astype(np.int64)

    counts = tally.Tally.empty(bins, 0)
    middle = below(bins.high) - below(bins.low)
    counts.histogram = np.diff(below(bins.edges), prepend=0, append=trials)
    cumulative = below(bins.tail_edges) - middle * (bins.tail_edges > bins.low)
    counts.tail_counts = np.diff(cumulative, prepend=0, append=trials - middle)
    counts.extremes = exact.ppf([1e-9, 1 - 1e-9])
    rank_error = math.sqrt(trials * (1 - p * p) / 4)
    for end, q in zip(Trials(bins, counts, p).symmetric, ((1 - p) / 2, (1 + p) / 2), strict=True):
        in_bin = counts.tail_counts[np.searchsorted(bins.tail_edges, end)]
        assert abs(exact.cdf(end) - q) * trials + math.sqrt(in_bin) / 2 < 0.1 * rank_error


@pytest.mark.parametrize("shape", EXACT)
def test_standard_errors_are_those_of_a_quantile(shape):
    exact, errors = EXACT[shape], interval(simulate(shaped(shape))).extra["standard_errors"]
    expected = math.sqrt(0.025 * 0.975 / 10**6) / exact.pdf(exact.ppf([0.025, 0.975]))
    assert [errors["low"], errors["high"]] == pytest.approx(expected, rel=0.15)


@pytest.mark.parametrize("shape", EXACT)
@pytest.mark.parametrize("kept", [tally.MOST_KEPT_VALUES, 0])
def test_cdf_for_conformity_is_that_of_the_trials(shape, kept, monkeypatch):
    monkeypatch.setattr(tally, "MOST_KEPT_VALUES", kept)
    simulation = simulate(shaped(shape))
    result, y = interval(simulation), np.sort(draws(simulation)[0])
    q = np.array([1e-4, 1e-3, 0.02, 0.1, 0.3, 0.5, 0.8, 0.97, 0.999, 0.9999])
    x = EXACT[shape].ppf(q)
    error = result.spread.cdf(x - result.value) - np.searchsorted(y, x, "right") / y.size
    assert np.all(np.abs(error) < 0.1 * np.sqrt(q * (1 - q) / y.size) + 2 / y.size)  # and a trial or two
    assert (result.spread.cdf(-1e300), result.spread.cdf(1e300)) == (0, 1)


@pytest.mark.parametrize("trials", [10**6, "adaptive"])
def test_a_limit_on_a_discrete_value_counts_all_of_its_probability(trials):
    simulation = simulate(budget("y = x", trials=trials, x=[limits("two_point", size) for size in (1, 0.5, 0.25)]))
    sample = simulation.sample(simulation.prepared.outputs[0])
    assert sample.cdf([-0.25 - 1e-9, -0.25, 0.7, 0.75]) == pytest.approx([3 / 8, 4 / 8, 5 / 8, 6 / 8], abs=0.002)
    assert sample.symmetric == (-1.75, 1.75)


@pytest.mark.parametrize("p", [0.95, 0.9999])
@pytest.mark.parametrize("kept", [tally.MOST_KEPT_VALUES, 0])
def test_the_median_that_stands_in_for_a_missing_mean(p, kept, monkeypatch):
    monkeypatch.setattr(tally, "MOST_KEPT_VALUES", kept)
    simulation = simulate(shaped("cauchy", p=p))
    standard_error = math.pi / 2 / math.sqrt(10**6)
    assert interval(simulation).value == pytest.approx(np.median(draws(simulation)), abs=0.1 * standard_error)


@each_shape
@pytest.mark.parametrize("trials", [100, 200_000])
def test_chart_data_show_the_trials(shape, trials):
    simulation = simulate(shaped(shape, trials=trials))
    output = simulation.prepared.outputs[0]
    data, y = chart(simulation, output), np.sort(draws(simulation)[0])
    if shape == "tiny scatter, linear":  # no two bars could be told apart on the axis
        assert data == {"histogram": None, "cdf": None}
        return
    edges, density = np.array(data["histogram"]["edges"]), np.array(data["histogram"]["density"])
    assert 5 < density.size < 200
    assert edges[0] <= interval(simulation).low <= interval(simulation).high <= edges[-1]
    assert density * np.diff(edges) == pytest.approx(np.histogram(y, edges)[0] / y.size, abs=1e-3)
    assert data["cdf"]["p"] == pytest.approx(np.searchsorted(y, data["cdf"]["x"]) / y.size, abs=1e-3)
