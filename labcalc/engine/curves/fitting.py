"""Least-squares fits of a polynomial: from the scatter (JCGM 100 H.3), or from stated uncertainties (ISO/TS 28037)."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from labcalc.engine import limits
from labcalc.engine.calculus.taylor import with_slope
from labcalc.engine.curves.basis import ChebyshevBasis
from labcalc.engine.curves.curve import Curve, CurveError, check_degree, covariance_matrix, numbers

WORST_CONDITION = 1e10  # the coefficients then still have about six digits
ITERATIONS = 500


@dataclass(frozen=True, eq=False)
class Fit(Curve):
    """A curve with its points. It has `s` if its uncertainty comes from their scatter, and `chi2` if from theirs."""

    x: np.ndarray
    y: np.ndarray
    residuals: np.ndarray  # y − f(x)
    u_points: np.ndarray  # of each y, with that of its x carried over by the slope; s where none was stated
    s: float | None
    chi2: float | None

    @property
    def residual_dof(self) -> int:
        return self.x.size - self.basis.size

    @property
    def chi2_limit(self) -> float | None:
        """What χ² stays below in 95 % of fits. None where there is no test."""
        return float(special.chdtri(self.residual_dof, 0.05)) if self.chi2 is not None and self.residual_dof else None

    @property
    def consistent(self) -> bool:
        """False if χ² says that the points scatter more than their stated uncertainties allow."""
        return self.chi2 is None or self.chi2 <= (self.chi2_limit or math.inf)

    def to_dict(self) -> dict[str, Any]:
        """Strict JSON. A `dof` of None is infinite."""
        scatter = {"s": self.s} if self.chi2 is None else {"chi2": self.chi2, "chi2_limit": self.chi2_limit}
        return {
            "degree": self.basis.degree,
            "origin": self.basis.origin,
            "through_zero": self.basis.through_zero,
            "coefficients": self.coefficients.tolist(),
            "u": self.u_coefficients.tolist(),
            "correlation": self.correlation.tolist(),
            **scatter,
            "dof": self.dof if math.isfinite(self.dof) else None,
            "residual_dof": self.residual_dof,
            "residuals": self.residuals.tolist(),
        }


class _Solution(NamedTuple):
    series: np.ndarray
    factor: np.ndarray
    sum_of_squares: float  # of the weighted residuals


@np.errstate(all="ignore")
def fit_curve(
    x: ArrayLike,
    y: ArrayLike,
    degree: int = 1,
    *,
    origin: float = 0.0,
    through_zero: bool = False,
    u_y: ArrayLike | None = None,
    u_x: ArrayLike | None = None,
    covariance_y: ArrayLike | None = None,
    covariance_x: ArrayLike | None = None,
) -> Fit:
    """A `u_` argument is one standard uncertainty, or one for each point. Raises CurveError.

    With none, the covariance is s²(XᵀX)⁻¹ with n − m degrees of freedom. With them it is not rescaled by χ², and has
    infinitely many. Through zero, the curve is 0 at x = origin.
    """
    x, y = numbers(x, "x"), numbers(y, "y")
    check_degree(degree, "degree")
    if x.ndim != 1 or x.shape != y.shape:
        raise CurveError("points", "y", f"There are {x.size} values of x and {y.size} of y. Each point needs both.")
    if x.size > limits.CURVE_POINTS:
        raise CurveError("points", "x", f"A curve can have at most {limits.CURVE_POINTS} points.")
    v_y, v_x = _variances(u_y, covariance_y, x.size, "y"), _variances(u_x, covariance_x, x.size, "x")
    if v_y is None and v_x is not None:
        raise CurveError("uncertainty", "u_y", "With an uncertainty of x, state that of y too. It may be 0.")
    basis = _basis(x, degree, float(origin), through_zero, from_scatter=v_y is None)
    s = chi2 = None
    if v_y is None:
        series, factor, squares = _least_squares(basis.design(x), y, np.ones(x.size))
        dof: float = x.size - basis.size
        s = math.sqrt(squares / dof)
        s = s if s > 1e-15 * np.abs(y).max() else 0.0  # points that lie on the curve leave only rounding error
        factor, total = s * factor, np.full(x.size, s * s)
    elif v_x is None:
        (series, factor, chi2), total, dof = _least_squares(basis.design(x), y, v_y), v_y, math.inf
    else:
        ((series, factor, chi2), total), dof = _with_uncertain_x(basis, x, y, v_x, v_y), math.inf
    residuals = y - basis.evaluate(x, *series) if s != 0 else np.zeros(x.size)
    u_points = np.sqrt(np.diag(total) if total.ndim == 2 else total)
    fit = Fit(basis, series, factor, dof, x, y, residuals, u_points, s, chi2)
    lost = fit.u_coefficients[-1] < 1e-150 and factor.any()
    if lost or not np.isfinite([*fit.coefficients, *fit.covariance.flat, chi2 or 0]).all():
        raise CurveError("numbers", "x", "The curve's coefficients are too large or too small. Use other units.")
    return fit


def _variances(u: ArrayLike | None, covariance: ArrayLike | None, count: int, axis: str) -> np.ndarray | None:
    """A vector for independent points, and otherwise a matrix."""
    if covariance is not None:
        field = f"covariance_{axis}"
        if u is not None:
            raise CurveError("uncertainty", field, f"State u_{axis} or {field}, not both.")
        if count > limits.CORRELATED_POINTS:
            message = f"A curve with a covariance matrix can have at most {limits.CORRELATED_POINTS} points."
            raise CurveError("points", field, message)
        return covariance_matrix(covariance, count, field) if count else np.empty(0)
    if u is None:
        return None
    field = f"u_{axis}"
    u = numbers(u, field)
    if u.shape not in ((), (count,)):
        message = f"There are {count} points and {u.size} values of {field}. Give one for all, or one for each."
        raise CurveError("uncertainty", field, message)
    if (u < 0).any():
        raise CurveError("uncertainty", field, f"The uncertainty of {axis} cannot be negative.")
    return np.broadcast_to(u * u, count)


def _basis(x: np.ndarray, degree: int, origin: float, through_zero: bool, from_scatter: bool) -> ChebyshevBasis:
    size = degree + 1 - through_zero
    curve = f"A curve of degree {degree}{' through zero' * through_zero}"
    if x.size < size + from_scatter:
        why = " to show their scatter" if from_scatter else ""
        message = f"There are too few points. {curve} needs at least {size + from_scatter}{why}, and has {x.size}."
        raise CurveError("too_few_points", "x", message)
    if (distinct := np.unique(x[x != origin] if through_zero else x).size) < size:
        message = (
            f"The fit is singular. {curve} needs points at {size} or more different values of x"
            f"{' besides the origin' * through_zero}, and has {distinct}."
        )
        raise CurveError("singular", "x", message)
    return ChebyshevBasis(float(x.min()), float(x.max()), degree, origin, through_zero)


def _least_squares(design: np.ndarray, y: np.ndarray, variances: np.ndarray) -> _Solution:
    """By QR decomposition of the whitened system."""
    whitened = _whiten(np.column_stack([design, y]), variances)
    design, y = whitened[:, :-1], whitened[:, -1]
    q, r = np.linalg.qr(design)
    if not np.isfinite(r).all() or not np.linalg.cond(r / np.abs(r).max(axis=0)) < WORST_CONDITION:
        message = "The fit is singular: the points that carry weight lie too close together for this degree."
        raise CurveError("singular", "x", message)
    factor = np.triu(np.linalg.inv(r))
    series = factor @ (q.T @ y)
    series += factor @ (q.T @ (y - design @ series))  # regains the digits that a large constant in y costs
    residuals = y - design @ series
    return _Solution(series, factor * np.sign(np.diag(factor)), float(residuals @ residuals))


def _whiten(rows: np.ndarray, variances: np.ndarray) -> np.ndarray:
    own = np.diag(variances) if variances.ndim == 2 else variances
    if not own.all():
        message = f"Point {np.argmin(own) + 1} has an uncertainty of 0, which would give it all the weight."
        raise CurveError("uncertainty", "covariance_y" if variances.ndim == 2 else "u_y", message)
    u = np.sqrt(own)[:, None]
    if variances.ndim == 1:
        return rows / u
    scales, axes = np.linalg.eigh(variances / u / u.T)
    if not scales[0] > 1e-13 * scales[-1]:
        message = "The fit is singular: the points are fully correlated. Each needs some uncertainty of its own."
        raise CurveError("singular", "covariance_y", message)
    return axes.T @ (rows / u) / np.sqrt(scales)[:, None]


def _with_uncertain_x(
    basis: ChebyshevBasis, x: np.ndarray, y: np.ndarray, v_x: np.ndarray, v_y: np.ndarray
) -> tuple[_Solution, np.ndarray]:
    """Gauss-Newton over the coefficients and the true x (ISO/TS 28037 7 and 10). Also gives the points' variances.

    With the true x eliminated, each step is a weighted fit whose covariance is V_y + D·V_x·D, for the slopes D. Its
    covariance of the coefficients is their block of (JᵀJ)⁻¹, and V_x need have no inverse.
    """
    if full := 2 in (v_x.ndim, v_y.ndim):
        v_x, v_y = (v if v.ndim == 2 else np.diag(v) for v in (v_x, v_y))
    series, true_x = _least_squares(basis.design(x), y, np.ones(x.size)).series, x
    u_x = np.sqrt(np.diag(v_x) if full else v_x)
    for iteration in range(ITERATIONS):
        fitted, slopes = with_slope(basis.evaluate, true_x, *series)
        slopes = np.broadcast_to(slopes, x.shape)
        total = v_y + v_x * (np.outer(slopes, slopes) if full else slopes * slopes)
        design, misfit = basis.design(true_x), y - fitted - slopes * (x - true_x)
        step, factor, chi2 = _least_squares(design, misfit, total)
        left = misfit - design @ step
        shift = x - true_x + (v_x @ (slopes * np.linalg.solve(total, left)) if full else v_x * slopes * left / total)
        settled = np.abs(step) <= 1e-9 * np.linalg.norm(factor, axis=1) + 1e-14 * np.abs(series).max()
        if settled.all() and (np.abs(shift) <= 1e-7 * u_x + 1e-13 * np.abs(x).max()).all():
            return _Solution(series + step, factor, chi2), total
        damping = 1.0 if iteration < 30 else 0.4  # whole steps can swing about the minimum of a strongly bent curve
        series, true_x = series + damping * step, true_x + damping * shift
    message = "The fit does not converge: the uncertainty of x is too large for a curve of this degree."
    raise CurveError("not_converged", "covariance_x" if full else "u_x", message)
