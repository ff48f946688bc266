"""A section's budget at one row: each "=formula" in it is replaced by its value there."""

import json
import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple

from labcalc.engine.errors import BudgetError, BudgetWarning
from labcalc.engine.propagation.preparation import prepare, with_inputs
from labcalc.engine.propagation.prepared import Prepared
from labcalc.engine.results.result import BudgetResult
from labcalc.engine.schema.document import FORMAT
from labcalc.engine.units.unit import NO_UNIT, Unit, parse_unit
from labcalc.procedures.fields import MAX_ROWS, Fault, located
from labcalc.procedures.procedure import Section
from labcalc.procedures.scopes import Scope
from labcalc.procedures.values import Value

# Asked about a row that needs Monte Carlo trials, with the row's path. It gives a result from elsewhere, or None to
# have the trials run here, or raises Fault.
Simulate = Callable[[Prepared, str], BudgetResult | None]

SIZES = ("u", "U", "half_width", "step")  # a list gives a source for each number, and 0 gives none
NUMBERS = ("k", "p", "dof", "pooled_dof", "reliability", "beta", "class", "digits", "damping", "n")
_MAY_BE_EMPTY = ("dof", "pooled_s", "pooled_dof")
_OWN_UNITS = ("of_reading", "of_range", "time_constant", "natural_frequency", "after", "frequency")
_EXPECTED = ("unused_input", "zero_sensitivity", "relative_to_zero")  # at some point of any range


def is_bound(figure: Any) -> bool:
    return isinstance(figure, str) and figure.startswith("=")


def bindings_in(item: dict[str, Any]) -> Iterator[str]:
    """The formulas of one input."""
    for part in (item, *item.get("sources", ())):
        yield from (x[1:] for key, x in part.items() if is_bound(x) and key not in ("name", "note", "description"))
        if part.get("kind") == "standard":
            yield str(part.get("of"))


class RowBudget(NamedTuple):
    document: dict[str, Any]
    prepared: Prepared
    places: dict[int, str]  # by an input's position, the cell that its readings or its value came from


@dataclass(frozen=True)
class _CheckedModel:
    """Equal whichever row it was checked at, so that a change in one row costs the others nothing."""

    key: tuple[str, int]
    prepared: Prepared = field(compare=False)


@lru_cache(maxsize=4 * MAX_ROWS)
def linearised(model: _CheckedModel, inputs: str) -> Prepared:
    return with_inputs(model.prepared, {int(i): item for i, item in json.loads(inputs).items()})


class SectionBudget:
    def __init__(self, section: Section, unit: Unit, simulate: Simulate) -> None:
        stated, usual = section.budget, {"unit": str(unit) or "1"}
        self.section, self.simulate = section, simulate
        self.inputs = [item if item.get("unit") else item | usual for item in stated.get("inputs", ())]
        self.outputs = [output["name"] for output in stated["outputs"]]
        self.follows_row = not stated["outputs"][0].get("unit")
        self.document = {"format": FORMAT} | stated
        main, *others = stated["outputs"]
        self.document["outputs"] = [main | usual if self.follows_row else main, *others]
        self.document["monte_carlo"] = {"seed": 1} | stated.get("monte_carlo", {})
        self._bound = [i for i, item in enumerate(self.inputs) if any(bindings_in(item))]
        self._model: _CheckedModel | None = None

    def at(self, row: Scope) -> RowBudget:
        """The model is checked at the first row alone. Raises Fault, and notes the warnings."""
        bound, faults = {}, []
        for i in self._bound:
            try:
                bound[i] = _bind(self.inputs[i], row)
            except Fault as fault:
                if fault.formula.removeprefix("=") in bindings_in(self.inputs[i]) and not fault.in_budget:
                    fault.in_budget = replace(fault.problem, path=f"inputs[{i}]")
                faults.append(fault)
        if faults:
            row.context.faults |= dict.fromkeys(faults)
            raise faults[0]
        document = self.document | {"inputs": [bound.get(i, item) for i, item in enumerate(self.inputs)]}
        places = {i: _place(self.inputs[i], row) for i in self._bound}
        try:
            if self._model is None:
                self._model = self._check(document, row)
            prepared = linearised(self._model, json.dumps(bound))
        except BudgetError as error:
            faults = [Fault(cell_of(x.path, places, row.path), x.message, "budget", in_budget=x) for x in error.errors]
            row.context.faults |= dict.fromkeys(faults)
            raise faults[0] from None
        return RowBudget(document, prepared, places)

    def _check(self, document: dict[str, Any], row: Scope) -> _CheckedModel:
        prepared = prepare(document)
        for warning in prepared.warnings:
            of_the_row = _position(warning.path) in self._bound or warning.code == "extrapolation"
            if not of_the_row and matters(warning):
                row.context.warnings[replace(warning, path=f"sections.{self.section.name}")] = None
        return _CheckedModel((json.dumps(self.document | {"inputs": self.inputs}), hash(prepared.model)), prepared)


