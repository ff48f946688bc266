"""Units: reading them from text, multiplying them and converting between them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache, cached_property, lru_cache

from labcalc.engine import limits
from labcalc.engine.arithmetic import CONTEXT, ONE, PI, add, exact
from labcalc.engine.units import table
from labcalc.engine.units.spelling import Powers, UnitError, collect, read_powers

_MAX_POWER = 12
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_NAMED = ("Ω", "W", "V", "A", "Pa", "N", "C", "F", "S", "H", "T", "Wb", "kg", "m", "s")


@dataclass(frozen=True)
class Unit:
    powers: Powers = ()  # symbols, with their prefixes, in standard spelling
    typed: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if any(abs(power) > (24 if name == "10" else _MAX_POWER) for name, power in self.powers):
            raise UnitError(f"a unit cannot be raised to a power above {_MAX_POWER}")
        if len(self.powers) > 20:
            raise UnitError("more than 20 different units are multiplied together")

    def __hash__(self) -> int:
        return hash(self._symbols)  # a Fraction's own hash is slow

    @cached_property
    def _symbols(self) -> tuple[str, ...]:
        return tuple(name for name, _ in self.powers)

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
        return tuple(sorted(collect(bases)))

    @cached_property
    def symbol(self) -> str | None:
        """The symbol, where the unit is a single one."""
        return self.powers[0][0] if len(self.powers) == 1 and self.powers[0][1] == 1 else None

    @cached_property
    def is_temperature(self) -> bool:
        return self.dimension == (("K", 1),)

    @cached_property
    def scale(self) -> str:
        """For a temperature, where its zero lies: "°C", "°F", or "K" for absolute zero."""
        return self.symbol if self.symbol in table.OFFSETS else "K"

    @cached_property
    def level_symbol(self) -> str | None:
        """The dB, dBm or the like of a level, also of one per length or bandwidth. A slope such as dB/K has none."""
        symbols = [(name, power) for name, power in self.powers if name.startswith("dB")]
        per = {(base, power > 0) for base, power in self.dimension if base != "dB"}
        return symbols[0][0] if [n for _, n in symbols] == [1] and per <= {("m", False), ("s", True)} else None

    def has(self, symbols: Iterable[str]) -> bool:
        """Whether one of the symbols occurs in it, with any prefix."""
        return not self._unprefixed.isdisjoint(symbols)

    @cached_property
    def _unprefixed(self) -> set[str]:
        return {split_prefix(name)[1] for name in self._symbols}

    def __mul__(self, other: "Unit") -> "Unit":
        if not self.powers or not other.powers:
            return self if self.powers else other
        return _product(self, other)

    def __pow__(self, power: Fraction | int) -> "Unit":
        return self if power == 1 else _power(self, power)

    def __str__(self) -> str:
        return self.spelling if self.typed is None else self.typed

    @cached_property
    def spelling(self) -> str:
        """The standard one, however it was typed."""
        above = [_written(name, n) for name, n in self.powers if n > 0 or name == "10"]
        below = [_written(name, -n) for name, n in self.powers if n < 0 and name != "10"]
        if not below:
            return "·".join(above)
        return f"{'·'.join(above) or 1}/" + (below[0] if len(below) == 1 else f"({'·'.join(below)})")


NO_UNIT = Unit()


@lru_cache(maxsize=2048)
def _product(a: Unit, b: Unit) -> Unit:
    return Unit(collect(a.powers + b.powers))


@lru_cache(maxsize=2048, typed=True)
def _power(unit: Unit, power: Fraction | int) -> Unit:
    return Unit(collect((name, n * power) for name, n in unit.powers))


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


@lru_cache(maxsize=2048)
def parse_unit(text: str | None) -> Unit:
    """Read a unit such as "kg/m³" or "µm/(m·K)". No text, "1" and "-" mean no unit. Raises UnitError."""
    typed = " ".join((text or "").split())
    if len(typed) > limits.NAME_LENGTH:
        raise UnitError(f"a unit may have at most {limits.NAME_LENGTH} characters")
    if typed in ("", "1", "-", "–", "—"):
        return NO_UNIT
    return Unit(read_powers(typed), typed)


def same_size(a: Unit, b: Unit) -> bool:
    with localcontext(CONTEXT):
        return not add(a.factor, -b.factor)


def reference(level: Unit) -> Unit:
    """What 0 dB stands for, squared if it is an amplitude: mW/Hz for dBm/Hz, µV² for dBµV, and nothing for dBi."""
    per = Unit(tuple(part for part in level.powers if part[0] != level.level_symbol))
    # With no reference of its own, a level per length is an antenna factor, which is a ratio of amplitudes.
    text, power = table.REFERENCES.get(level.level_symbol or "", ("", 2 if "m" in dict(per.dimension) else 1))
    return Unit((parse_unit(text) * per).powers) ** power


def level_offset(source: Unit, target: Unit) -> Decimal | None:
    """The decibels that are added to a level to go from one reference to another; None if they are of two kinds."""
    quotient = source * target**-1
    if quotient.dimension or quotient.has(table.REFERENCES):
        return None
    return CONTEXT.multiply(10, quotient.factor.log10(CONTEXT))


def _have_references(source: Unit, target: Unit) -> bool:
    symbols = {source.level_symbol, target.level_symbol}
    return None not in symbols and symbols != {"dB"} and bool(reference(source).powers and reference(target).powers)


@lru_cache(maxsize=2048)
def ratio(source: Unit, target: Unit, *, turns_counted: bool = False) -> Decimal:
    """What a difference in `source` is multiplied by to be in `target`."""
    if source.powers == target.powers:
        return ONE
    names = f"{str(source) or 'a plain number'} cannot be converted to {str(target) or 'a plain number'}"
    if source.dimension != target.dimension:
        raise UnitError(names + "".join(f" (for {meant}, write {unit})" for _, unit, meant in weights(source, target)))
    if _have_references(source, target) and level_offset(reference(source), reference(target)) != 0:
        raise UnitError(f"{names}, which has another reference level")
    for a, b in ((source, target), (target, source)):
        if not turns_counted and a.has(table.CYCLES) and not a.has(table.ANGLES) and b.has(table.ANGLES):
            raise UnitError(f"{names} until the factor 2*pi between turns and radians is written out")
    return ONE if same_size(source, target) else CONTEXT.divide(source.factor, target.factor)


def are_other_contents(a: Unit, b: Unit) -> bool:
    """Whether they are fractions of different things, as %vol and wt% are."""
    return len({table.CONTENTS.get(unit.symbol or "") for unit in (a, b)} - {None}) > 1


def weights(source: Unit, target: Unit) -> Iterator[tuple[Unit, Unit, str]]:
    """Where a mass stands for its weight, as in kg/cm²: the unit at fault, the one that would fit, and what that is."""
    for unit, other in ((source, target), (target, source)):
        for i, (name, power) in enumerate(unit.powers):
            for symbol in table.WEIGHTS.get(name, ()):
                spelled = Unit(collect((*unit.powers[:i], (symbol, power), *unit.powers[i + 1 :])))
                if spelled.dimension == other.dimension:
                    yield unit, spelled, "the acceleration of free fall" if symbol == "gn" else "a force"


def convert(value: float, from_unit: str | Unit | None, to_unit: str | Unit | None, *, difference: bool) -> float:
    """Convert a value. An uncertainty or a limit is a difference; a reading is not, and gets its offset."""
    source, target = (unit if isinstance(unit, Unit) else parse_unit(unit) for unit in (from_unit, to_unit))
    if source is target:
        return float(value)
    if difference and source.level_symbol and target.level_symbol and "dB" in (source.symbol, target.symbol):
        return float(value)
    if _have_references(source, target) and (offset := level_offset(reference(source), reference(target))):
        return float(value if difference else CONTEXT.add(exact(value), offset))
    factor = ratio(source, target)
    if are_other_contents(source, target):
        raise UnitError(f"{source} cannot be converted to {target}, which is a fraction of something else")
    if not difference and all(source.has(zero) or target.has(zero) for zero in (table.GAUGE, table.ABSOLUTE)):
        raise UnitError(f"{source} cannot be converted to {target} without the atmospheric pressure")
    with localcontext(CONTEXT):
        if difference or not source.is_temperature or {source.symbol, target.symbol} & {*table.DIFFERENCES.values()}:
            return float(exact(value) * factor)
        before, after = (Decimal(table.OFFSETS.get(unit.scale, 0)) for unit in (source, target))
        return float(add((exact(value) + before) * factor, -after))


def _without_zero(symbol: str) -> str:
    prefix, stem = split_prefix(symbol)
    return prefix + (table.GAUGE | table.ABSOLUTE).get(stem, stem)


def tidy(unit: Unit) -> Unit:
    """The unit in which to state a product: mm·µm/m is mm, V/mA is kΩ, and mm/m has none."""
    if unit.typed is not None or unit.symbol:
        return unit
    first: dict[Powers, str] = {}
    ordered = sorted(((_without_zero(name), n) for name, n in unit.powers), key=lambda item: item[1] < 0)
    merged = collect((first.setdefault(_definition(name)[1], name), n) for name, n in ordered if _definition(name)[1])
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
