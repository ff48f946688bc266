"""Gauge pressures, which count from the atmosphere's, where that zero matters."""

from collections.abc import Sequence

from labcalc.engine.errors import Answer, Question
from labcalc.engine.model.compilation import Compilation, Values, listed
from labcalc.engine.model.operands import PASCAL, Operand, Summand
from labcalc.engine.units.table import ABSOLUTE, GAUGE
from labcalc.engine.units.unit import Unit, split_prefix

_ATMOSPHERE = "101325[Pa]"
_THINNEST_AIR = 5e4  # pascals: a term this large, in a unit that names no zero, may be the barometer's reading


def _terms(x: Operand) -> Sequence[Summand]:
    """None unless one of them names its zero."""
    named = x.unit.dimension == PASCAL.dimension and any(y.unit.has((*GAUGE, *ABSOLUTE)) for _, y in x.terms)
    return x.terms if named else ()


def _zero(terms: Sequence[Summand], values: Values) -> str | None:
    """ "gauge", "absolute" or "mixed"; None for a difference, and where it cannot be told."""
    named = [(weight, x.unit) for weight, x in terms if x.unit.has((*GAUGE, *ABSOLUTE)) and not x.bare]
    others = (x for _, x in terms if x.bare or not x.unit.has((*GAUGE, *ABSOLUTE)))
    if any(abs(values(x.step)) * float(x.unit.factor) >= _THINNEST_AIR for x in others):
        return None
    gauge, absolute = (sum(weight for weight, unit in named if unit.has(kind)) for kind in (GAUGE, ABSOLUTE))
    return "mixed" if gauge * absolute < 0 else "absolute" if absolute > 0 else "gauge" if gauge > 0 else None


def _plain(unit: Unit) -> str:
    prefix, stem = split_prefix(unit.symbol or "Pa")
    return prefix + (GAUGE | ABSOLUTE).get(stem, stem)


def _answers(
    context: Compilation, moved: Sequence[Operand], sign: str, terms: Sequence[Summand]
) -> list[Answer | None]:
    inputs = {
        y.input: _plain(y.unit)
        for _, y in terms
        if y.input is not None and y.unit.has(GAUGE if sign == "+" else ABSOLUTE)
    }
    return [
        context.rewrite(
            "the standard atmosphere will do", [context.called("", x, f" {sign} {_ATMOSPHERE}") for x in moved]
        ),
        context.with_units("its zero does not matter", inputs) if inputs else None,
    ]


def _ask(context: Compilation, x: Operand, asks: str, answers: list[Answer | None]) -> Question:
    asks += " The atmospheric pressure lies between them: give it as an input, if it was measured."
    return context.question("gauge_pressure", x.place.equation, asks, answers)


def check_sum(context: Compilation, total: Operand) -> None:
    terms = _terms(total)
    gauge = next((x for _, x in terms if x.unit.has(GAUGE) and not x.bare), None)
    if gauge and any(x.unit.has(ABSOLUTE) for _, x in terms):
        asks = f"compares the gauge pressure {context.quoted(gauge)} with an absolute one."
        question = _ask(context, total, asks, _answers(context, [gauge], "+", terms))
        context.checks.append(lambda values: question if _zero(terms, values) == "mixed" else None)


def check_product(context: Compilation, x: Operand, *, beside_one: bool) -> None:
    """A gauge pressure in a gas law, or in a ratio of two that are measured. p/p_ref − 1 is a relative error."""
    gauges = [(power, y) for power, y in x.factors if any(term.operand.unit.has(GAUGE) for term in _terms(y))]
    if not (doubted := [y for power, y in gauges if _needs_absolute(context, x, y, power, beside_one)]):
        return

    def check(values: Values) -> Question | None:
        if not (found := [y for y in doubted if _zero(y.terms, values) == "gauge"]):
            return None
        asks = f"uses the gauge pressure {listed(map(context.quoted, found))} where an absolute one may be needed."
        return _ask(context, found[0], asks, _answers(context, found, "+", [term for y in found for term in y.terms]))

    context.checks.append(check)


def _needs_absolute(context: Compilation, product: Operand, gauge: Operand, power: float, beside_one: bool) -> bool:
    opposite = [x for n, x in product.factors if n * power < 0]
    pressures = [x for x in opposite if x.unit.dimension == PASCAL.dimension]
    has_volume = any(abs(dict(x.unit.dimension).get("m", 0)) == 3 for _, x in product.factors)
    return (
        any(x.unit.is_temperature for x in opposite)
        or any(term.operand.unit.has(ABSOLUTE) for x in pressures for term in x.terms)
        or (bool(pressures) and has_volume)
        or (not beside_one and _is_measured(context, gauge) and any(_is_measured(context, x) for x in pressures))
    )


def _is_measured(context: Compilation, x: Operand) -> bool:
    return x.input is not None and bool(context.inputs[x.input].input.u)


def zero_of(unit: Unit) -> str | None:
    return "gauge" if unit.has(GAUGE) else "absolute" if unit.has(ABSOLUTE) else None


def check_argument(context: Compilation, x: Operand, wanted: str | None, role: str) -> None:
    """For a function or a curve that takes a pressure with the `wanted` zero."""
    if not wanted or not (terms := _terms(x)):
        return
    other, sign = ("absolute", "-") if wanted == "gauge" else ("gauge", "+")
    asks = f"uses the {other} pressure {context.quoted(x)} as {role}, which is {wanted}."
    question = _ask(context, x, asks, _answers(context, [x], sign, terms)[:1])
    context.checks.append(lambda values: question if _zero(terms, values) == other else None)


def check_output(context: Compilation, x: Operand, unit: Unit, position: int) -> None:
    if not (terms := _terms(x)) or not unit.has((*GAUGE, *ABSOLUTE)):
        return
    other, sign = ("absolute", "-") if unit.has(GAUGE) else ("gauge", "+")
    answers = [
        _answers(context, [x], sign, terms)[0],
        context.with_units(f"it stays {other}", {}, {position: _plain(unit) + other[0]}),
    ]
    question = _ask(context, x, f"gives {x.label} as {other} pressure, and the output is in {unit}.", answers)
    context.checks.append(lambda values: question if _zero(terms, values) == other else None)
