"""Automatic differentiation up to the third order, which the second-order GUM method needs."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

Formula = Callable[..., Any]


class Taylor:
    """A value with its derivatives: the gradient, and up to two more tensors. An array of values takes one slope."""

    __slots__ = ("derivatives", "value")
    __array_ufunc__ = None  # so that NumPy leaves `array * series` to this class

    def __init__(self, value: Any, derivatives: Sequence[Any]) -> None:
        self.value, self.derivatives = value, derivatives

    def __add__(self, other: Any) -> "Taylor":
        if not isinstance(other, Taylor):
            return Taylor(self.value + other, self.derivatives)
        pairs = zip(self.derivatives, other.derivatives, strict=True)
        return Taylor(self.value + other.value, [a + b for a, b in pairs])

    def __sub__(self, other: Any) -> "Taylor":
        if not isinstance(other, Taylor):
            return Taylor(self.value - other, self.derivatives)
        pairs = zip(self.derivatives, other.derivatives, strict=True)
        return Taylor(self.value - other.value, [a - b for a, b in pairs])

    def __mul__(self, other: Any) -> "Taylor":
        if not isinstance(other, Taylor):
            return Taylor(self.value * other, [a * other for a in self.derivatives])
        a, b = self.derivatives, other.derivatives
        found = [self.value * db + other.value * da for da, db in zip(a, b, strict=True)]
        if len(a) > 1:
            found[1] += np.outer(a[0], b[0]) + np.outer(b[0], a[0])
        if len(a) > 2:
            found[2] += _symmetrised(a[1], b[0]) + _symmetrised(b[1], a[0])
        return Taylor(self.value * other.value, found)

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, other: Any) -> "Taylor":
        return self * -1.0 + other

    def __truediv__(self, other: Any) -> "Taylor":
        return self * (1.0 / other)

    def __rtruediv__(self, other: Any) -> "Taylor":
        r = 1.0 / self.value
        return self.through(r, -r * r, lambda: (2 * r**3, -6 * r**4)) * other

    def through(self, value: Any, slope: Any, higher: Callable[[], tuple[Any, Any]]) -> "Taylor":
        """The chain rule, for a function of this series with that value, slope, and second and third derivative."""
        a = self.derivatives
        found = [slope * each for each in a]
        if len(a) > 1:
            (second, third), square = higher(), np.outer(a[0], a[0])
            found[1] += second * square
            if len(a) > 2:
                found[2] += second * _symmetrised(a[1], a[0]) + third * np.multiply.outer(square, a[0])
        return Taylor(value, found)


def _symmetrised(matrix: np.ndarray, vector: np.ndarray) -> np.ndarray:
    product = np.multiply.outer(matrix, vector)
    return product + product.transpose(0, 2, 1) + product.transpose(2, 1, 0)


def value_of(x: Any) -> Any:
    return x.value if isinstance(x, Taylor) else x


def exp(x: Any) -> Any:
    y = np.exp(value_of(x))
    return x.through(y, y, lambda: (y, y)) if isinstance(x, Taylor) else y


def ln(x: Any) -> Any:
    if not isinstance(x, Taylor):
        return np.log(x)
    r = 1.0 / x.value
    return x.through(np.log(x.value), r, lambda: (-r * r, 2 * r**3))


def polynomial(x: Any, coefficients: Sequence[Any]) -> Any:
    """Σ cᵢxⁱ, from i = 0 up."""
    total = coefficients[-1]
    for c in coefficients[-2::-1]:
        total = total * x + c
    return total


def split(x: Any, join: float, below: Callable[[], Any], above: Callable[[], Any]) -> Any:
    """`below()` where x ≤ join and `above()` elsewhere. A side that no x is on is not worked out."""
    lower = np.asarray(value_of(x) <= join)
    if lower.all():
        return below()
    if not lower.any():
        return above()
    a, b = below(), above()
    if not isinstance(a, Taylor):
        return np.where(lower, a, b)
    return Taylor(np.where(lower, a.value, b.value), [np.where(lower, a.derivatives[0], b.derivatives[0])])


def with_slope(formula: Formula, x: Any, *parameters: Any) -> tuple[Any, Any]:
    """The formula and its derivative by the first argument. All may be arrays."""
    y = formula(Taylor(x, [1.0]), *parameters)
    return y.value, y.derivatives[0]


def expand(formula: Formula, arguments: Sequence[float], order: int) -> Taylor:
    """The formula's value, and its partial derivatives by all its arguments up to this order."""
    count = len(arguments)
    higher = [np.zeros((count,) * k) for k in range(2, order + 1)]
    variables = (Taylor(np.float64(x), [unit, *higher]) for x, unit in zip(arguments, np.eye(count), strict=True))
    with np.errstate(all="ignore"):
        return formula(*variables)
