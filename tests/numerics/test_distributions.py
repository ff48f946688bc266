import math

import mpmath
import numpy as np
import pytest
from scipy import integrate, stats

from labcalc.engine import distributions as d
from labcalc.engine.distributions import unbounded
from labcalc.engine.distributions.base import EDGE_PHASE
from labcalc.engine.distributions.stream import Stream
from tests.numerics.references import EXAMPLES, tail

pytestmark = pytest.mark.slow

each = pytest.mark.parametrize("term", EXAMPLES, ids=repr)
TAILS = np.array([1e-6, 1e-5, 1e-4, 0.00135, 0.025, 0.1, 0.25, 0.4, 0.49])
PARTS = [*dict.fromkeys(part for term in EXAMPLES for part in term.parts if part.u)]


@each
def test_quantile_and_cdf_match_the_reference(term):
    x = term.quantile(1 - TAILS)
    assert tail(term, x) == pytest.approx(TAILS, rel=1e-5)
    assert term.cdf(-x) == pytest.approx(tail(term, x), rel=1e-5)
    assert term.cdf(x) == pytest.approx(1 - TAILS, abs=1e-10)
    assert term.quantile(TAILS) == pytest.approx(-x, rel=1e-8)
    assert term.half_interval(0.95) == pytest.approx(x[4], rel=1e-12)


@each
def test_density_is_the_slope_of_the_cdf(term):
    x = term.quantile([0.03, 0.3, 0.6, 0.9])
    step = 1e-5 * np.abs(x)
    assert term.pdf(x) == pytest.approx((tail(term, x - step) - tail(term, x + step)) / (2 * step), rel=1e-5)


@pytest.mark.parametrize("term", [term for term in EXAMPLES if not isinstance(term, d.Student)], ids=repr)
def test_u_is_the_standard_deviation(term):
    variance, _ = integrate.quad(lambda x: 4 * x * float(tail(term, x)), 0, term.bound or 12 * term.u)
    assert term.u == pytest.approx(math.sqrt(variance), rel=1e-6)


@each
def test_scaling_by_a_negative_or_zero_factor(term):
    assert term.scaled(-3).half_interval(0.9) == pytest.approx(3 * term.half_interval(0.9))
    nothing = term.scaled(0)
    assert (nothing.u, nothing.half_interval(0.9), nothing.cdf(-1), nothing.cdf(0)) == (0, 0, 0, 1)


@each
def test_sampler_follows_the_exact_cdf_into_the_tails(term):
    trials = 4_000_001
    draws = np.empty(trials)
    term.sample(Stream(2024), draws)
    upper = term.quantile(1 - TAILS)
    for x in (*upper, *-upper):
        beyond = np.count_nonzero(draws > x if x > 0 else draws < x)
        assert stats.binomtest(beyond, trials, float(tail(term, abs(x)))).pvalue > 1e-5
    assert stats.kstest(draws[::200], lambda x: 1 - tail(term, x)).pvalue > 1e-4
    assert np.abs(draws).max() <= (term.bound or np.finfo(float).max)


@pytest.mark.parametrize("avx512", [True, False])
@pytest.mark.parametrize("term", [d.Normal(1), d.Student(1, 0.5), d.Student(1, 1), d.Student(1, 4), d.Student(1, 1e9)])
def test_single_precision_does_not_bend_the_far_tails(term, avx512, monkeypatch):
    """With the angle held at 0 a draw is the polar radius, whose own tail is the uniform variate that made it."""
    monkeypatch.setattr(unbounded, "VECTOR_EXPM1", avx512)
    words = np.unique(np.geomspace(1, 2**31 - 1, 2000).astype(np.int32) | 1)

    class Chosen(Stream):
        def integers(self, count):
            return words.copy()

        def angles(self, count, limit=0):
            return np.zeros(count, np.float32)

    draws = np.empty(words.size * (2 if isinstance(term, d.Normal) else 1))
    term.sample(Chosen(0), draws)
    squares, dof = draws[: words.size] ** 2, getattr(term, "dof", 1e30)
    assert np.exp(-dof / 2 * np.log1p(squares / dof)) == pytest.approx(words / 2**31, rel=1e-5)


