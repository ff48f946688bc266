"""Evaluating a sheet: for the record, and for the bench while it is typed."""

import math
from collections.abc import Iterator
from datetime import date
from typing import Any

from budgets.equipment.worksheets import unfit
from budgets.models import Instrument, StandardCertificate
from labcalc.engine.errors import BudgetError, Problem
from labcalc.engine.evaluation import evaluate_reported
from labcalc.lab.models import User
from labcalc.procedures.evaluation import Evaluation, JudgedRow, evaluate_row, evaluate_worksheet
from labcalc.procedures.figures import printed, unrounded
from labcalc.procedures.live import live, result_lines
from labcalc.procedures.results import with_factor
from reports.calibration.entry.sheet import Sheet
from reports.calibration.from_budget.warnings import carried_figures
from reports.calibration.results.outcome import Outcome, UsedStandard
from reports.calibration.results.simulations import Simulations, document_of, finished
from reports.calibration.results.worksheet import Applied, Assembled, assemble
from reports.certificate.content import Annex

WAIT_SECONDS = 8.0  # of simulations in one request
_LIVE_SECONDS = 1.0


def evaluate(
    instrument: Instrument,
    applied: Applied,
    sheet: Sheet,
    *,
    by: User,
    earlier: Outcome | None = None,
    patient: bool = False,
) -> Outcome:
    """`earlier` lends its jobs to the rows that have not changed. If `patient`, only long simulations become jobs."""
    try:
        assembled = assemble(instrument, applied, sheet)
        simulations = _simulations(assembled, earlier.jobs if earlier else {}, math.inf if patient else WAIT_SECONDS)
        evaluation = _evaluated(assembled, simulations)
    except BudgetError as error:
        return Outcome(problems=tuple(_of_the_whole(error)))
    problems = [x for x in evaluation.problems if x.code != "waiting"]
    fields: dict[str, Any] = {}
    if not problems:  # no job is started for a sheet that must be mended anyway
        simulations.start(by, str(applied))
    if not evaluation.problems:
        try:
            fields = _results(evaluation, sheet, simulations.jobs)
        except BudgetError as error:
            problems += error.errors
    return Outcome.model_construct(
        worksheet=assembled.worksheet.model_dump(mode="json"),
        standards=tuple(_used_standards(evaluation)),
        problems=tuple(problems),
        warnings=tuple(evaluation.warnings),
        jobs=simulations.jobs,
        waiting=tuple(dict.fromkeys(simulations.waiting)),
        **fields,
    )


def preview(instrument: Instrument, applied: Applied, sheet: Sheet) -> dict[str, Any]:
    """What the bench shows. With a budget, also the procedure that its roles make. No job starts."""
    try:
        assembled = assemble(instrument, applied, sheet)
        answer = live(_evaluated(assembled, _simulations(assembled, {}, _LIVE_SECONDS)))
    except BudgetError as error:
        notes = [{"path": x.path, "message": x.message, "kind": "fault"} for x in _of_the_whole(error)]
        return {"live": {"sections": {}, "hidden": [], "notes": notes, "pieces": {}, "decision": None}}
    answer["notes"] += _unfit_standards(assembled, sheet.performed_on) if sheet.performed_on else ()
    if assembled.layout is None:
        return {"live": answer}
    procedure = assembled.worksheet.procedure.model_dump(mode="json", exclude={"sections": {"__all__": {"budget"}}})
    return {"live": answer, "procedure": procedure, "layout": assembled.layout.model_dump(mode="json")}


def _unfit_standards(assembled: Assembled, day: date) -> Iterator[dict[str, str]]:
    """The review refuses them too, but by then the readings have been taken."""
    ids = [x.id for chosen in assembled.worksheet.standards.values() for x in chosen if x.id]
    for certificate in StandardCertificate.objects.filter(pk__in=ids).select_related("standard", "correction"):
        if cause := unfit(certificate, day, day):
            yield {"path": "standards", "message": f"The standard {certificate.standard} {cause}", "kind": "fault"}


