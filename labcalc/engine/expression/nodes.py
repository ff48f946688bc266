"""The parts of an equation once it has been read."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from labcalc.engine.units.unit import Unit

Span = tuple[int, int]


@dataclass(frozen=True, kw_only=True)
class Written:
    """Where a part stands in its equation's text, so that an answer can rewrite just that part."""

    span: Span = field(default=(0, 0), compare=False, repr=False)
    brackets: Span | None = field(default=None, compare=False, repr=False)  # the span with the brackets around it

    @property
    def outer(self) -> Span:
        return self.brackets or self.span


@dataclass(frozen=True)
class Number(Written):
    text: str
    unit: Unit | None = None


@dataclass(frozen=True)
class Name(Written):
    text: str


@dataclass(frozen=True)
class Call(Written):
    function: str
    arguments: tuple["Node", ...]


@dataclass(frozen=True)
class Power(Written):
    base: "Node"
    exponent: "Node"


@dataclass(frozen=True)
class Product(Written):
    factors: tuple[tuple[str, "Node"], ...]  # each with "*" or "/"


@dataclass(frozen=True)
class Sum(Written):
    terms: tuple[tuple[str, "Node"], ...]  # each with "+" or "-"; a single term is a sign


Node = Number | Name | Call | Power | Product | Sum


class Equation(NamedTuple):
    name: str
    expression: Node


def names_in(node: Node) -> Iterator[str]:
    """The names that an expression uses, from left to right, with repeats."""
    match node:
        case Name(text):
            yield text
        case Power(base, exponent):
            yield from names_in(base)
            yield from names_in(exponent)
        case Call(_, arguments):
            for argument in arguments:
                yield from names_in(argument)
        case Sum(parts) | Product(parts):
            for _, part in parts:
                yield from names_in(part)
