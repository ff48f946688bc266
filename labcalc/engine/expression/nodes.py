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


def nodes_in(node: Node) -> Iterator[Node]:
    """The expression and all its parts, from left to right."""
    yield node
    match node:
        case Power(base, exponent):
            yield from nodes_in(base)
            yield from nodes_in(exponent)
        case Call(_, arguments):
            for argument in arguments:
                yield from nodes_in(argument)
        case Sum(parts) | Product(parts):
            for _, part in parts:
                yield from nodes_in(part)


def names_in(node: Node) -> Iterator[str]:
    """The names that an expression uses, from left to right, with repeats."""
    return (part.text for part in nodes_in(node) if isinstance(part, Name))


def calls_in(node: Node) -> Iterator[Call]:
    return (part for part in nodes_in(node) if isinstance(part, Call))
