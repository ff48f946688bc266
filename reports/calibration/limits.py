"""The tolerance limits of a point."""

from labcalc.engine.conformity.tolerance import Limits, TolerancePoint, tolerance_limits
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import Unit
from reports.calibration.sheet import Layout


def limits_of(text: str, layout: Layout, nominal: Quantity | None, unit: Unit, digit: float | None) -> Limits:
    step = None if digit is None else Quantity(digit, unit)
    return tolerance_limits(text, TolerancePoint(unit, layout.result_is, nominal, resolution=step), ",")
