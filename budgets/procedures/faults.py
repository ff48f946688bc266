"""The faults of a section's budget that show without readings, each at its own field."""

from collections.abc import Iterator
from typing import Any

from labcalc.engine.errors import BudgetError, Problem
from labcalc.engine.model.names import read_equations
from labcalc.engine.schema.checking import faults_of
from labcalc.engine.schema.document import FORMAT
from labcalc.procedures.budget import is_bound
from labcalc.procedures.procedure import Procedure

_LISTS = {"model": str, "simultaneous": list} | dict.fromkeys(
    ("inputs", "outputs", "correlations", "conformity", "curves"), dict
)
_GROUPS = ("coverage", "monte_carlo", "rounding")


def budget_path(position: int, path: str) -> str:
    return f"procedure.sections[{position}].budget.{path}".rstrip(".")


def unreadable_budgets(procedure: Procedure) -> list[Problem]:
    """Budgets from a file that no page could show or store. The editor cannot make one."""
    problems = []
    for i, section in enumerate(procedure.sections):
        subject = f"The budget of section “{section.heading}”"
        try:
            faults_of(section.budget)
        except BudgetError as error:
            problems += [Problem(budget_path(i, x.path), f"{subject}: {x.message}", "shape") for x in error.errors]
        if key := next(_misshapen(section.budget), None):
            problems.append(Problem(budget_path(i, key), f"{subject}: its {key} cannot be read.", "shape"))
    return problems


def _misshapen(budget: dict[str, Any]) -> Iterator[str]:
    def is_list(part: Any, of: type) -> bool:
        return isinstance(part, list) and all(isinstance(x, of) for x in part)

    yield from (key for key, of in _LISTS.items() if not is_list(budget.get(key, []), of))
    yield from (key for key in _GROUPS if not isinstance(budget.get(key, {}), dict))
    for key in ("inputs", "outputs"):
        for item in budget.get(key, []):
            sources = item.get("sources", [])
            if not (is_list(sources, dict) and is_list([item.get("name", ""), *(x.get("kind") for x in sources)], str)):
                yield key


def budget_faults(procedure: Procedure) -> list[Problem]:
    """For budgets that can be read. A harmless figure stands in for each formula."""
    found = []
    for i, section in enumerate(procedure.sections):
        if section.kind != "results":
            continue
        budget = section.budget
        inputs = [
            _with_figures(x) | {"sources": list(map(_with_figures, x.get("sources", ())))}
            for x in budget.get("inputs", ())
        ]
        problems = faults_of({"format": FORMAT} | budget | {"inputs": inputs})[1]
        read_equations(budget, problems)
        found += [Problem(budget_path(i, x.path), x.message, "budget") for x in problems]
    return found


def _with_figures(part: dict[str, Any]) -> dict[str, Any]:
    if part.get("kind") == "standard":
        return {"kind": "normal", "u": 1}
    return part | {key: {"values": [1, 2], "n": 1}.get(key, 0.5) for key, figure in part.items() if is_bound(figure)}
