"""The functions of a procedure's formulas. Those that sum up a list pass over its empty and excluded readings."""

from collections.abc import Callable
from decimal import ROUND_HALF_EVEN, Decimal
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from labcalc.engine.arithmetic import ZERO, add, apply
from labcalc.engine.reference import REFERENCE_FUNCTIONS
from labcalc.engine.units.unit import NO_UNIT, parse_unit
from labcalc.procedures.reference import reference_help, reference_value
from labcalc.procedures.values import BLANK, Value, described, in_one_unit, number, paired, pooled, truth

_ANY = 200  # arguments


class FormulaFunction(NamedTuple):
    of: Callable[..., Value]
    least: int  # arguments
    most: int
    help: str
    warns: bool = False  # before its arguments, it takes a function that notes a warning


def pure(x: Value) -> Value:
    if x.unit.dimension and not x.is_blank:
        raise ValueError(f"a pure number is needed, not one in {described(x.unit)}; divide by 1[{described(x.unit)}]")
    return x.to(NO_UNIT)


def whole(position: Decimal, count: int, function: str) -> int:
    if position != position.to_integral_value() or not 1 <= position <= count:
        raise ValueError(f"{function} is asked for number {float(position):g}, but there are {count}")
    return int(position)


def _summary(
    of: Callable[[list[Decimal]], Decimal], *, least: int = 1, exact: bool, level: bool
) -> Callable[..., Value]:
    """`exact`: it ends at the readings' last digit. `level`: of temperatures it gives a temperature."""

    def function(*lists: Value) -> Value:
        x = pooled(lists)
        if not (present := x.present):
            return BLANK if least else Value((ZERO,), bare=True)
        step = x.step if exact or (level and len(present) == 1) else None
        return x._replace(
            numbers=(of(present) if len(present) >= least else None,), step=step, on_scale=level and x.on_scale, text=""
        )

    return function


def _mean(x: list[Decimal]) -> Decimal:
    return sum(x, ZERO) / len(x)


def _s(x: list[Decimal]) -> Decimal:
    mean = _mean(x)
    return (sum((add(each, -mean) ** 2 for each in x), ZERO) / (len(x) - 1)).sqrt()


def _count(*lists: Value) -> Value:
    return number(Decimal(sum(len(x.present) for x in lists)))


def _differences(x: Value) -> Value:
    steps = tuple(None if a is None or b is None else b - a for a, b in pairwise(x.numbers))
    return x._replace(numbers=steps or (None,), on_scale=False)


def _item(x: Value, position: Value) -> Value:
    if (n := pure(position).one()) is None or x.is_blank:
        return BLANK
    return x._replace(numbers=(x.numbers[whole(n, len(x.numbers), "item") - 1],))


def _first(*lists: Value) -> Value:
    found = next((x for x in lists if not x.is_blank), None)
    return found._replace(numbers=(found.present[0],)) if found else BLANK


def _lookup(x: Value, ends: Value, values: Value) -> Value:
    x, ends = in_one_unit([x, ends])
    if (size := x.one()) is None or ends.is_blank or values.is_blank:
        return BLANK
    if len(ends.numbers) != len(values.numbers):
        raise ValueError("the two lists of lookup differ in length")
    holding = [(end, i) for i, end in enumerate(ends.numbers) if end is not None and size <= end]
    if not holding:
        raise ValueError(f"{x.quantity()} is above every range of lookup")
    return values._replace(numbers=(values.numbers[min(holding)[1]],))


def _round(x: Value, step: Value) -> Value:
    step = step.to(x.unit)
    numbers = paired(x, step, lambda a, b: apply("div", (a, b)).to_integral_value(ROUND_HALF_EVEN) * b)
    return x._replace(numbers=numbers, step=step.one())


def _polynomial(x: Value, coefficients: Value) -> Value:
    terms = pure(coefficients).numbers
    if coefficients.is_blank:
        return BLANK
    return Value(
        pure(x).map(lambda at: sum(((c or 0) * apply("pow", (at, Decimal(i))) for i, c in enumerate(terms)), ZERO))
    )


