"""Products, powers and functions in format 1."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from labcalc.engine.arithmetic import ONE, PI
from labcalc.engine.model.format1 import temperature
from labcalc.engine.model.format1.quantities import Converter, NoResult, Subexpression, is_level, joined
from labcalc.engine.model.format1.scalings import Scalings, of_number
from labcalc.engine.model.format1.temperature import Weight, Weights
from labcalc.engine.model.operands import CELSIUS, KELVIN, RADIAN
from labcalc.engine.model.tape import UNARY
from labcalc.engine.units.table import OFFSETS
from labcalc.engine.units.unit import NO_UNIT, Unit, parse_unit, ratio, tidy

Factors = Sequence[tuple[str, Subexpression]]
_DEGREE = parse_unit("°")


class Algebra(Converter):
    def product(self, factors: Factors) -> Subexpression:
        parts = [x for _, x in factors]
        step, unit = parts[0].step, parts[0].unit
        for op, x in factors[1:]:
            step = self.tape.do("mul" if op == "*" else "div", step, x.step)
            unit = unit * (x.unit if op == "*" else x.unit**-1)
        scaled = Scalings()
        for op, x in factors:
            scaled *= x.scalings ** (1 if op == "*" else -1)
        result = joined(step, unit, parts, self._weights_of_product(factors, unit))
        return self._with_degrees_read(replace(result, scalings=scaled), factors)

    def _weights_of_product(self, factors: Factors, unit: Unit) -> Weights:
        carrier = next((x for op, x in factors if x.weights and op == "*"), None)
        if carrier is None or dict(unit.dimension).get("K", 0) <= 0:
            return ()
        others = [self.value(x) for op, x in factors if op == "*" and x is not carrier]
        weight = math.prod(others) / (math.prod(self.value(x) for op, x in factors if op == "/") or 1)
        weight *= float(unit.factor / carrier.unit.factor)
        return temperature.weighted(carrier.weights, weight if weight and math.isfinite(weight) else 1)

    def _with_degrees_read(self, result: Subexpression, factors: Factors) -> Subexpression:
        """a*pi/180 for an angle in degrees, and its inverse, are taken as the conversion itself."""
        numbers = [self.value(x) if op == "*" else 1 / (self.value(x) or 1) for op, x in factors if x.bare]
        if result.bare or not numbers:
            return result
        candidates = [math.prod(numbers), *numbers, *(a * b for a in numbers[:6] for b in numbers[:6] if a is not b)]

        def written(factor: float) -> bool:
            return any(math.isclose(abs(x), factor, rel_tol=1e-4) for x in candidates)

        powers, degree = dict(result.unit.powers), float(PI) / 180
        if powers.get("°") == 1 and written(degree):
            unit = result.unit * _DEGREE**-1 * RADIAN
            return replace(result, unit=unit, stated=frozenset([RADIAN]), scalings=Scalings())
        if (powers.get("rad") == 1 or (not powers and result.stated)) and written(1 / degree):
            unit = (result.unit * RADIAN**-1 if powers else NO_UNIT) * _DEGREE
            return replace(result, unit=unit, stated=frozenset([_DEGREE]), scalings=Scalings())
        return result

    def power(self, base: Subexpression, exponent: Subexpression) -> Subexpression:
        result = self._power(base, exponent)
        if result.bare:  # such as 10^6
            return replace(result, scalings=of_number(self.value(result)))
        return replace(result, scalings=base.scalings ** self.value(exponent)) if result.unit.powers else result

    def _power(self, base: Subexpression, exponent: Subexpression) -> Subexpression:
        tape, parts, power = self.tape, [base, exponent], self.plain(exponent)
        if not base.unit.dimension or (is_level(base.unit) and not tape.is_constant(power)):
            if tape.is_constant(power) and tape.values[power] == 2:
                return joined(tape.do("pow", base.step, power), base.unit**2, parts)
            return joined(tape.do("pow", self.plain(base), power), NO_UNIT, parts)
        fraction = Fraction(tape.values[power]).limit_denominator(100)
        if not math.isclose(fraction, tape.values[power], rel_tol=1e-9) or not tape.is_fixed(power):
            raise NoResult
        return self._raised(base, tape.do("pow", base.step, power), fraction, parts)

    def _raised(self, base: Subexpression, step: int, power: Fraction, parts: list[Subexpression]) -> Subexpression:
        readings = temperature.readings_in(base.weights).values() if power > 0 else ()
        return joined(step, base.unit**power, parts, tuple(replace(each, weight=1.0) for each in readings))

    def call(self, function: str, arguments: Sequence[Subexpression]) -> Subexpression:
        x = arguments[0]
        if function in ("kelvin", "celsius"):
            return self._rescaled(x, function)
        if function == "abs":
            return replace(x, step=self.tape.do("abs", x.step))
        if function == "sqrt" and (x.unit.dimension or all(n % 2 == 0 for _, n in x.unit.powers)):
            root = self._raised(x, self.tape.do("sqrt", x.step), Fraction(1, 2), [x])
            return replace(root, scalings=x.scalings**0.5)
        if function == "atan2":
            y, x = arguments
            steps = [y.step, x.step if 0 in (self.value(q) for q in arguments if q.bare) else self.converted(x, y.unit)]
        elif function in (*UNARY, "log"):
            steps = [self.plain(x)]
        else:
            raise NoResult
        result = joined(self.tape.do("ln" if function == "log" else function, *steps), NO_UNIT, arguments)
        if function in ("asin", "acos", "atan", "atan2"):
            return replace(result, unit=RADIAN, has_pi=result.bare, stated=frozenset([RADIAN]))
        return replace(result, has_pi=False, stated=frozenset([NO_UNIT] if result.stated else []))

    def _rescaled(self, x: Subexpression, function: str) -> Subexpression:
        target, usual = (KELVIN, CELSIUS) if function == "kelvin" else (CELSIUS, KELVIN)
        unit = tidy(x.unit) if x.unit.powers else usual
        if not unit.is_temperature or (unit == target and x.unit.typed is None and not x.weights):
            raise NoResult
        step = self.tape.scaled(x.step, ratio(x.unit, unit) * unit.factor if x.unit.powers else ONE)
        offset = Decimal(OFFSETS.get(unit.scale, 0)) * unit.factor - Decimal(OFFSETS.get(target.scale, 0))
        step = self.tape.do("add", step, self.tape.constant(offset)) if offset else step
        if not x.unit.powers and not x.bare:
            return replace(x, step=step)
        weights = (Weight(target.scale, 1, x.label, True),)
        return Subexpression(step, target, x.label, stated=frozenset([target]), weights=weights)