def preview_row(instrument: Instrument, applied: Applied, sheet: Sheet, section: str, index: int) -> dict[str, Any]:
    """One row's part of `preview`, which a long table shows ahead of the rest."""
    try:
        assembled = assemble(instrument, applied, sheet)
        rows = evaluate_row(assembled.worksheet, _simulations(assembled, {}, _LIVE_SECONDS), section, index)
    except BudgetError:
        return {"lines": []}
    return {"lines": result_lines(rows, assembled.worksheet.decimal_mark)}


def _of_the_whole(error: BudgetError) -> Iterator[Problem]:
    for x in error.errors:
        yield x if x.code in ("layout", "procedure") else Problem("layout", f"The budget: {x.message}", "layout")


def _simulations(assembled: Assembled, known: dict[str, int], seconds: float) -> Simulations:
    stands = assembled.layout is not None and assembled.layout.as_it_stands
    return Simulations(known, seconds, standing=assembled.budget if stands else None)


def _evaluated(assembled: Assembled, simulations: Simulations) -> Evaluation:
    evaluation = evaluate_worksheet(assembled.worksheet, simulations)
    explained = {problem.path for problem in assembled.problems}
    evaluation.problems = [*assembled.problems, *(x for x in evaluation.problems if x.path not in explained)]
    if assembled.budget and assembled.layout:
        rows = [each.row for section in evaluation.sections for each in section.rows]
        evaluation.warnings += carried_figures(assembled.budget, assembled.layout, rows)
    return evaluation


def _results(evaluation: Evaluation, sheet: Sheet, jobs: dict[str, int]) -> dict[str, Any]:
    sections, facts = printed(evaluation, sheet.decimal_mark or evaluation.calculation.context.decimal_mark)
    fields = {"sections": sections, "facts": facts, "decision": evaluation.decision}
    return fields | {"unrounded": unrounded(evaluation)["sections"], "annex": _annex(evaluation, sheet.annex, jobs)}


def _annex(evaluation: Evaluation, wanted: int | None, jobs: dict[str, int]) -> Annex | None:
    """Of a row as it was left, where it was measured again."""
    if wanted is None:
        return None
    rows: dict[tuple[str, int], tuple[int, JudgedRow]] = {}
    for judged in evaluation.sections:
        rows |= {(judged.section.name, x.row.number): (i, x) for i, x in enumerate(judged.rows) if x.statements}
    if wanted > len(rows):
        message = f"The annex is to show the budget of point {wanted}, but there are only {len(rows)}."
        raise BudgetError([Problem("annex", message, "invalid")])
    order = [each.section.name for each in evaluation.sections]
    section, number = sorted(rows, key=lambda key: (order.index(key[0]), key[1]))[wanted - 1]
    index, row = rows[section, number]
    prepared = with_factor(row.row.results.budget.prepared, row.row.results.k[0])
    result = finished(prepared, jobs) or evaluate_reported(prepared)
    return Annex(section=section, row=index, document=document_of(prepared), result=result.to_dict())


def _used_standards(evaluation: Evaluation) -> Iterator[UsedStandard]:
    """Those that gave a value, and those whose role only gives traceability."""
    worksheet = evaluation.calculation.context.worksheet
    procedure, giving = worksheet.procedure, worksheet.procedure.roles_with_figures
    pieces: dict[tuple[str, int], dict[str, None]] = {}
    tables = [table for judged in evaluation.sections for table in judged.tables]
    for scope in (evaluation.calculation, *tables, *(row for table in tables for row in table.rows)):
        for name, use in scope.uses.items():
            for position, label in use.pieces:
                pieces.setdefault((scope.variables[name].standard, position), {})[label] = None
    for role in procedure.standards:
        for position, standard in enumerate(worksheet.standards.get(role.name, ())):
            if standard.id and ((role.name, position) in pieces or role.name not in giving or evaluation.problems):
                labels = tuple(filter(None, pieces.get((role.name, position), ())))
                yield UsedStandard(certificate=standard.id, role=role.title if procedure.title else "", pieces=labels)
