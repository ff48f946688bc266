import math

import mpmath
import numpy as np
import pytest
from scipy import integrate, special, stats

from labcalc.engine.distributions import (
    Arcsine,
    CurvilinearTrapezoid,
    Normal,
    Rectangular,
    Student,
    Trapezoidal,
    Triangular,
    TwoPoint,
)
from labcalc.engine.distributions.convolved import Convolved, Inexact
from tests.numerics.references import lattice_tail, pair_tail, rectangles_tail, solve, tail

pytestmark = pytest.mark.slow

PROBABILITIES = (0.5, 0.6827, 0.95, 0.99, 0.9973, 0.9999)
SECOND_TERMS = [
    Normal(1),
    *(Student(1, dof) for dof in (1, 1.5, 2, 1e6)),
    Rectangular(1),
    Arcsine(1),
    CurvilinearTrapezoid(0.6, 0.4),
]


def assert_exact(terms, tail_of, probabilities=PROBABILITIES, within=1e-6):
    total = Convolved(terms)
    for p in probabilities:
        U = total.half_interval(p)
        assert tail_of(U * (1 - within)) > (1 - p) / 2 > tail_of(U * (1 + within)), (terms, p, U)


@pytest.mark.parametrize("p", [0.01, *PROBABILITIES, 0.999999])
def test_closed_forms(p):
    def U(*terms):
        return pytest.approx(Convolved(terms).half_interval(p), rel=1e-7)

    assert U(Rectangular(2), Normal(0)) == 2 * p
    assert U(Arcsine(2)) == 2 * math.sin(math.pi * p / 2)
    assert U(Rectangular(1), Rectangular(1)) == 2 * (1 - math.sqrt(1 - p))
    assert U(Normal(3), Student(4, 1e11)) == 5 * stats.norm.ppf((1 + p) / 2)
    assert U(Student(1, 1), Student(2, 1), Student(1e-6, 1)) == 3.000001 * math.tan(math.pi * p / 2)
    assert U(Rectangular(1), TwoPoint(1), TwoPoint(2)) == 4 * p  # the four copies tile ±4
    assert U() == 0


@pytest.mark.parametrize("first", [Rectangular(1), Arcsine(1), TwoPoint(1)], ids=repr)
@pytest.mark.parametrize("second", SECOND_TERMS, ids=repr)
def test_pairs_whose_sizes_differ_by_up_to_a_million(first, second):
    for ratio in (1e-6, 1e-4, 1e-2, 1, 1e3, 1e6):
        scaled = second.scaled(ratio)
        assert_exact([first, scaled], lambda x, scaled=scaled: pair_tail(first, scaled, x), (0.5, 0.95, 0.9973, 0.9999))


