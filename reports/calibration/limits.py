"""The tolerance limits of a point."""

import re

from budgets.tolerance import parse_tolerance
from labcalc.engine.arithmetic import exact
from labcalc.engine.units.unit import Unit
from reports.calibration.quantity import Quantity
from reports.calibration.sheet import Layout

Limits = tuple[float | None, float | None]
NO_LIMITS: Limits = (None, None)


def limits_of(text: str, layout: Layout, nominal: Quantity | None, unit: Unit, digit: float | None) -> Limits:
    """In the result's unit, as `digit` is. Raises ValueError with the cause.

    "4 µm" and "0.05 % + 2 mV" bound the error either way. "-2 µm to 3 µm", "≤ 3 µm" and "≥ 5 MΩ" bound the result.
    """
    if text.lower() in ("", "none", "-", "–", "—"):
        return NO_LIMITS
    if one := re.fullmatch(r"(?:(≤|<=?|max\.?)|≥|>=?|min\.?)\s*(.+)", text, re.I):
        limit = _limit(Quantity.read(one[2], unit), layout, unit)
        return (None, limit) if one[1] else (limit, None)
    if len(ends := re.split(r"\s+(?:to|do)\s+|\s*(?:…|\.\.\.?)\s*", text)) == 2:
        high = Quantity.read(ends[1], unit)
        lower, upper = _limit(Quantity.read(ends[0], high.unit), layout, unit), _limit(high, layout, unit)
        if lower >= upper:
            raise ValueError("the lower limit must come first, and be below the upper one")
        return lower, upper
    if layout.result_is == "other":
        raise ValueError("the result is neither an error nor the value itself, so give both limits, as in “0.9 to 1.1”")
    number, own = (nominal.number, str(nominal.unit)) if nominal else (None, None)
    size = parse_tolerance(text).at(number, own, str(unit), digit)
    if not size:
        raise ValueError("it is 0 here. Give this point a tolerance of its own, or “none”")
    if layout.result_is == "error":
        return -size, size
    if nominal is None:
        raise ValueError("it lies about the nominal value, which is missing")
    centre = exact(nominal.to(unit))
    return float(centre - exact(size)), float(centre + exact(size))


def _limit(limit: Quantity, layout: Layout, unit: Unit) -> float:
    return limit.to(unit, difference=layout.result_is != "value")
