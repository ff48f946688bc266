"""Where a row's Monte Carlo trials run: in the request if they are quick, and as a job if they are not."""

import hashlib
import json
import time
from contextlib import suppress
from typing import Any

from budgets import jobs
from budgets.models import Job
from labcalc.engine.evaluation import evaluate_prepared
from labcalc.engine.propagation.prepared import Prepared
from labcalc.engine.results.result import BudgetResult
from labcalc.lab.models import User
from labcalc.procedures.fields import Fault
from reports.calibration.from_budget.budget import AppliedBudget


class Simulations:
    """The evaluator's `Simulate`. After `seconds`, all further trials are left to jobs."""

    def __init__(self, known: dict[str, int], seconds: float, *, standing: AppliedBudget | None = None) -> None:
        self.known, self.deadline, self.standing = known, time.monotonic() + seconds, standing
        self.jobs: dict[str, int] = {}
        self.waiting: list[int] = []
        self._wanted: dict[str, dict[str, Any]] = {}
        self._is_long: dict[tuple[str, ...], bool] = {}

    def __call__(self, prepared: Prepared, path: str) -> BudgetResult | None:
        document = document_of(prepared)
        key = digest(document)
        job = Job.objects.filter(pk=self.known[key]).first() if key in self.known else self._of_the_budget()
        if job is None:
            # Rows share their model and number of trials, so the first answers for all.
            if (model := prepared.budget.model) not in self._is_long:
                self._is_long[model] = jobs.is_long(document)
            if not self._is_long[model] and time.monotonic() < self.deadline:
                # The budget's own page shows a full evaluation, and the two must agree to the last digit.
                return evaluate_prepared(prepared) if self.standing else None
            self._wanted[key] = document
        elif job.active:
            self.jobs[key] = job.pk
            self.waiting.append(job.pk)
        else:
            try:
                result = jobs.job_result(job)
            except ValueError as error:
                raise Fault(path, f"The simulation gave no result. {job.error or error}", "simulation") from None
            self.jobs[key] = job.pk
            return result
        raise Fault(path, "It is simulated on saving", "waiting")

    def _of_the_budget(self) -> Job | None:
        """A budget as it stands may have been simulated already, unless a standard could change its figures."""
        if self.standing is None or self.standing.standards:
            return None
        return self.standing.revision.jobs.exclude(status__in=(Job.Status.FAILED, Job.Status.CANCELLED)).first()

    def start(self, by: User, title: str) -> None:
        for number, (key, document) in enumerate(self._wanted.items(), 1):
            self.jobs[key] = jobs.submit(document, by=by, title=f"{title}, simulation {number}").pk
            self.waiting.append(self.jobs[key])


def document_of(prepared: Prepared) -> dict[str, Any]:
    stated = prepared.budget.model_dump(mode="json", by_alias=True, exclude_defaults=True)
    return {"format": prepared.budget.format} | stated


def digest(document: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()[:32]


def finished(prepared: Prepared, known: dict[str, int]) -> BudgetResult | None:
    """The result of the job that simulated this budget, if one did."""
    if job := Job.objects.filter(pk=known.get(digest(document_of(prepared)), 0), status=Job.Status.DONE).first():
        with suppress(ValueError):
            return jobs.job_result(job)
    return None
