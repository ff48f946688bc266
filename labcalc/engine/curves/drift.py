"""A standard's drift: a straight line through the values on its past certificates (JCGM GUM-6 10.6)."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from labcalc.engine.curves.curve import CurveError
from labcalc.engine.curves.fitting import fit_curve
from labcalc.engine.distributions.dof import t_factor, welch_satterthwaite

YEAR = 365.25  # days
HORIZON = 36525  # days after the last certificate within which a limit is looked for
P_FOR_K_2 = math.erf(math.sqrt(2))


class CertifiedValue(NamedTuple):
    day: date
    value: float
    u: float  # U/k, in the value's unit


class Prediction(NamedTuple):
    value: float
    u: float
    dof: float
    k: float
    U: float


class Drift:
    """The line weights each certificate by 1/u². Raises CurveError if there is none.

    Certificates from one laboratory share much of their error, and that part does not average down. `u_common` is its
    standard uncertainty, from 0 to the smallest u. Where it is not known, a prediction takes whichever of those two
    ends gives the larger U, so that its u is never below that of the best certificate.

    Scatter beyond what the rest of each u explains is the standard's own instability. It is estimated from the
    residuals (DerSimonian and Laird, 1986), with n − 2 degrees of freedom, and acts on the predicted day too.
    """

    def __init__(self, certificates: Iterable[CertifiedValue], u_common: float | None = None) -> None:
        self.certificates = sorted(certificates)
        if len({each.day for each in self.certificates}) < 2:
            raise CurveError("too_few_points", "certificates", "A drift needs certificates of at least two dates.")
        if bad := next((each for each in self.certificates if not each.u > 0), None):
            raise CurveError("uncertainty", "certificates", f"The certificate of {bad.day} has no uncertainty.")
        days, values, u = zip(*self.certificates, strict=True)
        if u_common is not None and not 0 <= u_common <= min(u):
            message = "The uncertainty that the certificates share must be from 0 to the smallest of their own."
            raise CurveError("uncertainty", "u_common", message)
        self._last, self._variances = days[-1], np.square(u)
        self._common = (0.0, min(u)) if u_common is None else (u_common,)
        self.line = fit_curve([self._years(day) for day in days], values, u_y=u)  # x is in years since the last one

    @property
    def per_year(self) -> float:
        return float(self.line.coefficients[1])

    @property
    def u_per_year(self) -> float:
        """The slope is a difference of two values, so an error common to all certificates drops out of it."""
        weights = self._weights(1.0) - self._weights(0.0)
        variances = (self._variances - common**2 + self._instability(common) for common in self._common)
        return math.sqrt(max(weights**2 @ each for each in variances))

    def predict(self, day: date, p: float = P_FOR_K_2) -> Prediction:
        years = self._years(day)
        return max((self._predict(years, common, p) for common in self._common), key=lambda found: found.U)

    def leaves(self, lower: float | None, upper: float | None, *, with_U: bool = False) -> date | None:
        """The first day on which the line, or with `with_U` an end of value ± U, is outside these limits.

        It is the last certificate's day if that is so already, and None if it is not within a hundred years.
        """
        bottom, top = -math.inf if lower is None else lower, math.inf if upper is None else upper

        def is_outside(days: int) -> bool:
            U = self.predict(self._last + timedelta(days)).U if with_U else 0.0
            return not bottom + U <= self.line.value(days / YEAR) <= top - U

        horizon = min(HORIZON, (date.max - self._last).days)
        days = 0 if is_outside(0) else bisect_left(range(horizon + 1), True, key=is_outside)
        return self._last + timedelta(days) if days <= horizon else None

    def _years(self, day: date) -> float:
        return (day - self._last).days / YEAR

    def _weights(self, years: float) -> np.ndarray:
        """How much of each certificate's value goes into the line at this time. They add up to 1."""
        return self.line.components(self.line.x) @ self.line.components(years) / self._variances

    def _instability(self, common: float) -> float:
        """The variance that, added at every point, makes the expected χ² the observed one."""
        if not self.line.residual_dof:
            return 0.0
        shares = (1 - self.line.u(self.line.x) ** 2 / self._variances) / self._variances
        return max(((self.line.chi2 or 0.0) - shares @ (self._variances - common**2)) / shares.sum(), 0.0)

    def _predict(self, years: float, common: float, p: float) -> Prediction:
        squares = self._weights(years) ** 2
        certificates = math.sqrt(common**2 + squares @ (self._variances - common**2))
        instability = math.sqrt(self._instability(common) * (1 + squares.sum()))
        dof = welch_satterthwaite([(certificates, math.inf), (instability, self.line.residual_dof)])
        u, k = math.hypot(certificates, instability), t_factor(dof, p)
        return Prediction(self.line.value(years), u, dof, k, k * u)
