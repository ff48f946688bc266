"""The roles that are proposed for a budget's inputs. A person sees and confirms them; no name has a say in them."""

import math
import re
from contextlib import suppress

from labcalc.engine.propagation.prepared import OutputQuantity
from labcalc.engine.rounding import significant
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import NO_UNIT, Unit, parse_unit
from reports.calibration.entry.sheet import InputRole, Layout
from reports.calibration.from_budget.budget import AppliedBudget


def propose_layout(budget: AppliedBudget, *, small: bool | None = None) -> Layout:
    """`small` says whether the readings are far below their nominal value, where that is known."""
    output = budget.prepared.outputs[0]
    readings = _readings_input(budget, output)
    reference = _reference_input(budget, output, readings)
    feeds: dict[str, InputRole] = {name: "column" for name in budget.inputs if budget.readings_source(name)}
    if readings:
        feeds[readings] = "readings"
    if reference and reference not in feeds:
        feeds[reference] = "standard" if reference in budget.standards else "reference"
    opposed = bool(readings and reference) and _are_compared(budget, output, readings, reference)
    own, carrier = parse_unit(output.unit), reference or readings
    alike = not carrier or budget.unit(carrier).dimension == own.dimension
    direct = bool(readings) and not reference and alike
    if small is None or not direct:
        small = abs(output.value) <= 20 * (output.u or 0) or _is_below_its_title(budget, output)
    if not alike:
        is_error = opposed and not own.dimension and abs(Quantity(output.value, own).to(NO_UNIT, difference=True)) < 0.5
    else:
        is_error = opposed or _is_below(budget, output, carrier) or (small and not reference)
    # Where readings alone make a small result, they are the error itself.
    indicated = opposed or (direct and not (is_error and not _is_below(budget, output, readings)))
    layout = Layout(
        feeds=feeds,
        nominal_unit=str(budget.unit(carrier) if reference or direct else own),
        readings_are="indication" if indicated else "difference",
        output=output.name,
        also=tuple(budget.outputs)[1:51],
        result_is="error" if is_error else "value" if alike else "other",
    )
    return layout.model_copy(update={"feeds": _followers(budget, layout) | feeds})


def completed(layout: Layout, budget: AppliedBudget) -> Layout:
    """With a proposal for what it leaves open."""
    if layout.corrections is not None and layout.reference is not None:
        return layout
    try:
        unit, output = parse_unit(layout.nominal_unit), budget.output(layout.output)
    except (ValueError, KeyError):
        return layout  # its faults are reported when it is applied
    feeds = {name: feed for name, feed in layout.feeds.items() if name in budget.inputs and fits(budget, name, unit)}
    corrections = layout.corrections
    if corrections is None:
        columns = [name for name, feed in feeds.items() if feed in ("column", "standard")]
        corrections = tuple(name for name in columns if not _is_of_full_size(budget, layout, feeds, name))
    reference = layout.reference
    if reference is None:
        readings = next(
            (name for name, feed in layout.feeds.items() if feed == "readings" and name in budget.inputs), ""
        )
        sign = budget.sensitivity(output, readings) if readings else 0.0
        # A further series of the item's readings acts with the first one, and a reference against it.
        compared = [
            name
            for name, feed in feeds.items()
            if name not in corrections
            and (
                feed in ("reference", "standard") or (feed == "column" and sign * budget.sensitivity(output, name) < 0)
            )
        ]
        stated = [name for name in compared if feeds[name] != "column"] or (compared if len(compared) == 1 else [])
        reference = {"reference": readings, "indication": stated[0] if stated else ""}.get(layout.readings_are, "")
    return layout.model_copy(update={"corrections": corrections, "reference": reference})


def fits(budget: AppliedBudget, name: str, unit: Unit) -> bool:
    return Quantity(0, budget.unit(name)).fits(unit)


def _is_of_full_size(budget: AppliedBudget, layout: Layout, feeds: dict[str, InputRole], name: str) -> bool:
    """Whether an input is about as large as the nominal value, and not a correction to it."""
    unit = parse_unit(layout.nominal_unit)
    if unit.is_temperature and budget.unit(name).symbol not in ("°C", "°F", "K"):
        return False
    sizes = {other: abs(budget.estimate(other).to(unit, difference=True)) for other in feeds}
    if sizes[name] and sizes[name] >= 0.5 * max(sizes.values()):
        return True
    # At a budget's point of 0 °C sizes mislead, but an indication must be compared with something.
    if layout.readings_are == "indication" and {"nominal", "reference"}.isdisjoint(feeds.values()):
        return layout.result_is == "error" and sizes[name] == max(
            x for other, x in sizes.items() if feeds[other] != "readings"
        )
    return not any(sizes.values())


