"""A budget of its own for each point: the pinned one, with the figures of one row put in."""

from dataclasses import dataclass, field
from typing import Any

from budgets.models import StandardValue
from labcalc.engine.errors import Problem
from labcalc.engine.inputs.amounts import Amounts
from labcalc.engine.schema.document import Input
from labcalc.engine.units.numbers import parse_quantity
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import Unit, parse_unit
from reports.calibration.errors import Fault, located
from reports.calibration.pinned import READINGS_KINDS, Pinned
from reports.calibration.sheet import Layout, Row, Stage
from reports.calibration.stored_values import StoredValues, quantity_of


@dataclass
class Point:
    """One row at one stage."""

    row: int
    stage: Stage
    document: dict[str, Any] = field(default_factory=dict)
    nominal: Quantity | None = None
    given: dict[str, list[Quantity]] = field(default_factory=dict)  # what the row gave each input
    standards: dict[str, StandardValue] = field(default_factory=dict)  # by input
    problems: list[Problem] = field(default_factory=list)
    cautions: list[Problem] = field(default_factory=list)

    def path(self, cell: str = "") -> str:
        return f"points[{self.row}]" + (f".{cell}" if cell else "")


class PointMaker:
    """For a layout that `layout_faults` has passed."""

    def __init__(self, budget: Pinned, layout: Layout) -> None:
        self.budget, self.layout = budget, layout
        self.nominal_unit = parse_unit(layout.nominal_unit)
        self.stored = {name: StoredValues(value) for name, value in budget.standards.items() if name in layout.feeds}

    def make(self, index: int, row: Row, stage: Stage) -> Point:
        point = Point(index, stage, standards=dict(self.budget.standards))
        try:
            point.nominal = self._nominal(point, row)
        except Fault as fault:
            point.problems.append(fault.problem)
            return point
        point.document = self.budget.document
        if self.layout.as_it_stands:
            return point
        inputs = dict(self.budget.stated)
        for key in self.layout.amounts:
            if row.values.get(key):
                self._try(point, self._set_amount, inputs, key, row.values[key])
        for name in self.layout.feeds:
            self._try(point, self._feed, inputs, name, row)
        for key in row.values.keys() - {*self.layout.amounts, *columns_of(self.layout)}:
            if row.values[key]:
                point.problems.append(Problem(point.path(), f"The grid has no column “{key}”, so its value is unused."))
        # The budget's own tolerance is that of its own point.
        point.document = point.document | {"inputs": list(inputs.values()), "conformity": []}
        return point

    def _try(self, point: Point, step: Any, *arguments: Any) -> None:
        try:
            step(point, *arguments)
        except Fault as fault:
            point.problems.append(fault.problem)

    def _nominal(self, point: Point, row: Row) -> Quantity | None:
        with located(point.path("nominal")):
            if row.nominal:
                nominal = Quantity.read(row.nominal, self.nominal_unit)
                if not self.layout.as_it_stands and self.layout.nominal_unit:
                    nominal.to(self.nominal_unit)
                return nominal
            if not self.layout.as_it_stands and not row.label:
                raise ValueError("The nominal value is missing")
        return None

    def _set_amount(self, point: Point, inputs: dict[str, Any], key: str, cell: str) -> None:
        name, position, amount = self.budget.amounts[key]
        sources = list(inputs[name]["sources"])
        with located(point.path(f"values.{key}")):
            number, unit = parse_quantity(cell)
            parse_unit(unit)
            if unit is None and self.budget.inputs[name].unit:
                raise ValueError(f"Add the unit, as in “{cell} {self.budget.inputs[name].unit}”")
        sources[position] = sources[position] | {amount: cell if unit else number}
        inputs[name] = inputs[name] | {"sources": sources}

    def _feed(self, point: Point, inputs: dict[str, Any], name: str, row: Row) -> None:
        feed, cell = self.layout.feeds[name], row.values.get(name, "")
        if feed == "standard":
            with located(point.path(f"values.{name}")):
                value = self.stored[name].choose(cell, point.nominal)
            point.given[name] = [quantity_of(value)]
            inputs[name] = self._from_standard(point, inputs[name], name, value)
            return
        if feed == "readings":
            cells = {point.path(f"{point.stage}[{i}]"): text for i, text in enumerate(getattr(row, point.stage))}
            path = point.path(f"{point.stage}[0]")
        elif feed == "nominal" or (feed == "reference" and not cell):
            path = point.path("nominal")
            cells = {path: row.nominal}
        else:
            path = point.path(f"values.{name}")
            cells = {path: cell}
        unit, difference = self.budget.unit(name), self._is_difference(name)
        bare = self._bare_unit(point, name, cells)
        given, numbers, faults = [], [], []
        for place, text in cells.items():
            try:
                with located(place):
                    for part in filter(str.strip, text.split(";")):
                        given.append(Quantity.read(part, bare))
                        numbers.append(given[-1].to(unit, difference=difference))
            except Fault as fault:
                faults.append(fault.problem)
        if faults:
            point.problems += faults
            return
        if not numbers:
            missing = "The readings are" if feed == "readings" else f"The value of {name} is"
            raise Fault(path, f"{missing} missing")
        point.given[name] = given
        if name in self.stored:
            inputs[name] = self._beside_standard(point, inputs[name], name, Quantity(numbers[0], unit), path)
            unit = parse_unit(inputs[name].get("unit"))
            numbers = [quantity.to(unit, difference=difference) for quantity in given]
        inputs[name] = self._with_numbers(inputs[name], name, numbers, path)

    def _bare_unit(self, point: Point, name: str, cells: dict[str, str]) -> Unit:
        """In a row for "100 mV", a bare reading of 100.02 is in mV too."""
        if point.nominal and (point.path("nominal") in cells or is_like_nominal(self.budget, self.layout, name)):
            return point.nominal.unit
        return self.budget.unit(name)

    def _is_difference(self, name: str) -> bool:
        """A correction in °C takes no offset when it is typed in mK."""
        return self.layout.feeds[name] != "nominal" and not is_like_nominal(self.budget, self.layout, name)

    def _from_standard(self, point: Point, item: dict[str, Any], name: str, value: StandardValue) -> dict[str, Any]:
        point.standards[name] = value
        taken, unit = value.as_input(), parse_unit(value.unit)
        own = [source for source in item.get("sources") or () if not source.get("from_standard")]
        if unit == self.budget.unit(name):
            return item | taken | {"sources": taken["sources"] + own}
        # The input keeps its unit, since the budget's own sources may be bare numbers in it.
        for source in taken["sources"]:
            for amount in source.keys() & {"U", "half_width"}:
                if parse_quantity(source[amount])[1] is None:
                    source[amount] += f" {unit}"
        number = quantity_of(value).to(self.budget.unit(name), difference=self._is_difference(name))
        return item | {"value": number, "standard": taken["standard"], "sources": taken["sources"] + own}

    def _beside_standard(
        self, point: Point, item: dict[str, Any], name: str, value: Quantity, path: str
    ) -> dict[str, Any]:
        """A typed value for an input whose uncertainty comes from a standard's certificate."""
        stored = self.stored[name]
        found = stored.at(point.nominal or value) or stored.at(value)
        used = found[0] if len(found) == 1 else stored.linked
        if len(found) != 1:
            message = (
                f"{name} is {value} here, but has the uncertainty that the standard's certificate gives for "
                f"“{used.label}”. Check that it holds at this point."
            )
            point.cautions.append(Problem(path, message))
        elif quantity_of(used).to(value.unit) != value.number:
            message = f"{name} is taken as {value}, but the standard's certificate gives {used.value_text}."
            point.cautions.append(Problem(path, message))
        return self._from_standard(point, item, name, used)

    def _with_numbers(self, item: dict[str, Any], name: str, numbers: list[float], path: str) -> dict[str, Any]:
        """The input with the row's value or readings, and nothing left of the budget's own."""
        example = next((x for x in item.get("sources") or () if x["kind"] in READINGS_KINDS), None)
        sources = [self._centred(name, source) for source in item.get("sources") or ()]
        rest = {key: value for key, value in item.items() if key != "value"}
        if example is None and len(numbers) == 1:
            return rest | {"value": numbers[0], "sources": sources}
        kept = {key: x for key, x in (example or {}).items() if key in ("name", "pooled_s", "pooled_dof")}
        scatters = example and (example["kind"] == "series" or len(example["values"]) > 1)
        if scatters and len(numbers) == 1 and kept.get("pooled_s") is None:
            raise Fault(
                path,
                f"One reading shows no scatter, so the repeatability of {name} would be left out. Enter at least two"
                + ("" if self.layout.feeds[name] == "readings" else ", with ; between them")
                + ", or give the budget's readings a pooled standard deviation",
            )
        readings = kept | {"kind": "readings", "values": numbers}
        return rest | {
            "sources": [readings if x is example else x for x in sources] if example else [*sources, readings]
        }

    def _centred(self, name: str, source: dict[str, Any]) -> dict[str, Any]:
        """Limits that gave the budget's own value become a half-width about the point's."""
        if source.get("low") is None:
            return source
        stated = Input.model_validate({"name": "x", "sources": [source]}).sources[0]
        low, high = Amounts(stated, (), name, self.budget.unit(name), []).ends()
        return {k: v for k, v in source.items() if k not in ("low", "high")} | {"half_width": float(high - low) / 2}


