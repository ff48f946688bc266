"""What is wrong with a certificate's figures, found when they are entered and not at the bench."""

from collections.abc import Iterator
from decimal import localcontext

from labcalc.engine.arithmetic import CONTEXT
from labcalc.engine.units.table import SPELT_LIKE_DEGREES
from labcalc.engine.units.unit import Unit, parse_unit
from labcalc.procedures.standards.curves import read_curve
from labcalc.procedures.standards.data import CURVES, StandardFigures
from labcalc.procedures.standards.points import ReadPoint, read_point
from labcalc.procedures.standards.specification import read_row
from labcalc.procedures.standards.use import Unreadable, has_unit, one
from labcalc.procedures.values import Value

_NEEDS_UNIT = "give its unit here, or once for all bare numbers. A pure number has the unit 1"


def faults_in(figures: StandardFigures) -> list[Unreadable]:
    """The field of each is a path such as "points[2].U"."""
    if figures.way == "none":
        return []
    check = _of_curve if figures.way in CURVES else _of_specification if figures.way == "specification" else _of_points
    with localcontext(CONTEXT):
        return [Unreadable(path, cause) for path, cause in check(figures)]


def _of_points(figures: StandardFigures) -> Iterator[tuple[str, object]]:
    is_table, seen = figures.way == "table", set()
    if len(figures.points) < 1 + is_table:
        yield (
            "points",
            "A table needs two rows or more" if is_table else "Enter at least one value, or choose “No figures”",
        )
    for i, stated in enumerate(figures.points):
        try:
            point = read_point(stated, parse_unit(figures.unit))
            _check_units(point, figures.unit)
            if is_table and not point.nominal:
                raise Unreadable("nominal", "the reading is missing")
            if (key := _place(point.nominal) if is_table and point.nominal else stated.name.casefold()) in seen:
                raise Unreadable(
                    *("nominal", "Another row has this reading too")
                    if is_table
                    else ("label", "Pieces of one size need a label each, such as 20 g and 20 g*")
                )
            seen.add(key)
        except Unreadable as error:
            yield f"points[{i}].{error.field}", error


def _place(x: Value) -> object:
    return x.unit.dimension, (one(x) * x.unit.factor).normalize()


def _check_units(point: ReadPoint, unit: str) -> None:
    for field, x in (("nominal", point.nominal), ("value", point.value if point.stated.value else None)):
        if x is not None:
            _check_unit(field, x, is_stated=bool(unit) or has_unit(getattr(point.stated, field)))


def _check_unit(field: str, x: Value, *, is_stated: bool) -> None:
    if not is_stated:
        raise Unreadable(field, _NEEDS_UNIT)
    unit: Unit = x.unit
    if unit.symbol in SPELT_LIKE_DEGREES and not 0 < abs(one(x)) < 1e-3:
        name = SPELT_LIKE_DEGREES[unit.symbol]
        raise Unreadable(field, f"{unit} is the {name}. For a temperature write °{unit}, or else give it in m{unit}")


def _of_specification(figures: StandardFigures) -> Iterator[tuple[str, object]]:
    if not figures.specification:
        yield "specification", "Enter at least one line of the specification"
    for i, stated in enumerate(figures.specification):
        try:
            row = read_row(stated, parse_unit(figures.unit))
            _check_unit("high", row.high, is_stated=bool(figures.unit) or has_unit(stated.high))
            if not one(row.limit(row.high)) and not one(row.limit(row.low)):
                raise Unreadable("relative", "Give a fraction of the output, a floor or both")
        except Unreadable as error:
            yield f"specification[{i}].{error.field}", error


def _of_curve(figures: StandardFigures) -> Iterator[tuple[str, object]]:
    try:
        read_curve(figures)
    except Unreadable as error:
        yield error.field, error
    fitted = figures.polynomial
    if not (figures.uncertainty or (fitted and (any(map(any, fitted.covariance)) or fitted.u_common))):
        yield "uncertainty", "Enter the uncertainty that the certificate gives"
