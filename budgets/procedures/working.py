"""A trial's working: every entered and derived figure, and the budget of one row."""

from collections.abc import Iterator
from decimal import localcontext
from typing import Any

from budgets.presentation.figures import minus, per_unit, short
from budgets.presentation.tables import budget_rows
from budgets.presentation.words import DECISIONS, TONES
from budgets.procedures.trial import shortened
from labcalc.engine.arithmetic import CONTEXT
from labcalc.engine.evaluation import evaluate_reported
from labcalc.procedures.evaluation import Evaluation, JudgedRow, JudgedSection
from labcalc.procedures.printing import shown
from labcalc.procedures.procedure import Variable
from labcalc.procedures.results import with_factor
from labcalc.procedures.scopes import Scope
from labcalc.procedures.values import Value

_DIGITS = 8  # enough to check against a spreadsheet


def working(evaluation: Evaluation, chosen: str, decimal_mark: str) -> dict[str, Any]:
    """For procedures/working.html. `chosen` is a section's name, a colon, and the position of one of its rows."""
    name, _, position = chosen.partition(":")
    with localcontext(CONTEXT):
        sections = [_section(x, decimal_mark) for x in evaluation.sections if x.section.kind != "checks"]
        worked = [(x, [i for i, row in enumerate(x["judged"].rows) if row.statements]) for x in sections]
        worked = sorted((x for x in worked if x[1]), key=lambda x: x[0]["judged"].section.name != name)
        for section, rows in worked[:1]:
            # The first row is often the zero, where many terms vanish.
            section["chosen"] = i = next((i for i in rows if str(i) == position), rows[-1])
            section["chosen_number"] = section["judged"].rows[i].row.number
            section["budgets"] = list(_budgets(section["judged"].rows[i], decimal_mark))
        return {"fields": _lines([evaluation.calculation], decimal_mark), "sections": sections}


def _section(judged: JudgedSection, mark: str) -> dict[str, Any]:
    rows, section = judged.rows, judged.section
    lines = _lines([x.row for x in rows], mark)
    results = [(x["name"], x.get("description") or "Result") for x in section.budget.get("outputs", ())]
    results += [("u", "Standard uncertainty"), ("k", "Coverage factor"), ("U", "Expanded uncertainty")]
    for name, title in results if any(x.statements for x in rows) else ():
        values = [x.row.or_blank(name) if x.statements else None for x in rows]
        if name == "u":  # it comes in the budget's unit, and not in the row's
            values = [u and u.to(x.row["U"].unit) for u, x in zip(values, rows, strict=True)]
        lines.append(_line(name, title, values, mark, 4 if name in "ukU" else _DIGITS) | {"is_result": True})
    verdicts = [(x.title, [row.criteria.get(x.name) for row in rows]) for x in section.criteria]
    verdicts.append(("Decision", [row.decision for row in rows]))
    return {
        "judged": judged,
        "fields": _lines([judged.tables[-1]], mark),
        "lines": lines,
        "verdicts": [
            (title, [x and (DECISIONS[x], TONES[x]) for x in found]) for title, found in verdicts if any(found)
        ],
    }


def _lines(scopes: list[Scope], mark: str) -> list[dict[str, Any]]:
    lines = []
    for variable in scopes[0].variables.values() if scopes else ():
        line = _line(variable.name, variable.title, [_value(scope, variable) for scope in scopes], mark)
        lines += [line | {"is_typed": variable.is_typed}] * any(line["cells"])
    return lines


def _value(scope: Scope, variable: Variable) -> Value:
    value = shown(scope, variable)
    return value._replace(numbers=()) if variable.kind in ("text", "choice") else value._replace(text="")


def _line(name: str, title: str, values: list[Value | None], mark: str, digits: int = _DIGITS) -> dict[str, Any]:
    """The unit is stated once, unless the rows differ in it."""
    units = {str(x.unit) for x in values if x and not x.is_blank}
    unit = next(iter(units)) if len(units) == 1 else ""

    def cell(value: Value | None) -> list[str]:
        if value is None or value.is_blank:
            return [value.text] if value and value.text else []
        return [f"{_figure(x, value, mark, digits)} {'' if unit else value.unit}".strip() for x in value.present]

    return {"name": name, "title": title, "unit": unit, "cells": list(map(cell, values))}


def _figure(x: Any, value: Value, mark: str, digits: int) -> str:
    """What ends at a typed digit keeps its zeros."""
    if value.step and -12 <= (place := value.step.adjusted()) <= 0 and abs(x) < 1e9 and round(x, -place) == x:
        return minus(f"{x:.{-place}f}").replace(".", mark)
    return short(float(x), digits, mark)


def _budgets(judged: JudgedRow, mark: str) -> Iterator[dict[str, Any]]:
    results = judged.row.results
    data = evaluate_reported(shortened(with_factor(results.budget.prepared, results.k[0]))).to_dict()
    for name, output in data["outputs"].items():
        yield {
            "output": {"name": name, "per_unit": per_unit(output["unit"])},
            "rows": budget_rows(results.budget.document, data, name, mark),
        }
