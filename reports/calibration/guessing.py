"""How a grid probably feeds a budget, and which point the budget itself was written for."""

import math
import re
from contextlib import suppress
from typing import Any

from labcalc.engine.propagation.prepared import OutputQuantity
from labcalc.engine.rounding import significant
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import NO_UNIT, parse_unit
from reports.calibration.pinned import Pinned
from reports.calibration.sheet import Feed, Layout
from reports.calibration.stored_values import labelled_nominal


def guess_layout(budget: Pinned) -> Layout:
    output = budget.prepared.outputs[0]
    readings = _readings_input(budget, output)
    reference = _reference_input(budget, output, readings)
    feeds: dict[str, Feed] = {name: "column" for name in budget.inputs if budget.readings_source(name)}
    if readings:
        feeds[readings] = "readings"
    if reference and reference not in feeds:
        feeds[reference] = "standard" if reference in budget.standards else "reference"
    opposed = bool(readings and reference) and _are_compared(budget, output, readings, reference)
    direct = bool(readings) and not reference and budget.unit(readings).dimension == parse_unit(output.unit).dimension
    unit = budget.unit(reference or readings) if reference or direct else parse_unit(output.unit)
    layout = Layout(
        feeds=feeds,
        nominal_unit=str(unit),
        readings_are="indication" if opposed or direct else "difference",
        output=output.name,
        also=tuple(budget.outputs)[1:51],
        result_is=_kind_of_result(budget, output, reference or readings, opposed),
    )
    if direct and layout.result_is == "error" and not _is_small(output, budget, readings):
        # The readings are the error itself.
        layout = layout.model_copy(update={"readings_are": "difference"})
    return layout.model_copy(update={"feeds": _followers(budget, layout) | feeds})


def carried_over(layout: Layout, budget: Pinned) -> Layout:
    """The layout for another revision of its budget: what still applies, and a guess for the rest."""
    guessed = guess_layout(budget)
    feeds = {
        name: guessed.feeds.get(name, "column") if (feed == "standard") != (name in budget.standards) else feed
        for name, feed in layout.feeds.items()
        if name in budget.inputs
    }
    if layout.as_it_stands or "readings" not in feeds.values() or layout.output not in budget.outputs:
        return guessed.model_copy(update={"as_it_stands": layout.as_it_stands})
    added = {name: feed for name, feed in guessed.feeds.items() if feed != "readings"}
    kept = {
        "feeds": added | feeds,
        "amounts": tuple(key for key in layout.amounts if key in budget.amounts),
        "also": tuple(name for name in layout.also if name in budget.outputs),
    }
    return layout.model_copy(update=kept)


def _readings_input(budget: Pinned, output: OutputQuantity) -> str:
    def rank(name: str) -> tuple[bool, bool, bool, bool, float]:
        value, c = budget.inputs[name].value, budget.sensitivity(output, name)
        resolved = any(source["kind"] == "resolution" for source in budget.sources(name))
        return bool(budget.readings_source(name)), bool(value), c > 0, resolved, abs(c * value)

    return max((name for name in budget.inputs if name not in budget.standards), key=rank, default="")


def _reference_input(budget: Pinned, output: OutputQuantity, readings: str) -> str:
    """The input that carries the point's size: the like of the readings, or else the like of the result."""
    own = budget.inputs[readings] if readings else None

    def rank(name: str) -> tuple[bool, float, bool, bool]:
        item = budget.inputs[name]
        certified = any(source.get("U") is not None for source in budget.sources(name))
        weight = float(f"{abs(budget.sensitivity(output, name) * item.value):.1e}")
        return _are_compared(budget, output, readings, name), weight, name in budget.standards, certified

    kinds = {parse_unit(output.unit).dimension, *([budget.unit(readings).dimension] if own else [])}
    names = [name for name in budget.inputs if name != readings and budget.unit(name).dimension in kinds]
    best = max(names, key=rank, default="")
    if not best or rank(best)[0]:
        return best
    # A small correction is no reference.
    return best if rank(best)[1] > 0.5 * abs(output.value) and rank(best)[1] > 10 * (output.u or 0) else ""


