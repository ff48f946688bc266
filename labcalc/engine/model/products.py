"""Products and powers."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from labcalc.engine.errors import Problem
from labcalc.engine.expression.nodes import Product
from labcalc.engine.model.context import Context
from labcalc.engine.model.conversion import plain
from labcalc.engine.model.operands import (
    DECIBEL,
    PASCAL,
    BareNumbers,
    Operand,
    Place,
    Term,
    described,
    has_a_zero,
    joined,
    merged_factors,
    merged_numbers,
    merged_terms,
)
from labcalc.engine.model.recorder import ModelFault
from labcalc.engine.units.unit import NO_UNIT, Unit, tidy


def multiply(context: Context, place: Place, factors: Sequence[tuple[int, Operand]]) -> Operand:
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
    multiple = math.prod(
        context.value(x) if power > 0 else 1 / (context.value(x) or 1) for power, x in factors if x.bare
    )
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
    if not has_a_zero(unit):
        return result
    return replace(result, summed=merged_terms([(multiple, alone)]) if alone else _terms(result, named, multiple))


def _terms(result: Operand, factors: Sequence[tuple[int, Operand]], multiple: float) -> tuple[Term, ...]:
    """A temperature that is worked out may be a reading, unless it is a multiple of a difference."""
    if not result.unit.is_temperature:
        own = [x for _, x in factors if x.unit.dimension]
        if [x.unit.dimension for x in own] == [PASCAL.dimension]:  # p*(1 + d) counts from the zero of p
            return merged_terms([(math.copysign(1, multiple), own[0])])
        return () if result.unit.dimension == DECIBEL.dimension else (Term(1, result),)
    differences = [x for power, x in factors if power > 0 and x.has_difference]
    if any(x.unit.is_temperature or result.unit.scale == "K" for x in differences):
        return ()
    if any(x.unit.is_temperature and not x.terms for _, x in factors):
        return ()
    unit = tidy(result.unit)
    return (Term(math.copysign(float(result.unit.factor / unit.factor), multiple), replace(result, unit=unit)),)


def power(context: Context, place: Place, base: Operand, exponent: Operand) -> Operand:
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


def with_power(place: Place, base: Operand, step: int, power: Fraction) -> Operand:
    """The operand for a step that holds a power of `base`."""
    unit: Unit = base.unit**power
    return replace(
        joined(step, unit, place, [base]),
        numbers=merged_numbers([(float(power), base)]),
        multiplied=merged_factors([(float(power), base)]),
        summed=None if unit.is_temperature and unit.scale == "K" else (),
    )
