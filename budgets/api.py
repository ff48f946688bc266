"""The API's operations on budgets and jobs."""

import time
from datetime import datetime
from typing import Any, Literal

from django.db.models import QuerySet
from django.http import JsonResponse
from django.shortcuts import get_object_or_404
from ninja import Field, Query, Router, Schema, Status
from ninja.pagination import paginate

from budgets import jobs
from budgets.equipment import api as equipment
from budgets.models import Budget, Instrument, Job
from budgets.revisions import save_revision
from labcalc.engine.evaluation import evaluate_prepared
from labcalc.engine.propagation.preparation import prepare
from labcalc.engine.schema.checking import refuse
from labcalc.engine.simulation import estimated_seconds
from labcalc.lab.access import Request
from labcalc.lab.api import (
    READ,
    WRITE,
    Id,
    OfInstrument,
    Paging,
    Record,
    StrictJson,
    check_query,
    named,
    narrowed,
)

LONGEST_WAIT = 10.0  # estimated seconds of simulation on one core, for an answer within the request
PATIENCE = 30.0  # real seconds: an adaptive run can take far longer than was foreseen
_TOO_LONG = "This simulation is too long to wait for. Post the budget to /api/jobs, or ask for fewer trials."

# The engine checks a budget itself, in a metrologist's words, so ninja is only told what the body looks like.
_BUDGET = {"application/json": {"schema": {"$ref": "#/components/schemas/Budget"}}}
_TAKES_BUDGET = {"requestBody": {"required": True, "content": _BUDGET}}
_JOBS = Job.objects.select_related("outcome").defer("document", "outcome__simulation")

router = Router()
router.add_router("", equipment.router)


class Result(Schema):
    """What `labcalc evaluate --json` prints."""

    format: int
    outputs: dict[str, dict[str, Any]]
    correlations: list[dict[str, Any]]
    warnings: list[dict[str, str]]
    inputs: list[dict[str, Any]]
    equations: list[dict[str, Any]] = []


@router.post("/evaluate", auth=READ, response=Result, tags=["Budgets"], openapi_extra=_TAKES_BUDGET)
def evaluate(request: Request) -> Any:
    """Evaluate a budget and store nothing. One whose simulation is too long to wait for is refused: make it a job."""
    prepared = prepare(StrictJson().parse_body(request))
    if estimated_seconds(prepared) > LONGEST_WAIT:
        raise refuse("monte_carlo.trials", _TOO_LONG)
    deadline = time.monotonic() + PATIENCE

    def watch(progress: object) -> None:
        if time.monotonic() > deadline:
            raise refuse("monte_carlo.trials", _TOO_LONG)

    return JsonResponse(evaluate_prepared(prepared, progress=watch).to_dict())


class BudgetItem(Record):
    title: str
    instrument: int | None = Field(validation_alias="instrument_id")
    revision: int = Field(validation_alias="number", description="The number of the latest revision.")
    statement: str | None
    updated_at: datetime


class BudgetDetail(BudgetItem):
    document: dict[str, Any]
    result: dict[str, Any] | None = Field(description="As stored. Null until the job, if there is one, is done.")
    job: int | None


@router.get("/budgets", auth=READ, response=list[BudgetItem], tags=["Budgets"])
@paginate(Paging)
def list_budgets(request: Request, filters: Query[OfInstrument]) -> QuerySet[Budget]:
    return narrowed(request, Budget.objects.with_latest(), filters)


@router.post("/budgets", auth=WRITE, response={201: BudgetDetail}, tags=["Budgets"], openapi_extra=_TAKES_BUDGET)
def create_budget(request: Request, instrument: Id | None = None) -> Any:
    """Save a budget as its revision 1, and evaluate it. A long simulation becomes a job."""
    check_query(request, "instrument")
    item = named(Instrument.objects.all(), instrument, "instrument") if instrument else None
    revision = save_revision(None, StrictJson().parse_body(request), by=request.user, instrument=item)
    return Status(201, get_budget(request, revision.budget_id))


@router.get("/budgets/{int:id}", auth=READ, response=BudgetDetail, tags=["Budgets"])
def get_budget(request: Request, id: int) -> Any:
    """The latest revision, with its stored result."""
    budget: Any = get_object_or_404(Budget.objects.with_latest(), pk=id)
    revision = budget.revisions.get(number=budget.number)
    budget.document = revision.document
    budget.result = revision.results.values_list("data", flat=True).first()
    budget.job = revision.jobs.values_list("pk", flat=True).first()
    return budget


JobStatus = Literal["queued", "running", "done", "failed", "cancelled"]


class JobFilters(Schema):
    status: JobStatus | None = None


class JobItem(Record):
    title: str
    status: JobStatus
    error: str = Field(description="Why it failed, or who cancelled it.")
    created_at: datetime
    ended_at: datetime | None


class Progress(Schema):
    done: int = Field(description="Trials.")
    expected: int = Field(description="0 until the job has begun. An adaptive run revises it.")
    seconds_left: float | None


class JobDetail(JobItem):
    progress: Progress | None = Field(description="Null once the job has ended.")
    result: dict[str, Any] | None = Field(None, validation_alias="outcome.data")

    @staticmethod
    def resolve_progress(job: Job) -> Any:
        return jobs.progress_of(job)


@router.get("/jobs", auth=READ, response=list[JobItem], tags=["Jobs"])
@paginate(Paging)
def list_jobs(request: Request, filters: Query[JobFilters]) -> QuerySet[Job]:
    return narrowed(request, Job.objects.defer("document"), filters)


@router.post("/jobs", auth=WRITE, response={202: JobDetail}, tags=["Jobs"], openapi_extra=_TAKES_BUDGET)
def create_job(request: Request) -> Any:
    """Evaluate a budget in the background."""
    return Status(202, get_job(request, jobs.submit(StrictJson().parse_body(request), by=request.user).pk))


@router.get("/jobs/{int:id}", auth=READ, response=JobDetail, tags=["Jobs"])
def get_job(request: Request, id: int) -> Job:
    return get_object_or_404(_JOBS, pk=id)


@router.post("/jobs/{int:id}/cancel", auth=WRITE, response=JobDetail, tags=["Jobs"])
def cancel_job(request: Request, id: int) -> Job:
    """A job that has ended stays as it is."""
    return get_job(request, jobs.cancel(get_job(request, id), by=request.user).pk)