@pytest.mark.parametrize("p", [0.5, 0.95, 0.9973])
def test_an_end_that_falls_on_the_peak_of_two_arcsines(p):
    """Two arcsines have an infinite density at the difference of their half-widths."""
    sizes = np.geomspace(1e-6, 1, 7)
    tails = [pair_tail(Arcsine(1), Arcsine(size), 1 - size) for size in sizes]
    size = float(np.exp(np.interp(np.log((1 - p) / 2), np.log(tails), np.log(sizes))))
    at_peak = 1 - 2 * pair_tail(Arcsine(1), Arcsine(size), 1 - size)
    assert Convolved([Arcsine(1), Arcsine(size)]).half_interval(at_peak) == pytest.approx(1 - size, rel=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_random_rectangles_against_their_closed_form(seed):
    random = np.random.default_rng(seed)
    half_widths = 10 ** random.uniform(-6 if seed % 2 else -1, 0, random.integers(3, 8))
    terms = [Rectangular(a) for a in half_widths]
    assert_exact(terms, lambda x: rectangles_tail(half_widths, x), (*PROBABILITIES, 0.999999))


def random_term(random, size):
    shape = random.uniform(0, 1)
    kinds = [Rectangular, Triangular, Arcsine, TwoPoint, Normal]
    kinds += [lambda a: Trapezoidal(a, shape), lambda a: CurvilinearTrapezoid(a, shape * a)]
    return kinds[random.integers(len(kinds))](size)


@pytest.mark.parametrize("seed", range(20))
def test_random_budgets_against_a_lattice(seed):
    random = np.random.default_rng(seed)
    terms = [random_term(random, size) for size in 10 ** random.uniform(-3, 0, random.integers(2, 9))]
    size = max(term.u for term in terms) * 10 ** random.uniform(-1.5, 0.5)
    last = Student(size, random.choice([1, 1.3, 2, 3, 4.5, 9, 60])) if seed % 4 else Rectangular(size)
    assert_exact([*terms, last], lattice_tail(terms, last, 2**14), (0.6, 0.95, 0.9973), within=5e-6)


def test_five_hundred_mixed_terms():
    random = np.random.default_rng(1)
    terms = [random_term(random, size) for size in 10 ** random.uniform(-6, 0, 499)]
    last = Student(1, 2.5)
    assert_exact([*terms, last], lattice_tail(terms, last), (0.5, 0.95, 0.9973), within=5e-6)


def test_five_hundred_cauchy_terms():
    sizes = np.geomspace(1e-6, 1, 500)
    assert_exact([Student(size, 1) for size in sizes], stats.cauchy(scale=sizes.sum()).sf)


@pytest.mark.parametrize("dofs", [(1, 2), (2, 2), (1.5, 3.3), (0.5, 4), (4, 100)])
def test_two_student_terms(dofs):
    first, second = stats.t(dofs[0]), stats.t(dofs[1], scale=0.7)

    def tail_of(x):
        limits = np.array([-np.inf, -x, 0, x / 2, x, 2 * x, np.inf])
        pieces = integrate.tanhsinh(lambda y: second.pdf(y) * first.sf(x - y), limits[:-1], limits[1:], rtol=1e-11)
        return pieces.integral.sum()

    assert_exact([Student(1, dofs[0]), Student(0.7, dofs[1])], tail_of, (0.5, 0.95, 0.9973))


def test_a_lattice_of_two_point_terms_is_not_mistaken_for_a_bell():
    counts = np.arange(61)
    weights = stats.binom.pmf(counts, 60, 0.5)
    terms = [*[TwoPoint(1)] * 60, Normal(1e-3)]
    assert_exact(terms, lambda x: weights @ special.ndtr((2 * counts - 60 - x) / 1e-3), (0.5, 0.95, 0.9973))


def test_two_point_terms_alone():
    total = Convolved([TwoPoint(0.1), TwoPoint(0.2), TwoPoint(0.3)])
    assert [total.half_interval(p) for p in (0.2, 0.5, 0.75, 0.95)] == pytest.approx([0, 0.2, 0.4, 0.6])
    assert total.cdf([-0.7, -0.6, 0, 0.59, 0.6]).tolist() == [0, 1 / 8, 5 / 8, 7 / 8, 1]


def test_an_end_in_a_gap_is_refused():
    with pytest.raises(Inexact, match="almost no probability"):
        Convolved([TwoPoint(1), TwoPoint(0.3), Normal(0.001)]).half_interval(0.5)


def test_a_probability_past_the_reach_of_the_arithmetic_is_refused():
    with pytest.raises(Inexact):
        Convolved([Student(1, 3), Rectangular(1)]).half_interval(1 - 1e-13)


def test_too_many_steps_are_refused():
    with pytest.raises(Inexact, match="too many separate steps"):
        Convolved([TwoPoint(math.sqrt(k)) for k in range(2, 60)]).half_interval(0.95)


@pytest.mark.parametrize("scale", [1e-100, 1e100])
def test_the_unit_and_the_order_do_not_matter(scale):
    terms = [Student(0.3, 4), Triangular(1), Normal(0.05), Arcsine(0.24)]
    U = Convolved(term.scaled(scale) for term in reversed(terms)).half_interval(0.95)
    assert U / scale == pytest.approx(Convolved(terms).half_interval(0.95), rel=1e-12)


def test_cdf_and_density_near_and_far():
    total = Convolved([Rectangular(2), Student(0.01, 1)])
    x = np.array([-1e7, -300, -2.01, -2, -1, 0, 1.99, 5, 1e3])

    def primitive(y):
        return y * mpmath.atan(y / 0.01) - 0.005 * mpmath.log(y * y + 0.01**2)

    with mpmath.workdps(40):
        cdf = [float(0.5 + (primitive(y + 2) - primitive(y - 2)) / (4 * mpmath.pi)) for y in map(mpmath.mpf, x)]
    density = (np.arctan((x + 2) / 0.01) - np.arctan((x - 2) / 0.01)) / (4 * math.pi)
    assert total.cdf(x) == pytest.approx(cdf, abs=1e-10)
    assert total.pdf(x) == pytest.approx(density, abs=1e-8)
    assert (total.cdf(-math.inf), total.cdf(math.inf)) == pytest.approx((0, 1), abs=1e-10)


def test_the_curve_for_charts_follows_the_exact_one():
    terms = [Rectangular(1), Rectangular(0.5), Arcsine(0.3)]
    x = np.linspace(-2.5, 2.5, 41)
    density, cdf = Convolved(terms).curve(x)
    exact = lattice_tail(terms[1:], terms[0], 2**12)
    assert cdf == pytest.approx([1 - exact(each) for each in x], abs=2e-4)
    assert density == pytest.approx([(exact(each - 1e-3) - exact(each + 1e-3)) / 2e-3 for each in x], abs=2e-3)


def test_the_references_agree_with_each_other():
    terms = [Rectangular(1), Rectangular(0.4)]
    U = solve(lambda x: float(tail(Trapezoidal(1.4, 0.6 / 1.4), x)), 0.95, 1.117)
    tails = rectangles_tail([1, 0.4], U), pair_tail(*terms, U), lattice_tail(terms[1:], terms[0])(U)
    assert tails == pytest.approx([0.025] * 3, rel=1e-7)
