"""An amount such as "0.1 µm", "0.5 %" or "0.2 dB", as a difference in the unit of the value that it belongs to."""

from decimal import Decimal, localcontext

from labcalc.engine.arithmetic import CONTEXT, PI, exact
from labcalc.engine.rounding import with_unit
from labcalc.engine.units import table
from labcalc.engine.units.numbers import Ambiguous, either_mark, read_number
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import (
    NO_UNIT,
    Unit,
    UnitError,
    are_other_contents,
    convert,
    parse_unit,
    ratio,
    reference,
)

Ways = list[tuple[str, str]]  # what each reading means, and a text that says only that

COLDEST = 70  # kelvins: beside °C or °F, nobody states a temperature below that of liquid nitrogen
_PER_LITRE = parse_unit("mg/L")
_POWER_QUANTITIES = ("W", "J", "W/m^2", "W/m")
_ROOT_POWER_QUANTITIES = (
    *("V", "A", "Pa", "N", "T", "m", "m/s", "m/s^2", "V/m", "A/m", "V/Hz^0.5", "A/Hz^0.5"),
    *("V/Pa", "V/(m/s)", "V/(m/s^2)", "C/(m/s^2)"),
)


def is_ratio(unit: Unit) -> bool:
    """Whether it is %, ppm, µV/V or the like. An angle and a count are not."""
    return not unit.dimension and unit.factor != 1 and not unit.has(table.ANGLES)


def is_angle(unit: Unit) -> bool:
    return unit.symbol is not None and unit.has(table.ANGLES)


def full_turn(unit: Unit) -> Decimal:
    """360 for the degree."""
    return Decimal(f"{CONTEXT.divide(CONTEXT.multiply(2, PI), unit.factor):.20g}")


def is_relative(unit: Unit, own: Unit) -> bool:
    """Whether an amount in `unit` is a fraction of the value of a quantity in `own`. See also `other_readings`."""
    if unit.has(("rdg",)):
        return unit != own and not unit.dimension
    if unit.symbol in table.PARTS:
        return unit != own and not (unit.symbol == "%" and own.symbol in table.CONTENTS and own.factor == unit.factor)
    # A data sheet's µV/V, on a value in volts.
    return is_ratio(unit) and unit.factor < 1 and not unit.has(table.CONTENTS) and bool(own.dimension)


def decibels_per_decade(unit: Unit) -> int | None:
    """10 for a power quantity and 20 for a root-power one (ISO 80000-3); None where the unit does not say."""
    for decibels, examples in ((10, _POWER_QUANTITIES), (20, _ROOT_POWER_QUANTITIES)):
        if any(parse_unit(text).dimension == unit.dimension for text in examples):
            return decibels
    return None


def written(number: Decimal | float, unit: Unit | str = "", digits: int = 12) -> str:
    text = f"{float(number):.{digits}g}"
    return with_unit(f"{Decimal(text):f}" if 1e-9 < abs(float(number)) < 1e15 else text, str(unit))


def comma_readings(text: str, decimal_mark: str) -> Ways:
    """Both ways to read a comma before three digits, unless it is the decimal mark in use."""
    if "," not in text or decimal_mark == ",":
        return []
    number = read_number(text.strip().removeprefix("±"))
    return either_mark(text, number) if number.doubt == "," else []


