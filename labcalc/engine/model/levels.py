"""Levels. Their numbers of decibels add as they are, and their references multiply (ISO 80000-3)."""

from collections.abc import Sequence
from decimal import Decimal

from labcalc.engine.arithmetic import ONE, ZERO
from labcalc.engine.model.compilation import Compilation
from labcalc.engine.model.operands import DECIBEL, Operand, Summand
from labcalc.engine.model.questions import decibels
from labcalc.engine.units.table import REFERENCES
from labcalc.engine.units.unit import NO_UNIT, Unit, UnitError, level_offset, parse_unit, reference


def is_slope(a: Unit, b: Unit) -> bool:
    """Whether both are plain decibels per length or per bandwidth, which scale like any quotient."""
    return a.level_symbol == b.level_symbol == "dB" and a.dimension == b.dimension != DECIBEL.dimension


def _weights(terms: Sequence[Summand]) -> dict[Unit, float]:
    weights: dict[Unit, float] = {}
    for weight, x in terms:
        if x.unit.level_symbol and reference(x.unit).powers and not x.bare:
            weights[x.unit] = weights.get(x.unit, 0) + weight
    return {unit: round(weight, 9) for unit, weight in weights.items() if round(weight, 9)}


def reference_of(terms: Sequence[Summand]) -> Unit:
    """Of a sum. A unit counts once, however many corrections are stated in it."""
    found = NO_UNIT
    for unit, weight in _weights(terms).items():
        found *= reference(unit) ** (1 if weight > 0 else -1)
    return found


def unit_of_sum(terms: Sequence[Summand], units: Sequence[Unit]) -> Unit:
    """The one of `units` that has the sum's reference, or else a usual unit that has, or else dB."""
    own = reference_of(terms)
    if own.powers:
        usual = (parse_unit(symbol + per) for per in ("", "/m", "/Hz") for symbol in (*REFERENCES, "dB"))
        for unit in (*units, *usual):
            if level_offset(own, reference(unit)) == 0:
                return unit
    return next((unit for unit in units if not reference(unit).powers), DECIBEL)


def scale(x: Operand) -> Decimal:
    """What turns x into a number of decibels. It is not 1 for a product such as dB/km times m."""
    return x.unit.factor if x.unit.dimension in ((), DECIBEL.dimension) else ONE


def as_number(context: Compilation, x: Operand) -> tuple[Decimal, Decimal]:
    """The factor and the offset that make x the argument of a function. dBm less dBW is a ratio, 30 dB off."""
    decibels.check_absolute(context, x)
    return scale(x), level_offset(reference_of(x.terms), NO_UNIT) or ZERO


def conversion(context: Compilation, x: Operand, unit: Unit) -> tuple[Decimal, Decimal]:
    """The factor and the offset that put x into a level's unit. Raises UnitError."""
    decibels.check_ratio(context, x, unit)
    own, wanted = reference_of(x.terms), reference(unit)
    factor = scale(x) / (unit.factor if unit.dimension == DECIBEL.dimension else ONE)
    if decibels.check_absolute(context, x):
        return factor, ZERO
    if (offset := level_offset(own, wanted)) is not None:
        if offset:
            decibels.check_offset(context, x, unit)
        return factor, offset
    units = [term.operand.unit for term in x.terms if term.operand.unit.level_symbol]
    if not own.powers:
        # A difference or a correction may be labelled with a level's unit, and a logarithm has any reference.
        fits = x.has_logarithm or unit.dimension in (DECIBEL.dimension, *(each.dimension for each in units))
    elif not wanted.powers:
        fits = [each.dimension for each in _weights(x.terms)] == [DECIBEL.dimension]
    else:  # as in dBm/Hz + 10*log10(B/1[Hz]), or in 10 − P
        fits = (x.has_logarithm and x.unit.level_symbol == unit.level_symbol) or not (own * wanted).powers
    if not fits:
        named = " and ".join(dict.fromkeys(map(str, units))) or "a plain number"
        raise UnitError(f"{named} cannot be converted to {unit}: the levels have different references")
    return factor, ZERO