def _root(x: Value) -> Value:
    x = x if x.unit.dimension else pure(x)
    numbers = x.map(lambda each: apply("sqrt", (each,)))
    # √3 and √12 are divisors, and never conversions.
    return Value(numbers, x.unit ** Fraction(1, 2), factor=x.factor)


def _of_number(operation: str) -> FormulaFunction:
    return FormulaFunction(lambda x: Value(pure(x).map(lambda each: apply(operation, (each,)))), 1, 1, "")


def _on_scale(symbol: str) -> Callable[[Value], Value]:
    return lambda t: t._replace(on_scale=True).on(parse_unit(symbol))


def _logical(test: Callable[[list[Decimal]], bool]) -> Callable[..., Value]:
    return lambda *conditions: Value((truth(test(x)) if (x := pooled(conditions).present) else None,))


FUNCTIONS: dict[str, FormulaFunction] = {
    "mean": FormulaFunction(_summary(_mean, exact=False, level=True), 1, _ANY, "The mean"),
    "s": FormulaFunction(
        _summary(_s, least=2, exact=False, level=False), 1, _ANY, "The standard deviation of one reading"
    ),
    "min": FormulaFunction(_summary(min, exact=True, level=True), 1, _ANY, "The least"),
    "max": FormulaFunction(_summary(max, exact=True, level=True), 1, _ANY, "The greatest"),
    "spread": FormulaFunction(
        _summary(lambda x: max(x) - min(x), exact=True, level=False), 1, _ANY, "The greatest less the least"
    ),
    "sum": FormulaFunction(
        _summary(lambda x: sum(x, ZERO), least=0, exact=True, level=True), 1, _ANY, "The sum; 0 of nothing"
    ),
    "rss": FormulaFunction(
        _summary(lambda x: sum((a * a for a in x), ZERO).sqrt(), least=0, exact=False, level=False),
        1,
        _ANY,
        "The root of the sum of squares; 0 of nothing",
    ),
    "list": FormulaFunction(lambda *lists: pooled(lists), 1, _ANY, "list(a, b, …): all their numbers as one series"),
    "count": FormulaFunction(_count, 1, _ANY, "How many numbers there are"),
    "differences": FormulaFunction(_differences, 1, 1, "Each number less the one before it"),
    "item": FormulaFunction(_item, 2, 2, "item(list, n): the nth number, from 1"),
    "first": FormulaFunction(_first, 1, _ANY, "The first number that is not empty"),
    "lookup": FormulaFunction(
        _lookup, 3, 3, "lookup(x, ends, values): the value of the lowest range whose end is x or more"
    ),
    "round": FormulaFunction(_round, 2, 2, "round(x, step): the nearest multiple of the step"),
    "polynomial": FormulaFunction(_polynomial, 2, 2, "polynomial(x, coefficients), from the power 0 up"),
    "and": FormulaFunction(_logical(all), 1, _ANY, "Whether all of the conditions hold"),
    "or": FormulaFunction(_logical(any), 1, _ANY, "Whether one of the conditions holds"),
    "abs": FormulaFunction(lambda x: x._replace(numbers=x.map(abs)), 1, 1, "The size, without the sign"),
    "sqrt": FormulaFunction(_root, 1, 1, "The square root"),
    "kelvin": FormulaFunction(_on_scale("K"), 1, 1, "A temperature in kelvins"),
    "celsius": FormulaFunction(_on_scale("°C"), 1, 1, "A temperature in °C"),
    **{name: _of_number(name) for name in ("exp", "ln", "log10", "sin", "cos", "tan", "asin", "acos", "atan")},
    **{
        name: FormulaFunction(
            partial(reference_value, x), len(x.parameters), len(x.parameters), reference_help(x), warns=True
        )
        for name, x in REFERENCE_FUNCTIONS.items()
    },
}
