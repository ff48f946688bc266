"""Units: reading them from text, multiplying them and converting between them."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache, cached_property, lru_cache

from labcalc.engine import limits
from labcalc.engine.arithmetic import CONTEXT, ONE, PI, add, exact
from labcalc.engine.units import table
from labcalc.engine.units.numbers import SUPERSCRIPTS

Powers = tuple[tuple[str, Fraction], ...]

_MAX_POWER = 12
_LOOKALIKES = str.maketrans({"μ": "µ", "º": "°", "˚": "°", "℃": "°C", "℉": "°F", "−": "-", "％": "%"})
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_SYMBOL = re.compile(r" *(10(?=[\^⁻⁰¹²³⁴-⁹]|\*\*)|1(?![0-9])|[a-z]+H2O|[^-+ *·⋅×./^()0-9⁻⁰¹²³⁴-⁹]+)")
_EXPONENT = re.compile(
    r" *(?:\^|\*\*) *(?:\(([-+]?[0-9]+(?:\.[0-9]+|/[1-9])?)\)|([-+]?[0-9]+(?:\.[0-9]+)?))|(-?[0-9]+|⁻?[⁰¹²³⁴-⁹]+)"
)
_NAMED = ("Ω", "W", "V", "A", "Pa", "N", "C", "F", "S", "H", "T", "Wb", "kg", "m", "s")


class UnitError(ValueError):
    """A unit that is not known, or a conversion that cannot be made."""


def _collect(powers: Iterable[tuple[str, Fraction]]) -> Powers:
    total: dict[str, Fraction] = {}
    for name, power in powers:
        total[name] = total.get(name, 0) + power
    return tuple((name, power) for name, power in total.items() if power)


@dataclass(frozen=True)
class Unit:
    powers: Powers = ()  # symbols, with their prefixes, in standard spelling
    typed: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if any(abs(power) > (24 if name == "10" else _MAX_POWER) for name, power in self.powers):
            raise UnitError(f"a unit cannot be raised to a power above {_MAX_POWER}")
        if len(self.powers) > 20:
            raise UnitError("more than 20 different units are multiplied together")

    @cached_property
    def factor(self) -> Decimal:
        """Its size in SI base units; for a temperature, the size of a difference."""
        with localcontext(CONTEXT):
            result = ONE
            for name, power in self.powers:
                result *= _definition(name)[0] ** (Decimal(power.numerator) / power.denominator)
            return result

    @cached_property
    def dimension(self) -> Powers:
        bases = ((base, n * power) for name, power in self.powers for base, n in _definition(name)[1])
        return tuple(sorted(_collect(bases)))

    @property
    def symbol(self) -> str | None:
        """The symbol, where the unit is a single one."""
        return self.powers[0][0] if len(self.powers) == 1 and self.powers[0][1] == 1 else None

    @property
    def is_temperature(self) -> bool:
        return self.dimension == (("K", 1),)

    @property
    def scale(self) -> str:
        """For a temperature, where its zero lies: "°C", "°F", or "K" for absolute zero."""
        return self.symbol if self.symbol in table.OFFSETS else "K"

    def has(self, symbols: Iterable[str]) -> bool:
        """Whether one of the symbols occurs in it, with any prefix."""
        return not {split_prefix(name)[1] for name, _ in self.powers}.isdisjoint(symbols)

    def __mul__(self, other: "Unit") -> "Unit":
        if not self.powers or not other.powers:
            return self if self.powers else other
        return Unit(_collect(self.powers + other.powers))

    def __pow__(self, power: Fraction | int) -> "Unit":
        return self if power == 1 else Unit(_collect((name, n * power) for name, n in self.powers))

    def __str__(self) -> str:
        if self.typed is not None:
            return self.typed
        above = [_written(name, n) for name, n in self.powers if n > 0 or name == "10"]
        below = [_written(name, -n) for name, n in self.powers if n < 0 and name != "10"]
        if not below:
            return "·".join(above)
        return f"{'·'.join(above) or 1}/" + (below[0] if len(below) == 1 else f"({'·'.join(below)})")


NO_UNIT = Unit()


def _written(name: str, power: Fraction) -> str:
    if power.denominator != 1:
        return f"{name}^({power})"
    return name if power == 1 and name != "10" else name + str(power).translate(_RAISED)


@cache
def split_prefix(symbol: str) -> tuple[str, str]:
    """A standard symbol as its SI prefix, which may be empty, and the rest."""
    if symbol in table.DEFINED or symbol in table.BASE:
        return "", symbol
    size = 2 if symbol.startswith("da") and symbol[2:] in table.PREFIXED else 1
    return symbol[:size], symbol[size:]


@cache
def _definition(symbol: str) -> tuple[Decimal, Powers]:
    if symbol in table.BASE:
        return ONE, ((symbol, Fraction(1)),)
    prefix, rest = split_prefix(symbol)
    formula, text = (f"1e{table.PREFIXES[prefix]}", rest) if prefix else table.DEFINED[symbol]
    unit = parse_unit(text)
    above, _, below = formula.partition("/")
    with localcontext(CONTEXT):
        return (PI if above == "pi" else Decimal(above)) * unit.factor / Decimal(below or 1), unit.dimension


@cache
def _spellings() -> dict[str, str]:
    plain = {symbol: symbol for symbol in (*table.BASE, *table.DEFINED)} | table.ALIASES
    prefixes = {prefix: prefix for prefix in table.PREFIXES} | {"u": "µ"}
    prefixed = {
        typed + spelling: prefix + symbol
        for spelling, symbol in plain.items()
        if symbol in table.PREFIXED
        for typed, prefix in prefixes.items()
        # Rare prefixes stay with the units that have them, so that PH is not a petahenry nor "am" an attometre.
        if prefix not in "EPa" or symbol in ("Hz", "J", "Bq", "Ω", "F", "A", "C", "s", "mol")
    }
    return prefixed | plain


def _standard(spelling: str) -> str:
    known = _spellings()
    if spelling in known:
        return known[spelling]
    near = [name for name in known if name.lower() == spelling.lower()]
    near = near or difflib.get_close_matches(spelling, [*table.BASE, *table.DEFINED, *table.ALIASES], 1, 0.8)
    hint = f" (did you mean {' or '.join(near[:3])}?)" if near else ""
    raise UnitError(f"“{spelling}” is not a known unit{hint}")


class _Reader:
    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0

    def take(self, pattern: str | re.Pattern[str]) -> re.Match[str] | None:
        found = re.compile(pattern).match(self.text, self.at)
        if found:
            self.at = found.end()
        return found

    def product(self) -> Unit:
        unit, divided = NO_UNIT if self.take(r"(?= */)") else self.factor(), False
        while not self.take(r" *(?=\)|$)"):
            if self.take(r" */"):
                unit, divided = unit * self.factor() ** -1, True
            elif divided:
                raise UnitError(f"“{self.text}” can be read in two ways; put brackets after the /, as in J/(kg·K)")
            else:
                self.take(r" *[*·⋅×.]")
                unit *= self.factor()
        return unit

    def factor(self) -> Unit:
        if self.take(r" *\("):
            unit = self.product()
            if not self.take(r"\)"):
                raise UnitError(f"a bracket in the unit “{self.text}” is not closed")
        elif found := self.take(_SYMBOL):
            unit = NO_UNIT if found[1] == "1" else Unit(((_standard(found[1]), Fraction(1)),))
        else:
            raise UnitError(f"“{self.text}” cannot be read as a unit")
        if power := self.take(_EXPONENT):
            return unit ** Fraction((power[1] or power[2] or power[3]).translate(SUPERSCRIPTS))
        return unit


@lru_cache(maxsize=2048)
def parse_unit(text: str | None) -> Unit:
    """Read a unit such as "kg/m³" or "µm/(m·K)". No text, "1" and "-" mean no unit. Raises UnitError."""
    typed = " ".join((text or "").split())
    if len(typed) > limits.NAME_LENGTH:
        raise UnitError(f"a unit may have at most {limits.NAME_LENGTH} characters")
    if typed in ("", "1", "-", "–", "—"):
        return NO_UNIT
    clean = unicodedata.normalize("NFC", typed).translate(_LOOKALIKES)  # NFKC would flatten K⁻¹
    for pattern, symbol in table.PHRASES.items():
        clean = re.sub(pattern, symbol, clean)
    reader = _Reader(clean)
    unit = reader.product()
    if reader.at < len(clean):
        raise UnitError(f"a bracket in the unit “{typed}” is not opened")
    return Unit(unit.powers, typed)


def same_size(a: Unit, b: Unit) -> bool:
    with localcontext(CONTEXT):
        return not add(a.factor, -b.factor)


def level_reference(unit: Unit) -> str | None:
    """For a level such as dBm, its symbol."""
    return unit.symbol if unit.symbol and unit.symbol.startswith("dB") and unit.symbol != "dB" else None


def ratio(source: Unit, target: Unit, *, turns_counted: bool = False) -> Decimal:
    """What a difference in `source` is multiplied by to be in `target`."""
    if source.powers == target.powers:
        return ONE
    names = f"{str(source) or 'a plain number'} cannot be converted to {str(target) or 'a plain number'}"
    if source.dimension != target.dimension:
        raise UnitError(names)
    if len({level_reference(source), level_reference(target)} - {None}) > 1:
        raise UnitError(f"{names}, which has another reference level")
    for a, b in ((source, target), (target, source)):
        if not turns_counted and a.has(table.CYCLES) and not a.has(table.ANGLES) and b.has(table.ANGLES):
            raise UnitError(f"{names} until the factor 2*pi between turns and radians is written out")
    return ONE if same_size(source, target) else CONTEXT.divide(source.factor, target.factor)


def convert(value: float, from_unit: str | Unit | None, to_unit: str | Unit | None, *, difference: bool) -> float:
    """Convert a value. An uncertainty or a limit is a difference; a temperature reading is not, and gets its offset."""
    source, target = (unit if isinstance(unit, Unit) else parse_unit(unit) for unit in (from_unit, to_unit))
    factor = ratio(source, target)
    with localcontext(CONTEXT):
        if difference or not source.is_temperature:
            return float(exact(value) * factor)
        before, after = (Decimal(table.OFFSETS.get(unit.scale, 0)) for unit in (source, target))
        return float(add((exact(value) + before) * factor, -after))


def tidy(unit: Unit) -> Unit:
    """The unit in which to state a product: mm·µm/m is mm, V/mA is kΩ, and mm/m has none."""
    if unit.typed is not None or unit.symbol:
        return unit
    first: dict[Powers, str] = {}
    ordered = sorted(unit.powers, key=lambda item: item[1] < 0)
    merged = _collect((first.setdefault(_definition(name)[1], name), n) for name, n in ordered if _definition(name)[1])
    if not unit.dimension:
        plain = Unit(tuple((name, n) for name, n in unit.powers if not _definition(name)[1]))
        return plain if plain.symbol else NO_UNIT
    result = Unit(merged)
    for name in _NAMED if len(merged) > 1 else ():
        if parse_unit(name).dimension == unit.dimension:
            stem = "g" if name == "kg" else name
            options = (parse_unit(prefix + stem) for prefix in ("", "k", "M", "G", "m", "µ", "n", "p"))
            return next((option for option in options if same_size(option, result)), parse_unit(name))
    return result