def _are_compared(budget: Pinned, output: OutputQuantity, readings: str, other: str) -> bool:
    """Whether the two are of one size and act against each other, as in e = indication − reference."""
    if not readings or budget.sensitivity(output, readings) * budget.sensitivity(output, other) >= 0:
        return False
    read, given = budget.estimate(readings), budget.estimate(other)
    if not given.fits(read.unit):
        return False
    a, b = read.number, given.to(read.unit)
    u = math.hypot(
        budget.inputs[readings].u, Quantity(budget.inputs[other].u, given.unit).to(read.unit, difference=True)
    )
    # Near zero the sizes say nothing, so there it takes a calibrated input to count.
    calibrated = other in budget.standards or any(x.get("U") is not None for x in budget.sources(other))
    return abs(a - b) <= 0.5 * max(abs(a), abs(b)) or (calibrated and abs(a - b) <= 100 * u)


def _is_small(output: OutputQuantity, budget: Pinned, name: str) -> bool:
    return abs(output.value) < 0.5 * abs(budget.sensitivity(output, name) * budget.inputs[name].value)


def _kind_of_result(budget: Pinned, output: OutputQuantity, carrier: str, opposed: bool) -> Any:
    unit = parse_unit(output.unit)
    alike = not carrier or budget.unit(carrier).dimension == unit.dimension
    if opposed and not unit.dimension and budget.unit(carrier).dimension:
        return "error" if abs(Quantity(output.value, unit).to(NO_UNIT, difference=True)) < 0.5 else "other"
    described = budget.prepared.budget.outputs
    words = f"{output.name} {described[0].description if described else ''}"
    named = re.search(r"^(e|err\w*|Δ\w*|δ\w*)(_\w+)? |error|deviation|correction|błąd|odchyłka|poprawka", words, re.I)
    if alike and (opposed or (carrier and _is_small(output, budget, carrier))):
        return "error"
    if named and not output.name.startswith("E"):  # E is as often a voltage or a modulus
        return "error"
    return "value" if alike else "other"


def _followers(budget: Pinned, layout: Layout) -> dict[str, Feed]:
    """Inputs that must move with the point: a nominal length in a thermal term, or a standard's correction."""
    nominal = own_nominal(budget, layout)
    if nominal is None:
        return {}
    feeds: dict[str, Feed] = {}
    for name in budget.inputs:
        if name in budget.standards:
            if is_at(labelled_nominal(budget.standards[name]), nominal):
                feeds[name] = "standard"
        elif nominal.number and is_at(budget.estimate(name), nominal) and not nominal.unit.is_temperature:
            feeds[name] = "nominal"
    return feeds


def is_at(quantity: Quantity | None, nominal: Quantity, within: float = 1e-3) -> bool:
    if quantity is None or not quantity.fits(nominal.unit):
        return False
    return math.isclose(quantity.to(nominal.unit), nominal.number, rel_tol=within)


def own_nominal(budget: Pinned, layout: Layout, *, sure: bool = False) -> Quantity | None:
    """The nominal value of the point that the budget itself was written for.

    With `sure` it is never taken from what was measured: a tolerance about that could not fail.
    """
    unit = parse_unit(layout.nominal_unit)
    order = ("standard", "reference", "nominal", "column", *(["readings"] * (layout.readings_are != "difference")))
    names = [name for feed in order for name in layout.feeds if layout.feeds[name] == feed and name in budget.inputs]
    sizes = [size for name in names if (size := budget.estimate(name)).fits(unit)]
    if not sizes and layout.result_is == "value":
        output = budget.prepared.outputs[0]
        sizes = [size for size in [Quantity(output.value, parse_unit(output.unit))] if size.fits(unit)]
    if not sizes:
        return None
    size = max(sizes, key=lambda x: float(f"{abs(x.to(unit)):.0e}"))
    labels = [labelled_nominal(budget.standards[name]) for name in names if name in budget.standards]
    for found in re.finditer(r"(?<![\w.,])[-−]?\d+(?:[.,]\d+)? ?[^\s,;()]+", budget.prepared.budget.title):
        with suppress(ValueError):
            labels.append(Quantity.read(found[0], NO_UNIT))
    for label in filter(None, labels):
        if label.fits(unit) and abs(label.to(unit) - size.to(unit)) <= 2e-3 * abs(size.to(unit)) + _slack(size):
            return label
    rounded = Quantity(float(significant(size.to(unit), 3)), unit)
    if sure and len(layout.feeds) < 2:
        return None
    if is_at(size, rounded, 3e-4):
        return rounded
    return None if sure and layout.result_is != "error" else Quantity(size.to(unit), unit)


def _slack(size: Quantity) -> float:
    """A bath for 0 °C is not at zero, and no fraction of zero reaches it."""
    return 0.5 if size.unit.symbol in ("°C", "°F") else 0.0
