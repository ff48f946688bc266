"""Set-ups and figures that would evaluate, but give a wrong number."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from statistics import fmean
from typing import Any

from budgets.editor.cells import doubtful
from labcalc.engine.errors import Problem
from labcalc.engine.propagation.prepared import Prepared
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import UnitError, parse_unit
from labcalc.lab.models import LabProfile
from reports.calibration.errors import sentence
from reports.calibration.guessing import is_at
from reports.calibration.pinned import READINGS_KINDS, Pinned
from reports.calibration.points import Point, is_like_nominal
from reports.calibration.ranges import counted_twice, range_cautions
from reports.calibration.sheet import Layout, Row, Sheet
from reports.calibration.stored_values import labelled_nominal

_LITERAL = re.compile(r"(?<![\w.^])\d+\.?\d*(?:[eE][-+]?\d+)?(?:\s*\[[^]]*])?")
_FAR = 0.2  # of the nominal value


def layout_faults(budget: Pinned, sheet: Sheet) -> list[Problem]:
    return [Problem("layout", message) for message in _layout_faults(budget, sheet)]


def _layout_faults(budget: Pinned, sheet: Sheet) -> Iterator[str]:
    layout = sheet.layout
    for name in filter(None, (layout.output, *layout.also)):
        if name not in budget.outputs:
            yield f"The budget has no output {name}."
    if budget.prepared.budget.coverage.method == "limit_error":
        yield "The budget reports a limit error, but a certificate needs an expanded uncertainty. Change its method."
    try:
        unit = parse_unit(layout.nominal_unit)
    except UnitError as error:
        yield f"The unit of the nominal values: {sentence(str(error))}"
        return
    if layout.as_it_stands:
        if len(sheet.points) > 1 or any(any((*row.found, *row.left, *row.values.values())) for row in sheet.points):
            yield "The budget as it stands is one point with its own readings. Use the grid for other readings."
        return
    if list(layout.feeds.values()).count("readings") != 1:
        yield "Exactly one input must take the readings."
    for key in layout.amounts:
        if key not in budget.amounts:
            yield f"The budget has no figure {key} that could differ from point to point."
    for name, feed in layout.feeds.items():
        if name not in budget.inputs:
            yield f"The budget has no input {name}."
            continue
        taken = [source for source in budget.sources(name) if source["kind"] in READINGS_KINDS]
        if len(taken) > 1 or any(source.get("between_series") for source in taken):
            yield f"Input {name} has several series of readings, which one row of the grid cannot replace."
        if feed == "standard" and name not in budget.standards:
            yield f"Input {name} is not taken from a reference standard in the budget."
        if feed in ("nominal", "reference") and not Quantity(0, unit).fits(budget.unit(name)):
            yield (
                f"Input {name} is in {budget.unit(name) or 'no unit'}, so it cannot take nominal values in "
                f"{layout.nominal_unit or 'no unit'}."
            )
    for group in budget.prepared.budget.simultaneous:
        if 0 < len(set(group) & set(layout.feeds)) < len(group):
            yield f"{', '.join(group)} are read together, so the grid must give readings for all of them."


def layout_cautions(
    budget: Pinned, layout: Layout, guessed: Layout, own: Quantity | None, points: list[Point]
) -> Iterator[Problem]:
    """Inputs that stay at the budget's own point while the grid moves away from it."""
    if layout.as_it_stands:
        return
    moved = own and any(point.nominal and not is_at(point.nominal, own) for point in points)
    for name in [name for name in budget.inputs if name not in layout.feeds]:
        value = budget.estimate(name)
        if budget.readings_source(name):
            yield Problem("layout", f"Input {name} keeps the budget's own readings at every point.")
        elif own and moved and (name in guessed.feeds or (own.number and is_at(value, own))):
            yield Problem(
                "layout", f"Input {name} stays at {value} at every point, although the nominal value changes."
            )
    if own and own.number and moved:
        for text in _LITERAL.findall(" ".join(budget.prepared.budget.model)):
            with suppress(ValueError):
                literal = Quantity.read(text.replace("[", " ").rstrip("]"), own.unit)
                if is_at(literal, own) and (text.endswith("]") or abs(literal.number) not in (1, 2)):
                    message = f"The model holds the number {text}, which stays the same at every point."
                    yield Problem("layout", f"{message} If it stands for the nominal value, make it an input.")


