"""The model as a flat list of operations on plain numbers, with every unit factor folded in."""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

UNARY = (
    *("neg", "sqrt", "exp", "ln", "log10", "abs"),
    *("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"),
)
BINARY = ("add", "sub", "mul", "div", "pow", "atan2", "min", "max")


@dataclass(frozen=True)
class Function:
    """An operation that is written in Python: a reference function, or the inverse of a curve."""

    name: str
    formula: Callable[..., Any] = field(compare=False)  # of `labcalc.engine.calculus`; it checks nothing
    checked: Callable[..., float] = field(compare=False)  # for estimates; raises ValueError with a sentence


class Step(NamedTuple):
    """One value: an input, a constant, or an operation on earlier steps."""

    op: str  # "input", "const", one of UNARY and BINARY, or the name of `function`
    args: tuple[int, ...] = ()  # positions of earlier steps; both may be the same one
    number: Decimal = Decimal(0)  # the value of a "const"
    equation: int = 0  # the position in the document's `model` of the equation that it came from
    function: Function | None = None


@dataclass(frozen=True)
class Tape:
    """Step i is input i, in its own unit, for each of the budget's inputs; all other steps lead to an output."""

    steps: tuple[Step, ...]
    outputs: tuple[int, ...]  # the step that holds each output, in its unit; it may be an input or a constant
