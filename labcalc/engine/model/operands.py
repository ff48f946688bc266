"""What is known of a part of an equation while it is compiled. None of it depends on a name or an estimate."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from labcalc.engine.expression.nodes import Node, Number, Product, Sum
from labcalc.engine.units.unit import Unit, parse_unit, tidy

KELVIN, CELSIUS, RADIAN, DECIBEL, PASCAL = map(parse_unit, ("K", "°C", "rad", "dB", "Pa"))
_MOST = 60  # terms, factors or bare numbers that are remembered, so that a long model stays quick


class Location(NamedTuple):
    equation: int
    node: Node


class BareNumbers(NamedTuple):
    """The numbers without a unit in one product, or in one sum of levels. They could spell out a conversion."""

    equation: int
    node: Product | Sum
    parts: dict[int, "Operand"]  # by position in the node
    value: float  # what they multiply by


class Summand(NamedTuple):
    weight: float
    operand: "Operand"


class Factor(NamedTuple):
    power: float
    operand: "Operand"


@dataclass(frozen=True, eq=False)
class Operand:
    step: int
    unit: Unit
    label: str  # a name in it, for messages
    place: Location
    input: int | None = None  # where it is an input and no more
    bare: bool = False  # made of numbers without a unit alone
    has_pi: bool = False
    has_logarithm: bool = False
    has_units: bool = False  # a unit went into it, if only through a function
    has_difference: bool = False  # it is a difference, or a multiple of one
    stated: frozenset[Unit] = frozenset()  # the written units that its own unit is made of
    unusual: tuple[tuple[int, Number], ...] = ()  # if bare: its numbers beyond small whole ones and π, by equation
    numbers: tuple[BareNumbers, ...] = ()  # the bare factors of it, or of its terms
    unitless: tuple[int, ...] = ()  # where it is a sum of multiples of inputs that state no unit: those inputs
    # A temperature, a pressure or a level as a sum of the values that have a zero. None: it is one such value.
    summed: tuple[Summand, ...] | None = None
    multiplied: tuple[Factor, ...] | None = None  # as a product of powers. None: it is no product.

    @property
    def terms(self) -> tuple[Summand, ...]:
        return (Summand(1, self),) if self.summed is None else self.summed

    @property
    def factors(self) -> tuple[Factor, ...]:
        return (Factor(1, self),) if self.multiplied is None else self.multiplied

    @property
    def is_literal(self) -> bool:
        """Whether it is a number that is written with its unit."""
        return isinstance(self.place.node, Number) and self.place.node.unit is not None


def described(x: Operand) -> str:
    unit = str(tidy(x.unit))
    return f"{x.label} ({f'in {unit}' if unit else 'no unit'})"


def own_unit(unit: Unit, stated: Iterable[Unit]) -> Unit:
    """The unit of an output that states none, spelled as an input has it where one does."""
    same = [each for each in stated if set(each.powers) == set(unit.powers)]
    return tidy(unit) if unit.typed or not same else min(same, key=str)


def has_a_zero(unit: Unit) -> bool:
    """Whether values in it may count from different zeros."""
    return unit.is_temperature or unit.dimension == PASCAL.dimension or unit.level_symbol is not None


def joined(step: int, unit: Unit, place: Location, parts: Sequence[Operand]) -> Operand:
    """The result of an operation, with what it inherits from any of its parts."""
    bare = all(x.bare for x in parts)
    return Operand(
        step,
        unit,
        next((x.label for x in parts if not x.bare), parts[0].label),
        place,
        bare=bare,
        has_pi=any(x.has_pi for x in parts),
        has_logarithm=any(x.has_logarithm for x in parts),
        has_units=any(x.has_units for x in parts),
        stated=frozenset().union(*(x.stated for x in parts)),
        unusual=tuple(number for x in parts for number in x.unusual)[:_MOST] if bare else (),
    )


def merged_terms(parts: Iterable[tuple[float, Operand]]) -> tuple[Summand, ...]:
    found: dict[tuple[int, Unit], Summand] = {}
    for weight, x in parts:
        for term in x.terms:
            key = term.operand.step, term.operand.unit
            before = found.get(key, term._replace(weight=0))
            found[key] = before._replace(weight=before.weight + weight * term.weight)
    return tuple(term for term in found.values() if term.weight)[:_MOST]


def merged_factors(parts: Iterable[tuple[float, Operand]]) -> tuple[Factor, ...]:
    factors = (Factor(power * n, y) for power, x in parts for n, y in x.factors if y.unit.powers or y.is_literal)
    return tuple(factors)[:_MOST]


def merged_numbers(parts: Iterable[tuple[float, Operand]]) -> tuple[BareNumbers, ...]:
    found = {id(each.node): (each, power) for power, x in parts for each in x.numbers}
    return tuple(x._replace(value=_raised(x.value, power)) for x, power in found.values())[:_MOST]


def _raised(value: float, power: float) -> float:
    try:
        return abs(value) ** power
    except ArithmeticError:
        return 0.0


def at(x: Operand, place: Location, label: str) -> Operand:
    """An input or an earlier result, where an equation uses it."""
    return replace(x, place=place, label=label)
