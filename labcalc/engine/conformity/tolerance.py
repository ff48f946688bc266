"""An instrument's tolerance, such as "4 µm" or "±(0.05 % + 2 counts)", as limits at one calibration point."""

from dataclasses import dataclass
from decimal import Decimal, localcontext
from typing import Literal

from labcalc.engine.arithmetic import CONTEXT, exact
from labcalc.engine.conformity.tolerance_text import Size, Tolerance, ToleranceTerm, parse_tolerance
from labcalc.engine.units import table
from labcalc.engine.units.amount import (
    as_difference,
    decibels_per_decade,
    is_ratio,
    is_relative,
    other_readings,
    written,
)
from labcalc.engine.units.numbers import Ambiguous
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import Unit, convert, parse_unit, ratio, same_size

Limits = tuple[float | None, float | None]
NO_LIMITS: Limits = (None, None)
_OF_READING = parse_unit("rdg")


@dataclass(frozen=True)
class TolerancePoint:
    """What the words of a tolerance can refer to at one calibration point. None is unknown."""

    unit: Unit  # of the result
    result_is: Literal["error", "value", "other"]  # a ± tolerance lies about 0, about the nominal value, or nowhere
    nominal: Quantity | None = None  # a bare percentage, and one "of reading", is of this
    resolution: Quantity | None = None  # one digit or count
    range: Quantity | None = None  # the upper end of the range in use: its full scale
    span: Quantity | None = None  # the upper end less the lower one


def check_tolerance(text: str, decimal_mark: str) -> None:
    """For a form, where there is no point yet. Raises ValueError with the cause."""
    parse_tolerance(text, decimal_mark)


def tolerance_limits(text: str, point: TolerancePoint, decimal_mark: str) -> Limits:
    """In the result's unit. Raises ValueError with the cause: Ambiguous, if the text can be read in two ways.

    "4 µm", "0.05 % + 2 mV" and "+3/−2 µm" bound the error. "-2 µm to 3 µm", "≤ 3 µm" and "≥ 5 MΩ" bound the result.
    """
    if (tolerance := parse_tolerance(text, decimal_mark)) is None:
        return NO_LIMITS
    with localcontext(CONTEXT):
        try:
            ends = _bounds(tolerance, point) if tolerance.form == "bounds" else _about_nominal(tolerance, point)
        except ArithmeticError:
            raise ValueError("it is too large a number") from None
    lower, upper = (None if end is None else float(end) for end in ends)
    return lower, upper


def _bounds(tolerance: Tolerance, point: TolerancePoint) -> list[Decimal | None]:
    lower, upper = ends = [_bound(size, point) if size else None for size in (tolerance.lower, tolerance.upper)]
    if lower is not None and upper is not None and lower >= upper:
        raise ValueError("the lower limit must come first, and be below the upper one")
    return ends


def _bound(size: Size, point: TolerancePoint) -> Decimal:
    term, unit = size.sums[0][0], point.unit
    if size.sums == ((term,),) and not term.of and (not term.unit.powers or term.unit == unit):
        return term.number
    if point.result_is == "error":
        return _size(size, point, 1)
    if size.sums != ((term,),) or (term.of and point.result_is == "value"):
        raise ValueError("a limit of the value itself is one number. For a deviation, write ± or “+2/−1 %”")
    if term.of:
        return _size(size, point, 1)
    reading, difference = (convert(float(term.number), term.unit, unit, difference=way) for way in (False, True))
    if point.result_is == "other" and reading != difference:
        ways = [("it is a reading", written(reading, unit)), ("it is a difference", written(difference, unit))]
        raise Ambiguous(term.text, ways)
    return exact(reading)


def _about_nominal(tolerance: Tolerance, point: TolerancePoint) -> list[Decimal | None]:
    assert tolerance.lower and tolerance.upper
    if point.result_is == "other":
        raise ValueError("the result is neither an error nor the value itself, so give both limits, as in “0.9 to 1.1”")
    for term in (x for size in (tolerance.lower, tolerance.upper) for terms in size.sums for x in terms):
        if term.number and point.unit.powers and not (term.unit.powers or term.of):
            _check_bare(term, tolerance, point)
    sign = -1 if tolerance.form == "symmetric" else 1
    lower, upper = sorted((_size(tolerance.lower, point, sign), _size(tolerance.upper, point, 1)))
    if lower == upper:
        raise ValueError("it is 0 here. Give this point a tolerance of its own, or “none”")
    if point.result_is == "error":
        return [lower, upper]
    if point.nominal is None:
        raise ValueError("it lies about the nominal value, which is missing")
    centre = exact(point.nominal.to(point.unit))
    return [centre + lower, centre + upper]


def _check_bare(term: ToleranceTerm, tolerance: Tolerance, point: TolerancePoint) -> None:
    """A number with no unit is in the result's, if it has a sign and the nominal value has no other unit."""
    own = point.nominal.unit if point.nominal else point.unit
    alike = own.dimension == point.unit.dimension and same_size(own, point.unit)
    # With no sign, 0.5 could be an accuracy class.
    if not alike or (tolerance.form == "symmetric" and not tolerance.has_sign):
        options = " or ".join(dict.fromkeys(filter(None, (str(point.unit), str(own)))))
        raise ValueError(f"the tolerance {term.text} needs a unit, such as {options}")


def _size(size: Size, point: TolerancePoint, sign: int) -> Decimal:
    totals = [sum((_term(term, point, sign) for term in terms), Decimal(0)) for terms in size.sums]
    return (max if size.greatest else min)(totals, key=abs)


