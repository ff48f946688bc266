"""Recomputing the lab's stored results and issued certificates, as after an upgrade. Nothing is changed."""

import logging
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import zip_longest
from typing import Any

from budgets.jobs import is_long
from budgets.models import Result
from labcalc import BudgetError, evaluate
from labcalc.engine.propagation.prepared import Prepared
from labcalc.engine.rounding import round_like
from labcalc.engine.units.unit import convert, parse_unit
from labcalc.procedures.evaluation import JudgedRow, evaluate_worksheet
from labcalc.procedures.printed import Point
from labcalc.procedures.results import forget_rows
from labcalc.procedures.statement import Statement
from labcalc.procedures.worksheet import Worksheet
from labcalc.validation import ComparedFigure
from labcalc.validation.stored import compared, differences
from reports.calibration.results.outcome import Outcome
from reports.calibration.results.simulations import document_of
from reports.calibration.results.stored import stored_outcome, worksheet_of
from reports.models import Certificate

logger = logging.getLogger(__name__)


@dataclass
class Recomputed:
    results: int = 0
    certificates: int = 0
    left_out: int = 0
    differing: list[tuple[str, list[ComparedFigure]]] = field(default_factory=list)

    def summary(self) -> str:
        text = (
            f"Budget results recomputed: {self.results}. Certificates recomputed: {self.certificates}. "
            f"Records that differ: {len(self.differing)}."
        )
        if self.left_out:
            text += f" Left out for lack of time: {self.left_out}; “labcalc validate --records” recomputes them all."
        return text


class _TooLong(Exception):
    """A simulation that a page cannot wait for."""


def recompute(deadline: float | None = None) -> Recomputed:
    """With a deadline (of time.monotonic) the newest records come first, and long simulations are left out."""
    forget_rows()
    found = Recomputed()
    results, certificates = (list(model.objects.values_list("pk", flat=True)) for model in (Result, Certificate))

    def attempt(name: str, compare: Callable[[], list[ComparedFigure]]) -> bool:
        try:
            wrong = compare()
        except _TooLong:
            return False
        except BudgetError as error:
            wrong = [ComparedFigure("budget", "evaluated", f"refused: {error}")]
        except Exception as error:  # a record that this version cannot read is a finding, and must hide no other
            logger.exception("%s could not be recomputed.", name)
            wrong = [ComparedFigure("record", "readable", f"{type(error).__name__}: {str(error)[:200]}")]
        if wrong:
            found.differing.append((name, wrong))
        return True

    for result_id, certificate_id in zip_longest(results, certificates):
        if deadline is not None and time.monotonic() > deadline:
            break
        if result_id:
            result = Result.objects.defer("charts").select_related("revision__budget").get(pk=result_id)
            name = f"{result.revision} (labcalc {result.engine_version}, NumPy {result.numpy_version})"
            found.results += attempt(name, partial(_result, result, deadline))
        if certificate_id:
            certificate = Certificate.objects.select_related("revision").get(pk=certificate_id)
            found.certificates += attempt(str(certificate), partial(_certificate, certificate, deadline))
    found.left_out = len(results) + len(certificates) - found.results - found.certificates
    return found


def _result(result: Result, deadline: float | None) -> list[ComparedFigure]:
    document = result.revision.document
    document = document | {"monte_carlo": (document.get("monte_carlo") or {}) | {"seed": int(result.seed)}}
    if deadline is not None and is_long(document):
        raise _TooLong
    return differences(result.data, evaluate(document).to_dict())


def _certificate(certificate: Certificate, deadline: float | None) -> list[ComparedFigure]:
    outcome = stored_outcome(certificate.revision)
    worksheet = worksheet_of(certificate.revision, outcome)

    def simulate(prepared: Prepared, _: str) -> None:
        if deadline is not None and (time.monotonic() > deadline or is_long(document_of(prepared))):
            raise _TooLong

    evaluation = evaluate_worksheet(worksheet if outcome.worksheet else _as_version_1(worksheet, outcome), simulate)
    if evaluation.problems:
        return [ComparedFigure("worksheet", "evaluated", f"refused: {evaluation.problems[0].message}")]
    fresh: dict[Any, JudgedRow] = {
        (x.section.name, each.row.number, each.row.table.stage): each for x in evaluation.sections for each in x.rows
    }
    unrounded = {(x["name"], row.get("number"), row["stage"]): row for x in outcome.unrounded for row in x["rows"]}
    checks = [ComparedFigure("decision", outcome.decision, evaluation.decision)] if outcome.worksheet else []
    for section, row in ((x, each) for x in outcome.sections for each in x.rows if each.results):
        key = section.name, row.number, row.stage.removeprefix("as_") or "found"
        place, now = (
            f"{section.title or 'point'} {row.number} as {key[2]}",
            fresh[key].statements if key in fresh else (),
        )
        checks.append(ComparedFigure(f"{place}.results", len(row.results), len(now)))
        for point, found in zip(row.results, now, strict=False):
            digits = fresh[key].row.results.budget.prepared.budget.rounding.digits
            U = None if point.quantity else unrounded[key]["figures"]["U_budget"]
            checks += _point(
                f"{place}.{point.quantity or section.quantity}", point, U, found, section.result_is, digits
            )
    return [check for check in checks if not check.holds]


def _as_version_1(worksheet: Worksheet, outcome: Outcome) -> Worksheet:
    """It simulated correlated normal inputs, and read some tolerances that are now questions."""
    (section,), (entry,) = worksheet.procedure.sections, worksheet.sections.values()
    methods = {point.basis.method for row in outcome.sections[0].rows for point in row.results}
    if len(methods) == 1 and methods <= {"gum", "monte_carlo"}:
        coverage = (section.budget.get("coverage") or {}) | {"method": methods.pop()}
        section = section.model_copy(update={"budget": section.budget | {"coverage": coverage}})
    rows = tuple(row.model_copy(update={"tolerance": "none" * bool(row.tolerance)}) for row in entry.rows)
    sections = {section.name: entry.model_copy(update={"tolerance": "", "rows": rows})}
    procedure = worksheet.procedure.model_copy(update={"sections": (section,)})
    return worksheet.model_copy(update={"procedure": procedure, "sections": sections})


def _point(
    place: str, stored: Point, U: float | None, now: Statement, result_is: str, digits: int
) -> Iterator[ComparedFigure]:
    """U is compared as it was before rounding, and before any raising to the lab's capability."""
    unit, own = parse_unit(stored.unit), parse_unit(now.point.unit)
    value = now.value if own == unit else convert(now.value, own, unit, difference=result_is != "value")
    yield ComparedFigure(f"{place}.method", stored.basis.method, now.point.basis.method)
    yield ComparedFigure(f"{place}.value", stored.value, round_like(value, float(stored.U), digits))
    yield ComparedFigure(f"{place}.k", stored.k, now.point.k)
    if U is not None:
        yield compared(f"{place}.U", U, convert(now.U_budget, own, unit, difference=True), U)
    elif not stored.raised:
        yield ComparedFigure(f"{place}.U", stored.U, now.point.U)
