"""The least uncertainty that the lab may report at a point (ILAC P14)."""

import hashlib
import math
from dataclasses import dataclass

from labcalc.engine.inputs.amounts import is_relative
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import NO_UNIT, Unit
from reports.calibration.errors import Fault, located
from reports.models import Capability


@dataclass(frozen=True)
class Line:
    """A capability with its quantities read. The range and `a` are in `unit`; `b` is a plain fraction."""

    row: Capability
    unit: Unit
    low: float
    high: float
    a: float
    b: float

    @classmethod
    def read(cls, row: Capability) -> "Line":
        """Raises Fault, whose path is the field's name."""
        with located("high"):
            high = Quantity.read(row.high, NO_UNIT)
        with located("low"):
            low = Quantity.read(row.low, high.unit).to(high.unit)
            if low > high.number:
                raise ValueError("The range must begin below its end")
        with located("a"):
            constant = Quantity.read(row.a or f"0 {high.unit}", NO_UNIT)
            if is_relative(constant.unit, high.unit) and high.unit.powers:
                raise ValueError("A fraction of the value belongs in b")
            a = constant.to(high.unit, difference=True)
        with located("b"):
            b = Quantity.read(row.b or "0", NO_UNIT).to(NO_UNIT, difference=True)
            if not 0 <= b < 1:
                raise ValueError("The part b must be a fraction from 0 to below 1, such as “10 ppm” or “0.002 %”")
        if a < 0 or not (a or b):
            raise Fault("a", "Give a, b or both, and neither below 0")
        return cls(row, high.unit, low, high.number, a, b)

    def covers(self, x: Quantity) -> bool:
        return x.fits(self.unit) and self.low <= x.to(self.unit) <= self.high

    def at(self, x: Quantity, unit: Unit) -> float | None:
        """In `unit`; None for a result of another kind."""
        size = abs(x.to(self.unit))
        linear = self.row.form == Capability.Form.LINEAR
        least = Quantity(self.a + self.b * size if linear else math.hypot(self.a, self.b * size), self.unit)
        relative = is_relative(unit, self.unit) or (not unit.powers and self.unit.dimension)
        if relative and size:
            least = Quantity(least.number / size, NO_UNIT)
        return float(f"{least.to(unit, difference=True):.12g}") if least.fits(unit) else None


class Scope:
    """The capabilities in force that a calibration may fall under. `service` is `Sheet.capability`."""

    def __init__(self, service: str | None) -> None:
        self.service = service
        rows = Capability.objects.filter(is_active=True) if service is not None else Capability.objects.none()
        self.lines = [Line.read(row) for row in rows if not service or row.service == service]

    def digest(self, units: set[Unit]) -> str:
        """Changes whenever a capability for quantities in these units does."""
        rows = [x.row for x in self.lines if any(Quantity(0, unit).fits(x.unit) for unit in units)]
        stated = sorted((row.service, row.low, row.high, row.form, row.a, row.b) for row in rows)
        return hashlib.sha256(repr(stated).encode()).hexdigest()

    def has_kind(self, unit: Unit) -> bool:
        return any(Quantity(0, unit).fits(line.unit) for line in self.lines)

    def least(self, x: Quantity, unit: Unit) -> float | None:
        """The capability at x, in `unit`. Where two ranges meet, the larger. Raises Fault if services compete."""
        if not (x.unit.is_temperature or "dB" in str(x.unit) or any(line.covers(x) for line in self.lines)):
            x = Quantity(abs(x.number), x.unit)  # a scope lists one polarity for both
        found = [(line.row.service, line.at(x, unit)) for line in self.lines if line.covers(x)]
        services = sorted({service for service, _ in found})
        if len(services) > 1:
            listed = ", ".join(f"“{service}”" for service in services)
            raise Fault("capability", f"Several of the lab's capabilities could apply: {listed}. Choose one")
        return max((least for _, least in found if least is not None), default=None)
