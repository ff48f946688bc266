"""A budget's calibration curves, fitted to their points."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from labcalc.engine.curves import CurveError, Fit, fit_curve
from labcalc.engine.errors import BudgetWarning
from labcalc.engine.schema import document
from labcalc.engine.schema.checking import refuse
from labcalc.engine.units.unit import Unit, parse_unit

_BAND_POINTS = 81


@dataclass(frozen=True, eq=False)
class BudgetCurve:
    stated: document.Curve
    position: int  # in the document's `curves`
    fit: Fit

    @property
    def name(self) -> str:
        return self.stated.name

    @property
    def path(self) -> str:
        return f"curves[{self.position}]"

    def unit(self, axis: str) -> Unit:
        return parse_unit(getattr(self.stated, f"{axis}_unit"))

    @property
    def scatter(self) -> float | None:
        """The standard deviation of one reading of y. None where the points have no one figure for it."""
        u_y = self.stated.u_y
        stated = set(u_y) if isinstance(u_y, tuple) else {u_y}
        return self.fit.s if self.fit.s is not None else stated.pop() if len(stated) == 1 else None

    def warnings(self) -> Iterator[BudgetWarning]:
        if not (fit := self.fit).consistent:
            message = (
                f"The points of curve {self.name} scatter more than their stated uncertainties explain: χ² is "
                f"{fit.chi2:.4g}, and its limit at 95 % is {fit.chi2_limit:.4g}. The curve's uncertainty may be too "
                "small. Check the points, their uncertainties and the degree."
            )
            yield BudgetWarning("chi_squared", self.path, message)

    def to_dict(self, p: float) -> dict[str, Any]:
        """With the band that covers the curve alone, point by point, with probability p."""
        fit = self.fit
        x = np.linspace(fit.basis.low, fit.basis.high, _BAND_POINTS)
        return fit.to_dict() | {
            "path": self.path,
            "x_unit": str(self.unit("x")),
            "y_unit": str(self.unit("y")),
            "u_points": fit.u_points.tolist(),
            "band": {"p": p, "x": x.tolist(), "y": fit.value(x).tolist(), "U": fit.band(x, p).tolist()},
        }


def fit_stated(stated: document.Curve, position: int) -> BudgetCurve:
    """Raises BudgetError."""
    options = {name: getattr(stated, name) for name in ("u_x", "u_y", "covariance_x", "covariance_y")}
    try:
        fit = fit_curve(
            stated.x, stated.y, stated.degree, origin=stated.origin, through_zero=stated.through_zero, **options
        )
    except CurveError as error:
        raise refuse(f"curves[{position}].{error.field}", f"Curve {stated.name}: {error}") from None
    return BudgetCurve(stated, position, fit)
