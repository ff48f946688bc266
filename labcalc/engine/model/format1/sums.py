"""Sums in format 1: which unit they are in, and what a bare number in them means."""

from collections.abc import Sequence
from dataclasses import replace

from labcalc.engine.model.format1 import scalings, temperature
from labcalc.engine.model.format1.quantities import Converter, NoResult, Subexpression, is_level, joined
from labcalc.engine.model.format1.scalings import Scalings
from labcalc.engine.model.format1.temperature import Weight, offset_reading, thermodynamic
from labcalc.engine.model.operands import CELSIUS, DECIBEL, KELVIN, RADIAN
from labcalc.engine.units.amount import is_angle
from labcalc.engine.units.unit import NO_UNIT, Unit, same_size

Terms = Sequence[tuple[str, Subexpression]]


class Sums(Converter):
    def sum(self, terms: Terms) -> Subexpression:
        terms = self._with_factors_read(terms)
        parts = [x for _, x in terms]
        named = [x for x in parts if not x.bare] or parts
        unit = self._unit_of_sum(terms, named)
        total, weights, scaled = None, list[Weight](), list[Scalings]()
        for sign, x in terms:
            if x.bare and not named[0].bare:
                scaled += [Scalings()] if self._is_one(x) and not unit.dimension else []
                x = self._with_unit(x, named, unit)
            else:
                x = self.counted_once(x, unit) if not unit.powers else x
                scaled.append(x.scalings)
            step = self.converted(replace(x, scalings=Scalings()), unit)
            if total is None:
                total = step if sign == "+" else self.tape.do("neg", step)
            else:
                total = self.tape.do("add" if sign == "+" else "sub", total, step)
            weights += temperature.weighted(x.weights, 1 if sign == "+" else -1)
        assert total is not None
        result = replace(joined(total, unit, parts, tuple(weights)), scalings=scalings.of_sum(scaled))
        return self._with_ice_point(result, terms) if weights and unit.is_temperature else result

    def _is_one(self, x: Subexpression) -> bool:
        return x.bare and abs(self.value(x)) == 1

    def _with_factors_read(self, terms: Terms) -> Terms:
        """Deal with each term whose factor brings it to another term's unit, as in a + b/1000."""
        named = [x for _, x in terms if not x.bare]
        units, has_one = list(dict.fromkeys(x.unit for x in named)), any(self._is_one(x) for _, x in terms)
        read = []
        for sign, x in terms:
            if not x.bare and x.scalings.whole:
                # In a − 1000*b + d, the plain a beside it shows that 1000 is a gain and no step to d's unit.
                gain = has_one or any(y.unit == x.unit and not y.scalings.whole for y in named)
                for unit in [unit for unit in units if unit.dimension == x.unit.dimension and unit != x.unit]:
                    x = self.counted_once(x, unit, upwards=not gain)
                    wanted = not gain and any(same_size(unit, output) for output in self.output_units)
                    if wanted or x.unit.factor < unit.factor:
                        self.refuse_twice(x, unit)
            read.append((sign, x))
        return read

    def _unit_of_sum(self, terms: Terms, named: list[Subexpression]) -> Unit:
        """The first term's unit, unless a later term is the reading that the others correct."""
        lead = next((x for x in named if x.unit.dimension), named[0])
        if lead.unit.is_temperature:
            readings = [(x, each) for x in named for each in temperature.readings_in(x.weights).values()]
            lead = min(readings, key=lambda item: (not item[1].certain, item[1].scale == "K"), default=(lead,))[0]
        elif is_level(lead.unit):
            levels = [(sign, x.unit) for sign, x in terms if x.unit.symbol == x.unit.level_symbol not in (None, "dB")]
            if len({unit for _, unit in levels}) > 1:
                raise NoResult
            if levels:
                return levels[0][1] if sum(1 if sign == "+" else -1 for sign, _ in levels) else DECIBEL
        elif not lead.unit.dimension:
            has_angle = any(is_angle(x.unit) and not same_size(x.unit, RADIAN) for x in named)
            if has_angle and any(not x.stated and not x.unit.powers and not x.has_pi for x in named):
                raise NoResult
            if any(x.bare and self._is_pure(x, lead.unit) for _, x in terms):
                return RADIAN if is_angle(lead.unit) else NO_UNIT
        return lead.unit

    def _is_pure(self, number: Subexpression, unit: Unit) -> bool:
        """Whether a bare number beside a ratio or an angle is a pure number, as in 1 + d or pi/2 − a."""
        if not self.value(number):
            return False
        return number.has_pi if is_angle(unit) else unit.typed is None or abs(self.value(number)) == 1

    def _with_unit(self, number: Subexpression, named: list[Subexpression], unit: Unit) -> Subexpression:
        """A bare number takes the unit of what it is added to, where there is only one."""
        if not self.value(number):
            return replace(number, unit=unit)
        if not unit.dimension and (not unit.powers or (unit == RADIAN and number.has_pi)):
            return number
        stated = {u for x in named for u in x.stated if u.dimension == unit.dimension}
        if not unit.dimension:
            stated = {u for u in stated if is_angle(u) == is_angle(unit)}
        if not all(same_size(u, unit) for u in (*(stated or [NO_UNIT]), *(x.unit for x in named))):
            raise NoResult
        weights = temperature.weights_of(number.label, self.tape.values[number.step], unit)
        return replace(number, unit=unit, weights=weights)

    def _with_ice_point(self, total: Subexpression, terms: Terms) -> Subexpression:
        """t + 273.15 and T − 273.15 change the scale."""
        for sign, x in terms:
            is_exact = self.tape.is_constant(x.step) or (x.unit.symbol == "K" and self.tape.is_fixed(x.step))
            if 273 <= self.value(x) <= 273.16 and same_size(total.unit, KELVIN) and is_exact:
                others = tuple(each for each in total.weights if each.name != x.label)
                if reading := (offset_reading if sign == "+" else thermodynamic)(others):
                    unit = KELVIN if sign == "+" else CELSIUS
                    return replace(total, unit=unit, weights=(Weight(unit.scale, 1.0, reading.name, True),))
        return total
