import math

import numpy as np
import pytest
from scipy import stats

from labcalc.engine import distributions as d
from labcalc.engine.distributions.stream import Stream
from labcalc.engine.simulation.joint import _largest_correlation, _latent_correlation
from labcalc.engine.simulation.marginals import marginal

LEVELS = np.array([1e-5, 1e-4, 0.00135, 0.025, 0.2, 0.5, 0.8, 0.975, 0.99865, 1 - 1e-4, 1 - 1e-5])
EXAMPLES = [
    (d.Exponential(2), stats.expon(0, 2)),
    *((d.Gamma(3, shape**-0.5), stats.gamma(shape, 0, 3 / shape)) for shape in (0.7, 4, 2e4)),
    *((d.Lognormal(5, r), stats.lognorm(math.log1p(r * r) ** 0.5, 0, 5 / math.hypot(1, r))) for r in (1e-4, 0.4, 3)),
    *((d.SkewedTriangular(4, peak), stats.triang(peak, 1, 4)) for peak in (0, 0.2, 1)),
]
each = pytest.mark.parametrize(("term", "exact"), EXAMPLES, ids=[repr(term) for term, _ in EXAMPLES])


@each
@pytest.mark.parametrize("factor", [1, -2])
def test_functions_match_scipy(term, exact, factor):
    scaled, values = term.scaled(factor), exact.ppf(LEVELS)
    x, below = factor * (values - exact.mean()), LEVELS if factor > 0 else 1 - LEVELS
    assert scaled.u == pytest.approx(abs(factor) * exact.std(), rel=1e-7)
    assert scaled.cdf(x) == pytest.approx(below, rel=1e-6)
    assert scaled.pdf(x) == pytest.approx(exact.pdf(values) / abs(factor), rel=1e-6)
    assert scaled.quantile(below) == pytest.approx(x, rel=1e-6)
    assert [*scaled.cdf([-1e12, 1e12]), *scaled.pdf([-1e12, 1e12])] == pytest.approx([0, 1, 0, 0])
    assert (term.scaled(0).u, term.scaled(0).cdf(0), term.scaled(0).half_interval(0.9)) == (0, 1, 0)


@each
def test_sampler_follows_the_exact_cdf_into_the_tails(term, exact):
    draws = np.empty(1_000_001)
    term.scaled(-1).sample(Stream(7), draws)
    draws = exact.mean() - draws
    for level in LEVELS:
        assert stats.binomtest(np.count_nonzero(draws <= exact.ppf(level)), draws.size, level).pvalue > 1e-4
    assert stats.kstest(draws[::50], exact.cdf).pvalue > 1e-3
    assert exact.support()[0] - 1e-15 <= draws.min() and draws.max() <= exact.support()[1]


def test_the_copula_of_two_lognormals_matches_its_closed_form():
    first, second = (marginal([d.Lognormal(1, r)])[0] for r in (0.5, 0.8))
    sigmas = math.sqrt(math.log1p(0.25) * math.log1p(0.64))
    assert _latent_correlation(first, second, 0.6) == pytest.approx(math.log1p(0.6 * 0.4) / sigmas, abs=1e-5)
    assert _latent_correlation(first, second.mirrored, -0.6) == pytest.approx(math.log1p(-0.24) / sigmas, abs=1e-5)
    assert _largest_correlation(first, second.mirrored) == pytest.approx(-math.expm1(-sigmas) / 0.4, abs=1e-5)
