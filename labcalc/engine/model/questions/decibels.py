"""Levels: two absolute ones in a sum, a plain ratio taken as decibels, and a reference that is changed by hand."""

import math

from labcalc.engine.expression.nodes import Sum
from labcalc.engine.model.compilation import Compilation, listed
from labcalc.engine.model.operands import Operand
from labcalc.engine.model.questions import factors
from labcalc.engine.units.table import REFERENCES
from labcalc.engine.units.unit import NO_UNIT, Unit, reference, same_size

_SLOPES = (10 / math.log(10), 20 / math.log(10))  # decibels for each small relative change in a power or an amplitude


def check_absolute(context: Compilation, x: Operand) -> bool:
    """Whether x adds up more than one absolute level of a kind, as in dBm + dBm. A mean of two does not."""
    kinds: dict[object, list[tuple[float, Operand]]] = {}
    for weight, y in x.terms:
        if y.unit.level_symbol in REFERENCES and not y.bare:
            kinds.setdefault(reference(y.unit).dimension, []).append((weight, y))
    for terms in kinds.values():
        if len(terms) > 1 and abs(total := sum(weight for weight, _ in terms)) > 1.001:
            if context.is_new(tuple(y.step for _, y in terms)):
                _ask_about_sum(context, x, [y for weight, y in terms if weight * total > 0])
            return True
    return False


def _ask_about_sum(context: Compilation, x: Operand, levels: list[Operand]) -> None:
    first, *others = levels
    answers = []
    if corrections := {y.input: "dB" for y in others if y.input is not None}:
        answers.append(
            context.with_units(f"only {context.quoted(first)} is a level, and the rest corrects it", corrections)
        )
    if len(levels) == len(x.terms) and len({(y.unit, y.place.equation) for y in (x, *levels)}) == 1:
        powers = " + ".join(f"10^({context.text(y)}/10)" for y in levels)
        answers.append(
            context.rewrite("their powers add", [(x.place.equation, x.place.node.span, f"10*log10({powers})")])
        )
    asks = f"adds {listed(map(context.quoted, levels))}, but absolute levels such as {first.unit} do not add."
    context.ask("level", x.place.equation, asks, answers)


def check_ratio(context: Compilation, x: Operand, unit: Unit) -> None:
    """A number with no unit passes for decibels if it comes from a logarithm, or if no unit went into it."""
    if x.unit.dimension or not x.has_units:
        return
    is_slope = any(math.isclose(abs(each.value), slope, rel_tol=2e-3) for each in x.numbers for slope in _SLOPES)
    if x.has_logarithm or is_slope:
        if not same_size(x.unit, NO_UNIT) and not is_slope:
            factors.ask(context, x, unit, x.unit.factor)
        return
    ways = (("it is a ratio of powers", "10*log10"), ("it is a ratio of amplitudes", "20*log10"))
    answers = [context.rewrite(meaning, [context.called(function, x)]) for meaning, function in ways]
    if x.unit in x.stated:  # a percentage is a change, not a ratio
        ways = (("it is a change in power", "10"), ("it is a change in amplitude", "20"))
        change = (x.place.equation, x.place.node.outer)
        answers = [context.rewrite(meaning, [(*change, f"{n}*log10(1 + {context.text(x)})")]) for meaning, n in ways]
    answers.append(
        context.rewrite(
            "it is in decibels already", [context.times(x, f"*1[dB{f'/({x.unit})' * bool(x.unit.symbol)}]")]
        )
    )
    context.ask(
        "unit_scale", x.place.equation, f"takes the plain ratio {context.quoted(x)} as a number of {unit}.", answers
    )


def check_offset(context: Compilation, x: Operand, unit: Unit) -> None:
    """The 30 of P − 30, where dBm is converted to dBW as well."""
    for each in x.numbers:
        if isinstance(each.node, Sum) and context.is_new(id(each.node)):
            named = listed(map(context.quoted, each.parts.values()))
            answers = [
                context.rewrite(
                    f"{named} only changes the reference", [factors.without(context, each, list(each.parts))]
                ),
                context.rewrite(
                    "it is a gain or a loss", [factors.with_unit(context, y, "dB") for y in each.parts.values()]
                ),
            ]
            asks = f"has the bare number {named}, and {x.unit} is converted to {unit} automatically."
            context.ask("unit_scale", each.equation, asks, answers)
