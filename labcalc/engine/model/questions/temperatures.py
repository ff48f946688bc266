"""Temperatures where the scale's zero matters. A unit alone cannot say whether 20 °C is a reading or a difference."""

from collections.abc import Sequence
from typing import NamedTuple

from labcalc.engine.errors import Answer, Question
from labcalc.engine.expression.nodes import Call
from labcalc.engine.model.compilation import Compilation, Values, listed
from labcalc.engine.model.operands import KELVIN, Operand, Summand
from labcalc.engine.units.amount import COLDEST
from labcalc.engine.units.table import DIFFERENCES, OFFSETS
from labcalc.engine.units.unit import Unit, parse_unit

SCALES = {"kelvin": "K", "celsius": "°C", "fahrenheit": "°F"}
_FUNCTION = {scale: function for function, scale in SCALES.items()}
_WITH_A_ZERO = ("K", "°R", *OFFSETS)  # nobody states a reading in mK beside °C
# In kelvins. A sum is a corrected reading if one side of it is above the second, and the other below the first.
_CORRECTION, _READING = 2, 10
# An exactly known value in this range that is added to a reading moves its zero, as in 234.5[°C] + t for copper.
_ORIGINS, _ICE_POINT = (200, 273.2), 273
_GAS_CONSTANTS = [parse_unit(text).dimension for text in ("J/K", "J/(kg·K)", "J/(mol·K)")]


class ScaleReading(NamedTuple):
    """The terms on one scale that do not cancel into a difference."""

    sign: int
    is_large: bool  # too large to pass for a correction
    terms: list[Operand]  # the largest first
    others: list[Operand]  # on the same scale, with the other sign


def _terms(x: Operand) -> list[Summand]:
    return [term for term in x.terms if term.operand.unit.symbol in _WITH_A_ZERO] if x.unit.is_temperature else []


def _scale(term: Summand, values: Values) -> str:
    """The 20 of T − 20 is as likely to be in °C as in kelvins."""
    x = term.operand
    return (
        "°C"
        if x.bare and x.unit.symbol == "K" and term.weight < 0 and _READING <= values(x.step) < COLDEST
        else x.unit.scale
    )


def readings(context: Compilation, terms: Sequence[Summand], values: Values) -> dict[str, ScaleReading]:
    """By scale, what a sum could be a reading on."""
    sized = [(abs(values(x.step) * weight) * float(x.unit.factor), Summand(weight, x)) for weight, x in terms]
    sized.sort(key=lambda item: -item[0])
    for size, (weight, x) in sized:
        rest = [term for _, term in sized if term.operand is not x and term.operand.unit.scale != "K"]
        is_exact = context.tape.is_constant(x.step) or (x.input is not None and not context.inputs[x.input].input.u)
        if (
            is_exact
            and weight * values(x.step) > 0
            and _ORIGINS[0] <= size <= _ORIGINS[1]
            and rest
            and rest[0].weight > 0
        ):
            return {"K": ScaleReading(1, True, [x], [])} if size >= _ICE_POINT else {}
    found = {}
    for scale in ("K", *OFFSETS):
        own = [(size, term) for size, term in sized if _scale(term, values) == scale]
        if any(term.weight > 0 for _, term in own) and any(
            term.weight < 0 and term.operand.is_literal for _, term in own
        ):
            continue  # t − 20[°C] is a difference, and so is t − 0[°C]
        own = [(size, term) for size, term in own if scale != "K" or size >= COLDEST]
        if own:
            (largest, first), sign = own[0], 1 if own[0][1].weight > 0 else -1
            opposed = [(size, term.operand) for size, term in own if term.weight * first.weight < 0]
            if not opposed or (largest >= _READING and opposed[0][0] < _CORRECTION):
                alike = [term.operand for _, term in own if term.weight * first.weight > 0]
                found[scale] = ScaleReading(sign, largest >= _CORRECTION, alike, [x for _, x in opposed])
    return found


