import math

import mpmath
import numpy as np
import pytest
from scipy import optimize, stats

from labcalc.engine import limits
from labcalc.engine.curves import Curve, CurveError, fit_curve
from labcalc.validation import load_cases

CASES = load_cases()
FITS = [name for name, case in sorted(CASES.items()) if any(key.startswith("curves") for key in case.get("expect", ()))]
X = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]


def fitted(name):
    return fit_curve(**{key: value for key, value in CASES[name]["budget"]["curves"][0].items() if key in ARGUMENTS})


ARGUMENTS = {"x", "y", "degree", "origin", "through_zero", "u_x", "u_y"}


@pytest.mark.parametrize("name", [name for name in FITS if name.startswith("strd")])
def test_nist_certified_values_to_nine_digits(name):
    found = fitted(name).to_dict()
    for path, (certified, _) in CASES[name]["expect"].items():
        field, *index = path.split(".")[2:]
        digits = 1e-7 if name == "strd-wampler5" else 1e-9  # its residuals are 10⁷ times its coefficients
        assert (found[field][int(index[0])] if index else found[field]) == pytest.approx(certified, rel=digits)


def test_iso_28037_clause_6_with_unequal_weights():
    fit = fit_curve(X, [3.2, 4.3, 7.6, 8.6, 11.7, 12.8], u_y=[0.5, 0.5, 0.5, 1, 1, 1])
    found = [*fit.coefficients, *fit.u_coefficients, fit.covariance[0, 1], fit.chi2, fit.chi2_limit]
    assert found == pytest.approx([0.885, 2.057, 0.530, 0.178, -0.082, 4.131, 9.488], abs=5e-4)
    assert (fit.dof, fit.s, fit.consistent) == (math.inf, None, True)


def test_iso_28037_clause_10_with_both_covariance_matrices():
    quarters = [[2, 0, 1, 0, 1, 0, 1], [0, 5, 4, 0, 0, 4, 4], [1, 4, 6, 0, 1, 4, 5], [0, 0, 0, 5, 4, 4, 4]]
    quarters += [[1, 0, 1, 4, 6, 4, 5], [0, 4, 4, 4, 4, 9, 8], [1, 4, 5, 4, 5, 8, 10]]
    fit = fit_curve(
        [50.4, 99.0, 149.9, 200.4, 248.5, 299.7, 349.1],
        [52.3, 97.8, 149.7, 200.1, 250.4, 300.9, 349.2],
        covariance_x=np.array(quarters) / 4,
        covariance_y=1 + 4 * np.eye(7),
    )
    found = [*fit.coefficients, *fit.u_coefficients, fit.covariance[0, 1]]
    assert found == pytest.approx([0.3424, 1.0012, 2.0569, 0.0090, -0.0129], abs=5e-5)
    assert fit.chi2 == pytest.approx(1.772, abs=5e-4)


def test_pearsons_points_with_yorks_weights():
    weights_x = np.array([1000, 1000, 500, 800, 200, 80, 60, 20, 1.8, 1])
    weights_y = np.array([1, 1.8, 4, 8, 20, 20, 70, 70, 100, 500])
    x, y = [0, 0.9, 1.8, 2.6, 3.3, 4.4, 5.2, 6.1, 6.5, 7.4], [5.9, 5.4, 4.4, 4.6, 3.5, 3.7, 2.8, 2.8, 2.4, 1.5]
    fit = fit_curve(x, y, u_x=weights_x**-0.5, u_y=weights_y**-0.5)
    assert fit.coefficients == pytest.approx([5.4799102, -0.4805334], abs=1e-7)


