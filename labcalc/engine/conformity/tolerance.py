"""An instrument's tolerance as a data sheet gives it: "4 µm", "0.5 %" or "±(0.05 % + 2 mV)"."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from labcalc.engine.arithmetic import exact
from labcalc.engine.inputs.amounts import is_relative
from labcalc.engine.units.numbers import parse_quantity
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import Unit, parse_unit, ratio

Limits = tuple[float | None, float | None]
NO_LIMITS: Limits = (None, None)
_DIGITS = parse_unit("digit").dimension


@dataclass(frozen=True)
class TolerancePoint:
    """What the words of a tolerance can refer to at one calibration point. None is unknown."""

    unit: Unit  # of the result
    result_is: Literal["error", "value", "other"]  # a ± tolerance lies about 0, about the nominal value, or nowhere
    nominal: Quantity | None = None  # a bare percentage, and one "of reading", is of this
    resolution: Quantity | None = None  # one digit or count
    range: Quantity | None = None  # the upper end of the range in use: its full scale
    span: Quantity | None = None  # the upper end less the lower one


@dataclass(frozen=True)
class Tolerance:
    terms: tuple[tuple[Decimal, Unit], ...]

    def at(
        self, nominal: float | None, nominal_unit: str | None, result_unit: str | None, digit: float | None = None
    ) -> float:
        """The largest permitted error at a point, in the result's unit as `digit` is. Raises ValueError."""
        own, target = parse_unit(nominal_unit or result_unit), parse_unit(result_unit)
        total = Decimal(0)
        for number, unit in self.terms:
            if not unit.powers and target.powers:
                raise ValueError(f"the tolerance {number} needs a unit, such as {target}")
            if unit.dimension == _DIGITS != target.dimension:
                if digit is None:
                    raise ValueError(
                        "digits need the item's resolution, as the budget's one source of the kind “Resolution”. "
                        f"Otherwise write their worth in {target or 'numbers'}"
                    )
                total += number * exact(digit)
            # Where the result is itself a relative error, a percentage is the limit as it stands.
            elif is_relative(unit, own) and target.dimension == own.dimension and unit != target:
                if nominal is None:
                    raise ValueError(f"a tolerance in {unit} needs the point's nominal value")
                total += number * unit.factor * abs(exact(nominal)) * ratio(own, target)
            else:
                total += number * ratio(unit, target)
        return float(total)


def parse_tolerance(text: str) -> Tolerance:
    """Raises ValueError with the cause."""
    bare = re.sub(r"^(±|\+/?-)\s*", "", text.strip())
    if bare.startswith("(") and bare.endswith(")"):
        bare = bare[1:-1]
    terms = []
    for part in re.split(r"(?<![\d.,][eE])\+", bare):
        number, unit = parse_quantity(part)
        if number < 0:
            raise ValueError("a tolerance cannot be negative")
        terms.append((exact(number), parse_unit(unit)))
    return Tolerance(tuple(terms))


def tolerance_limits(text: str, point: TolerancePoint, decimal_mark: str) -> Limits:
    """In the result's unit. Raises ValueError with the cause.

    "4 µm" and "0.05 % + 2 mV" bound the error either way. "-2 µm to 3 µm", "≤ 3 µm" and "≥ 5 MΩ" bound the result.
    """
    unit, nominal = point.unit, point.nominal
    if text.lower() in ("", "none", "-", "–", "—"):
        return NO_LIMITS
    if one := re.fullmatch(r"(?:(≤|<=?|max\.?)|≥|>=?|min\.?)\s*(.+)", text, re.I):
        limit = _limit(Quantity.read(one[2], unit, decimal_mark), point)
        return (None, limit) if one[1] else (limit, None)
    if len(ends := re.split(r"\s+(?:to|do)\s+|\s*(?:…|\.\.\.?)\s*", text)) == 2:
        high = Quantity.read(ends[1], unit, decimal_mark)
        lower, upper = _limit(Quantity.read(ends[0], high.unit, decimal_mark), point), _limit(high, point)
        if lower >= upper:
            raise ValueError("the lower limit must come first, and be below the upper one")
        return lower, upper
    if point.result_is == "other":
        raise ValueError("the result is neither an error nor the value itself, so give both limits, as in “0.9 to 1.1”")
    number, own = (nominal.number, str(nominal.unit)) if nominal else (None, None)
    step = point.resolution
    digit = step.to(unit, difference=True) if step and step.fits(unit) else None
    size = parse_tolerance(text).at(number, own, str(unit), digit)
    if not size:
        raise ValueError("it is 0 here. Give this point a tolerance of its own, or “none”")
    if point.result_is == "error":
        return -size, size
    if nominal is None:
        raise ValueError("it lies about the nominal value, which is missing")
    centre = exact(nominal.to(unit))
    return float(centre - exact(size)), float(centre + exact(size))


def _limit(limit: Quantity, point: TolerancePoint) -> float:
    return limit.to(point.unit, difference=point.result_is != "value")