def row_cautions(
    budget: Pinned, layout: Layout, own: Quantity | None, rows: list[tuple[Point, Row]]
) -> Iterator[Problem]:
    """Nominal and reference values that were probably not meant as they are taken."""
    mark = LabProfile.current().decimal_mark
    measured = [
        name
        for name, feed in layout.feeds.items()
        if feed == "reference" and own and not layout.as_it_stands and not is_at(budget.estimate(name), own, 1e-12)
    ]
    for point, row in rows:
        if point.nominal is None:
            continue
        if own and not layout.as_it_stands:
            yield from range_cautions(budget, layout, own, point, row)
        yield from counted_twice(budget, layout, point)
        if doubtful(row.nominal, mark):
            yield Problem(point.path("nominal"), f"“{row.nominal}” is read as {point.nominal}, not as thousands.")
        if layout.as_it_stands and own and own.fits(point.nominal.unit) and not _is_near(own, point.nominal):
            yield Problem(point.path("nominal"), f"The budget's own figures are for about {own}, not {point.nominal}.")
        for name in [name for name in measured if not row.values.get(name)]:
            message = f"{name} is taken to be exactly the nominal value, though the budget has {budget.estimate(name)}."
            yield Problem(point.path(f"values.{name}"), message)


def _is_near(own: Quantity, nominal: Quantity) -> bool:
    return abs(own.to(nominal.unit) - nominal.number) <= 0.02 * abs(nominal.number) + nominal.unit.is_temperature


def check_sizes(budget: Pinned, layout: Layout, point: Point) -> None:
    """Readings and reference values that do not belong to the nominal value, most often through a wrong unit."""
    nominal = point.nominal
    if nominal is None:
        return
    for name, given in point.given.items():
        feed = layout.feeds[name]
        path = point.path(f"{point.stage}[0]" if feed == "readings" else f"values.{name}")
        label = labelled_nominal(point.standards[name]) if feed == "standard" else None
        if label and label.fits(nominal.unit) and not is_at(label, nominal, 1e-9):
            message = f"The standard's value for {label} is used at the nominal value {nominal}."
            point.cautions.append(Problem(path, message))
        elif is_like_nominal(budget, layout, name) and nominal.number:
            mean = Quantity(float(f"{fmean(x.to(nominal.unit) for x in given):.10g}"), nominal.unit)
            what = "The mean reading" if feed == "readings" else f"The value of {name}"
            power = math.log10(abs(mean.number / nominal.number)) if mean.number else 0.0
            if round(power) in (-9, -6, -3, 3, 6, 9) and abs(power - round(power)) < 0.05:
                message = f"{what} is {mean} at the nominal value {nominal}. Check the unit and the decimal mark."
                point.problems.append(Problem(path, message))
            elif abs(mean.number - nominal.number) > _FAR * abs(nominal.number):
                point.cautions.append(Problem(path, f"{what}, {mean}, is far from the nominal value {nominal}."))


def vanished_terms(budget: Pinned, prepared: Prepared, point: Point) -> Iterator[Problem]:
    """A percentage of zero is zero, but no standard is perfect there."""
    for item in prepared.inputs:
        has_terms = any(source["kind"] not in READINGS_KINDS for source in budget.sources(item.name))
        if has_terms and budget.inputs[item.name].u and not item.u and not item.value:
            message = (
                f"Input {item.name} has no uncertainty here, because all its terms are fractions of a value of 0. "
                "Add a constant term to the budget if one applies."
            )
            yield Problem(point.path("nominal"), message)


def outlier(point: Point, row: Row, warning: Problem, source: str, data: dict[str, Any]) -> Iterator[Problem]:
    """The engine's warning at the reading's own cell, unless the readings differ by no more than the resolution."""
    item, found = next((item, x) for item in data["inputs"] for x in item["sources"] if source.startswith(x["path"]))
    if "statistics" not in found or point.path(f"{point.stage}[0]") != warning.path:
        yield warning
        return
    statistics, output = found["statistics"], next(iter(data["outputs"].values()))
    others = math.hypot(*(x["contribution"] or 0 for x in output["contributions"] if x["path"] != found["path"]))
    spread = (statistics["max"] - statistics["min"]) * abs(output["sensitivities"][item["name"]] or math.inf)
    if spread > 1.01 * math.sqrt(12) * others:
        cells = [i for i, cell in enumerate(getattr(row, point.stage)) for part in cell.split(";") if part.strip()]
        flagged = statistics["outliers"]["grubbs"]["flagged"][0]
        reading = point.given[item["name"]][flagged]
        message = f"The reading {reading} is an outlier by Grubbs' test at 5 %. Check that it was typed correctly."
        yield Problem(point.path(f"{point.stage}[{cells[flagged]}]"), message)
