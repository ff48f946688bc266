"""Sums of quantities: which unit they are in, what a bare number in them means, and their temperature scale."""

from collections.abc import Sequence
from dataclasses import replace

from labcalc.engine.model import scalings, temperature
from labcalc.engine.model.converter import Converter
from labcalc.engine.model.operands import (
    CELSIUS,
    DECIBEL,
    KELVIN,
    RADIAN,
    Operand,
    described,
    is_angle,
    is_level,
    joined,
    level_reference,
)
from labcalc.engine.model.recorder import ModelFault
from labcalc.engine.model.scalings import Scalings
from labcalc.engine.model.temperature import Share, offset_reading, thermodynamic
from labcalc.engine.units.unit import NO_UNIT, Unit, UnitError, same_size, tidy


class Sums(Converter):
    def sum(self, terms: Sequence[tuple[str, Operand]]) -> Operand:
        terms = self._with_factors_read(terms)
        parts = [x for _, x in terms]
        named = [x for x in parts if not x.bare] or parts
        unit, lead = self._unit_of_sum(terms, named)
        total, shares = None, list[Share]()
        scaled = []
        for position, (sign, x) in enumerate(terms):
            if x.bare and not lead.bare:
                scaled += [Scalings()] if self._is_one(x) and not unit.dimension else []
                x = self._with_unit(x, named, unit, first=position == 0)
            else:
                x = self.counted_once(x, unit) if not unit.powers else x
                scaled.append(x.scalings)
                if x.unit != unit:
                    self.check_slips(x, unit)
            try:
                step = self.converted(replace(x, scalings=Scalings()), unit)
            except UnitError as error:
                verb = "add" if sign == "+" else "subtract"
                raise ModelFault(f"cannot {verb} {described(lead)} and {described(x)}: {error}") from None
            if total is None:
                total = step if sign == "+" else self.tape.do("neg", step)
            else:
                total = self.tape.do("add" if sign == "+" else "sub", total, step)
            shares += temperature.weighted(x.shares, 1 if sign == "+" else -1)
        assert total is not None
        result = replace(joined(total, unit, parts, tuple(shares)), scalings=scalings.of_sum(scaled))
        return self._on_its_scale(result, terms) if shares else result

    def _is_one(self, x: Operand) -> bool:
        return x.bare and abs(self.value(x)) == 1

    def _with_factors_read(self, terms: Sequence[tuple[str, Operand]]) -> list[tuple[str, Operand]]:
        """Deal with each term whose factor brings it to another term's unit, as in a + b/1000."""
        named = [x for _, x in terms if not x.bare]
        units, has_one = list(dict.fromkeys(x.unit for x in named)), any(self._is_one(x) for _, x in terms)
        read = []
        for sign, x in terms:
            others = [unit for unit in units if unit.dimension == x.unit.dimension and unit != x.unit]
            if others and not x.bare and x.scalings != Scalings():
                # In a − 1000*b + d, the plain a beside it shows that 1000 is a gain and no step to d's unit.
                gain = has_one or any(y.unit == x.unit and not y.scalings.whole for y in named)
                for unit in others:
                    x = self.counted_once(x, unit, upwards=not gain)
                    wanted = not gain and any(same_size(unit, output) for output in self.output_units)
                    self.check_factor(x, unit, certain=wanted or x.unit.factor < unit.factor)
            read.append((sign, x))
        return read

    def _unit_of_sum(self, terms: Sequence[tuple[str, Operand]], named: list[Operand]) -> tuple[Unit, Operand]:
        """The first term's unit, unless a later term is the reading that the others correct."""
        lead = next((x for x in named if x.unit.dimension), named[0])
        if lead.unit.is_temperature:
            readings = [(x, s) for x in named for s in temperature.readings_in(x.shares).values()]
            lead = min(readings, key=lambda item: (not item[1].certain, item[1].scale == "K"), default=(lead,))[0]
        elif is_level(lead.unit):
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

    def _is_pure(self, number: Operand, unit: Unit) -> bool:
        """Whether a bare number beside a ratio or an angle is a pure number, as in 1 + d or pi/2 − a."""
        if not self.value(number):
            return False
        if is_angle(unit):
            return number.has_pi
        return unit.typed is None or abs(self.value(number)) == 1

    def _with_unit(self, number: Operand, named: list[Operand], unit: Unit, *, first: bool) -> Operand:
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

    def _on_its_scale(self, total: Operand, terms: Sequence[tuple[str, Operand]]) -> Operand:
        if not total.unit.is_temperature:
            return total
        # t + 273.15 and T − 273.15 are conversions by hand.
        for sign, x in terms:
            if 273 <= self.value(x) <= 273.16 and same_size(total.unit, KELVIN) and self._is_ice_point(x):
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
        elif len(terms) == 2 and terms[1][0] == "-" and terms[1][1].bare and total.unit.symbol == "K":
            (_, x), (_, number) = terms
            if (kelvins := thermodynamic(x.shares)) and self.value(x) > 250 and 15 <= self.value(number) <= 30:
                self.warn_of_scale(kelvins, f"the {number.label} taken from it like one in °C")
        return total

    def _is_ice_point(self, x: Operand) -> bool:
        """Whether a term near 273.15 is the scale's offset, as a number or a constant in K, and not a reading."""
        return self.tape.is_constant(x.step) or (x.unit.symbol == "K" and self.tape.is_fixed(x.step))