def _as_difference(context: Compilation, reading: ScaleReading, meaning: str = "") -> Answer:
    terms = [*reading.terms, *reading.others]
    meaning = meaning or f"{context.quoted(terms[0])} is a difference"
    inputs = {
        x.input: DIFFERENCES[x.unit.symbol] for x in terms if x.input is not None and x.unit.symbol in DIFFERENCES
    }
    if terms[0].input in inputs:
        return context.with_units(meaning, inputs)
    return context.rewrite(meaning, [context.called("", terms[0], f" - 0[{terms[0].unit}]")])


def check_sum(context: Compilation, total: Operand) -> None:
    """Readings on two scales in one sum."""
    terms = _terms(total)
    if len({x.unit.scale for _, x in terms}) < 2 and not any(x.bare and x.unit.symbol == "K" for _, x in terms):
        return

    def check(values: Values) -> Question | None:
        found = sorted(readings(context, terms, values).items(), key=lambda item: not item[1].is_large)
        if len(found) < 2:
            return None
        (_, a), (_, b) = found[:2]
        if not (b.is_large or (a.is_large and a.sign != b.sign)):
            return None
        (_, other), (scale, kept) = sorted(found[:2], key=lambda item: ("K", "°F", "°C").index(item[0]))
        names = [context.quoted(reading.terms[0]) for reading in (other, kept)]
        answers = [
            context.rewrite("both are temperatures", [context.called(_FUNCTION[scale], other.terms[0])]),
            *(_as_difference(context, reading) for reading in (other, kept) if not reading.terms[0].bare),
        ]
        asks = f"has {names[0]} in {other.terms[0].unit} beside {names[1]} in {scale}, which has another zero."
        return context.question("temperature_scale", total.place.equation, asks, answers)

    context.checks.append(check)


def check_product(context: Compilation, x: Operand, *, beside_one: bool) -> None:
    """A Celsius value in a divisor, under a root, over a thermodynamic temperature or beside a gas constant.

    Times a coefficient, as in alpha*t, it is right as it is. So is 1 + t/T0.
    """
    factors = [
        (power, y, terms)
        for power, y in x.factors
        if not y.is_literal and (terms := _terms(y)) and any(t.operand.unit.scale != "K" for t in terms)
    ]
    if not factors:
        return
    degrees = dict(x.unit.dimension).get("K", 0)
    per_degree = degrees < 0 and any(
        name in OFFSETS and n < 0 for unit in context.output_units for name, n in unit.powers
    )
    has_constant = any(_is_thermodynamic(y.unit) for _, y in x.factors)
    divisors = [_terms(y) for power, y in x.factors if power < 0 and not beside_one]
    in_kelvins = any(
        len(terms) == 1 and terms[0].operand.is_literal and terms[0].operand.unit == KELVIN for terms in divisors
    )

    def check(values: Values) -> Question | None:
        over_kelvins = any("K" in readings(context, terms, values) for terms in divisors)
        found, matters = [], False
        for power, y, terms in factors:
            scales = readings(context, terms, values)
            reading = next((each for scale, each in scales.items() if scale != "K" and each.sign > 0), None)
            if reading is None or "K" in scales:
                continue
            if power < 0:
                matters = matters or not per_degree
            elif reading.is_large or (y.input is not None and values(y.step)):
                matters = matters or has_constant or over_kelvins or power % 1 != 0 or min(power, degrees) >= 3
                matters = matters or (in_kelvins and reading.is_large)  # as in sqrt(t/1[K])
            else:
                continue
            found.append((y, reading))
        return _zero_matters(context, found) if matters else None

    context.checks.append(check)


def _is_thermodynamic(unit: Unit) -> bool:
    """Whether it is the unit of a gas constant or of the Stefan-Boltzmann constant."""
    radiant = dict(unit.powers).get("K") == -4 and unit.has(("W",))
    return radiant or (unit.has(("K",)) and unit.dimension in _GAS_CONSTANTS)