def _term(term: ToleranceTerm, point: TolerancePoint, sign: int) -> Decimal:
    """As a deviation in the result's unit."""
    number, unit, nominal = sign * term.number, term.unit, point.nominal
    own = nominal.unit if nominal else point.unit
    if not number or not (unit.powers or term.of):
        return number
    if term.of == "digit" or (unit.symbol == "d" and own.dimension != unit.dimension):  # a balance's d is no day
        return _digits(number, point)
    if term.of and term.of != "reading":
        whole = _whole(term, point)
        if whole.unit.level_symbol and unit.has(table.PARTS) and whole.unit.level_symbol in table.REFERENCES:
            raise Ambiguous(term.text, other_readings(term.number, unit, whole.unit, None))
        return _absolute(number * unit.factor * abs(exact(whole.number)), whole.unit, term, point)
    unit *= _OF_READING if term.of else Unit()
    relative = _is_relative_error(point)
    if relative is None and unit != point.unit:
        raise _on_two_ratios(term, point)
    if relative is not False and (is_relative(unit, own) or unit == point.unit or not (own.powers or unit.dimension)):
        return number * unit.factor / point.unit.factor
    value = None if nominal is None else abs(exact(nominal.number))
    if ways := other_readings(term.number, unit, point.unit if point.unit.level_symbol else own, value):
        raise Ambiguous(term.text, [(meaning, _as_tolerance(text)) for meaning, text in ways])
    if unit.symbol == "dB" and not point.unit.level_symbol and (decibels := decibels_per_decade(own)):
        return _of_nominal(10 ** (number / decibels) - 1, term, point)
    if unit != point.unit and is_relative(unit, own):
        return _of_nominal(number * unit.factor, term, point)
    return _absolute(number, unit, term, point)


def _as_tolerance(amount: str) -> str:
    return "±" + amount.replace("of value", "of reading")


def _is_relative_error(point: TolerancePoint) -> bool | None:
    """Whether the result is a fraction of the nominal value. None if the units cannot tell, as for % at 50 %RH."""
    unit, own = point.unit, point.nominal.unit if point.nominal else None
    if point.result_is == "value" or unit == own or not (is_ratio(unit) or not unit.powers):
        return False
    if unit.has(("rdg",)):
        return True
    if own is None:
        return unit.symbol in table.PARTS
    if is_ratio(own):
        return None if unit.symbol in table.PARTS else False
    return not unit.has(table.CONTENTS)


def _on_two_ratios(term: ToleranceTerm, point: TolerancePoint) -> ValueError:
    assert point.nominal is not None
    unit, own, size = point.unit, point.nominal.unit, abs(exact(point.nominal.number))
    if term.of:
        fraction = term.number * term.unit.factor
    elif size:
        fraction = term.number * ratio(term.unit, own) / size
    else:
        return ValueError(f"the result is in {unit}, so give the tolerance in {unit} too")
    ways = [
        (f"the result is relative to {point.nominal}", written(fraction / unit.factor, unit, 6)),
        (f"the result is a difference of {own}", written(fraction * size * own.factor / unit.factor, unit, 6)),
    ]
    return Ambiguous(term.text, ways)


def _digits(count: Decimal, point: TolerancePoint) -> Decimal:
    if point.unit.symbol in ("digit", "count") and point.resolution is None:
        return count
    if (step := point.resolution) is None:
        raise ValueError(f"digits need the item's resolution. Otherwise write their worth in {point.unit or 'numbers'}")
    if point.unit.symbol == "digit":
        return count
    term = ToleranceTerm(f"a digit of {step}", exact(step.number), step.unit)
    return _absolute(count * term.number, step.unit, term, point)


def _whole(term: ToleranceTerm, point: TolerancePoint) -> Quantity:
    whole, span = point.span if term.of == "span" else point.range, point.span
    if whole is None:
        raise ValueError(f"“{term.text}” needs the instrument's {'span' if term.of == 'span' else 'range'}")
    # On a range that begins below zero, some makers mean its upper end by "full scale" and others its span.
    if term.of == "range" and span and span.to(whole.unit, difference=True) > abs(whole.number) * (1 + 1e-9):
        share = written(term.number, term.unit)
        ways = [(f"it is of {span}", f"{share} of span"), (f"it is of {whole}", f"{share} of upper limit")]
        raise Ambiguous(term.text, ways)
    return whole


def _of_nominal(fraction: Decimal, term: ToleranceTerm, point: TolerancePoint) -> Decimal:
    if point.nominal is None:
        raise ValueError(f"a tolerance in {term.unit} needs the point's nominal value")
    return _absolute(fraction * abs(exact(point.nominal.number)), point.nominal.unit, term, point)


def _absolute(number: Decimal, unit: Unit, term: ToleranceTerm, point: TolerancePoint) -> Decimal:
    """An amount of the measured quantity, as it shows in the result."""
    relative, nominal = _is_relative_error(point), point.nominal
    if relative is False or unit == point.unit:
        return as_difference(number, unit, point.unit)
    if nominal is None or not nominal.number:
        raise ValueError(f"the result is a relative error, so “{term.text}” needs a nominal value other than 0")
    if relative is None:
        raise _on_two_ratios(ToleranceTerm(term.text, abs(number), unit), point)
    return as_difference(number, unit, nominal.unit) / abs(exact(nominal.number)) / point.unit.factor
