"""Products and powers."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from labcalc.engine.errors import Problem
from labcalc.engine.expression.nodes import Product
from labcalc.engine.model.compilation import Compilation
from labcalc.engine.model.conversion import plain
from labcalc.engine.model.operands import (
    DECIBEL,
    BareNumbers,
    Location,
    Operand,
    Summand,
    described,
    has_a_zero,
    joined,
    merged_factors,
    merged_numbers,
    merged_terms,
)
from labcalc.engine.model.recorder import ModelFault
from labcalc.engine.units.unit import NO_UNIT, Unit, tidy

# The weight of a level times an input. It keeps the reference, and k*P is not taken for a second level beside P.
_SOME_PART = 1e-4


def multiply(context: Compilation, place: Location, factors: Sequence[tuple[int, Operand]]) -> Operand:
    """Each factor comes with its power, 1 or −1."""
    parts = [x for _, x in factors]
    step, unit = parts[0].step, parts[0].unit
    for power, x in factors[1:]:
        step = context.tape.do("mul" if power > 0 else "div", step, x.step)
        unit = unit * x.unit**power
    result = joined(step, unit, place, parts)
    if result.bare:
        return result
    named = [(power, x) for power, x in factors if not x.bare]
    bare = {i: x for i, x in enumerate(parts) if x.bare}
    multiple = _product(context, [(power, x) for power, x in factors if x.bare])
    numbers = merged_numbers(named)
    if bare and not (result.has_logarithm and abs(multiple) in (10, 20)):  # those two define the decibel
        assert isinstance(place.node, Product)
        numbers += (BareNumbers(place.equation, place.node, bare, multiple),)
    alone = named[0][1] if len(named) == 1 and named[0][0] > 0 else None
    result = replace(
        result,
        has_difference=any(power > 0 and x.has_difference for power, x in named),
        numbers=numbers,
        unitless=alone.unitless if alone else (),
        multiplied=merged_factors(named),
    )
    return replace(result, summed=_terms(context, result, factors)) if has_a_zero(unit) else result


def _product(context: Compilation, numbers: Sequence[tuple[int, Operand]]) -> float:
    return math.prod(context.value(x) if power > 0 else 1 / (context.value(x) or 1) for power, x in numbers)


def _terms(context: Compilation, result: Operand, factors: Sequence[tuple[int, Operand]]) -> tuple[Summand, ...]:
    """The values with a zero that a product is a multiple of. A temperature that is worked out may be one itself."""
    pure = [(power, x) for power, x in factors if not x.unit.powers and context.tape.is_constant(x.step)]
    multiple, others = _product(context, pure), [factor for factor in factors if factor not in pure]
    if len(others) == 1 and others[0][0] > 0:
        return merged_terms([(multiple, others[0][1])])
    if not result.unit.is_temperature:
        own = [x for _, x in others if x.unit.dimension]
        if [x.unit.dimension for x in own] == [result.unit.dimension]:  # p*(1 + d) counts from the zero of p
            return merged_terms([(math.copysign(_SOME_PART if result.unit.level_symbol else 1, multiple), own[0])])
        return () if result.unit.dimension == DECIBEL.dimension else (Summand(1, result),)
    differences = [x for power, x in factors if power > 0 and x.has_difference]
    if any(x.unit.is_temperature or result.unit.scale == "K" for x in differences):
        return ()
    if any(x.unit.is_temperature and not x.terms for _, x in factors):
        return ()
    unit = tidy(result.unit)
    return (Summand(math.copysign(float(result.unit.factor / unit.factor), multiple), replace(result, unit=unit)),)


def power(context: Compilation, place: Location, base: Operand, exponent: Operand) -> Operand:
    tape, raised = context.tape, plain(context, exponent, "an exponent")
    number, constant = tape.values[raised], tape.is_constant(raised)
    exponent = replace(exponent, unusual=(), stated=frozenset())
    if not base.unit.dimension or (base.unit.level_symbol and not constant):
        if constant and number == 2:  # the unit is kept for sqrt(a^2 + b^2) in % or °
            return with_power(place, base, tape.do("pow", base.step, raised), Fraction(2))
        step = tape.do("pow", plain(context, base, "a base"), raised)
        result = joined(step, NO_UNIT, place, [replace(base, stated=frozenset()), exponent])
        return replace(result, numbers=merged_numbers([(float(number), base)])) if constant else result
    fraction = Fraction(number).limit_denominator(100)
    advice = f"divide it first by a reference value, such as 1[{tidy(base.unit)}]"
    if not math.isclose(fraction, number, rel_tol=1e-9) or not tape.is_fixed(raised):
        raise ModelFault(f"raises {described(base)} to a power that is uncertain or not a simple fraction; {advice}")
    if not constant:
        message = f"Equation {place.equation + 1} raises {described(base)} to a power that changes its unit; {advice}."
        fault = Problem(f"model[{place.equation}]", message)
        context.checks.append(lambda values: fault if abs(values(raised) - float(number)) > 0 else None)
    return replace(with_power(place, base, tape.do("pow", base.step, raised), fraction), bare=False)


def with_power(place: Location, base: Operand, step: int, power: Fraction) -> Operand:
    """The operand for a step that holds a power of `base`."""
    unit: Unit = base.unit**power
    return replace(
        joined(step, unit, place, [base]),
        numbers=merged_numbers([(float(power), base)]),
        multiplied=merged_factors([(float(power), base)]),
        summed=None if unit.is_temperature and unit.scale == "K" else (),
    )