@pytest.mark.parametrize("dof", [0.3, 1, 2, 4, 30, 1e6, 1e12])
def test_student_draws_are_the_same_on_any_processor(dof, monkeypatch):
    draws = np.empty((2, 500_000))
    for avx512, out in zip((True, False), draws, strict=True):
        monkeypatch.setattr(unbounded, "VECTOR_EXPM1", avx512)
        d.Student(1, dof).sample(Stream(8), out)
    np.testing.assert_allclose(*draws, rtol=1e-6)


def test_the_words_are_the_generators_raw_bits():
    """NumPy keeps a generator's raw bits the same from one version to the next, and so must a seed's trials be."""
    raw = np.random.SFC64(np.random.SeedSequence(7, spawn_key=(1, 2))).random_raw(500)
    assert np.array_equal(Stream(7, 1, 2).integers(999), raw.view(np.int32)[:999] | 1)


def test_the_two_normals_of_a_pair_are_independent():
    draws = np.empty((2, 500_000))
    Stream(5).normals(draws.reshape(-1))
    table, _, _ = np.histogram2d(*stats.norm.cdf(draws), bins=20, range=[[0, 1], [0, 1]])
    assert stats.chisquare(table.ravel()).pvalue > 1e-3


@pytest.mark.parametrize("dof", [1, 2, 5, 24, 25, 3.5])
def test_chi_squares(dof):
    assert stats.kstest(Stream(3).chi_squares(200_000, dof), stats.chi2(dof).cdf).pvalue > 1e-3


def test_two_point():
    term, draws = d.TwoPoint(2), np.empty(100_000)
    term.sample(Stream(1), draws)
    assert set(draws) == {-2, 2}
    assert stats.binomtest(np.count_nonzero(draws > 0), draws.size).pvalue > 1e-3
    assert term.cdf([-3, -2, 0, 2]).tolist() == [0, 0.5, 0.5, 1]
    assert (term.u, term.half_interval(0.95)) == (2, 2)


@pytest.mark.parametrize("dof", [0.3, 1, 2, 2.5, 3, 4, 7, 39, 40, 40.1, 500])
def test_student_characteristic_function(dof):
    t = np.geomspace(1e-9, 30, 25)
    with mpmath.workdps(30):
        order, arguments = mpmath.mpf(dof) / 2, map(mpmath.mpf, math.sqrt(dof) * t)
        exact = [float(2 * mpmath.besselk(order, z) * (z / 2) ** order / mpmath.gamma(order)) for z in arguments]
    assert d.Student(1, dof).characteristic(t) == pytest.approx(exact, abs=5e-14, rel=0)


@pytest.mark.parametrize("part", PARTS, ids=repr)
def test_envelope_bounds_the_characteristic_function(part):
    t = np.geomspace(1e-3, 1e4, 20_000)
    envelope = part.envelope(t)
    assert np.all(np.abs(part.characteristic(t)) <= envelope + 1e-13)
    assert np.all(np.diff(envelope) <= 1e-13)


@pytest.mark.parametrize("part", PARTS, ids=repr)
def test_edges_add_up_to_the_characteristic_function(part):
    for lowest in np.array([0.01, 0.4, 1, 30]) * EDGE_PHASE:
        t = np.linspace(lowest, 12 * lowest, 50)
        waves = sum(edge.amplitude(t) * np.exp(1j * edge.position * t) for edge in part.edges(lowest))
        assert waves == pytest.approx(part.characteristic(t), abs=1e-13)


def test_pn_factor_runs_from_the_normal_to_the_rectangle():
    assert d.pn_factor(0, 0.95) == pytest.approx(1.959964, abs=1e-6)
    assert d.pn_factor(1e-2, 0.99) == pytest.approx(2.575829, abs=1e-6)
    assert d.pn_factor(1e9, 0.95) == pytest.approx(0.95 * math.sqrt(3))
    assert d.pn_factor(math.inf, 0.5) == pytest.approx(0.5 * math.sqrt(3))
