"""Arithmetic on quantities. It checks their dimensions and puts each conversion on the tape, once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from labcalc.engine import temperature
from labcalc.engine.arithmetic import ONE, PI
from labcalc.engine.errors import Caution
from labcalc.engine.recorder import ModelFault, Recorder
from labcalc.engine.temperature import Share, Shares, offset_reading, thermodynamic
from labcalc.engine.unit_table import ANGLES, OFFSETS
from labcalc.engine.units import (
    NO_UNIT,
    Unit,
    UnitError,
    level_reference,
    parse_unit,
    ratio,
    same_size,
    split_prefix,
    tidy,
)

KELVIN, CELSIUS, RADIAN, DEGREE, DECIBEL = map(parse_unit, ("K", "°C", "rad", "°", "dB"))

# Conversions that a spreadsheet has to spell out, and that would be made twice here.
_BY_HAND = {"%": 0.01, "%RH": 0.01, "‰": 1e-3, "ppm": 1e-6, "ppb": 1e-9, "rpm": 1 / 60, "°F": 5 / 9, "°C": 1.8}
_CONVERSIONS = tuple(float(n) ** power for n in (60, 100, 1000, 3600, 10**6, 10**9) for power in (1, -1))


@dataclass(frozen=True)
class Quantity:
    step: int
    unit: Unit
    label: str  # a name in it, for messages
    bare: bool = False  # made of numbers without units alone
    has_pi: bool = False
    in_play: frozenset[Unit] = frozenset()  # the stated units that went into it
    shares: Shares = ()
    scalings: frozenset[float] = frozenset()  # numbers in it that look like conversions, such as 1000 or 1/60


def described(x: Quantity) -> str:
    unit = str(tidy(x.unit))
    return f"{x.label} ({f'in {unit}' if unit else 'no unit'})"


def is_angle(unit: Unit) -> bool:
    return unit.symbol is not None and split_prefix(unit.symbol)[1] in ANGLES


def _is_level(unit: Unit) -> bool:
    return unit.dimension == DECIBEL.dimension


def _joined(step: int, unit: Unit, parts: Sequence[Quantity], shares: Shares = ()) -> Quantity:
    return Quantity(
        step,
        unit,
        next((x.label for x in parts if not x.bare), parts[0].label),
        all(x.bare for x in parts),
        any(x.has_pi for x in parts),
        frozenset().union(*(x.in_play for x in parts)),
        temperature.settled(shares),
        frozenset().union(*(x.scalings for x in parts)),
    )


class Algebra:
    def __init__(self, tape: Recorder, cautions: list[Caution]) -> None:
        self.tape, self.cautions = tape, cautions

    def warn(self, code: str, message: str) -> None:
        self.cautions.append(Caution(code, f"model[{self.tape.equation}]", message))

    def warn_of_scale(self, reading: Share, where: str) -> None:
        way = "celsius" if reading.scale == "K" else "kelvin"
        self.warn(
            "temperature_scale",
            f"{reading.name} looks like a reading in {reading.scale}, and {where}. No offset is added unasked: "
            f"write {way}({reading.name}) to convert it. A temperature difference is right as it is.",
        )

    def warn_if_converted_twice(self, x: Quantity, unit: Unit) -> None:
        if not x.scalings or x.unit.dimension != unit.dimension:
            return
        factor = float(x.unit.factor / unit.factor)
        if any(math.isclose(factor, written) for written in x.scalings):
            scaled = f"multiplies by {factor:.0f}" if factor > 1 else f"divides by {1 / factor:.0f}"
            source, target = (str(tidy(each)) or "a plain number" for each in (x.unit, unit))
            self.warn(
                "unit_scale",
                f"Equation {self.tape.equation + 1} {scaled}, and so does the conversion from {source} to {target}. "
                "Units are converted automatically: if that factor is a conversion, remove it.",
            )

    def value(self, x: Quantity) -> float:
        return float(self.tape.values[x.step])

    def converted(self, x: Quantity, unit: Unit) -> int:
        """Raises UnitError. A number with no unit, such as 20*log10(ratio), passes for dB."""
        if _is_level(unit) and not x.unit.dimension and not tidy(x.unit).powers:
            return self.tape.scaled(x.step, x.unit.factor)
        return self.tape.scaled(x.step, ratio(x.unit, unit, turns_counted=x.has_pi))

    def plain(self, x: Quantity, role: str) -> int:
        """As a pure number: a percentage as a fraction, an angle in radians, and a level as its number of dB."""
        if x.unit.dimension and not _is_level(x.unit):
            raise ModelFault(
                f"uses {described(x)} as {role}, which must have no dimension; "
                f"divide it by a reference value, such as 1[{tidy(x.unit)}]"
            )
        return self.tape.scaled(x.step, x.unit.factor)

    def sum(self, terms: Sequence[tuple[str, Quantity]]) -> Quantity:
        parts = [x for _, x in terms]
        named = [x for x in parts if not x.bare] or parts
        unit, lead = self._unit_of_sum(terms, named)
        total, shares = None, list[Share]()
        for other in dict.fromkeys(x.unit for x in named):
            for x in named:
                self.warn_if_converted_twice(x, other)
        for position, (sign, x) in enumerate(terms):
            if x.bare and not lead.bare:
                x = self._with_unit(x, named, unit, first=position == 0)
            try:
                step = self.converted(x, unit)
            except UnitError as error:
                verb = "add" if sign == "+" else "subtract"
                raise ModelFault(f"cannot {verb} {described(lead)} and {described(x)}: {error}") from None
            if total is None:
                total = step if sign == "+" else self.tape.do("neg", step)
            else:
                total = self.tape.do("add" if sign == "+" else "sub", total, step)
            shares += temperature.weighted(x.shares, 1 if sign == "+" else -1)
        assert total is not None
        result = _joined(total, unit, parts, tuple(shares))
        return self._on_its_scale(result, terms) if shares else result

    def _unit_of_sum(self, terms: Sequence[tuple[str, Quantity]], named: list[Quantity]) -> tuple[Unit, Quantity]:
        """The first term's unit, unless a later term is the reading that the others correct."""
        lead = next((x for x in named if x.unit.dimension), named[0])
        if lead.unit.is_temperature:
            readings = [(x, s) for x in named for s in temperature.readings_in(x.shares).values()]
            lead = min(readings, key=lambda item: (not item[1].certain, item[1].scale == "K"), default=(lead,))[0]
        elif _is_level(lead.unit):
            levels = [(1 if sign == "+" else -1, x) for sign, x in terms if level_reference(x.unit)]
            if len({x.unit for _, x in levels}) > 1:
                raise ModelFault(
                    f"mixes levels with different references: {', '.join(described(x) for _, x in levels)}"
                )
            lead = levels[0][1] if levels else lead
            return (DECIBEL if levels and not sum(sign for sign, _ in levels) else lead.unit), lead
        elif not lead.unit.dimension:
            angle = next((x for x in named if is_angle(x.unit) and not same_size(x.unit, RADIAN)), None)
            unstated = next((x for x in named if not x.in_play and not x.unit.powers and not x.has_pi), None)
            if angle and unstated:
                raise ModelFault(f"adds {described(angle)} and {described(unstated)}; give both a unit")
            if any(x.bare and self._is_pure(x, lead.unit) for _, x in terms):
                return (RADIAN if is_angle(lead.unit) else NO_UNIT), lead
        return lead.unit, lead

    def _is_pure(self, number: Quantity, unit: Unit) -> bool:
        """Whether a bare number beside a ratio or an angle is a pure number, as in 1 + d or pi/2 − a."""
        if not self.value(number):
            return False
        if is_angle(unit):
            return number.has_pi
        return unit.typed is None or abs(self.value(number)) == 1

    def _with_unit(self, number: Quantity, named: list[Quantity], unit: Unit, *, first: bool) -> Quantity:
        """A bare number takes the unit of what it is added to, where only one is in play."""
        own = named[0].unit
        if not self.value(number):
            return replace(number, unit=unit)
        if not unit.dimension and (not unit.powers or (unit == RADIAN and number.has_pi)):
            if not first and own.typed is not None and not is_angle(own) and not same_size(own, NO_UNIT):
                self.warn(
                    "unit_scale", f"The {number.label} beside {described(named[0])} is a pure number, not in {own}."
                )
            return number
        stated = {u for x in named for u in x.in_play if u.dimension == unit.dimension}
        if not unit.dimension:
            stated = {u for u in stated if is_angle(u) == is_angle(unit)}
        if not all(same_size(u, unit) for u in (*(stated or [NO_UNIT]), *(x.unit for x in named))):
            options = " or ".join(sorted({str(tidy(u)) or "1" for u in (*stated, *(x.unit for x in named))}))
            raise ModelFault(
                f"adds the bare number {number.label} to {described(named[0])}, where its unit could be {options}; "
                f"write the unit, as in {self.value(number):.15g}[{tidy(unit)}]"
            )
        if not unit.dimension and not is_angle(unit) and unit.symbol != "%RH" and not same_size(unit, NO_UNIT):
            self.warn("unit_scale", f"The {number.label} beside {described(named[0])} is taken to be in {unit} too.")
        shares = temperature.shares_of(number.label, self.tape.values[number.step], unit)
        return replace(number, unit=unit, shares=shares)

    def _on_its_scale(self, total: Quantity, terms: Sequence[tuple[str, Quantity]]) -> Quantity:
        if not total.unit.is_temperature:
            return total
        # t + 273.15 and T − 273.15 are conversions by hand.
        for sign, x in terms:
            if self.tape.is_constant(x.step) and 273 <= self.value(x) <= 273.16 and same_size(total.unit, KELVIN):
                others = tuple(s for s in total.shares if s.name != x.label)
                if reading := (offset_reading if sign == "+" else thermodynamic)(others):
                    unit = KELVIN if sign == "+" else CELSIUS
                    return replace(total, unit=unit, shares=(Share(unit.scale, 1.0, reading.name, True),))
        found = temperature.readings_in(total.shares)
        reading, absolute = offset_reading(total.shares), thermodynamic(total.shares)
        if reading and absolute:
            self.warn_of_scale(reading, f"stands beside the thermodynamic temperature {absolute.name}")
        elif "°C" in found and "°F" in found and (found["°C"].certain or found["°F"].weight * found["°C"].weight < 0):
            self.warn_of_scale(found["°F"], f"stands beside {found['°C'].name} in °C")
        return total

    def product(self, factors: Sequence[tuple[str, Quantity]]) -> Quantity:
        parts = [x for _, x in factors]
        step, unit = parts[0].step, parts[0].unit
        for op, x in factors[1:]:
            step = self.tape.do("mul" if op == "*" else "div", step, x.step)
            unit = unit * (x.unit if op == "*" else x.unit**-1)
        result = _joined(step, unit, parts, self._shares_of_product(factors, unit))
        return self._undoubled(result, factors)

    def _shares_of_product(self, factors: Sequence[tuple[str, Quantity]], unit: Unit) -> Shares:
        carriers = [(op, x) for op, x in factors if x.shares]
        if not carriers:
            return ()
        absolute = next((s for _, x in carriers if (s := thermodynamic(x.shares))), None)
        per_kelvin = any(x.unit.has(("J", "eV", "W")) and x.unit.has(("K",)) and not x.shares for _, x in factors)
        for op, x in carriers:
            if not (reading := offset_reading(x.shares)):
                continue
            if op == "/":
                self.warn_of_scale(reading, "stands in a divisor")
            elif reading.likely and (absolute or per_kelvin):
                self.warn_of_scale(reading, "stands beside a thermodynamic temperature or constant")
        carrier = next((x for op, x in carriers if op == "*"), None)
        if carrier is None or dict(unit.dimension).get("K", 0) <= 0:
            return ()
        others = [self.value(x) for op, x in factors if op == "*" and x is not carrier]
        weight = math.prod(others) / (math.prod(self.value(x) for op, x in factors if op == "/") or 1)
        weight *= float(unit.factor / carrier.unit.factor)
        return temperature.weighted(carrier.shares, weight if weight and math.isfinite(weight) else 1)

    def _undoubled(self, result: Quantity, factors: Sequence[tuple[str, Quantity]]) -> Quantity:
        """Notice a conversion that the equation spells out, such as a*pi/180 for an angle in degrees."""
        numbers = [self.value(x) if op == "*" else 1 / (self.value(x) or 1) for op, x in factors if x.bare]
        if result.bare or not numbers:
            return result
        candidates = [math.prod(numbers), *numbers, *(a * b for a in numbers[:6] for b in numbers[:6] if a is not b)]

        def written(factor: float) -> bool:
            return any(math.isclose(abs(x), factor, rel_tol=1e-4) for x in candidates)

        powers, degree = dict(result.unit.powers), float(PI) / 180
        if powers.get("°") == 1 and written(degree):
            return replace(result, unit=result.unit * DEGREE**-1 * RADIAN, in_play=frozenset([RADIAN]))
        if (powers.get("rad") == 1 or (not powers and result.in_play)) and written(1 / degree):
            unit = (result.unit * RADIAN**-1 if powers else NO_UNIT) * DEGREE
            return replace(result, unit=unit, in_play=frozenset([DEGREE]))
        for symbol, factor in _BY_HAND.items():
            if powers.get(symbol) == 1 and written(factor) and (symbol != "°C" or result.unit.is_temperature):
                self.warn(
                    "unit_scale",
                    f"{result.label} is scaled by {factor:.4g} in the equation, but {symbol} is converted "
                    "automatically. If that factor is a conversion, remove it.",
                )
        return replace(result, scalings=result.scalings | frozenset(filter(written, _CONVERSIONS)))

    def power(self, base: Quantity, exponent: Quantity) -> Quantity:
        parts, power = [base, exponent], self.plain(exponent, "an exponent")
        if not base.unit.dimension or (_is_level(base.unit) and not self.tape.is_constant(power)):
            return self._raised_number(base, power, parts)
        fraction = Fraction(self.tape.values[power]).limit_denominator(100)
        if not math.isclose(fraction, self.tape.values[power], rel_tol=1e-9) or not self.tape.is_fixed(power):
            raise ModelFault(
                f"raises {described(base)} to a power that is uncertain or not a simple fraction; "
                f"divide it first by a reference value, such as 1[{tidy(base.unit)}]"
            )
        return self._raised(base, self.tape.do("pow", base.step, power), fraction, parts)

    def _raised_number(self, base: Quantity, power: int, parts: list[Quantity]) -> Quantity:
        if self.tape.is_constant(power) and self.tape.values[power] == 2:  # kept for sqrt(a^2 + b^2) in % or °
            return _joined(self.tape.do("pow", base.step, power), base.unit**2, parts)
        return _joined(self.tape.do("pow", self.plain(base, "a base"), power), NO_UNIT, parts)

    def _raised(self, base: Quantity, step: int, power: Fraction, parts: list[Quantity]) -> Quantity:
        reading = offset_reading(base.shares)
        if reading and power < 0:
            self.warn_of_scale(reading, "stands in a divisor")
        kept = tuple(replace(s, weight=1.0) for s in temperature.readings_in(base.shares).values()) if power > 0 else ()
        return _joined(step, base.unit**power, parts, kept)

    def call(self, function: str, arguments: Sequence[Quantity]) -> Quantity:
        x = arguments[0]
        if function in ("kelvin", "celsius"):
            return self._rescaled(x, function)
        if function == "abs":
            return replace(x, step=self.tape.do("abs", x.step))
        if function == "sqrt" and (x.unit.dimension or all(n % 2 == 0 for _, n in x.unit.powers)):
            return self._raised(x, self.tape.do("sqrt", x.step), Fraction(1, 2), [x])
        if function == "atan2":
            y, x = arguments
            try:
                steps = [
                    y.step,
                    x.step if 0 in (self.value(q) for q in arguments if q.bare) else self.converted(x, y.unit),
                ]
            except UnitError as error:
                raise ModelFault(f"takes atan2 of {described(y)} and {described(x)}: {error}") from None
        else:
            steps = [self.plain(x, f"the argument of {function}")]
        result = _joined(self.tape.do("ln" if function == "log" else function, *steps), NO_UNIT, arguments)
        if function in ("asin", "acos", "atan", "atan2"):
            return replace(result, unit=RADIAN, has_pi=result.bare, in_play=frozenset([RADIAN]))
        return replace(result, has_pi=False, in_play=frozenset([NO_UNIT] if result.in_play else []))

    def _rescaled(self, x: Quantity, function: str) -> Quantity:
        """kelvin(t) and celsius(T): the only places where an offset is added."""
        target, usual = (KELVIN, CELSIUS) if function == "kelvin" else (CELSIUS, KELVIN)
        unit = tidy(x.unit) if x.unit.powers else usual
        if not unit.is_temperature:
            raise ModelFault(f"takes {function} of {described(x)}, which is not a temperature")
        if unit == target and x.unit.typed is None and not x.shares:
            raise ModelFault(f"takes {function} of {described(x)}, which is on that scale already")
        step = self.tape.scaled(x.step, ratio(x.unit, unit) * unit.factor if x.unit.powers else ONE)
        offset = Decimal(OFFSETS.get(unit.scale, 0)) * unit.factor - Decimal(OFFSETS.get(target.scale, 0))
        step = self.tape.do("add", step, self.tape.constant(offset)) if offset else step
        if not x.unit.powers and not x.bare:
            return replace(x, step=step)
        return Quantity(
            step, target, x.label, in_play=frozenset([target]), shares=(Share(target.scale, 1, x.label, True),)
        )