@pytest.mark.parametrize("seed", range(12))
def test_uncertain_x_against_a_general_minimiser(seed):
    random = np.random.default_rng(seed)
    n, degree, zero = 9, 1 + seed % 3, seed % 2
    powers = np.arange(zero, degree + 1)
    v_x, v_y = (np.diag(random.uniform(1, 4, n)) * 1e-3 + 1e-3 * (seed > 5) for _ in "xy")
    x = random.multivariate_normal(np.linspace(1, 4, n), v_x)
    y = random.multivariate_normal(np.linspace(1, 4, n)[:, None] ** powers @ random.uniform(0.1, 1, powers.size), v_y)
    white_x, white_y = (np.linalg.inv(np.linalg.cholesky(v)) for v in (v_x, v_y))
    best = optimize.least_squares(
        lambda p: np.r_[white_x @ (x - p[:n]), white_y @ (y - p[:n, None] ** powers @ p[n:])],
        np.r_[x, np.ones(powers.size)],
        jac="cs",
        **dict.fromkeys(("xtol", "ftol", "gtol"), 1e-15),
    )
    stated = {"covariance_x": v_x, "covariance_y": v_y}
    if seed <= 5:
        stated = {"u_x": np.diag(v_x) ** 0.5, "u_y": np.diag(v_y) ** 0.5}
    fit = fit_curve(x, y, degree, through_zero=bool(zero), **stated)
    assert fit.coefficients[zero:] == pytest.approx(best.x[n:], abs=1e-6)
    assert fit.covariance[zero:, zero:] == pytest.approx(np.linalg.inv(best.jac.T @ best.jac)[n:, n:], rel=1e-5)
    assert fit.chi2 == pytest.approx(2 * best.cost, rel=1e-9)


def test_exact_y_is_the_regression_of_x_on_y():
    y = [3.3, 5.6, 7.1, 9.3, 10.7, 12.1]
    assert fit_curve(X, y, u_x=0.1, u_y=0).coefficients[1] == pytest.approx(1 / stats.linregress(y, X).slope)


def test_an_error_common_to_all_points_goes_whole_into_the_curve():
    fit = fit_curve(X, X, covariance_y=0.3**2 + 0.1**2 * np.eye(6))
    assert fit.u(3.5) == pytest.approx(math.sqrt(0.3**2 + 0.1**2 / 6))
    assert fit.u_coefficients[1] == pytest.approx(0.1 / math.sqrt(17.5))


def test_filips_band_and_slope_against_sixty_digits():
    fit = fitted("strd-filip")
    with mpmath.workdps(60):
        design = mpmath.matrix([[mpmath.mpf(x) ** k for k in range(11)] for x in fit.x])
        inverse = (design.T * design) ** -1
        c = inverse * design.T * mpmath.matrix(fit.y.tolist())
        for x in map(mpmath.mpf, (-8.7, -6, -3.2)):
            row = mpmath.matrix([x**k for k in range(11)])
            u = 0.00334801051324544 * float(mpmath.sqrt((row.T * inverse * row)[0]))
            assert fit.value(x) == pytest.approx(float((row.T * c)[0]), rel=1e-12)
            assert fit.derivative(x) == pytest.approx(float(sum(k * c[k] * x ** (k - 1) for k in range(11))), rel=1e-10)
            assert fit.band(x) == pytest.approx(stats.t.ppf(0.975, 71) * u, rel=1e-10)


def test_points_on_the_curve_have_no_scatter():
    x = np.arange(21.0)
    fit = fit_curve(x, sum(x**k for k in range(6)), 5)  # NIST's Wampler1
    assert fit.coefficients == pytest.approx(np.ones(6), rel=1e-8)
    assert (fit.s, fit.u(3)) == (0, 0)


def test_through_zero_at_an_origin_and_at_one_x():
    fit = fit_curve([22, 22, 22], [3.9, 4.0, 4.1], origin=20, through_zero=True)
    assert [*fit.coefficients, *fit.u_coefficients] == pytest.approx([0, 2, 0, 0.05 / math.sqrt(3)])
    assert (fit.value(20), fit.u(20), fit.dof, fit.inverse(6)) == (0, 0, 2, pytest.approx(23))


def test_chi_squared_finds_too_much_scatter_and_has_no_test_without_spare_points():
    assert not fit_curve(X, [1, 2.5, 2.6, 4.5, 4.6, 6], u_y=0.1).consistent
    line = fit_curve([0, 1], [5, 7], u_y=0.1)
    assert (line.consistent, line.chi2_limit, line.u(0)) == (True, None, pytest.approx(0.1))


@pytest.mark.parametrize(
    ("coefficients", "low", "high", "beyond"),
    [
        ((1, 2, 0.1, 0.02), 0, 10, (-30, 50)),
        ((5, -1, -0.2), 0, 10, (-2.4, 100)),
        ((0, 0, 1), 0, 3, (0.001, 9)),
        ((0, 1e-4, 0, 1), -1, 1, (-5, 5)),
        ((0, 0, 0, 1), -1, 2, (-1, 2)),
    ],
)
def test_inverse_undoes_the_curve_on_its_whole_branch(coefficients, low, high, beyond):
    x = np.linspace(low, high, 9)
    fit = fit_curve(x, np.polyval(coefficients[::-1], x), len(coefficients) - 1)
    wanted = np.linspace(*beyond, 2001)
    assert fit.inverse(np.polyval(coefficients[::-1], wanted)) == pytest.approx(wanted, abs=1e-6, rel=1e-9)