def other_readings(number: Decimal, unit: Unit, own: Unit, value: Decimal | None) -> Ways:
    """Each way to read an amount on a value in `own`, if there is more than one."""
    if not number:
        return []
    with localcontext(CONTEXT):
        fraction = number * unit.factor
        if unit.has(("ppt",)):
            if unit == own:
                return []
            of = " of value" * (unit.has(("rdg",)) or not is_ratio(own))
            return [
                ("ppt is per thousand", written(number, f"‰{of}")),
                ("ppt is per 10¹²", written(number / 10**6, f"ppm{of}")),
            ]
        if own.level_symbol and is_relative(unit, own):
            if unit.has(("rdg",)) and own.level_symbol not in table.REFERENCES and not reference(own).powers:
                return []  # an attenuator's "0.5 % of value" is of its decibels
            change = (1 + abs(fraction)).log10().copy_sign(fraction)
            return [
                ("it is a fraction of the power", written(10 * change, "dB", 3)),
                ("it is a fraction of the amplitude", written(20 * change, "dB", 3)),
            ]
        if unit.symbol == "dB" and not own.level_symbol and not decibels_per_decade(own):
            change = 100 * number * Decimal(10).ln()
            return [
                ("the value is a power", written(change / 10, "% of value", 3)),
                ("the value is an amplitude", written(change / 20, "% of value", 3)),
            ]
        if unit.symbol not in table.PARTS:
            return []
        relative = ("it is a fraction of the value", written(number, f"{unit} of value"))
        if unit.symbol in ("ppm", "ppb") and own.dimension == _PER_LITRE.dimension and own.factor <= _PER_LITRE.factor:
            return [("ppm stands for mg/L, as in water", written(fraction * 10**6, _PER_LITRE)), relative]
        if is_ratio(own) or (not own.powers and "/" in str(own)):  # also mol/mol
            if unit != own:
                return [(f"it is an amount in {own}", written(fraction / own.factor, own)), relative]
            # A content such as 40 % has relative uncertainties too. A deviation has none, and near 100 % both agree.
            if unit.symbol == "%" and value is not None and 5 <= abs(value) < 95:
                return [("it is in percentage points", written(number)), relative]
    return []


def limit_readings(number: Decimal, unit: Unit, own: Unit) -> Ways:
    """Each way to read a limit whose unit has another zero than `own`: as a reading, and as a difference."""
    if unit.symbol not in ("K", "°C", "°F") or not own.is_temperature or unit.scale == own.scale:
        return []
    if own.symbol in table.DIFFERENCES.values() or (unit.symbol == "K" and number < COLDEST):
        return []
    ways = (("it is a temperature", False), ("it is a difference", True))
    return [(meaning, written(convert(float(number), unit, own, difference=way), own)) for meaning, way in ways]


def as_fraction(number: Decimal, unit: Unit, own: Unit) -> Decimal | None:
    """The fraction of the value that an amount is, or None if it does not depend on the value."""
    with localcontext(CONTEXT):
        if is_relative(unit, own):
            return number * unit.factor
        if unit.symbol == "dB" and not own.level_symbol and (decibels := decibels_per_decade(own)):
            return number * Decimal(10).ln() / decibels  # to first order, so that U/k and u agree
    return None


def as_difference(number: Decimal, unit: Unit, own: Unit) -> Decimal:
    """An amount that does not depend on the value, in `own`. Raises UnitError."""
    if own.level_symbol and unit.symbol == "dB":
        return number
    if not own.powers and unit.factor != 1 and unit.has((*table.ANGLES, "%", *table.CONTENTS)):
        raise UnitError(f"a value with no unit cannot have an amount in {unit}")
    if are_other_contents(unit, own):
        raise UnitError(f"{unit} and {own} are fractions of different things")
    return CONTEXT.multiply(number, ratio(unit, own))


def amount_on(text: str, value: Quantity, decimal_mark: str) -> float:
    """A standard's U or drift, or a term of a CMC, in the value's unit. A bare number is in that unit already.

    Raises ValueError with the cause: Ambiguous, if the text can be read in two ways.
    """
    stated = Quantity.read(text, NO_UNIT, decimal_mark)
    number, unit, size = exact(stated.number), stated.unit, abs(exact(value.number))
    if not unit.powers:
        return stated.number
    if ways := other_readings(number, unit, value.unit, size):
        raise Ambiguous(text, ways)
    fraction = as_fraction(number, unit, value.unit)
    return float(as_difference(number, unit, value.unit) if fraction is None else CONTEXT.multiply(fraction, size))
