"""The model as a flat list of operations on plain numbers, with every unit factor folded in."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

UNARY = (
    *("neg", "sqrt", "exp", "ln", "log10", "abs"),
    *("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"),
)
BINARY = ("add", "sub", "mul", "div", "pow", "atan2", "min", "max")


class Step(NamedTuple):
    """One value: an input, a constant, or an operation on earlier steps."""

    op: str  # "input", "const", or one of UNARY and BINARY
    args: tuple[int, ...] = ()  # positions of earlier steps; both may be the same one
    number: Decimal = Decimal(0)  # the value of a "const"
    equation: int = 0  # the position in the document's `model` of the equation that it came from


@dataclass(frozen=True)
class Tape:
    """Step i is input i, in its own unit, for each of the budget's inputs; all other steps lead to an output."""

    steps: tuple[Step, ...]
    outputs: tuple[int, ...]  # the step that holds each output, in its unit; it may be an input or a constant