def _zero_matters(context: Compilation, found: list[tuple[Operand, ScaleReading]]) -> Question:
    first, reading = found[0]
    names, unit = listed(context.quoted(y) for y, _ in found), reading.terms[0].unit
    every = ScaleReading(
        1, True, [x for _, each in found for x in each.terms], [x for _, each in found for x in each.others]
    )
    answers = [
        context.rewrite("it counts from absolute zero", [context.called("kelvin", y) for y, _ in found]),
        context.rewrite(f"it counts from 0 {unit}", [context.called("", y, f" - 0[{unit}]") for y, _ in found]),
        _as_difference(context, every, "it is a difference") if every.terms[0].input is not None else None,
    ]
    asks = f"uses {names}, in {unit}, where the zero of the scale matters."
    return context.question("temperature_scale", first.place.equation, asks, answers)


def _on_another_scale(context: Compilation, x: Operand, scale: str, values: Values) -> tuple[str, ScaleReading] | None:
    terms = _terms(x)
    found = {name: each for name, each in readings(context, terms, values).items() if each.sign > 0}
    if scale in found and found[scale].is_large:
        return None
    if len(terms) == 2 and sum(weight for weight, _ in terms) == 0 and len({y.unit for _, y in terms}) == 1:
        return None  # t1 − t2
    only = terms[0].operand
    is_given = only.input is not None or isinstance(only.place.node, Call)
    if is_given and len(x.terms) == 1 and not x.multiplied and only.unit.scale != scale:  # also the ice point, or 4.2 K
        return only.unit.scale, ScaleReading(1, abs(values(only.step)) >= _READING, [only], [])
    return next((item for item in found.items() if item[0] != scale and item[1].is_large), None)


def check_scale(context: Compilation, x: Operand, source: Unit, use: str) -> None:
    """The argument of a function that takes it for a reading on the scale of `source`."""

    def check(values: Values) -> Question | None:
        if not (found := _on_another_scale(context, x, source.scale, values)):
            return None
        others = [y for _, y in _terms(x) if y.unit.scale == source.scale]
        answers = [
            _as_difference(context, reading)
            for reading in (ScaleReading(1, True, others, []), found[1])
            if reading.terms
        ]
        asks = f"has {context.quoted(x)} in both {source} and {found[0]}, and {use}."
        return context.question("temperature_scale", x.place.equation, asks, answers)

    if any(y.unit.scale != source.scale for _, y in _terms(x)):
        context.checks.append(check)


def is_reading_for(context: Compilation, x: Operand, unit: Unit, role: str) -> bool:
    """Whether x must change its zero for a curve in `unit`. A curve may take differences, so one is asked about."""
    if x.unit.scale == unit.scale or not {x.unit.symbol, unit.symbol} <= set(_WITH_A_ZERO):
        return False
    if sum(weight for weight, _ in x.terms) == 0:
        in_curve = f"*{float(x.unit.factor / unit.factor):.16g}[{unit}]/1[{x.unit}]"
        answers = [
            context.rewrite("it is a temperature", [context.called(_FUNCTION[unit.scale], x)]),
            context.rewrite("it is a difference", [context.times(x, in_curve)]),
        ]
        asks = f"uses {context.quoted(x)}, in {x.unit}, as {role}, which is in {unit} and counts from another zero."
        context.ask("temperature_scale", x.place.equation, asks, answers)
    return True


def check_output(context: Compilation, x: Operand, unit: Unit, position: int) -> None:
    def check(values: Values) -> Question | None:
        if not (found := _on_another_scale(context, x, unit.scale, values)):
            return None
        scale, reading = found
        if unit.symbol not in _WITH_A_ZERO and not reading.is_large:
            return None
        answers = [
            context.rewrite(f"it is a temperature, to be stated in {unit}", [context.called(_FUNCTION[unit.scale], x)]),
            context.with_units(f"it is a temperature in {scale}", {}, {position: scale}),
            _as_difference(context, reading, "it is a difference"),
        ]
        asks = f"gives {x.label} in {scale}, and the output is in {unit}, which counts from another zero."
        return context.question("temperature_scale", x.place.equation, asks, answers)

    if unit.symbol not in DIFFERENCES.values() and _terms(x):
        context.checks.append(check)