def test_inverse_of_drawn_curves_is_the_quadratic_formula_or_nothing():
    fit = fit_curve(X, [10 * x - x * x / 2 for x in X], 2, u_y=0.3)
    series = fit.series[:, None] + fit.factor @ np.random.default_rng(1).normal(size=(3, 20_000))
    c, b, a = fit.basis.to_powers() @ series
    with np.errstate(invalid="ignore"):
        roots = (-b + np.sqrt(b * b - 4 * a * (c - 46))) / (2 * a)
    found = fit.inverse_formula(46.0, *series)
    assert np.isnan(roots).any()
    np.testing.assert_allclose(found, np.where(roots <= 10, roots, np.nan), rtol=1e-10)


def test_a_printed_curve_is_the_fitted_one():
    fit = fit_curve(X, [3.3, 5.6, 7.1, 9.3, 10.7, 12.1], 2, origin=1, through_zero=True)
    curve = Curve.from_coefficients(fit.coefficients, fit.covariance, 1, 6, origin=1, dof=fit.dof)
    row = 3.5 ** np.arange(3)
    assert (curve.value(4.5), curve.u(4.5) ** 2) == pytest.approx((row @ fit.coefficients, row @ fit.covariance @ row))
    assert curve.inverse(row @ fit.coefficients) == pytest.approx(4.5)
    assert (curve.covers(6), curve.covers(6.01)) == (True, False)


@pytest.mark.parametrize(
    ("attempt", "code", "words"),
    [
        (lambda: fit_curve([1, 2], [1, 2]), "too_few_points", "at least 3 to show their scatter"),
        (lambda: fit_curve([], [], u_y=1), "too_few_points", "at least 2, and has 0"),
        (lambda: fit_curve([1, 1, 2, 2], [1, 2, 3, 4], 2), "singular", "3 or more different values"),
        (lambda: fit_curve([0, 0], [1, 2], through_zero=True), "singular", "besides the origin"),
        (lambda: fit_curve([0, 1e-13, 2e-13, 1], [1, 2, 3, 4], 2), "singular", "too close together"),
        (lambda: fit_curve(X, X, covariance_y=np.ones((6, 6))), "singular", "fully correlated"),
        (lambda: fit_curve(X, X[1:]), "points", "6 values of x and 5 of y"),
        (lambda: fit_curve(X, X, 11), "degree", "1 to 10"),
        (lambda: fit_curve(*[range(limits.CURVE_POINTS + 1)] * 2), "points", "at most 5000"),
        (lambda: fit_curve(X, [math.nan] * 6), "numbers", "missing or too large"),
        (lambda: fit_curve(np.multiply(X, 1e-99), [1, 3, 2, 5, 4, 9], 4), "numbers", "other units"),
        (lambda: fit_curve(np.multiply(X, 1e99), [1, 3, 2, 5, 4, 9], 4), "numbers", "other units"),
        (lambda: fit_curve(X, X, u_x=1), "uncertainty", "state that of y too"),
        (lambda: fit_curve(X, X, u_y=[1, 2]), "uncertainty", "6 points and 2 values"),
        (lambda: fit_curve(X, X, u_y=[1, 1, 0, 1, 1, 1]), "uncertainty", "Point 3"),
        (lambda: fit_curve(X, X, u_y=1, covariance_y=np.eye(6)), "uncertainty", "not both"),
        (lambda: fit_curve(X, X, covariance_y=np.tri(6)), "covariance", "row 1, column 2"),
        (lambda: fit_curve(X, X, covariance_y=2 - np.eye(6)), "covariance", "positive semi-definite"),
        (lambda: fit_curve(X, [(x - 2.5) ** 2 for x in X], 2).inverse(9), "no_inverse", "turns at x = 2.5,"),
        (lambda: fit_curve(X, [x * x for x in X], 2).inverse(-1), "no_inverse", "before it reaches -1"),
        (lambda: fit_curve(X, [2] * 6).inverse(2), "no_inverse", "flat"),
    ],
)
def test_refusals(attempt, code, words):
    with pytest.raises(CurveError, match=words) as refusal:
        attempt()
    assert refusal.value.code == code
