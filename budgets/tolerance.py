"""An instrument's tolerance as a data sheet gives it: "4 µm", "0.5 %" or "±(0.05 % + 2 mV)"."""

import re
from dataclasses import dataclass
from decimal import Decimal

from labcalc.engine.arithmetic import exact
from labcalc.engine.inputs.amounts import is_relative
from labcalc.engine.units.numbers import parse_quantity
from labcalc.engine.units.unit import Unit, parse_unit, ratio

_DIGITS = parse_unit("digit").dimension


@dataclass(frozen=True)
class Tolerance:
    terms: tuple[tuple[Decimal, Unit], ...]

    def at(
        self, nominal: float | None, nominal_unit: str | None, result_unit: str | None, digit: float | None = None
    ) -> float:
        """The largest permitted error at a point, in the result's unit as `digit` is. Raises ValueError."""
        own, target = parse_unit(nominal_unit or result_unit), parse_unit(result_unit)
        total = Decimal(0)
        for number, unit in self.terms:
            if not unit.powers and target.powers:
                raise ValueError(f"the tolerance {number} needs a unit, such as {target}")
            if unit.dimension == _DIGITS != target.dimension:
                if digit is None:
                    raise ValueError(
                        "digits need the item's resolution, as the budget's one source of the kind “Resolution”. "
                        f"Otherwise write their worth in {target or 'numbers'}"
                    )
                total += number * exact(digit)
            # Where the result is itself a relative error, a percentage is the limit as it stands.
            elif is_relative(unit, own) and target.dimension == own.dimension and unit != target:
                if nominal is None:
                    raise ValueError(f"a tolerance in {unit} needs the point's nominal value")
                total += number * unit.factor * abs(exact(nominal)) * ratio(own, target)
            else:
                total += number * ratio(unit, target)
        return float(total)


def parse_tolerance(text: str) -> Tolerance:
    """Raises ValueError with the cause."""
    bare = re.sub(r"^(±|\+/?-)\s*", "", text.strip())
    if bare.startswith("(") and bare.endswith(")"):
        bare = bare[1:-1]
    terms = []
    for part in re.split(r"(?<![\d.,][eE])\+", bare):
        number, unit = parse_quantity(part)
        if number < 0:
            raise ValueError("a tolerance cannot be negative")
        terms.append((exact(number), parse_unit(unit)))
    return Tolerance(tuple(terms))
