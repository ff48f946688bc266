"""Evaluating every point of a sheet: at once where that is quick, and through jobs where it is not."""

import hashlib
import json
import math
import re
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from budgets import jobs
from budgets.models import Job, Revision
from labcalc.engine.errors import BudgetError, Problem
from labcalc.engine.evaluation import evaluate_prepared, evaluate_reported, needs_simulation, preview
from labcalc.engine.propagation.preparation import prepare
from labcalc.engine.results.result import BudgetResult
from labcalc.engine.units.unit import parse_unit
from labcalc.lab.models import User
from reports.calibration import checks
from reports.calibration.capability import Scope
from reports.calibration.errors import Fault
from reports.calibration.figures import Reporter
from reports.calibration.guessing import guess_layout, own_nominal
from reports.calibration.outcome import Figure, Outcome, PointBudget
from reports.calibration.pinned import Pinned
from reports.calibration.points import Point, PointMaker
from reports.calibration.ranges import fixed_terms
from reports.calibration.sheet import STAGES, Row, Sheet

WAIT_SECONDS = 8.0  # of simulations in one request; the points after that become jobs
_PREVIEW_SECONDS = 3.0
_EXPECTED = ("unused_input", "zero_sensitivity", "relative_to_zero", "not_validated")


def evaluate(
    budget_revision: Revision, sheet: Sheet, *, by: User | None, earlier: Outcome | None = None, patient: bool = False
) -> Outcome:
    """With `by` None it is a preview: points that would take long are left out, and no job starts.

    `earlier` lends its jobs to the points that have not changed. If `patient`, only long simulations become jobs.
    """
    try:
        budget = Pinned(budget_revision)
    except BudgetError as error:
        return Outcome(problems=tuple(Problem("layout", f"The budget: {x.message}") for x in error.errors))
    if faults := checks.layout_faults(budget, sheet):
        return Outcome(problems=tuple(faults))
    seconds = math.inf if patient else WAIT_SECONDS if by else _PREVIEW_SECONDS
    return _Run(budget, sheet, by, earlier.jobs if earlier else {}, seconds).outcome()


def points_of(budget: Pinned, sheet: Sheet) -> Iterator[tuple[Point, Row]]:
    maker = PointMaker(budget, sheet.layout)
    if sheet.layout.as_it_stands:
        row = sheet.points[0] if sheet.points else Row()
        yield maker.make(0, row, "found"), row
        return
    for index, row in enumerate(sheet.points):
        if not row.is_empty:
            for stage in [stage for stage in STAGES if any(getattr(row, stage))] or STAGES[:1]:
                point = maker.make(index, row, stage)
                checks.check_sizes(budget, sheet.layout, point)
                yield point, row


def result_at(point: Point, outcome: Outcome) -> BudgetResult:
    """A point's whole result, for reading its budget. It starts no long simulation."""
    if job := Job.objects.filter(pk=outcome.jobs.get(_digest(point), 0), status=Job.Status.DONE).first():
        with suppress(ValueError):
            return jobs.job_result(job)
    return preview(point.document) if jobs.is_long(point.document) else evaluate_prepared(prepare(point.document))


def _digest(point: Point) -> str:
    return hashlib.sha256(json.dumps(point.document, sort_keys=True).encode()).hexdigest()[:32]


