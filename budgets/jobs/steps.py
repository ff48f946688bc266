"""The work of a job, in short steps: compute one chunk, or add the computed chunks to the totals.

The server's threads and Celery's workers run the same steps. A step is stored whole or not at all, so a process may
die at any time.
"""

import logging
import time
from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache
from itertools import takewhile
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce, Now

from budgets.jobs import leases, lifecycle
from budgets.jobs.progress import measured
from budgets.models import Job, JobChunk, JobRun
from labcalc.engine.errors import BudgetError
from labcalc.engine.propagation.preparation import prepare
from labcalc.engine.simulation import Simulation, estimated_seconds

OPEN_CHUNKS = 64  # of one job, which is also how many threads can share it

logger = logging.getLogger(__name__)


class JobStep(NamedTuple):
    """An unclaimed row, with the attempt at which it was read."""

    work_left: float
    job: int
    first: int  # −1 for adding up, which goes before the job's chunks
    model: type[JobRun] | type[JobChunk]
    pk: int
    attempt: int


class PreparedJob(NamedTuple):
    simulation: Simulation  # with no trials added
    seconds_per_trial: float


def run_job(pk: int) -> None:
    """Work on one job in this thread until it has ended."""
    while JobRun.objects.filter(job=pk).exists():
        if not run_step(job=pk):
            time.sleep(0.1)


def has_work() -> bool:
    return any(_free_steps(None))


def run_step(job: int | None = None) -> bool:
    """Do one step of the job that is nearest to its end, so that small jobs pass large ones. False if all are taken."""
    while steps := sorted(_free_steps(job), key=lambda step: step[:3]):
        for step in steps:
            if (claimed := leases.claim(step.model.objects.all(), step.pk, step.attempt)) is not None:
                lifecycle.new_work.set()
                _attempt(step, claimed)
                return True
    return False


def _free_steps(job: int | None) -> Iterator[JobStep]:
    runs = JobRun.objects.filter(job=job) if job else JobRun.objects.all()
    next_is_computed = Subquery(JobChunk.objects.filter(run=OuterRef("pk")).values("computed")[:1])
    due = runs.alias(due=Coalesce(next_is_computed, True)).filter(leases.FREE, due=True).order_by("work_left", "job")
    for work, job_pk, pk, attempt in due.values_list("work_left", "job", "pk", "attempt")[:1]:
        yield JobStep(work, job_pk, -1, JobRun, pk, attempt)
    chunks = JobChunk.objects.filter(leases.FREE, run__in=runs, computed=False)
    order = ("run__work_left", "run__job", "first")
    for work, job_pk, first, pk, attempt in chunks.order_by(*order).values_list(*order, "pk", "attempt")[:8]:
        yield JobStep(work, job_pk, first, JobChunk, pk, attempt)


def _attempt(step: JobStep, claimed: QuerySet[Any]) -> None:
    job = Job.objects.defer("document").get(pk=step.job)
    row = claimed.first()
    if row is None:
        return
    attempts = row.strikes
    if attempts > leases.ATTEMPTS:
        cause = row.error or "The process that worked on it stopped without a word. It may have run out of memory."
        lifecycle.fail(job, f"It was tried {leases.ATTEMPTS} times. {cause}")
        return
    try:
        with leases.renewing(claimed):
            _check_versions(job)
            prepared = _prepare(job.pk, job.created_at)
            if isinstance(row, JobChunk):
                data = prepared.simulation.compute((row.first, row.batches))
                claimed.update(data=data, computed=True, **leases.RELEASED)
            else:
                _add_up(job, row, prepared, claimed)
    except BudgetError as error:
        lifecycle.refuse(job, error)
    except Exception as error:
        logger.exception("%s failed at attempt %s of %s.", job, attempts, leases.ATTEMPTS)
        claimed.update(error=_cause(error), lease_until=Now() + leases.PAUSE)


def _add_up(job: Job, run: JobRun, prepared: PreparedJob, claimed: QuerySet[Any]) -> None:
    simulation = prepared.simulation.resumed(bytes(run.state) or prepared.simulation.dump())
    chunks = list(run.chunks.defer("data"))
    # Chunks behind a missing one wait in their own rows, which keeps the totals small.
    ready = list(takewhile(lambda chunk: chunk.computed, chunks))
    for chunk in ready:
        data = run.chunks.filter(pk=chunk.pk).values_list("data", flat=True).first()
        if data is None:  # the job has ended, or somebody has taken over
            return
        simulation.absorb((chunk.first, chunk.batches), bytes(data))
    if simulation.finished:
        lifecycle.finish(job, simulation, claimed)
        return
    known = {chunk.first for chunk in chunks}
    wanted = [chunk for chunk in simulation.pending(OPEN_CHUNKS) if chunk.first not in known]
    figures = measured(run, simulation)
    work_left = (figures["expected"] - figures["done"]) * prepared.seconds_per_trial
    state = simulation.dump()
    with transaction.atomic():
        leases.limit_transaction()
        if claimed.update(state=state, work_left=work_left, **figures, **leases.RELEASED):
            run.chunks.filter(pk__in=[chunk.pk for chunk in ready]).delete()
            JobChunk.objects.bulk_create(JobChunk(run=run, first=first, batches=count) for first, count in wanted)
            Job.objects.filter(pk=job.pk, status=Job.Status.QUEUED).update(status=Job.Status.RUNNING)


@lru_cache(maxsize=4)
def _prepare(pk: int, created_at: datetime) -> PreparedJob:
    """Kept, because preparing a budget and its pilot run can take longer than a chunk."""
    prepared = prepare(Job.objects.get(pk=pk, created_at=created_at).document)
    simulation = Simulation(prepared)
    return PreparedJob(simulation, estimated_seconds(prepared) / max(simulation.progress().expected, 1))


def _check_versions(job: Job) -> None:
    """Another version may draw other numbers from the same seed, and the result could never be repeated."""
    other = JobRun.objects.filter(job=job).exclude(versions=lifecycle.VERSIONS)
    if versions := other.values_list("versions", flat=True).first():
        raise RuntimeError(f"it was started with {versions}, and cannot go on with {lifecycle.VERSIONS}")


def _cause(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "The computer ran out of memory."
    return f"The last error was: {str(error).rstrip('.') or type(error).__name__}."
