"""Evaluating a procedure's formulas: the engine's expression language, with lists and comparisons."""

import operator
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Protocol

from labcalc.engine.arithmetic import PI, Undefined, add, apply
from labcalc.engine.expression.parser import PI_NAMES, Call, Name, Node, Number, Power, Product, Sum, parse_formula
from labcalc.engine.units.unit import NO_UNIT
from labcalc.procedures.functions import FUNCTIONS, pure, whole
from labcalc.procedures.values import BLANK, Value, described, finest, in_one_unit, paired, truth

_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_NO_CONVERSIONS = frozenset(map(Decimal, (0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 12))) | {PI}
# These decide which of their arguments are worked out. Each has its least and greatest number of them.
SPECIAL = {"if": (2, 3), "choose": (2, 51), "u": (1, 1)}


class Names(Protocol):
    def __getitem__(self, name: str) -> Value: ...

    def uncertainty_of(self, name: str) -> Value: ...

    def warn_of_range(self, message: str) -> None: ...


def evaluate(formula: str, names: Names) -> Value:
    """Raises ValueError with the cause."""
    try:
        return _compiled(formula)(names)
    except Undefined as cause:
        raise ValueError(f"it {cause}") from None


def calls_in(node: Node) -> Iterator[Call]:
    match node:
        case Call(function, arguments):
            yield from () if function in _COMPARISONS else (node,)
            parts: Sequence[Node] = arguments
        case Power(base, exponent):
            parts = (base, exponent)
        case Sum(terms) | Product(terms):
            parts = [part for _, part in terms]
        case _:
            parts = ()
    for part in parts:
        yield from calls_in(part)


Step = Callable[[Names], Value]


@lru_cache(maxsize=2048)
def _compiled(formula: str) -> Step:
    return _step(parse_formula(formula))


def _step(node: Node) -> Step:
    match node:
        case Number(text, unit):
            constant = Value((Decimal(text),), unit or NO_UNIT, bare=unit is None)
            return lambda _: constant
        case Name(text):
            return (lambda _: Value((PI,), bare=True)) if text in PI_NAMES else operator.itemgetter(text)
        case Sum(terms):
            signs, parts = [sign for sign, _ in terms], [_step(term) for _, term in terms]
            return lambda names: _sum(signs, [part(names) for part in parts])
        case Product(factors):
            signs, parts = [sign for sign, _ in factors], [_step(factor) for _, factor in factors]
            return lambda names: _product(signs, [part(names) for part in parts])
        case Power(base, exponent):
            below, above = _step(base), _step(exponent)
            return lambda names: _power(below(names), above(names))
        case Call("u", (Name(text),)):
            return lambda names: names.uncertainty_of(text)
    return _call(node.function, [_step(argument) for argument in node.arguments])


def _call(function: str, parts: list[Step]) -> Step:
    def chosen(names: Names) -> Value:
        if (key := pure(parts[0](names)).one()) is None:
            return BLANK
        if function == "if":
            return parts[1](names) if key else parts[2](names) if parts[2:] else BLANK
        return parts[whole(key, len(parts) - 1, "choose")](names)

    def compared(names: Names) -> Value:
        a, b = in_one_unit([part(names) for part in parts])
        return Value(paired(a, b, lambda x, y: truth(_COMPARISONS[function](add(x, -y), 0))))

    if function in _COMPARISONS:
        return compared
    if function in SPECIAL:
        return chosen
    if FUNCTIONS[function].warns:
        return lambda names: FUNCTIONS[function].of(names.warn_of_range, *[part(names) for part in parts])
    return lambda names: FUNCTIONS[function].of(*[part(names) for part in parts])


def _sum(signs: Sequence[str], terms: Sequence[Value]) -> Value:
    terms = in_one_unit(terms)
    total = terms[0] if signs[0] == "+" else Value(terms[0].map(operator.neg))
    for sign, term in zip(signs[1:], terms[1:], strict=True):
        total = Value(paired(total, term, add if sign == "+" else lambda x, y: add(x, -y)))
    on_scale = sum(1 if sign == "+" else -1 for sign, x in zip(signs, terms, strict=True) if x.on_scale) > 0
    factor = next((x.factor for x in terms if x.factor), "")
    return Value(total.numbers, terms[0].unit, finest(terms), on_scale, all(x.bare for x in terms), factor)


def _product(signs: Sequence[str], factors: Sequence[Value]) -> Value:
    total = factors[0]
    for sign, x in zip(signs[1:], factors[1:], strict=True):
        if sign == "/" and x.on_scale and x.unit.scale != "K":
            raise ValueError(f"it divides by a temperature in {x.unit}, whose zero is arbitrary; write kelvin(t)")
        numbers = paired(total, x, operator.mul if sign == "*" else lambda a, b: apply("div", (a, b)))
        total = Value(numbers, total.unit * (x.unit if sign == "*" else x.unit**-1))
    bare = all(x.bare for x in factors)
    on_scale = total.unit.is_temperature and any(x.on_scale for x in factors)
    return total._replace(on_scale=on_scale, bare=bare, factor=next(filter(None, map(_factor, factors)), ""))


def _factor(x: Value) -> str:
    size = x.numbers[0] if x.bare and not x.factor else None
    return x.factor if size is None or abs(size) in _NO_CONVERSIONS else f"{float(abs(size)):.12g}"


def _power(base: Value, exponent: Value) -> Value:
    power = pure(exponent)
    if not base.unit.dimension:
        base, unit = pure(base), NO_UNIT
    else:
        size = float(power.one() or 0)
        if float(fraction := Fraction(size).limit_denominator(12)) != size:
            raise ValueError(f"it raises a quantity in {described(base.unit)} to a power that is not a simple fraction")
        unit = base.unit**fraction
    numbers = paired(base, power, lambda x, y: apply("pow", (x, y)))
    return Value(numbers, unit, bare=base.bare and exponent.bare, factor=base.factor)
