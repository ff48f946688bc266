"""The least uncertainty that the lab may report at a point: its CMC (ILAC P14)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from labcalc.engine.units.amount import amount_on, is_relative
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import NO_UNIT, Unit, parse_unit
from labcalc.procedures.fields import Document, Fault, Line, Typed, located

_HERTZ = parse_unit("Hz")


class CapabilityLine(Document):
    """One line of the lab's scope: a + b·x or √(a² + (b·x)²), at a coverage probability of about 95 %."""

    service: Line
    low: Typed
    high: Typed
    frequency_low: Typed = ""
    frequency_high: Typed = ""
    form: Literal["linear", "quadrature"] = "linear"
    a: Typed = ""
    b: Typed = ""


@dataclass(frozen=True)
class Capability:
    """A line with its quantities read. The range and `a` are in `unit`; `b` is a plain fraction."""

    line: CapabilityLine
    unit: Unit
    low: float
    high: float
    band: tuple[float, float] | None  # in Hz
    a: float
    b: float

    def covers(self, x: Quantity, hertz: float | None) -> bool:
        if x.unit.dimension != self.unit.dimension or not x.fits(self.unit):
            return False
        return self.low <= x.to(self.unit) <= self.high and (
            self.band is None or (hertz is not None and self.band[0] <= hertz <= self.band[1])
        )

    def at(self, x: Quantity, unit: Unit) -> float | None:
        """In `unit`; None for a result of another kind."""
        size = abs(x.to(self.unit))
        parts = self.a, self.b * size
        least = Quantity(sum(parts) if self.line.form == "linear" else math.hypot(*parts), self.unit)
        relative = is_relative(unit, self.unit) or (not unit.powers and self.unit.dimension)
        if relative and size:
            least = Quantity(least.number / size, NO_UNIT)
        return float(f"{least.to(unit, difference=True):.12g}") if least.fits(unit) else None


@lru_cache(maxsize=4096)
def read_capability(line: CapabilityLine) -> Capability:
    """Raises Fault, whose path is the field's name."""
    unit, low, high = _range(line.low, line.high, NO_UNIT, "")
    band = None
    if line.frequency_low or line.frequency_high:
        own, *ends = _range(line.frequency_low or "0", line.frequency_high, _HERTZ, "frequency_")
        with located("frequency_high"):
            band = Quantity(ends[0], own).to(_HERTZ), Quantity(ends[1], own).to(_HERTZ)
    with located("a"):
        constant = Quantity.read(line.a or f"0 {unit}", NO_UNIT)
        if is_relative(constant.unit, unit) and unit.powers:
            raise ValueError("A fraction of the value belongs in b")
        amount_on(line.a or "0", Quantity(high, unit), ",")  # refuses one that can be read in two ways
        a = constant.to(unit, difference=True)
    with located("b"):
        b = Quantity.read(line.b or "0", NO_UNIT).to(NO_UNIT, difference=True)
        if not 0 <= b < 1:
            raise ValueError("The part b must be a fraction from 0 to below 1, such as “10 ppm” or “0.002 %”")
    if a < 0 or not (a or b):
        raise Fault("a", "Give a, b or both, and neither below 0")
    return Capability(line, unit, low, high, band, a, b)


def _range(low: str, high: str, bare: Unit, prefix: str) -> tuple[Unit, float, float]:
    with located(f"{prefix}high"):
        end = Quantity.read(high, bare)
    with located(f"{prefix}low"):
        if (start := Quantity.read(low, end.unit).to(end.unit)) > end.number:
            raise ValueError("The range must begin below its end")
    return end.unit, start, end.number


def least_at(
    scope: Sequence[Capability], service: str, x: Quantity, hertz: float | None, unit: Unit
) -> tuple[str, float] | None:
    """The service and its CMC in `unit`; where two ranges meet, the larger. Raises ValueError if services compete.

    Unless its service is named, a line with no frequency band does not cover a point that has a frequency.
    """
    lines = [each for each in scope if (each.line.service == service if service else each.band or not hertz)]
    if not (x.unit.is_temperature or "dB" in str(x.unit) or any(line.covers(x, hertz) for line in lines)):
        x = Quantity(abs(x.number), x.unit)  # a scope lists one polarity for both
    found = [(each.line.service, each.at(x, unit)) for each in lines if each.covers(x, hertz)]
    if len(services := sorted({name for name, _ in found})) > 1:
        listed = ", ".join(f"“{name}”" for name in services)
        raise ValueError(f"Several of the lab's capabilities could apply: {listed}. Choose one")
    return max(((name, least) for name, least in found if least is not None), default=None)