def matters(warning: BudgetWarning) -> bool:
    return warning.severity != "note" and warning.code not in _EXPECTED


def _position(path: str) -> int | None:
    found = re.match(r"inputs\[(\d+)\]", path)
    return int(found[1]) if found else None


def cell_of(path: str, places: dict[int, str], row: str) -> str:
    """The cell behind a place in a row's budget."""
    position = _position(path)
    return row if position is None else places.get(position, row)


def _place(item: dict[str, Any], row: Scope) -> str:
    typed = (row.variables[name] for name in bindings_in(item) if name in row.variables)
    return next((row.place(variable) for variable in typed if variable.is_typed), row.path)


def _bind(item: dict[str, Any], row: Scope) -> dict[str, Any]:
    unit, name = parse_unit(item["unit"]), item["name"]
    sources = [each for source in item.get("sources", ()) for each in _sources(source, name, unit, row)]
    if not is_bound(item.get("value")):
        return item | {"sources": sources}
    subject = f"the value of {name}"
    found = _needed(row.evaluate(item["value"][1:], subject), subject, row)
    with located(_place(item, row), f"The value of {name}: ", item["value"]):
        return item | {"value": float(found.on(unit).one() or 0), "sources": sources}


def _needed(found: Value, subject: str, row: Scope) -> Value:
    if found.is_blank and not found.text:
        raise Fault(row.path, f"The budget still needs a reading or a field for {subject}", "missing")
    return found


def _sources(source: dict[str, Any], name: str, unit: Unit, row: Scope) -> list[dict[str, Any]]:
    if source.get("kind") == "standard":
        return _of_standard(source, unit, row)
    sources, subject = [dict(source)], f"“{source.get('name') or source.get('kind')}” (input {name})"
    for key, formula in source.items():
        if key in ("name", "note") or not is_bound(formula):
            continue
        found = row.evaluate(formula[1:], subject)
        if found.is_blank and key in _MAY_BE_EMPTY and not found.text:
            figures: list[Any] = [None]
        else:
            with located(row.path, f"{subject}: ", formula):
                figures = _figures(key, _needed(found, subject, row), unit)
        sources = [each | {key: figure} for each in sources for figure in figures]
    return [{key: x for key, x in each.items() if x is not None} for each in sources]


def _figures(key: str, found: Value, unit: Unit) -> list[Any]:
    if found.is_blank:
        return [found.text]  # an amount as it was typed, which may be relative
    if key == "values":
        return [[float(x) for x in found.on(unit).present]]
    if key in SIZES:
        return [float(x) for x in found.to(unit).present if x]
    if key in _OWN_UNITS:
        return [str(found.quantity())]
    return [float(found.to(NO_UNIT if key in NUMBERS else unit).one() or 0)]


def _of_standard(source: dict[str, Any], unit: Unit, row: Scope) -> list[dict[str, Any]]:
    column = source["of"]
    if row[column].is_blank:
        return []
    use = row.use_of(column)
    with located(row.path, f"The uncertainty of {column}: "):
        U, drift = (float(row[f"{column}.{part}"].to(unit).one() or 0) for part in ("U", "drift"))
    name = source.get("name") or "Calibration of the standard"
    found = [{"kind": "rectangular", "name": "Drift of the standard", "half_width": drift}] if drift else []
    if not U:
        return found
    if use.rectangular:
        return [{"kind": "rectangular", "name": name, "half_width": U}, *found]
    dof = {"dof": use.dof} if math.isfinite(use.dof) else {}
    return [{"kind": "normal", "name": name, "U": U, "k": float(use.U / use.u), **dof}, *found]
