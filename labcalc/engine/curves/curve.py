"""A polynomial with uncertain coefficients: its value, uncertainty, slope and inverse."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from labcalc.engine import limits
from labcalc.engine.calculus.inverse import Inverse
from labcalc.engine.calculus.taylor import Formula, with_slope
from labcalc.engine.curves.basis import ChebyshevBasis
from labcalc.engine.distributions.base import scalar_or_array
from labcalc.engine.distributions.dof import t_factor


class CurveError(ValueError):
    """A refusal, as a sentence. `field` names the argument that is at fault, and is empty for the curve as a whole."""

    def __init__(self, code: str, field: str, message: str) -> None:
        super().__init__(message)
        self.code, self.field = code, field


@dataclass(frozen=True, eq=False)
class Curve:
    """Functions of x or y take a number or an array, and return the same."""

    basis: ChebyshevBasis
    series: np.ndarray  # the coefficients in that basis
    factor: np.ndarray  # times its transpose, their covariance
    dof: float  # of that covariance

    @staticmethod
    def from_coefficients(
        coefficients: ArrayLike,
        covariance: ArrayLike | None,
        low: float,
        high: float,
        *,
        origin: float = 0.0,
        dof: float = math.inf,
    ) -> "Curve":
        """A curve as a certificate prints it: powers of x − origin from 0 up, valid from `low` to `high`."""
        powers = numbers(coefficients, "coefficients")
        check_degree(powers.size - 1, "coefficients")
        if not low < high:
            raise CurveError("range", "high", "The upper end of the curve's range must be above the lower one.")
        matrix = np.zeros((powers.size,) * 2) if covariance is None else covariance
        matrix = covariance_matrix(matrix, powers.size, "covariance")
        u = np.sqrt(np.diag(matrix))
        variances, axes = np.linalg.eigh(_correlation(matrix))
        basis = ChebyshevBasis(low, high, powers.size - 1, origin)
        to_series = np.linalg.inv(basis.to_powers())
        return Curve(basis, to_series @ powers, to_series @ (u[:, None] * axes * np.sqrt(variances.clip(0))), dof)

    def value(self, x: ArrayLike) -> Any:
        return scalar_or_array(np.asarray(self.basis.evaluate(np.asarray(x, dtype=float), *self.series)))

    def derivative(self, x: ArrayLike) -> Any:
        x = np.asarray(x, dtype=float)
        return scalar_or_array(np.zeros_like(x) + with_slope(self.basis.evaluate, x, *self.series)[1])

    def components(self, x: ArrayLike) -> np.ndarray:
        """Uncorrelated parts of u(x), along the last axis. The covariance of two values is the dot product of these."""
        x = np.asarray(x, dtype=float)
        return (self.basis.design(x.ravel()) @ self.factor).reshape(*x.shape, -1)

    def u(self, x: ArrayLike) -> Any:
        """The standard uncertainty of the curve alone. A new reading's scatter is not in it."""
        return scalar_or_array(np.asarray(np.hypot.reduce(self.components(x), axis=-1, initial=0.0)))

    def band(self, x: ArrayLike, p: float = 0.95) -> Any:
        """The expanded uncertainty of the curve at each x."""
        return t_factor(self.dof, p) * self.u(x)

    def covers(self, x: float) -> bool:
        """Whether x is within the range of the points."""
        slack = 1e-9 * self.basis.half_width
        return self.basis.low - slack <= x <= self.basis.high + slack

    def inverse(self, y: ArrayLike) -> Any:
        """x for each y; its sensitivity to y is 1/derivative(x). Raises CurveError if there is none, or no one x."""
        y = np.asarray(y, dtype=float)
        x = np.asarray(self.inverse_formula(y, *self.series))
        if not (found := np.isfinite(x)).all():
            message = f"The curve turns back before it reaches {y[~found].flat[0]:.6g}, so it has no inverse there."
            raise CurveError("no_inverse", "", message)
        return scalar_or_array(x)

    @cached_property
    def inverse_formula(self) -> Formula:
        """x from y and a series like this curve's, such as one that a simulation has drawn."""
        basis = self.basis
        low, high = basis.centre - basis.half_width, basis.centre + basis.half_width
        if np.ptp(values := self.value(np.linspace(low, high, 33))) <= 1e-13 * np.abs(values).max():
            raise CurveError("no_inverse", "", "The curve is flat, so it has no inverse.")
        if basis.degree == 1:
            return self._line_inverse
        step = 1e-4 * basis.half_width
        points = basis.stationary_points(self.series)
        turns = points[np.sign(self.derivative(points - step)) != np.sign(self.derivative(points + step))]
        if (inside := turns[np.abs(turns - basis.centre) < basis.half_width * (1 - 1e-9)]).size:
            at = 0.0 if abs(inside[0]) < 1e-9 * basis.half_width else inside[0]
            message = (
                f"The curve is not monotonic: it turns at x = {at:.6g}, between its points, so its inverse is not "
                "unique. Use a lower degree, or only the points on one side."
            )
            raise CurveError("no_inverse", "", message)
        branch = turns[turns < basis.centre].max(initial=-np.inf), turns[turns > basis.centre].min(initial=np.inf)
        return Inverse(basis.evaluate, low, high, branch)

    def _line_inverse(self, y: Any, *series: Any) -> Any:
        basis = self.basis
        if basis.through_zero:
            return y / series[0] + basis.origin
        return (y - series[0]) / series[1] * basis.half_width + basis.centre

    @cached_property
    def _to_powers(self) -> np.ndarray:
        return self.basis.to_powers()

    @property
    def coefficients(self) -> np.ndarray:
        """Of the powers of x − origin, from 0 up. Through zero, the first and its u are 0."""
        return self._to_powers @ self.series

    @property
    def covariance(self) -> np.ndarray:
        factor = self._to_powers @ self.factor
        return factor @ factor.T

    @property
    def u_coefficients(self) -> np.ndarray:
        return np.sqrt(np.diag(self.covariance))

    @property
    def correlation(self) -> np.ndarray:
        return _correlation(self.covariance).clip(-1, 1)


