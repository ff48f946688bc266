"""Units in the notation of the Digital System of Units (D-SI), such as \\micro\\metre."""

from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache

from labcalc.engine.units import table as unit_table
from labcalc.engine.units.unit import NO_UNIT, Unit, UnitError, parse_unit, split_prefix
from labcalc.formats.dcc.units import NAMES, PREFIXES, table

# Other ways to write a product of those units. A prefix goes to the first factor.
_PRODUCTS = table("Nm=N·m Ncm=N·cm Nmm=N·mm Wh=W·h Ah=A·h VA=V·A VAh=V·A·h cc=cm³ cP=mPa·s cSt=mm²/s")
# The SI unit to state beside a unit, where the table of units would lead to a less natural one.
_COUNTERPARTS = table("psi=Pa gf=N kgf=N tf=N lbf=N ozf=N gon=rad var=V·A varh=V·A·h %RH=% %vol=% Ci=Bq °F=K °R=K 10=1")
_DIGITS = Context(prec=15)


@dataclass(frozen=True)
class DigitalUnit:
    """D-SI allows a unit outside the SI beside its SI counterpart, written after a "|" and defined in a statement."""

    name: str
    counterpart: str = ""  # none for an SI unit, and for a scale that does not convert
    factor: Decimal = Decimal(1)
    definition: str = ""

    def in_counterpart(self, number: str) -> str:
        return number if self.factor == 1 else _written(_DIGITS.multiply(Decimal(number), self.factor))


@lru_cache(maxsize=512)
def digital_unit(text: str) -> DigitalUnit:
    try:
        unit = Unit(parse_unit(text).powers)
    except UnitError:
        return _unconverted("_".join(text.split()))
    own = _expanded(unit, foreign=False)
    if name := _name(own):
        return DigitalUnit(name)
    # Whether a value is a temperature or a difference of two is not known here, and the offset depends on it.
    if unit.symbol == "°F":
        rule = "A difference of 1 °F is 5/9 K. For a temperature, T/K = (t/°F + 459.67) × 5/9."
        return DigitalUnit("|°F", definition=rule)
    si = _expanded(unit, foreign=True)
    if not (name := _name(si)):
        return _unconverted(str(unit))
    factor = _DIGITS.divide(unit.factor, si.factor)
    return DigitalUnit(f"|{unit}", name, factor, f"1 {unit} = {_written(factor)} {name}")


def _unconverted(symbol: str) -> DigitalUnit:
    return DigitalUnit(f"|{symbol}", definition=f"{symbol} is stated as measured, with no conversion to the SI.")


def _written(number: Decimal) -> str:
    return format(number.normalize(), "f")


def _expanded(unit: Unit, *, foreign: bool) -> Unit:
    """The unit with products written out and, if `foreign`, with each unit outside the SI replaced by one inside."""
    result = NO_UNIT
    for symbol, power in unit.powers:
        prefix, stem = split_prefix(symbol)
        if stem in _PRODUCTS:
            part = parse_unit(prefix + _PRODUCTS[stem])
        elif foreign and stem not in NAMES and stem in unit_table.DEFINED and not stem.startswith("dB"):
            # A level such as dBm is left alone, since dB would lose its reference.
            part = _expanded(parse_unit(_COUNTERPARTS.get(stem, unit_table.DEFINED[stem][1])), foreign=True)
        else:
            part = Unit(((symbol, Fraction(1)),))
        result *= part**power
    return result


def _name(unit: Unit) -> str | None:
    name = ""
    for symbol, power in unit.powers:
        prefix, stem = split_prefix(symbol)
        if stem not in NAMES or power.denominator > 2:
            return None
        name += (f"\\{PREFIXES[prefix]}" if prefix else "") + f"\\{NAMES[stem]}"
        name += "" if power == 1 else f"\\tothe{{{float(power):g}}}"
    return name or "\\one"
