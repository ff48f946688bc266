"""A procedure tried on its sample readings."""

import re
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from budgets.procedures.faults import budget_faults, budget_path, unreadable_budgets
from budgets.procedures.words import FORMULAS, part_at
from labcalc.engine.errors import BudgetError, Problem, path_of
from labcalc.engine.evaluation import evaluate_reported
from labcalc.engine.expression.parser import name_key
from labcalc.engine.expression.typesetting import input_names
from labcalc.engine.propagation.prepared import Prepared
from labcalc.engine.results.result import BudgetResult
from labcalc.procedures.budget import is_bound
from labcalc.procedures.checking import procedure_faults
from labcalc.procedures.evaluation import Evaluation, evaluate_worksheet
from labcalc.procedures.fields import Fault
from labcalc.procedures.figures import printed
from labcalc.procedures.printed import DerivedFigure, PrintedSection
from labcalc.procedures.worksheet import Worksheet

TRIALS = 50_000  # at most, in a row that needs Monte Carlo trials; a calibration runs as many as its budget asks for
_PATIENCE = 20.0  # seconds, for all the simulations of one trial


@dataclass
class Trial:
    """With a fault there is nothing to print, and the evaluation, if there is one, is provisional."""

    worksheet: Worksheet
    faults: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    evaluation: Evaluation | None = None
    sections: tuple[PrintedSection, ...] = ()
    facts: tuple[DerivedFigure, ...] = ()
    is_shortened: bool = False  # some row had fewer Monte Carlo trials than its budget asks for

    @property
    def untried(self) -> list[str]:
        """The sections that the sample leaves out."""
        tried = {each.section.name for each in self.evaluation.sections} if self.evaluation else set()
        return [x.heading for x in self.worksheet.procedure.sections if x.name not in tried and not self.faults]


def run_trial(worksheet: Worksheet, decimal_mark: str = ".") -> Trial:
    """`decimal_mark` is that of the printed tables."""
    procedure, trial, deadline = worksheet.procedure, Trial(worksheet), time.monotonic() + _PATIENCE

    def simulate(prepared: Prepared, row: str) -> BudgetResult:
        if time.monotonic() > deadline:
            raise Fault(row, "The simulations of this trial take too long. Try it on fewer rows")
        short = shortened(prepared)
        result = evaluate_reported(short)
        methods = {result.output(x.name)["reported"]["method"] for x in prepared.outputs}
        trial.is_shortened |= short is not prepared and "monte_carlo" in methods
        return result

    if faults := unreadable_budgets(procedure):
        return Trial(worksheet, faults)
    trial.warnings = [*_unused_inputs(worksheet), *_unused_standards(worksheet)]
    if faults := procedure_faults(procedure) + budget_faults(procedure):
        return replace(trial, faults=list({x.path: x for x in reversed(faults)}.values())[::-1])
    trial.evaluation = evaluation = evaluate_worksheet(worksheet, simulate)
    trial.faults = list(dict.fromkeys(_at_its_cause(x, worksheet) for x in evaluation.calculation.context.faults))
    trial.warnings += [Problem(x.path, x.message, x.code) for x in evaluation.warnings]
    if not trial.faults:
        try:
            trial.sections, trial.facts = printed(evaluation, decimal_mark)
        except BudgetError as error:
            trial.faults = error.errors
    return trial


def shortened(prepared: Prepared) -> Prepared:
    stated = prepared.budget.monte_carlo
    if isinstance(stated.trials, int) and stated.trials <= TRIALS:
        return prepared
    short = stated.model_copy(update={"trials": TRIALS})
    return replace(prepared, budget=prepared.budget.model_copy(update={"monte_carlo": short}))


def _unused_inputs(worksheet: Worksheet) -> Iterator[Problem]:
    for i, section in enumerate(worksheet.procedure.sections):
        used = set(map(name_key, input_names(section.budget.get("model", ()))))
        for j, item in enumerate(section.budget.get("inputs", ()) if used and section.kind == "results" else ()):
            if name_key(name := item.get("name", "")) not in used:
                message = f"Input {name} is in no equation, so its uncertainty does not count."
                yield Problem(budget_path(i, f"inputs[{j}].name"), message, "unused_input")


def _unused_standards(worksheet: Worksheet) -> Iterator[Problem]:
    """Leaving out the standard's own uncertainty is easily done, and gives a plausible U."""
    procedure = worksheet.procedure
    formulas = " ".join(text for _, text in _formulas(procedure.model_dump(), ("procedure",)))
    for i, section in enumerate(procedure.sections):
        counted = [x.get("of") for item in section.budget.get("inputs", ()) for x in item.get("sources", ())]
        for j, x in enumerate(section.columns if section.kind == "results" else ()):
            by_formula = re.search(rf"\b{re.escape(x.name)}\.(u|U|mpe)\b", formulas)
            if x.kind == "standard" and x.name not in counted and not by_formula:
                message = f"The uncertainty of the standard in “{x.heading}” is not in the budget."
                yield Problem(f"procedure.sections[{i}].columns[{j}].standard", message, "unused_standard")


def _at_its_cause(fault: Fault, worksheet: Worksheet) -> Problem:
    """The evaluator reports at the row. Here the procedure is on trial, so its formula or its budget is to blame."""
    problem, procedure = fault.problem, worksheet.procedure
    section = re.match(r"sections\.([^.]+)", problem.path)
    position = next((i for i, x in enumerate(procedure.sections) if section and x.name == section[1]), None)
    within = "procedure.fields[" if position is None else f"procedure.sections[{position}]."
    if fault.in_budget and position is not None:
        # A row's budget has other sources than the procedure's, so their positions say nothing.
        within = budget_path(position, fault.in_budget.path.partition(".sources")[0])
        problem = replace(fault.in_budget, path=within)
    formulas = _formulas(procedure.model_dump(), ("procedure",)) if fault.formula else ()
    found = [path_of(place) for place, text in formulas if text.removeprefix("=") == fault.formula.removeprefix("=")]
    found = sorted((path for path in found if path.startswith(within)), key=lambda path: path.endswith(".step"))
    return replace(problem, path=found[0]) if found else problem


def _formulas(part: Any, path: tuple[Any, ...]) -> Iterator[tuple[tuple[Any, ...], str]]:
    if isinstance(part, dict | list | tuple):
        for key, each in part.items() if isinstance(part, dict) else enumerate(part):
            yield from _formulas(each, (*path, key))
    elif isinstance(part, str) and (is_bound(part) or path[-1] in FORMULAS.get(part_at(path), ())):
        yield path, part