class _Run:
    def __init__(
        self, budget: Pinned, sheet: Sheet, by: User | None, known_jobs: dict[str, int], seconds: float
    ) -> None:
        self.budget, self.sheet, self.by, self.known_jobs = budget, sheet, by, known_jobs
        self.scope = Scope(sheet.capability)
        self.reporter = Reporter(budget, sheet, self.scope)
        self.guessed = guess_layout(budget)
        self.own_nominal = own_nominal(budget, self.guessed)
        self.deadline = time.monotonic() + seconds
        self.has_faults = False
        self.long: bool | None = None
        self.figures: list[Figure] = []
        self.jobs: dict[str, int] = {}
        self.waiting: list[int] = []
        self.annex: PointBudget | None = None

    def outcome(self) -> Outcome:
        rows = list(points_of(self.budget, self.sheet))
        points = [point for point, _ in rows]
        for point, row in rows:
            try:
                if point.document:
                    self.reporter.limits(point, row)
            except Fault as fault:
                point.problems.append(fault.problem)
        self.has_faults = any(point.problems for point in points)
        for point, row in rows:
            try:
                if not point.problems:
                    self._evaluate(point, row)
            except Fault as fault:
                point.problems.append(fault.problem)
            except BudgetError as error:
                point.problems += [Problem(self._cell(point, x.path), x.message) for x in error.errors]
        problems = [*self._sheet_faults(points), *(x for point in points for x in point.problems)]
        cautions = [*checks.layout_cautions(self.budget, self.sheet.layout, self.guessed, self.own_nominal, points)]
        cautions += checks.row_cautions(self.budget, self.sheet.layout, self.own_nominal, rows)
        cautions += [x for point in points for x in point.cautions]
        units = {str(point.nominal.unit) for point in points if point.nominal}
        units |= {self.sheet.layout.nominal_unit, *(output.unit for output in self.budget.outputs.values())}
        used = {value.certificate_id for point in points for value in point.standards.values()}
        return Outcome(
            figures=tuple(self.figures),
            problems=tuple(dict.fromkeys(problems)),
            cautions=tuple(dict.fromkeys(cautions)),
            jobs=self.jobs,
            waiting=tuple(dict.fromkeys(self.waiting)),
            standard_certificates=tuple(sorted(used)),
            scope=self.scope.digest(set(map(parse_unit, units))),
            units=tuple(sorted(units)),
            annex=self.annex,
        )

    def _sheet_faults(self, points: list[Point]) -> Iterator[Problem]:
        if self.scope.service and not self.scope.lines:
            yield Problem("capability", f"The lab has no capability in force that is named “{self.scope.service}”.")
        if self.by and self.sheet.annex and points and all(point.row != self.sheet.annex - 1 for point in points):
            yield Problem("annex", f"The annex is to show the budget of point {self.sheet.annex}, but there is none.")

    def _evaluate(self, point: Point, row: Row) -> None:
        result = self._result(point)
        if result is None:
            return
        data = result.to_dict()
        for warning in data["warnings"]:
            problem = Problem(self._cell(point, warning["path"]), warning["message"])
            if warning["code"] == "not_converged":
                point.problems += [Problem(problem.path, f"The simulation has not converged. {problem.message}")]
            elif warning["code"] == "outlier" and not self.sheet.layout.as_it_stands:
                point.cautions += checks.outlier(point, row, problem, warning["path"], data)
            elif warning["code"] not in _EXPECTED or _concerns_the_result(warning):
                point.cautions.append(problem)
        point.cautions += checks.vanished_terms(self.budget, result.prepared, point)
        if self.own_nominal and not self.sheet.layout.as_it_stands:
            judged = result.prepared.outputs[self.budget.output(self.sheet.layout.output).index]
            point.cautions += fixed_terms(self.budget, self.own_nominal, point, row, judged)
        figures = self.reporter.figures(point, row, result, data)
        if self.sheet.annex == point.row + 1:  # as left, where there is one
            self.annex = PointBudget(point=len(self.figures), document=point.document, result=data)
        self.figures += figures

    def _result(self, point: Point) -> BudgetResult | None:
        """None while a job works on it. No job is started for a sheet that must be mended anyway."""
        prepared = prepare(point.document)
        late = time.monotonic() > self.deadline
        if not needs_simulation(prepared):
            return None if late and self.by is None else evaluate_reported(prepared)
        if self.by is None:
            return None if late or self._is_long(point) else evaluate_reported(prepared)
        key = _digest(point)
        job = Job.objects.filter(pk=self.jobs.get(key) or self.known_jobs.get(key, 0)).first()
        if job is None and self.sheet.layout.as_it_stands:
            job = self.budget.revision.jobs.exclude(status__in=(Job.Status.FAILED, Job.Status.CANCELLED)).first()
        if job is None and not late and not self._is_long(point):
            # The budget's own page shows a full evaluation, and the two must agree to the last digit.
            return evaluate_prepared(prepared) if self.sheet.layout.as_it_stands else evaluate_reported(prepared)
        if job is None and self.has_faults:
            return None
        title = f"{self.budget.revision.budget}, point {point.row + 1}"
        job = job or jobs.submit(point.document, by=self.by, title=title)
        if job.active:
            self.jobs[key] = job.pk
            self.waiting.append(job.pk)
            return None
        try:
            result = jobs.job_result(job)
        except ValueError as error:
            raise Fault(point.path(), f"The simulation gave no result. {job.error or error}") from None
        self.jobs[key] = job.pk
        return result

    def _is_long(self, point: Point) -> bool:
        """The points share the model and the number of trials, so the first one answers for all."""
        if self.long is None:
            self.long = jobs.is_long(point.document)
        return self.long

    def _cell(self, point: Point, path: str) -> str:
        """The cell behind a place in the point's budget."""
        found = re.match(r"inputs\[(\d+)\](?:\.sources\[(\d+)\]\.(\w+))?", path)
        if not found or self.sheet.layout.as_it_stands:
            return point.path()
        name = list(self.budget.inputs)[int(found[1])]
        if found[2] and (key := f"{name}.{int(found[2]) + 1}.{found[3]}") in self.sheet.layout.amounts:
            return point.path(f"values.{key}")
        cells = {"readings": f"{point.stage}[0]", "nominal": "nominal", "": ""}
        return point.path(cells.get(self.sheet.layout.feeds.get(name, ""), f"values.{name}"))


def _concerns_the_result(warning: dict[str, Any]) -> bool:
    """The engine also says when Monte Carlo refutes a method that is not the reported one."""
    return warning["code"] == "not_validated" and "does not rest on it" not in warning["message"]
