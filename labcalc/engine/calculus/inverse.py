"""The inverse of a monotonic formula, for one value or for a whole batch of Monte Carlo trials."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from labcalc.engine.calculus.taylor import Formula, Taylor, value_of, with_slope

NEWTON_STEPS = 24
# Of the range. Newton's method doubles the digits at each step, so a step this small leaves only rounding error.
LAST_STEP = 1e-9
KNOTS = 257  # of the table from which the search starts


@dataclass(frozen=True)
class Inverse:
    """x from y = formula(x, *parameters), where the formula is monotonic from `low` to `high`. It is a formula too.

    Without a `branch`, it goes on along the tangent beyond that range, because the trials about an estimate at the
    very end of the range need a value. With one, x is sought anywhere on the branch, and is NaN if it is not there.
    """

    formula: Formula
    low: float
    high: float
    branch: tuple[float, float] | None = None

    @np.errstate(all="ignore")
    def __call__(self, *arguments: Any) -> Any:
        y, *parameters = values = [value_of(each) for each in arguments]
        shape = np.broadcast_shapes(*map(np.shape, values))
        flat = [np.broadcast_to(each, shape).ravel() if np.ndim(each) else each for each in parameters]
        x = self._solve(np.broadcast_to(y, shape).ravel(), flat).reshape(shape)[()]
        series = next((each for each in arguments if isinstance(each, Taylor)), None)
        if series is None:
            return x
        # Each step of Newton's method with a fixed slope makes one more order of the derivatives exact.
        slope, found = with_slope(self.formula, x, *parameters)[1], series * 0.0 + x
        for _ in series.derivatives:
            found = Taylor(x, (found - (self.formula(found, *arguments[1:]) - arguments[0]) / slope).derivatives)
        return found

    def table(self, *parameters: Any) -> tuple[np.ndarray, np.ndarray]:
        """x and y at equal steps over the range."""
        x = np.linspace(self.low, self.high, KNOTS)
        return x, self.formula(x, *parameters)

    def _solve(self, y: np.ndarray, parameters: list[Any]) -> np.ndarray:
        knots, table = self.table(*(np.median(each[:255]) if np.ndim(each) else each for each in parameters))
        sign = 1 if table[-1] > table[0] else -1
        low, high = self.branch or (self.low, self.high)
        x, found, places = np.interp(y, table[::sign], knots[::sign]), np.empty(y.size), np.arange(y.size)
        for step in range(NEWTON_STEPS):
            value, slope = with_slope(self.formula, x, *parameters)
            free = x - (value - y) / slope
            held = np.clip(free, low, high)
            solved = np.abs((free if self.branch else held) - x) <= LAST_STEP * (self.high - self.low)
            solved &= slope * sign > 0
            x, count = held, np.count_nonzero(solved)
            if 2 * count >= y.size or step > 3:  # at first, setting aside a few would cost more than it saves
                found[places] = free
                if count == y.size:
                    return found
                left = np.flatnonzero(~solved)
                x, y, places = x[left], y[left], places[left]
                parameters = [each[left] if np.ndim(each) else each for each in parameters]
        found[places] = self._bisect(y, parameters, sign)
        return found

    def _bisect(self, y: np.ndarray, parameters: list[Any], sign: int) -> np.ndarray:
        """For the few values on which Newton's method fails, as it can where the curve is nearly flat."""
        first, last = self.branch or (self.low, self.high)
        low, high = np.full(y.size, np.nan), np.full(y.size, np.nan)
        for reach in (self.high - self.low) * np.array([1000, 30, 3, 0.3, 0]):  # the narrowest that holds a root wins
            a, b = max(first, self.low - reach), min(last, self.high + reach)
            holds = (sign * (self.formula(a, *parameters) - y) <= 0) & (sign * (self.formula(b, *parameters) - y) >= 0)
            low[holds], high[holds] = a, b
        for _ in range(64):
            middle = (low + high) / 2
            below = sign * (self.formula(middle, *parameters) - y) < 0
            low, high = np.where(below, middle, low), np.where(below, high, middle)
        return (low + high) / 2