def columns_of(layout: Layout) -> list[str]:
    """The inputs that have a column of their own."""
    return [name for name, feed in layout.feeds.items() if feed in ("reference", "standard", "column")]


def is_like_nominal(budget: Pinned, layout: Layout, name: str) -> bool:
    """Whether an input is about as large as the nominal value, and not a difference or a correction."""
    feed = layout.feeds.get(name)
    unit = parse_unit(layout.nominal_unit)
    if not Quantity(0, budget.unit(name)).fits(unit):
        return False
    if feed == "readings":
        return layout.readings_are != "difference"
    if feed in ("nominal", "reference"):
        return True
    # For the others the budget's own figures tell: it is like the largest of those that the grid feeds.
    sizes = {
        other: abs(budget.estimate(other).to(unit, difference=True))
        for other in layout.feeds
        if other in budget.inputs and Quantity(0, budget.unit(other)).fits(unit)
    }
    if unit.is_temperature and budget.unit(name).symbol not in ("°C", "°F", "K"):
        return False
    if name not in sizes:
        return False
    # At a budget's point of 0 °C sizes mislead, but something must be what an indication is compared with.
    if layout.readings_are == "indication" and {"nominal", "reference"}.isdisjoint(layout.feeds.values()):
        sizes = {other: size for other, size in sizes.items() if layout.feeds[other] != "readings"}
        return layout.result_is == "error" and sizes[name] == max(sizes.values())
    return sizes[name] >= 0.5 * max(sizes.values())
