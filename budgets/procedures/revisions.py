"""Saving and approving a procedure. Every save adds a revision; none is ever changed."""

from django.utils import timezone

from budgets.models import ProcedureApproval, ProcedureRevision, StoredProcedure
from labcalc.engine.errors import BudgetError, Problem
from labcalc.lab import audit
from labcalc.lab.access import require
from labcalc.lab.models import LabProfile, Role, User
from labcalc.procedures.evaluation import evaluate_worksheet
from labcalc.procedures.worksheet import Worksheet


def save_procedure(
    procedure: StoredProcedure | None, worksheet: Worksheet, *, by: User, reason: str = ""
) -> ProcedureRevision:
    """Add a revision, of a new procedure if `procedure` is None. It may have faults until it is approved."""
    require(by, Role.TECHNICIAN)
    with audit.writing():
        number = procedure.latest.number + 1 if procedure else 1
        procedure = procedure or StoredProcedure()
        procedure.number, procedure.title = worksheet.procedure.number, worksheet.procedure.title
        procedure.updated_at = timezone.now()
        audit.save(procedure, by=by, reason=reason)
        document = worksheet.model_dump(mode="json")
        revision = ProcedureRevision(procedure=procedure, number=number, document=document, author=by, reason=reason)
        return audit.save(revision, by=by, reason=reason, on=procedure)


def approve_procedure(revision: ProcedureRevision, *, by: User, comment: str = "") -> ProcedureApproval:
    """Raises BudgetError unless its trial works, and `by` is a second person."""
    require(by, Role.APPROVER)
    if problems := evaluate_worksheet(revision.worksheet).problems:
        raise BudgetError(problems)
    with audit.writing():
        procedure = StoredProcedure.objects.get(pk=revision.procedure_id)
        since = procedure.revisions.filter(number__gt=approved.number if (approved := procedure.in_force) else 0)
        if not since.exists() or procedure.latest != revision:
            raise BudgetError([Problem("", "Only the latest revision can be approved, and only once.")])
        if since.filter(author=by).exists() and not LabProfile.current().allow_self_approval:
            raise BudgetError([Problem("", "You worked on this procedure, so another approver must approve it.")])
        approval = ProcedureApproval(revision=revision, by=by, comment=comment)
        return audit.save(approval, by=by, reason=comment, action="approved", on=procedure)
