"""Rows that can be worked out, but were probably not meant as they stand."""

import math

from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import parse_unit
from labcalc.procedures.fields import Fault
from labcalc.procedures.statement import Statement
from labcalc.procedures.tables import Row
from labcalc.procedures.values import Value, number

_FAR = 0.2  # of the nominal value, and of the span if that is known
_OVERRANGE = 2  # some meters read up to twice their range
_APART = 10  # times the others' spread. Of five normal readings, one lies so far out in about one series of a thousand.


def check_readings(row: Row) -> None:
    """Readings that do not belong to the nominal value, most often through a wrong unit or decimal mark."""
    nominal = _mean(row.with_role("nominal"))
    if not nominal or row.table.section.kind != "results":
        return
    _check_range(row)
    for variable in row.variables.values():
        if variable.kind not in ("readings", "value") or variable.unit or variable.difference:
            continue
        for x in map(float, row.or_blank(variable.name).present):
            power = math.log10(abs(x / nominal)) if x else 0.0
            slipped = round(power) in (-9, -6, -3, 3, 6, 9) and abs(power - round(power)) < 0.05
            # Near the zero of a temperature scale, a ratio says nothing.
            if abs(x - nominal) <= (max(_FAR * abs(nominal), 5) if row.unit.is_temperature else _FAR * abs(nominal)):
                continue
            reading, point = (Quantity(Quantity(n, row.unit).to(row.shown_unit), row.shown_unit) for n in (x, nominal))
            message = f"“{variable.heading}” is {reading} at the nominal value {point}."
            if slipped:
                raise Fault(row.place(variable), f"{message} Check the unit and the decimal mark")
            if abs(x - nominal) > 3 * float(row.or_blank(variable.name).step or 0):
                row.context.warn("far_from_nominal", row.place(variable), f"{message} Check that it is right.")
                break


def _check_range(row: Row) -> None:
    """A bare range is in the row's unit, so 0.5 beside 100 mV is not half a volt."""
    variable = next((x for x in row.variables.values() if x.role == "range" and x.is_typed), None)
    end, nominal = row.with_role("range"), row.with_role("nominal")
    if variable and end.present and end.unit == nominal.unit == row.unit and not row.unit.is_temperature:  # noqa: SIM102
        if abs(nominal.present[0]) > _OVERRANGE * abs(end.present[0]):
            size, point = (number(x.present[0], x.unit).to(row.shown_unit).quantity() for x in (end, nominal))
            row.context.warn("beyond_range", row.place(variable), f"{point} is far beyond the range of {size}.")


def check_series(row: Row) -> None:
    """A slip of the pen. The engine tests only the readings that a budget takes as they stand."""
    for variable in row.variables.values():
        found, place = row.or_blank(variable.name), row.place(variable)
        if variable.kind != "readings" or len(ordered := sorted(found.present)) < 5 or not found.step:
            continue
        steps = (
            row.evaluate(variable.step, f"the step of “{variable.heading}”", found.unit).present
            if variable.step
            else []
        )
        for x, others in ((ordered[0], ordered[1:]), (ordered[-1], ordered[:-1])):
            gap = min(abs(x - others[0]), abs(x - others[-1]))
            is_apart = gap > _APART * max(others[-1] - others[0], found.step, *steps)
            if is_apart and all(each.path != place for each in row.context.warnings):
                i = found.numbers.index(x)
                message = f"Reading {i + 1} of “{variable.heading}” lies far from the others. Check that it is right."
                row.context.warn("outlier", f"{place}[{i}]", message)


def check_figures(row: Row) -> None:
    """Readings that are finer than their stated step, and a piece that is not the one for the point."""
    for variable in row.variables.values():
        found, warn = row.or_blank(variable.name), row.context.warn
        if variable.kind == "readings" and variable.step and found.present:
            step = min(row.evaluate(variable.step, f"the step of “{variable.heading}”", found.unit).present, default=0)
            typed = (x.to(found.unit) for x in row.read(variable, row.typed(variable) or ()) if x.present)
            # Zeros at the end may be a spreadsheet's padding.
            if step > 0 and any(x.step and x.step < step / 7 and x.present[0] % (x.step * 10) for x in typed):
                resolution = Quantity(float(step), found.unit).to(row.shown_unit_of(variable), difference=True)
                stated = Quantity(resolution, row.shown_unit_of(variable))
                warn(
                    "resolution", row.place(variable), f"The resolution is {stated}, but “{variable.heading}” is finer."
                )
        elif variable.pick and variable.at and row.typed(variable) and (use := row.uses.get(variable.name)):
            at = row.evaluate(variable.at, f"where “{variable.heading}” is read")
            if use.nominal is not None and at.present and at.unit.dimension == found.unit.dimension:  # noqa: SIM102
                if not math.isclose(at.on(found.unit).present[0], use.nominal, rel_tol=1e-9):
                    warn(
                        "other_value",
                        row.place(variable),
                        f"The standard's value for {found.text} is used at {at.quantity()}.",
                    )


def check_result(row: Row, found: Statement) -> None:
    warn, unit, result_is = row.context.warn, parse_unit(found.point.unit), row.table.section.judged_as
    if found.printed_decision:
        message = (
            f"The decision is “{found.unrounded_decision}” before rounding and “{found.printed_decision}” from the "
            "printed figures. The less favourable one is stated."
        )
        warn("borderline", f"{row.path}.tolerance", message.replace("_", " "))
    for item, given in zip(row.results.budget.prepared.inputs, row.results.budget.document["inputs"], strict=False):
        stated = given.get("sources", ())
        if not item.u and not item.value and any(source["kind"] != "readings" for source in stated):
            message = (
                f"Input {item.name} has no uncertainty here, because all its terms are fractions of a value of 0. "
                "Add a constant term to the budget if one applies."
            )
            warn("relative_to_zero", row.path, message)
    if unit.dimension != row.unit.dimension or (not unit.dimension and unit != row.unit):
        return
    nominal, reference, indication = (_mean(row.with_role(role)) for role in ("nominal", "reference", "indication"))
    result = Quantity(found.value, unit).to(row.unit, difference=result_is != "value")
    U = Quantity(found.U, unit).to(row.unit, difference=True)
    if nominal and found.point.decision and abs(nominal) > 100 * U:
        if result_is == "error" and abs(result - nominal) < 0.1 * abs(nominal):
            warn("result_kind", row.path, "The result is judged as an error, about 0, but lies at the nominal value.")
        elif result_is == "value" and abs(result) < 0.1 * abs(nominal):
            warn("result_kind", row.path, "The result is judged about the nominal value, but is as small as an error.")
    reference = nominal if reference is None else reference
    # A customer will subtract the reference value from the indication.
    if result_is == "error" and reference is not None and indication is not None:
        is_error = row.table.section.result_is == "error"
        expected = indication - reference if is_error else reference - indication
        if abs(expected + result) <= U / 5 < abs(expected - result):
            stated, found_as = ("an error", "a correction") if is_error else ("a correction", "an error")
            warn("result_kind", row.path, f"The result is stated to be {stated}, but has the sign of {found_as}.")
        elif abs(expected - result) > U / 5:
            message = (
                "The result is not the difference of the printed indication and reference value, because the budget "
                "applies further corrections. A remark can tell the customer which."
            )
            warn("not_the_difference", row.path, message)


def _mean(value: Value) -> float | None:
    return float(sum(present) / len(present)) if (present := value.present) else None
