"""How a job begins and ends, and how results are stored. All of it is audited, and happens once."""

import logging
import threading
from datetime import timedelta
from typing import Any

import numpy as np
from django.db import transaction
from django.db.models import Exists, F, OuterRef, QuerySet
from django.utils import timezone

from budgets.jobs import leases
from budgets.models import Budget, Job, JobOutcome, JobRun, Result, Revision
from labcalc import __version__
from labcalc.engine import evaluation
from labcalc.engine.errors import BudgetError
from labcalc.engine.propagation.preparation import prepare
from labcalc.engine.propagation.prepared import Prepared
from labcalc.engine.results.result import BudgetResult
from labcalc.engine.simulation import Simulation, estimated_seconds
from labcalc.lab import audit
from labcalc.lab.models import User

LONG_SECONDS = 1.0
LONG_TRIALS = 10**7
RESULT_DUE = timedelta(seconds=20)  # by then the request that saved a revision has stored its result
TITLE_LENGTH = 300
VERSIONS = f"labcalc {__version__} and NumPy {np.__version__}"

logger = logging.getLogger(__name__)
# Set when there may be work for an idle thread. The dispatcher acts on it, so that no request waits for Redis.
new_work = threading.Event()


def is_long(document: dict[str, Any]) -> bool:
    """Whether the budget's simulation is adaptive, or too large to wait for. Raises BudgetError."""
    return _is_long(prepare(document))


def evaluate_revision(revision: Revision, *, by: User) -> Result | Job:
    """Store the revision's result now, or give the job that will. A failed job says why there can be none."""
    try:
        prepared = prepare(revision.document)
        if not _is_long(prepared):
            evaluated = evaluation.evaluate_prepared(prepared)
            result = _result_row(revision, evaluated, prepared.seed)
            with audit.writing():
                if earlier := revision.results.first() or _active_job(revision):
                    return earlier
                return audit.save(result, by=by, on=revision.budget)
    except BudgetError as error:
        with audit.writing():
            return refuse(_new_job(revision.document, by, revision), error)
    except Exception:
        # The revision is saved, so its author must not see an error page. A job tries again, and keeps the reason.
        logger.exception("Revision %s could not be evaluated at once.", revision.pk)
    return submit(revision.document, by=by, revision=revision)


def submit(document: dict[str, Any], *, by: User, revision: Revision | None = None, title: str = "") -> Job:
    """Start a job, unless the revision has one running or finished. Raises BudgetError."""
    work = estimated_seconds(prepare(document))
    document = evaluation.with_seed(document)
    with audit.writing():
        if revision and (job := _active_job(revision) or revision.jobs.filter(status=Job.Status.DONE).first()):
            return job
        return _start(_new_job(document, by, revision, title), work)


def cancel(job: Job, *, by: User) -> Job:
    """Stop the job. One that has ended stays as it is."""
    return _end(job, Job.Status.CANCELLED, by=by, error=f"{by} cancelled it.")


def fail(job: Job, reason: str) -> Job:
    return _end(job, Job.Status.FAILED, by=None, error=reason)


def refuse(job: Job, error: BudgetError) -> Job:
    return fail(job, " ".join(problem.message for problem in error.errors))


def finish(job: Job, simulation: Simulation, held: QuerySet[Any]) -> None:
    """Store the outcome of a finished simulation, if the caller still holds its run."""
    seed = simulation.prepared.seed
    evaluated = evaluation.evaluate_prepared(simulation.prepared, simulation=simulation)
    outcome = JobOutcome(job=job, simulation=simulation.dump(), **_record(evaluated, seed))
    result = _result_row(job.revision, evaluated, seed) if job.revision else None
    with audit.writing():
        leases.limit_transaction()
        if held.update(lease_until=None):
            audit.save(outcome, by=job.created_by, on=_record_of(job))
            if result:
                audit.save(result, by=job.created_by, on=_record_of(job))
            _end(job, Job.Status.DONE, by=None, result=result)


def job_result(job: Job) -> BudgetResult:
    """The engine's result of a finished job, from its stored counts. `job.outcome.data` is the stored record of it.

    Raises ValueError if the job has none, or if this version cannot read the counts.
    """
    outcome = JobOutcome.objects.filter(job=job).first()
    if outcome is None:
        raise ValueError(f"{job} has no result.")
    prepared = prepare(job.document)
    return evaluation.evaluate_prepared(prepared, simulation=Simulation.load(prepared, bytes(outcome.simulation)))


def start_missing_jobs() -> None:
    """Start a job for each revision that a crash left with neither a result nor a job."""
    unevaluated = Revision.objects.filter(
        ~Exists(Result.objects.filter(revision=OuterRef("pk"))),
        ~Exists(Job.objects.filter(revision=OuterRef("pk"))),
        created_at__lt=timezone.now() - RESULT_DUE,
    )
    for pk in list(unevaluated.values_list("pk", flat=True)):
        with audit.writing():
            # Nothing is evaluated here: if that was what crashed, only a job's attempts put an end to it.
            if revision := unevaluated.filter(pk=pk).first():
                document = evaluation.with_seed(revision.document)
                _start(_new_job(document, revision.author, revision, reason="It was saved without a result."), 0.0)


def _is_long(prepared: Prepared) -> bool:
    trials = prepared.budget.monte_carlo.trials
    seconds = estimated_seconds(prepared)  # 0 where no trial can be drawn
    return seconds > (0 if isinstance(trials, str) or trials > LONG_TRIALS else LONG_SECONDS)


def _active_job(revision: Revision) -> Job | None:
    return revision.jobs.filter(run__isnull=False).first()


def _new_job(document: dict[str, Any], by: User, revision: Revision | None, title: str = "", reason: str = "") -> Job:
    title = " ".join((title or str(revision or document.get("title") or "Untitled budget")).split())
    job = Job(title=title[:TITLE_LENGTH], document=document, revision=revision, created_by=by)
    # A job with a reason is the program's own doing.
    return audit.save(job, by=None if reason else by, reason=reason, action="submitted", on=_record_of(job))


def _start(job: Job, work: float) -> Job:
    JobRun.objects.create(job=job, versions=VERSIONS, work_left=work)
    transaction.on_commit(new_work.set)
    return job


def _end(job: Job, status: Job.Status, *, by: User | None, error: str = "", result: Result | None = None) -> Job:
    with audit.writing():
        # The run is locked before its chunks and its job, in the same order as by those who work on it.
        run = JobRun.objects.filter(job=job)
        run.update(attempt=F("attempt") + 1)
        job.refresh_from_db()
        if job.active:
            run.only("pk").delete()
            job.status, job.error, job.result, job.ended_at = status, error, result, timezone.now()
            action = "finished" if status == Job.Status.DONE else status.value
            audit.save(job, by=by, action=action, on=_record_of(job))
    return job


def _record_of(job: Job) -> Budget | Job:
    """The record whose audit trail shows the job."""
    return job.revision.budget if job.revision else job


def _result_row(revision: Revision, evaluated: BudgetResult, seed: int) -> Result:
    return Result(revision=revision, charts=evaluated.charts(), **_record(evaluated, seed))


def _record(evaluated: BudgetResult, seed: int) -> dict[str, Any]:
    data = evaluated.to_dict()
    return {
        "data": data,
        "statement": "; ".join(output["reported"]["text"] for output in data["outputs"].values()),
        "seed": str(seed),
        "engine_version": __version__,
        "numpy_version": np.__version__,
    }
