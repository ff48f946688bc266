"""The model's operations in 60-digit decimal arithmetic, with their partial derivatives.

Estimates are typed in decimal, so 10000000.0001 − 10000000 is exactly 0.0001 here, and cos(90°) is exactly 0.
Callers work inside `localcontext(CONTEXT)`.
"""

from collections.abc import Callable, Sequence
from decimal import Context, Decimal, DivisionByZero, InvalidOperation, Overflow
from functools import cache
from typing import Any

CONTEXT = Context(prec=60, Emax=999, Emin=-999, traps=[DivisionByZero, InvalidOperation, Overflow])
PI = Decimal("3.14159265358979323846264338327950288419716939937510582097494")
ZERO, ONE, NAN = Decimal(0), Decimal(1), Decimal("NaN")
_NOISE = Decimal("1e-50")


class Undefined(ArithmeticError):
    """An operation has no value. The argument finishes the sentence "the equation …"."""


def exact(number: float) -> Decimal:
    """The decimal number that was typed, rather than the binary fraction nearest to it."""
    return Decimal(repr(float(number)))


def add(a: Decimal, b: Decimal) -> Decimal:
    """A sum in which terms that agree to 50 digits cancel to exactly 0."""
    total = a + b
    return ZERO if total.is_finite() and abs(total) < abs(a) * _NOISE else total


@cache
def _mpmath() -> Any:
    import mpmath  # few models need it, and start-up should stay quick

    context = mpmath.MPContext()
    context.dps = CONTEXT.prec + 5
    return context


def _transcendental(name: str, *args: Decimal) -> Decimal:
    mp = _mpmath()
    return +Decimal(str(getattr(mp, name)(*(mp.mpf(str(x)) for x in args))))


def _circular(name: str, x: Decimal) -> Decimal:
    if abs(x) > 10**20:
        raise Undefined("takes a trigonometric function of an enormous angle")
    y = _transcendental(name, x)
    return ZERO if abs(y) < abs(x) * _NOISE else y


def _fault(op: str, x: Decimal, y: Decimal) -> str | None:
    if (op == "div" and not y) or (op == "pow" and not x and y < 0):
        return "divides by zero"
    if op == "pow" and x < 0 and y != y.to_integral_value():
        return "raises a negative number to a fractional power"
    if op == "sqrt" and x < 0:
        return "takes the square root (sqrt) of a negative number"
    if op in ("ln", "log10") and x <= 0:
        return f"takes the logarithm ({op}) of {'a negative number' if x else 'zero'}"
    if op in ("asin", "acos") and abs(x) > 1:
        return f"takes {op} of a number outside −1 to 1"
    if op == "tan" and not _circular("cos", x):
        return "takes tan of a right angle"
    if op in ("sinh", "cosh") and abs(x) > 2000:
        return "gives too large a number"
    return None


_VALUES: dict[str, Callable[..., Decimal]] = {
    "add": add,
    "sub": lambda x, y: add(x, -y),
    "mul": lambda x, y: x * y,
    "div": lambda x, y: x / y,
    "pow": lambda x, y: x**y if y else ONE,
    "neg": lambda x: -x,
    "abs": abs,
    "min": min,
    "max": max,
    "sqrt": Decimal.sqrt,
    "exp": Decimal.exp,
    "ln": Decimal.ln,
    "log10": Decimal.log10,
    "sin": lambda x: _circular("sin", x),
    "cos": lambda x: _circular("cos", x),
    "tan": lambda x: _circular("sin", x) / _circular("cos", x),
}


def apply(op: str, args: Sequence[Decimal]) -> Decimal:
    if fault := _fault(op, args[0], args[-1]):
        raise Undefined(fault)
    try:
        value = _VALUES[op](*args) if op in _VALUES else _transcendental(op, *args)
    except Overflow:
        raise Undefined("gives too large a number") from None
    if value and value.adjusted() > 300:
        raise Undefined("gives too large a number")
    return value


def partial(op: str, args: Sequence[Decimal], value: Decimal, i: int, j: int = 0) -> Decimal:
    """The derivative taken i times by the first argument and j times by the second, to third order; NaN if none."""
    try:
        if len(args) == 1:
            return _unary(op, args[0], value)[i - 1]
        return _binary(op, args[0], args[1], value, i, j)
    except ArithmeticError:
        return NAN


def _unary(op: str, x: Decimal, y: Decimal) -> tuple[Decimal, Decimal, Decimal]:
    match op:
        case "neg":
            return -ONE, ZERO, ZERO
        case "abs":
            return x / y, ZERO, ZERO
        case "sqrt":
            return 1 / (2 * y), -1 / (4 * x * y), 3 / (8 * x * x * y)
        case "exp":
            return y, y, y
        case "ln" | "log10":
            d = 1 / x if op == "ln" else 1 / (x * Decimal(10).ln())
            return d, -d / x, 2 * d / (x * x)
        case "sin" | "cos":
            d = _circular("cos", x) if op == "sin" else -_circular("sin", x)
            return d, -y, -d
        case "sinh" | "cosh":
            d = _transcendental("cosh" if op == "sinh" else "sinh", x)
            return d, y, d
        case "tan" | "tanh":
            s = 1 if op == "tan" else -1
            d = 1 + s * y * y
            return d, 2 * s * y * d, 2 * s * d * (1 + 3 * s * y * y)
        case "asin" | "acos":
            q = add(ONE, -x * x)
            d = (1 if op == "asin" else -1) / q.sqrt()
            return d, d * x / q, d * (1 + 2 * x * x) / (q * q)
    d = 1 / (1 + x * x)  # atan
    return d, -2 * x * d * d, (6 * x * x - 2) * d**3


def _binary(op: str, x: Decimal, y: Decimal, value: Decimal, i: int, j: int) -> Decimal:
    match op:
        case "add" | "sub":
            return ZERO if i + j > 1 else -ONE if j and op == "sub" else ONE
        case "mul":
            return {(1, 0): y, (0, 1): x, (1, 1): ONE}.get((i, j), ZERO)
        case "div":
            return ZERO if i > 1 else (1, -1, 2, -6)[j] * (ONE if i else x) / y ** (j + 1)
        case "min" | "max":
            return NAN if x == y else ONE if i + j == 1 and value == (x if i else y) else ZERO
        case "pow":
            return _power(x, y, value, i, j)
    # atan2(x, y) is the imaginary part of ln(y + ix).
    real, imaginary, square = Decimal((1, -1, 2)[i + j - 1]), ZERO, x * x + y * y
    for _ in range(i + j):
        real, imaginary = (real * y + imaginary * x) / square, (imaginary * y - real * x) / square
    return (imaginary, real, -imaginary, -real)[i]


def _power(x: Decimal, y: Decimal, value: Decimal, i: int, j: int) -> Decimal:
    falling = (ONE, y, y * (y - 1), y * (y - 1) * (y - 2))[i]
    if not j:
        if not falling or y == i:
            return falling
        if not x:
            return ZERO if y > i else NAN
        return falling * value / x**i
    if not x:
        return ZERO if y > i else NAN
    log = x.ln()
    if not i:
        return value * log ** (j - 1) * log if log else ZERO
    mixed = {(1, 1): 1 + y * log, (1, 2): log * (2 + y * log), (2, 1): 2 * y - 1 + falling * log}
    return mixed[i, j] * value / x**i
