"""Products, powers and functions of quantities, with their dimensions checked."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from labcalc.engine.arithmetic import ONE, PI
from labcalc.engine.model import temperature
from labcalc.engine.model.converter import Converter
from labcalc.engine.model.operands import CELSIUS, DEGREE, KELVIN, RADIAN, Operand, described, is_level, joined
from labcalc.engine.model.recorder import ModelFault
from labcalc.engine.model.scalings import Scalings, of_number
from labcalc.engine.model.temperature import Share, Shares, offset_reading, thermodynamic
from labcalc.engine.units.table import OFFSETS
from labcalc.engine.units.unit import NO_UNIT, Unit, UnitError, ratio, tidy


class Algebra(Converter):
    def product(self, factors: Sequence[tuple[str, Operand]]) -> Operand:
        parts = [x for _, x in factors]
        step, unit = parts[0].step, parts[0].unit
        for op, x in factors[1:]:
            step = self.tape.do("mul" if op == "*" else "div", step, x.step)
            unit = unit * (x.unit if op == "*" else x.unit**-1)
        result = joined(step, unit, parts, self._shares_of_product(factors, unit))
        scaled = Scalings()
        for op, x in factors:
            scaled *= x.scalings ** (1 if op == "*" else -1)
        return self._undoubled(replace(result, scalings=scaled), factors)

    def _shares_of_product(self, factors: Sequence[tuple[str, Operand]], unit: Unit) -> Shares:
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

    def _undoubled(self, result: Operand, factors: Sequence[tuple[str, Operand]]) -> Operand:
        """Read a*pi/180 for an angle in degrees, and its inverse, as the conversion that they are."""
        numbers = [self.value(x) if op == "*" else 1 / (self.value(x) or 1) for op, x in factors if x.bare]
        if result.bare or not numbers:
            return result
        candidates = [math.prod(numbers), *numbers, *(a * b for a in numbers[:6] for b in numbers[:6] if a is not b)]

        def written(factor: float) -> bool:
            return any(math.isclose(abs(x), factor, rel_tol=1e-4) for x in candidates)

        powers, degree = dict(result.unit.powers), float(PI) / 180
        if powers.get("°") == 1 and written(degree):
            return replace(
                result, unit=result.unit * DEGREE**-1 * RADIAN, in_play=frozenset([RADIAN]), scalings=Scalings()
            )
        if (powers.get("rad") == 1 or (not powers and result.in_play)) and written(1 / degree):
            unit = (result.unit * RADIAN**-1 if powers else NO_UNIT) * DEGREE
            return replace(result, unit=unit, in_play=frozenset([DEGREE]), scalings=Scalings())
        return result

    def power(self, base: Operand, exponent: Operand) -> Operand:
        result = self._power(base, exponent)
        if result.bare:  # such as 10^6
            return replace(result, scalings=of_number(self.value(result)))
        return replace(result, scalings=base.scalings ** self.value(exponent)) if result.unit.powers else result

    def _power(self, base: Operand, exponent: Operand) -> Operand:
        parts, power = [base, exponent], self.plain(exponent, "an exponent")
        if not base.unit.dimension or (is_level(base.unit) and not self.tape.is_constant(power)):
            return self._raised_number(base, power, parts)
        fraction = Fraction(self.tape.values[power]).limit_denominator(100)
        if not math.isclose(fraction, self.tape.values[power], rel_tol=1e-9) or not self.tape.is_fixed(power):
            raise ModelFault(
                f"raises {described(base)} to a power that is uncertain or not a simple fraction; "
                f"divide it first by a reference value, such as 1[{tidy(base.unit)}]"
            )
        return self._raised(base, self.tape.do("pow", base.step, power), fraction, parts)

    def _raised_number(self, base: Operand, power: int, parts: list[Operand]) -> Operand:
        if self.tape.is_constant(power) and self.tape.values[power] == 2:  # kept for sqrt(a^2 + b^2) in % or °
            return joined(self.tape.do("pow", base.step, power), base.unit**2, parts)
        return joined(self.tape.do("pow", self.plain(base, "a base"), power), NO_UNIT, parts)

    def _raised(self, base: Operand, step: int, power: Fraction, parts: list[Operand]) -> Operand:
        reading = offset_reading(base.shares)
        if reading and power < 0:
            self.warn_of_scale(reading, "stands in a divisor")
        kept = tuple(replace(s, weight=1.0) for s in temperature.readings_in(base.shares).values()) if power > 0 else ()
        return joined(step, base.unit**power, parts, kept)

    def call(self, function: str, arguments: Sequence[Operand]) -> Operand:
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
            try:
                steps = [
                    y.step,
                    x.step if 0 in (self.value(q) for q in arguments if q.bare) else self.converted(x, y.unit),
                ]
            except UnitError as error:
                raise ModelFault(f"takes atan2 of {described(y)} and {described(x)}: {error}") from None
        else:
            steps = [self.plain(x, f"the argument of {function}")]
        self._question(function, x)
        result = joined(self.tape.do("ln" if function == "log" else function, *steps), NO_UNIT, arguments)
        if function in ("asin", "acos", "atan", "atan2"):
            return replace(result, unit=RADIAN, has_pi=result.bare, in_play=frozenset([RADIAN]))
        in_play = frozenset([NO_UNIT] if result.in_play else [])
        has_logarithm = result.has_logarithm or function in ("ln", "log", "log10")
        return replace(result, has_pi=False, in_play=in_play, has_logarithm=has_logarithm)

    def _question(self, function: str, x: Operand) -> None:
        """Warn where a spreadsheet's or a calculator's user is likely to have meant something else."""
        if function == "log":
            self.warn(
                "logarithm",
                f"Equation {self.tape.equation + 1} uses log, which is the natural logarithm here, but to base 10 in a "
                "spreadsheet. Write ln or log10 to say which is meant.",
            )
        elif function in ("sin", "cos", "tan") and not (x.in_play or x.has_pi) and 7 < abs(self.value(x)) <= 360:
            self.warn(
                "unit_scale",
                f"Equation {self.tape.equation + 1} takes {function} of {self.value(x):.6g} with no unit, which means "
                "radians. For degrees, give the angle the unit °, as in 30[°].",
            )

    def _rescaled(self, x: Operand, function: str) -> Operand:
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
        return Operand(
            step, target, x.label, in_play=frozenset([target]), shares=(Share(target.scale, 1, x.label, True),)
        )
