"""Each source as a row of a budget table: an amount, a distribution and a divisor."""

import math
from dataclasses import dataclass
from typing import Any

from labcalc.engine.distributions import (
    Arcsine,
    CurvilinearTrapezoid,
    Distribution,
    Rectangular,
    RectangularNormal,
    Skewed,
    Student,
    Trapezoidal,
    Triangular,
    TwoPoint,
)
from labcalc.engine.inputs.quantities import Source
from labcalc.engine.units.numbers import parse_quantity
from labcalc.formats.budget.units import is_ratio
from labcalc.formats.export.live import Live, call, live, or_number, sqrt, total
from labcalc.formats.export.readings_sheet import TypeA
from labcalc.formats.tables.headings import factor

_SHAPES: dict[type[Distribution], tuple[str, Live]] = {
    Rectangular: ("rectangular", sqrt(3)),
    Triangular: ("triangular", sqrt(6)),
    Arcsine: ("U-shaped", sqrt(2)),
    TwoPoint: ("two-point", live(1)),
}


@dataclass(frozen=True)
class BudgetRow:
    name: str
    distribution: str
    amount: Live | float
    divisor: Live | float
    dof: Live | float


def source_lines(
    source: Source, given: dict[str, Any], unit: str, estimate: Live, type_a: TypeA | None
) -> list[BudgetRow]:
    shape = source.distribution
    if isinstance(shape, RectangularNormal):  # the sum of two independent parts, so two rows say it exactly
        half_width = shape.u_rectangular * math.sqrt(3)
        return [
            BudgetRow(f"{source.name}: rectangular part", "rectangular", half_width, sqrt(3), source.dof),
            BudgetRow(f"{source.name}: normal part", "normal", shape.u_normal, 1, source.dof),
        ]
    word, divisor = _word_and_divisor(shape, given)
    amount = _stated_amount(given, unit, estimate)
    if type_a:
        amount = _amount(given["pooled_s"], unit, estimate) if given.get("pooled_s") is not None else type_a.amount
        divisor = type_a.divisor
    # Readings near 10⁷ that differ in the tenth digit give an s that a spreadsheet knows to a few digits only.
    noise = 4 * math.ulp(estimate.value) if type_a else 0
    dof = or_number(type_a.dof if type_a else None, source.dof)
    return [BudgetRow(source.name, word, or_number(amount, shape.u * divisor.value, noise), divisor, dof)]


def _word_and_divisor(shape: Distribution, given: dict[str, Any]) -> tuple[str, Live]:
    if type(shape) in _SHAPES:
        return _SHAPES[type(shape)]
    if isinstance(shape, Trapezoidal):
        return f"trapezoidal (β = {shape.beta!r})", sqrt(live(6) / (live(1) + live(shape.beta) ** 2))
    if isinstance(shape, CurvilinearTrapezoid):
        return "curvilinear trapezoid", live(shape.half_width / shape.u if shape.u else 1)
    if isinstance(shape, Skewed):
        return shape.name.replace("_", " "), live(1)
    if given["kind"] == "curve_scatter":
        return "Student" if isinstance(shape, Student) else "normal", sqrt(given.get("n") or 1)
    k = given.get("k") or (shape.half_interval(given["p"]) / shape.u if given.get("p") and shape.u else 1)
    return "Student" if isinstance(shape, Student) else "normal", live(k)


def _stated_amount(given: dict[str, Any], unit: str, estimate: Live) -> Live | None:
    """The half-width or the uncertainty as the document words it, so that a relative term follows the estimate."""

    def amount(name: str) -> Live:
        return _amount(given.get(name) or 0, unit, estimate)

    def fraction(name: str) -> Live:
        return _amount(given.get(name) or 0, "", live(1))

    if given["kind"] == "resolution":
        return amount("step") if given.get("differential") else amount("step") / 2
    if given["kind"] == "accuracy_class":
        return live(given["class"]) / 100 * amount("range")
    if given["kind"] == "specification":
        terms = {
            "of_reading": fraction("of_reading") * call("ABS", abs, estimate),
            "of_range": fraction("of_range") * amount("range"),
            "digits": amount("step") * (given.get("digits") or 0),
            "plus": amount("plus"),
        }
        return total(term for name, term in terms.items() if given.get(name))
    return next((amount(name) for name in ("half_width", "U", "u") if given.get(name) is not None), None)


def _amount(given: float | str, unit: str, estimate: Live) -> Live:
    value, own = parse_quantity(given) if isinstance(given, str) else (given, None)
    relative = is_ratio(own, unit)
    number = live(float(f"{value * (factor(own, None if relative else unit) or math.nan):.15g}") if own else value)
    return number * call("ABS", abs, estimate) if relative and estimate.text != "1" else number