def carried_over(layout: Layout, budget: AppliedBudget) -> Layout:
    """The layout for another revision of its budget: what still applies, and a proposal for the rest."""
    proposed = propose_layout(budget)
    feeds = {
        name: proposed.feeds.get(name, "column") if (feed == "standard") != (name in budget.standards) else feed
        for name, feed in layout.feeds.items()
        if name in budget.inputs
    }
    if layout.as_it_stands or "readings" not in feeds.values() or layout.output not in budget.outputs:
        return proposed.model_copy(update={"as_it_stands": layout.as_it_stands})
    added = {name: feed for name, feed in proposed.feeds.items() if feed != "readings"}
    kept = {
        "feeds": added | feeds,
        "amounts": tuple(key for key in layout.amounts if key in budget.amounts),
        "corrections": None,
        "reference": layout.reference if layout.reference in ("", *feeds) else None,
        "also": tuple(name for name in layout.also if name in budget.outputs),
    }
    return layout.model_copy(update=kept)


def _readings_input(budget: AppliedBudget, output: OutputQuantity) -> str:
    def rank(name: str) -> tuple[bool, bool, bool, bool, float]:
        value, c = budget.inputs[name].value, budget.sensitivity(output, name)
        resolved = any(source["kind"] == "resolution" for source in budget.sources(name))
        return bool(budget.readings_source(name)), bool(value), c > 0, resolved, abs(c * value)

    return max((name for name in budget.inputs if name not in budget.standards), key=rank, default="")


def _reference_input(budget: AppliedBudget, output: OutputQuantity, readings: str) -> str:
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


def _are_compared(budget: AppliedBudget, output: OutputQuantity, readings: str, other: str) -> bool:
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


def _is_below(budget: AppliedBudget, output: OutputQuantity, name: str) -> bool:
    return bool(name) and abs(output.value) < 0.5 * abs(budget.sensitivity(output, name) * budget.inputs[name].value)


def _is_below_its_title(budget: AppliedBudget, output: OutputQuantity) -> bool:
    unit = parse_unit(output.unit)
    sizes = [abs(x.to(unit)) for x in _in_title(budget) if x.fits(unit) and x.unit.dimension]
    return bool(sizes) and abs(output.value) < 0.01 * min(sizes)


def _in_title(budget: AppliedBudget) -> list[Quantity]:
    quantities = []
    for found in re.finditer(r"(?<![\w.,])[-−]?\d+(?:[.,]\d+)? ?[^\s,;()]+", budget.prepared.budget.title):
        with suppress(ValueError):
            quantities.append(Quantity.read(found[0], NO_UNIT))
    return quantities


def _labelled(budget: AppliedBudget, name: str) -> Quantity | None:
    """The nominal value of a standard's label such as "20 mm". A bare number may be a serial number."""
    with suppress(ValueError):
        label = Quantity.read(budget.standards[name].label, NO_UNIT)
        return label if label.unit.powers else None
    return None


def _followers(budget: AppliedBudget, layout: Layout) -> dict[str, InputRole]:
    """Inputs that must move with the point: a nominal length in a thermal term, or a standard's correction."""
    nominal = own_nominal(budget, layout)
    if nominal is None:
        return {}
    feeds: dict[str, InputRole] = {}
    for name in budget.inputs:
        if name in budget.standards:
            if is_at(_labelled(budget, name), nominal):
                feeds[name] = "standard"
        elif nominal.number and is_at(budget.estimate(name), nominal) and not nominal.unit.is_temperature:
            feeds[name] = "nominal"
    return feeds


def is_at(quantity: Quantity | None, nominal: Quantity, within: float = 1e-3) -> bool:
    if quantity is None or not quantity.fits(nominal.unit):
        return False
    return math.isclose(quantity.to(nominal.unit), nominal.number, rel_tol=within)


def own_nominal(budget: AppliedBudget, layout: Layout, *, sure: bool = False) -> Quantity | None:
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
    labels = [_labelled(budget, name) for name in names if name in budget.standards]
    slack = 0.5 if size.unit.symbol in ("°C", "°F") else 0.0  # a bath at 0.03 °C is within no fraction of 0 °C
    for label in filter(None, [*labels, *_in_title(budget)]):
        if label.fits(unit) and abs(label.to(unit) - size.to(unit)) <= 2e-3 * abs(size.to(unit)) + slack:
            return label
    rounded = Quantity(float(significant(size.to(unit), 3)), unit)
    if sure and len(layout.feeds) < 2:
        return None
    if is_at(size, rounded, 3e-4):
        return rounded
    return None if sure and layout.result_is != "error" else Quantity(size.to(unit), unit)
