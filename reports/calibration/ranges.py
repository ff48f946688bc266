"""Figures of the budget that belong to one range of the instrument, and that a grid may carry into another."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any

from labcalc.engine.errors import Problem
from labcalc.engine.inputs.amounts import is_relative
from labcalc.engine.propagation.prepared import OutputQuantity
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import Unit
from labcalc.procedures.printed import plain
from reports.calibration.pinned import Pinned
from reports.calibration.points import Point
from reports.calibration.sheet import Layout, Row

RESOLUTION = re.compile(r"resolution|rozdzielcz", re.I)
_REPEATABILITY = re.compile(r"repeatab|powtarzaln", re.I)
_OTHER_RANGE = 5  # times the budget's own nominal value, or that part of it
_MUCH_LARGER = 1.2  # times the point's u
_ADVICE = "If it differs there, open the line above the grid and give it a column."


def step_keys(budget: Pinned, layout: Layout) -> list[str]:
    """The keys of `Pinned.amounts` that can be the resolution of the item."""
    if layout.readings_are == "reference":
        return []
    return [
        key
        for key, (name, _, field) in budget.amounts.items()
        if field == "step" and name not in budget.standards and layout.feeds.get(name, "readings") == "readings"
    ]


def digit_at(budget: Pinned, layout: Layout, row: Row, unit: Unit) -> float | None:
    """What one digit of the item's display is worth at a point, where the budget leaves no doubt."""
    if len(keys := step_keys(budget, layout)) == 1:
        with suppress(ValueError):
            return _amount(budget, keys[0], row).to(unit, difference=True)
    return None


def _amount(budget: Pinned, key: str, row: Row) -> Quantity:
    name, j, field = budget.amounts[key]
    return Quantity.read(row.values.get(key) or str(budget.sources(name)[j][field]), budget.unit(name))


def _words(budget: Pinned, name: str, source: dict[str, Any]) -> str:
    return source.get("name") or budget.stated[name].get("description") or ""


def _size(point: Point, own: Quantity) -> float:
    """The point's nominal value over `own`, which the budget was written for; 1 where that ratio means nothing."""
    if not (point.nominal and own.number and point.nominal.fits(own.unit)) or own.unit.is_temperature:
        return 1.0
    return abs(point.nominal.to(own.unit) / own.number)


def fixed_terms(budget: Pinned, own: Quantity, point: Point, row: Row, output: OutputQuantity) -> Iterator[Problem]:
    """Absolute terms far above the budget's own point, if U would be much larger had they grown with the value."""
    if (size := _size(point, own)) < _OTHER_RANGE or not output.u:
        return
    contributions = {term.source.path: term.distribution.u for term in output.terms}
    for key, (name, j, field) in budget.amounts.items():
        words = _words(budget, name, budget.sources(name)[j])
        is_typed = field in ("u", "half_width") and not row.values.get(key) and own.fits(budget.unit(name))
        if not is_typed or RESOLUTION.search(words) or _REPEATABILITY.search(words):
            continue
        amount, part = _amount(budget, key, row), contributions.get(budget.inputs[name].sources[j].path, 0.0)
        grown = math.hypot(output.u, part * math.sqrt(size * size - 1))
        if grown > _MUCH_LARGER * output.u and not is_relative(amount.unit, budget.unit(name)):
            message = (
                f"The {amount} of {name}{words and f' ({words})'} is the budget's figure for {own}, and is used here "
                "too. If it grows with the value, state it in % or ppm in the budget, or give it a column."
            )
            yield Problem(point.path("nominal"), message)


def range_cautions(budget: Pinned, layout: Layout, own: Quantity, point: Point, row: Row) -> Iterator[Problem]:
    size = _size(point, own)
    if 1 / _OTHER_RANGE < size < _OTHER_RANGE:
        return
    for key, (name, j, field) in budget.amounts.items():
        if row.values.get(key):
            continue
        source = budget.sources(name)[j]
        with suppress(ValueError):
            amount = _amount(budget, key, row)
            if is_relative(amount.unit, budget.unit(name)):
                continue
            if field == "U" and layout.feeds.get(name) in ("reference", "nominal"):
                message = f"U = {amount} of {name} is the budget's figure for {own}, and is used here too. {_ADVICE}"
                yield Problem(point.path("nominal"), message)
            elif field == "step" or (field == "half_width" and RESOLUTION.search(_words(budget, name, source))):
                step = Quantity(amount.number * (1 if field == "step" else 2), amount.unit)
                if layout.feeds.get(name, "readings") == "readings" and _belies(layout, point, step, size > 1):
                    message = f"The resolution is {step}, as in the budget for {own}, but the readings suggest another."
                    yield Problem(point.path(f"{point.stage}[0]"), f"{message} {_ADVICE}")


def _belies(layout: Layout, point: Point, step: Quantity, higher: bool) -> bool:
    """Whether the readings end at a coarser digit on a higher range, or at a finer one on a lower range."""
    readings = next((given for name, given in point.given.items() if layout.feeds[name] == "readings"), [])
    places = [
        Quantity(10.0 ** int(Decimal(plain(x.number)).as_tuple().exponent), x.unit).to(step.unit, difference=True)
        for x in readings
    ]
    last = min(places, default=math.nan)
    return last > 5 * step.number if higher else last < 0.15 * step.number


def counted_twice(budget: Pinned, layout: Layout, point: Point) -> Iterator[Problem]:
    """A spreadsheet's budget states the repeatability as a figure, and several readings bring their own."""
    for name, given in point.given.items():
        if len(set(given)) < 2 or budget.readings_source(name):
            continue
        for other in budget.inputs:
            for source in budget.sources(other) if other == name or other not in layout.feeds else ():
                if source["kind"] != "readings" and _REPEATABILITY.search(words := _words(budget, other, source)):
                    message = (
                        f"The scatter of the readings is counted beside the budget's “{words}”. "
                        "If they are the same effect, make that source “Repeated readings” in the budget."
                    )
                    yield Problem(point.path(f"{point.stage}[0]"), message)