def _correlation(covariance: np.ndarray) -> np.ndarray:
    u = np.sqrt(np.diag(covariance))
    u = np.where(u > 0, u, 1.0)
    found = covariance / u / u[:, None]
    np.fill_diagonal(found, 1.0)
    return found


def check_degree(degree: int, field: str) -> None:
    if not 1 <= degree <= limits.CURVE_DEGREE:
        raise CurveError("degree", field, f"The degree of a curve must be from 1 to {limits.CURVE_DEGREE}.")


def numbers(values: ArrayLike, field: str) -> np.ndarray:
    try:
        found = np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise CurveError("numbers", field, f"{field} must hold numbers, in rows of equal length.") from None
    if not (np.abs(found) <= limits.LARGEST).all():
        raise CurveError("numbers", field, f"{field} holds a number that is missing or too large.")
    return found


def covariance_matrix(values: ArrayLike, size: int, field: str) -> np.ndarray:
    matrix = numbers(values, field)
    if matrix.shape != (size, size):
        raise CurveError("covariance", field, f"{field} must have {size} rows of {size} numbers.")
    if (np.diag(matrix) < 0).any():
        raise CurveError("covariance", field, f"{field} has a negative variance on its diagonal.")
    correlation = _correlation(matrix)
    if (unequal := np.argwhere(np.abs(correlation - correlation.T) > 1e-9)).size:
        row, column = unequal[0] + 1
        message = f"{field} is not symmetric: row {row}, column {column} differs from row {column}, column {row}."
        raise CurveError("covariance", field, message)
    if np.linalg.eigvalsh(correlation)[0] < -1e-9 or matrix[np.diag(matrix) == 0].any():
        message = f"{field} is not positive semi-definite, so it is no covariance matrix. It may need more digits."
        raise CurveError("covariance", field, message)
    return (matrix + matrix.T) / 2
