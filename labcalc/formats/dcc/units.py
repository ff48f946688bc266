"""The names of the Digital System of Units (D-SI), such as \\micro\\metre."""

import re
from fractions import Fraction

from labcalc.engine.units.unit import NO_UNIT, parse_unit


def table(pairs: str) -> dict[str, str]:
    return dict(pair.split("=") for pair in pairs.split())


PREFIXES = table(
    "E=exa P=peta T=tera G=giga M=mega k=kilo h=hecto da=deca "
    "d=deci c=centi m=milli µ=micro n=nano p=pico f=femto a=atto"
)
# The units of the SI Brochure's ninth edition that labcalc knows.
NAMES = table(
    "m=metre kg=kilogram g=gram s=second A=ampere K=kelvin mol=mole cd=candela rad=radian sr=steradian Hz=hertz "
    "N=newton Pa=pascal J=joule W=watt C=coulomb V=volt F=farad Ω=ohm S=siemens Wb=weber T=tesla H=henry "
    "°C=degreecelsius m°C=milli\\degreecelsius lm=lumen lx=lux Bq=becquerel Gy=gray Sv=sievert kat=katal "
    "min=minute h=hour d=day °=degree ′=arcminute ″=arcsecond ha=hectare L=litre t=tonne eV=electronvolt "
    "Np=neper dB=decibel bit=bit %=percent ppm=ppm"
)
_PREFIX_OF = {name: symbol for symbol, name in PREFIXES.items()}
# With the older units and the spellings that other programs write.
_SYMBOL_OF = {name: symbol for symbol, name in NAMES.items()} | table("one=1 bar=bar mmhg=mmHg meter=m liter=L")
_FACTOR = re.compile(
    rf"(\\per)?(?:\\({'|'.join(_PREFIX_OF)})(?=\\))?\\([a-z]+)(?:\\tothe\{{([-+]?\d{{1,2}}(?:\.5)?)\}})?"
)


def unit_symbol(text: str) -> str:
    """As labcalc writes it; empty for a pure number. Raises ValueError."""
    if not text.startswith("\\"):  # a unit outside the SI follows a bar
        return str(parse_unit(text.removeprefix("|")))
    unit, below, rest = NO_UNIT, False, text.lower()
    while rest:
        if not (found := _FACTOR.match(rest)) or found[3] not in _SYMBOL_OF:
            raise ValueError(f"the unit “{text[:60]}” is not known")
        below, rest = below or bool(found[1]), rest[found.end() :]
        factor = parse_unit(_PREFIX_OF.get(found[2], "") + _SYMBOL_OF[found[3]])
        unit *= factor ** (Fraction(found[4] or 1) * (-1 if below else 1))
    return str(unit)
