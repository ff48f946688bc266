"""Bare factors where units are converted. A spreadsheet needs `*100` and `/1000`, which here would count twice."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache

from labcalc.engine.errors import Answer
from labcalc.engine.expression.nodes import Number, Product
from labcalc.engine.model.compilation import AS_NUMBERS, Change, Compilation, listed
from labcalc.engine.model.operands import BareNumbers, Operand
from labcalc.engine.units.amount import is_angle, is_ratio
from labcalc.engine.units.table import ANGLES, FRACTIONS
from labcalc.engine.units.unit import NO_UNIT, Unit, same_size, tidy

_NEAR_ONE = 1.25  # a factor this close to 1 leads to no other unit


def is_small(number: float) -> bool:
    """A whole number up to 12, or a half or a quarter. Ten is the step between two prefixes, so it is not."""
    return number != 10 and ((number % 1 == 0 and number <= 12) or number in (0.25, 0.5, 0.75, 1.5))


def is_pi(number: float) -> bool:
    """π, or its half, quarter or double, as it is typed to three digits or more."""
    return any(math.isclose(number, math.pi * multiple, rel_tol=6e-4) for multiple in (0.25, 0.5, 1, 2, 4))


@lru_cache(maxsize=1024)
def is_converted(source: Unit, target: Unit) -> bool:
    """Also where a percentage and a prefix make up for each other, as from %·hPa to Pa."""
    if source == target:
        return False
    fractions = Unit(tuple(part for part in (source * target**-1).powers if part[0] in FRACTIONS))
    return not same_size(source, target) or fractions.factor != 1


def ask(context: Compilation, x: Operand, unit: Unit, factor: Decimal) -> bool:
    """About x, which `factor` converts to `unit`. Whether a bare number is in doubt."""
    if not 1 / _NEAR_ONE < float(factor) < _NEAR_ONE:
        for i in context.constants_behind(x):
            _check_constant(context, i, x, unit, float(factor))
    return ask_about(context, x.numbers, x.unit, unit, factor, x)


def _check_constant(context: Compilation, i: int, x: Operand, unit: Unit, factor: float) -> None:
    """A spreadsheet often keeps its conversion in a cell of its own, which becomes an input."""
    name = context.inputs[i].input.name
    answers = [
        Answer(f"{name} only converts units", "give it the value 1", {("inputs", i, "value"): 1}),
        context.with_units(f"{name} is part of the model", {i: "1"}),
        AS_NUMBERS,
    ]
    asks = f"has the constant {name}, and {_name(x.unit)} is converted to {_name(unit)} automatically."
    question = context.question("unit_scale", x.place.equation, asks, answers)
    context.checks.append(lambda values: question if _spells(values(i), factor) else None)


def ask_about(
    context: Compilation, numbers: Sequence[BareNumbers], source: Unit, target: Unit, factor: Decimal, x: Operand
) -> bool:
    doubted = [(each, parts) for each in numbers if (parts := _in_doubt(each, float(factor)))]
    for each, parts in doubted:
        if context.is_new(id(each.node)):
            why = f"{_name(source)} is converted to {_name(target)} automatically"
            answers = [
                _left_out(context, each, parts, x, source * target**-1),
                _with_its_unit(context, each, parts, x, target),
            ]
            _ask(context, each, parts, why, answers)
    return bool(doubted)


def check_unstated(context: Compilation, x: Operand, unit: Unit) -> None:
    """With no unit stated for an output, a factor may be meant to lead to another one than it is labelled with."""
    for each in x.numbers if unit.powers else ():
        parts = _in_doubt(each, 1)
        if parts and not 1 / _NEAR_ONE < abs(each.value) < _NEAR_ONE and context.is_new(id(each.node)):
            why = f"{x.label} states no unit, so it is in {unit}"
            _ask(context, each, parts, why, [_left_out(context, each, parts, x, NO_UNIT)])


def _name(unit: Unit) -> str:
    return str(unit) or "a plain number"


def _in_doubt(numbers: BareNumbers, factor: float) -> list[int]:
    """The positions of the numbers that could be a conversion. Small ones are if they make up this one, as 5/9 does."""
    if not isinstance(numbers.node, Product):
        return []
    if unusual := [i for i, part in numbers.parts.items() if part.unusual]:
        return unusual
    return list(numbers.parts) if factor != 1 and _spells(numbers.value, factor) else []


def _spells(number: float, factor: float) -> bool:
    return any(math.isclose(abs(number), f, rel_tol=0.01) for f in (factor, 1 / (factor or 1)))


def _named(context: Compilation, numbers: BareNumbers, parts: list[int]) -> str:
    return listed(context.quoted(numbers.parts[i]) for i in parts)


def _ask(context: Compilation, numbers: BareNumbers, parts: list[int], why: str, first: list[Answer | None]) -> None:
    named, many = _named(context, numbers, parts), len(parts) > 1
    kept = context.rewrite(f"{named} {'are' if many else 'is'} part of the model", _marked(context, numbers, parts))
    asks = f"has the factor{'s' * many} {named}, and {why}."
    context.ask("unit_scale", numbers.equation, asks, [*first, kept, AS_NUMBERS])


def _left_out(context: Compilation, numbers: BareNumbers, parts: list[int], x: Operand, change: Unit) -> Answer | None:
    """Not offered for 1.8*t + 32, where the 32 would stay behind. `change` is the one unit over the other."""
    if x.unit.is_temperature and any(term.bare for _, term in x.terms):
        return None
    # The π of *pi/180 is part of the conversion. That of 2*pi*n/60 turns turns into radians, which no conversion does.
    removed = parts + [i for i, part in numbers.parts.items() if part.has_pi and change.has(ANGLES - {"rad"})]
    meaning = f"{_named(context, numbers, parts)} only convert{'s' * (len(parts) == 1)} units"
    return context.rewrite(meaning, [without(context, numbers, removed)])


def without(context: Compilation, numbers: BareNumbers, positions: Sequence[int]) -> Change:
    """The product or the sum with some of its parts left out."""
    node, text = numbers.node, context.budget.model[numbers.equation]
    parts = node.factors if isinstance(node, Product) else node.terms
    kept = [(op, text[slice(*part.outer)]) for i, (op, part) in enumerate(parts) if i not in positions]
    if isinstance(node, Product):
        written = "".join(op + part for op, part in kept)
        return numbers.equation, node.span, written[1:] if written[0] == "*" else f"1{written}"
    return numbers.equation, node.span, " ".join(f"{op} {part}" for op, part in kept).removeprefix("+ ")


def _marked(context: Compilation, numbers: BareNumbers, positions: Sequence[int]) -> Iterator[Change]:
    for part in (numbers.parts[i] for i in positions):
        for equation, number in part.unusual:
            yield equation, number.span, f"{number.text}[1]"
        if not part.unusual:
            yield with_unit(context, part, "1")


def with_unit(context: Compilation, number: Operand, unit: Unit | str) -> Change:
    """A bare number, or an expression of bare numbers, with a unit."""
    equation, node = number.place
    if isinstance(node, Number):
        return equation, node.span, f"{node.text}[{unit}]"
    return equation, node.outer, f"(({context.text(number)})*1[{unit}])"


def _with_its_unit(
    context: Compilation, numbers: BareNumbers, parts: list[int], x: Operand, target: Unit
) -> Answer | None:
    """The 360 of 360*f*dt is in degrees, and the 0.009 of 0.009*h is for each percent."""
    assert isinstance(numbers.node, Product)
    number, own = numbers.parts[parts[0]], tidy(x.unit)
    if len(parts) > 1 or numbers.node.factors[parts[0]][0] != "*" or number.has_pi:
        return None
    if not own.powers and (is_ratio(target) or is_angle(target)):
        return context.rewrite(f"{context.quoted(number)} is in {target}", [with_unit(context, number, target)])
    if own.symbol and (is_ratio(own) or is_angle(own)) and not target.powers:
        return context.rewrite(f"{context.quoted(number)} is for each {own}", [with_unit(context, number, f"1/{own}")])
    return None
