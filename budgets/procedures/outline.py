"""A procedure laid out for reading. Whatever it states is in here, so that an approver approves nothing unseen."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from budgets.presentation.model import equations
from budgets.procedures.words import ENTRIES, FORMULAS, label, said
from labcalc.procedures.budget import is_bound
from labcalc.procedures.procedure import Procedure, Section, Variable


class OutlineLine(NamedTuple):
    label: str
    text: str  # empty for a switch that is on
    is_formula: bool = False


def stated(part: str, fields: dict[str, Any], but: Iterable[str] = ()) -> list[OutlineLine]:
    found = []
    for key, value in fields.items():
        if key not in but and (text := said(part, key, value)):
            is_formula = key in FORMULAS.get(part, ()) or is_bound(value)
            found.append(
                OutlineLine(label(part, key), "" if value is True else text.removeprefix("=" * is_formula), is_formula)
            )
    return found


def outline(procedure: Procedure) -> dict[str, Any]:
    """For procedures/outline.html."""
    facts = procedure.model_dump(include={"method", "instructions", "unit", "guard_band", "statement"})
    titles = {role.name: role.title for role in procedure.standards}
    return {
        "facts": stated("procedure", facts),
        "standards": [
            {"title": x.title, "more": stated("standards", x.model_dump(exclude_defaults=True), ("name", "title"))}
            for x in procedure.standards
        ],
        "fields": [_variable(x, titles) for x in procedure.fields],
        "sections": [_section(x, titles) for x in procedure.sections],
    }


def _variable(variable: Variable, standards: dict[str, str]) -> dict[str, Any]:
    fields = variable.model_dump(exclude_defaults=True)
    if variable.standard:
        fields["standard"] = standards.get(variable.standard, variable.standard)
    if variable.options:
        fields["options"] = [f"{n}: {option}" for n, option in enumerate(variable.options, 1)]
    in_own_column = ("name", "title", "kind", "formula", "unit", "printed")
    return {
        "variable": variable,
        "kind": said("columns", "kind", variable.kind),
        "more": stated("columns", fields, in_own_column),
    }


def _section(section: Section, standards: dict[str, str]) -> dict[str, Any]:
    of_result = {"result_is", "k", "interpolate_dof", "least_U", "tolerance", "service", "result_columns", "chart"}
    in_own_table = {"name", "title", "kind", "fields", "columns", "criteria", "checks", "points", "curve", "budget"}
    fields = section.model_dump(exclude_defaults=True, exclude=in_own_table)
    found = {
        "section": section,
        "kind": said("sections", "kind", section.kind),
        "facts": stated("sections", fields, of_result),
        "fields": [_variable(x, standards) for x in section.fields],
        "columns": [_variable(x, standards) for x in section.columns],
        "criteria": [
            {
                "criterion": x,
                "more": stated("criteria", x.model_dump(exclude_defaults=True), ("name", "title", "holds")),
            }
            for x in section.criteria
        ],
        "points": [_point(x.model_dump(exclude_defaults=True)) for x in section.points],
        "curve": stated("curve", section.curve.model_dump(exclude_defaults=True) | {"degree": section.curve.degree})
        if section.curve
        else [],
    }
    if section.kind == "results":
        always = section.model_dump(include={"result_is", "result_columns", "chart"})
        found["budget"] = _budget(section.budget)
        found["result"] = stated("sections", {key: x for key, x in (always | fields).items() if key in of_result})
    return found


def _point(point: dict[str, Any]) -> str:
    rest = {key: x for key, x in point.items() if key not in ("id", "label", "cells")}
    parts = (point.get("label"), said("points", "cells", point.get("cells")), said("", "points", rest))
    return "; ".join(filter(None, parts))


def _budget(budget: dict[str, Any]) -> dict[str, Any]:
    groups = ("coverage", "monte_carlo", "rounding")
    given = budget | {"coverage": {"method": "auto"} | budget.get("coverage", {})}
    facts = [x for group in groups for x in stated(group, given.get(group, {}))]
    if not {"p", "k"} & given["coverage"].keys():
        facts[1:1] = stated("coverage", {"p": 0.95})
    for key in ("correlations", "conformity", "curves"):
        facts += [OutlineLine(ENTRIES[key], said("budget", key, x)) for x in budget.get(key, ())]
    shown = (*groups, "correlations", "conformity", "curves", "model", "inputs", "outputs", "format")
    return {
        "equations": equations({"model": budget.get("model", ())}, {}, "."),
        "outputs": budget.get("outputs", ()),
        "inputs": [
            {
                "input": item,
                "value": stated("inputs", {"value": item.get("value")}),
                "sources": [
                    {
                        "name": x.get("name"),
                        "kind": said("sources", "kind", x["kind"]),
                        "more": stated("sources", x, ("name", "kind")),
                    }
                    for x in item.get("sources", ())
                ],
            }
            for item in budget.get("inputs", ())
        ],
        "facts": facts + stated("budget", budget, shown),
    }
