"""The figures that stand beside an input and its sources, by path."""

import math
from collections.abc import Iterable
from contextlib import suppress
from decimal import localcontext
from typing import Any

from django.template.loader import render_to_string
from pydantic import ValidationError

from budgets.editor.sheet import SheetReader
from budgets.presentation.curves import curve_context
from budgets.presentation.figures import beside, dof_text, figure, fixed
from budgets.presentation.words import OUTLIER_TESTS
from labcalc.engine import limits
from labcalc.engine.arithmetic import CONTEXT
from labcalc.engine.errors import BudgetError, Remark
from labcalc.engine.expression.parser import name_key
from labcalc.engine.inputs.curves import BudgetCurve, fit_stated
from labcalc.engine.inputs.estimates import evaluate_input
from labcalc.engine.inputs.quantities import InputQuantity, Source
from labcalc.engine.rounding import with_unit
from labcalc.engine.schema import document as shape

CHARTED_READINGS = 20_000


def readable_curves(reading: SheetReader) -> list[BudgetCurve | None]:
    """Each curve's fit, whatever the rest of the budget is like; None where it has a fault of its own."""
    found: list[BudgetCurve | None] = []
    unread = {problem.path.partition(".")[0] for problem in reading.problems}
    for c, item in enumerate((reading.document.get("curves") or [])[: limits.CURVES]):
        found.append(None)
        with suppress(ValidationError, BudgetError):
            if f"curves[{c}]" not in unread:
                found[c] = fit_stated(shape.Curve.model_validate(item), c)
    return found


def fit_html(document: dict[str, Any], curve: BudgetCurve | None, p: float, mark: str) -> str:
    if curve is None:
        return ""
    context = curve_context(document["curves"][curve.position], curve.to_dict(p), mark)
    return render_to_string("results/curve.html", {"curve": context})


def readable_inputs(
    reading: SheetReader, curves: Iterable[BudgetCurve]
) -> tuple[dict[int, InputQuantity], list[Remark]]:
    """The inputs that are complete, by position, in a budget that is not."""
    by_name = {name_key(curve.name): curve for curve in curves}
    found, remarks = {}, list[Remark](warning for curve in by_name.values() for warning in curve.warnings())
    unread = {problem.path.partition(".")[0] for problem in reading.problems}
    for i, item in enumerate((reading.document.get("inputs") or [])[: limits.INPUTS]):
        with suppress(ValidationError, BudgetError), localcontext(CONTEXT):
            if f"inputs[{i}]" not in unread:
                found[i] = evaluate_input(shape.Input.model_validate(item), i, remarks, curves=by_name).input
    return found, remarks


def of_inputs(
    document: dict[str, Any], inputs: dict[int, InputQuantity], shares: dict[str, float | None], mark: str
) -> dict[str, dict[str, Any]]:
    found = {f"inputs[{i}]": {"unit": item.get("unit") or ""} for i, item in enumerate(document.get("inputs") or ())}
    for i, item in inputs.items():
        stated = document["inputs"][i]
        found[f"inputs[{i}]"] |= {
            "value": beside(item.value, item.u, 2, mark),
            "u": with_unit(figure(item.u, 2, mark), item.unit) if item.sources else "constant",
        }
        for source, given in zip(item.sources, stated.get("sources") or (), strict=True):
            share = shares.get(source.path)
            found[source.path] = {
                "u": with_unit(figure(source.distribution.u, 2, mark), item.unit),
                "share": share,
                "percent": "" if share is None else f"{fixed(100 * share, 1, mark)} %",
                **_readings(source, given, item.unit, mark),
            }
    return found


def _readings(source: Source, given: dict[str, Any], unit: str, mark: str) -> dict[str, Any]:
    described = source.statistics()
    if series := described.get("series"):
        return {"series": [summary(statistics, unit, mark) for statistics in series]}
    if not (statistics := described.get("statistics")):
        return {}
    flagged: dict[int, list[str]] = {}
    for name, test in statistics["outliers"].items():
        for index in test["flagged"] if test else ():
            flagged.setdefault(index, []).append(OUTLIER_TESTS[name].partition(",")[0])
    grubbs = statistics["outliers"]["grubbs"]
    values, dof = given["values"], dof_text(None if math.isinf(source.dof) else source.dof, mark)
    return {
        "summary": f"{summary(statistics, unit, mark)}   ν = {dof}",
        "values": values if len(values) <= CHARTED_READINGS else None,
        # The other tests flag harmless readings of a coarse scale, so they only add their names.
        "flagged": [
            {"index": index, "value": values[index], "tests": flagged[index]}
            for index in (grubbs["flagged"] if grubbs else ())
        ],
    }


def summary(statistics: dict[str, Any], unit: str, mark: str) -> str:
    mean = with_unit(beside(statistics["mean"], statistics["u"], 2, mark), unit)
    return f"n = {statistics['n']}   mean {mean}   s = {with_unit(figure(statistics['s'], 2, mark), unit)}"
