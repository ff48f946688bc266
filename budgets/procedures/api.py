"""The API's operations on procedures. Approving is left to people."""

from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, Query, Router, Status
from ninja.pagination import paginate

from budgets.models import StoredProcedure
from budgets.procedures.files import import_worksheet
from budgets.procedures.revisions import number_fault
from labcalc.engine.errors import BudgetError
from labcalc.lab.access import Request
from labcalc.lab.api import READ, WRITE, Paging, Record, Search, check_query, narrowed
from labcalc.procedures.worksheet import read_worksheet

_WORKSHEET = {"type": "object", "description": "A worksheet, as a procedure's page exports it."}
_TAKES_WORKSHEET = {"requestBody": {"required": True, "content": {"application/json": {"schema": _WORKSHEET}}}}

router = Router(tags=["Procedures"])


class ProcedureFilters(Search):
    number: str | None = Field(None, max_length=200, pattern=r"^[^\x00]*$", description="Exactly.")


class ProcedureItem(Record):
    number: str
    title: str
    revision: int | None = Field(description="The one in force. Null if none is approved, or the procedure is retired.")
    latest_revision: int
    is_retired: bool
    updated_at: datetime

    @staticmethod
    def resolve_revision(row: Any) -> int | None:
        return None if row.is_retired else row.approved_revision


class ProcedureDetail(ProcedureItem):
    approved_by: str | None
    approved_at: datetime | None
    document: dict[str, Any] | None = Field(description="The procedure of the revision in force, as in a worksheet.")


@router.get("/procedures", auth=READ, response=list[ProcedureItem])
@paginate(Paging)
def list_procedures(request: Request, filters: Query[ProcedureFilters]) -> QuerySet[StoredProcedure]:
    return narrowed(request, StoredProcedure.objects.with_revisions(), filters)


@router.post("/procedures", auth=WRITE, response={201: ProcedureDetail}, openapi_extra=_TAKES_WORKSHEET)
def create_procedure(request: Request) -> Any:
    """Save a worksheet as revision 1 of a new procedure, for a person to approve."""
    check_query(request)
    worksheet = read_worksheet(request.body)
    if fault := number_fault(None, worksheet.procedure.number):
        raise BudgetError([fault])
    revision = import_worksheet(None, worksheet, by=request.user, reason="Imported through the API")
    return Status(201, get_procedure(request, revision.procedure_id))


@router.get("/procedures/{int:id}", auth=READ, response=ProcedureDetail)
def get_procedure(request: Request, id: int) -> Any:
    procedure: Any = get_object_or_404(StoredProcedure.objects.with_revisions(), pk=id)
    revision = procedure.in_force
    procedure.document = revision and revision.worksheet.procedure.model_dump(mode="json")
    procedure.approved_by = revision and str(revision.approval.by)
    procedure.approved_at = revision and revision.approval.created_at
    return procedure
