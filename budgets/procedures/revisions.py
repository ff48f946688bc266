"""Saving, approving and retiring a procedure. Every save adds a revision; none is ever changed."""

from itertools import chain, count

from django.utils import timezone

from budgets.models import ProcedureApproval, ProcedureRevision, StoredProcedure
from budgets.procedures.faults import unreadable_budgets
from budgets.procedures.trial import run_trial
from labcalc.engine.errors import BudgetError, Problem
from labcalc.lab import audit
from labcalc.lab.access import require
from labcalc.lab.models import LabProfile, Role, User
from labcalc.procedures.worksheet import Worksheet


class ProcedureConflict(Exception):
    """Somebody saved the procedure after the revision that this change was based on."""

    def __init__(self, latest: ProcedureRevision) -> None:
        super().__init__(f"{latest.author} has saved revision {latest.number} in the meantime.")
        self.latest = latest


def save_procedure(
    procedure: StoredProcedure | None, worksheet: Worksheet, *, by: User, reason: str = "", base: int | None = None
) -> ProcedureRevision:
    """Add a revision, of a new procedure if `procedure` is None. It may have faults until it is approved.

    What is the same as the latest revision adds none. Raises BudgetError, or ProcedureConflict if `base` is given.
    """
    require(by, Role.TECHNICIAN)
    if problems := unreadable_budgets(worksheet.procedure):
        raise BudgetError(problems)
    has_faults = bool(run_trial(worksheet).faults)
    with audit.writing():
        number = 1
        if procedure:
            procedure.refresh_from_db()
            latest = procedure.latest
            if procedure.is_retired:
                raise _refusal("This procedure is retired. Put it back into use first, or make a copy of it.")
            if latest.worksheet == worksheet:
                return latest
            if base not in (None, latest.number):
                raise ProcedureConflict(latest)
            number = latest.number + 1
        if fault := number_fault(procedure, worksheet.procedure.number):
            raise BudgetError([fault])
        procedure = procedure or StoredProcedure()
        procedure.number, procedure.title = worksheet.procedure.number, worksheet.procedure.title
        procedure.has_faults, procedure.updated_at = has_faults, timezone.now()
        audit.save(procedure, by=by, reason=reason)
        document = worksheet.model_dump(mode="json")
        revision = ProcedureRevision(procedure=procedure, number=number, document=document, author=by, reason=reason)
        return audit.save(revision, by=by, reason=reason, on=procedure)


def number_fault(procedure: StoredProcedure | None, number: str) -> Problem | None:
    """A number and a revision on a certificate must lead to one document."""
    if procedure and number != procedure.number and procedure.last_approved:
        message = f"It was approved as {procedure.number}, which certificates cite. For another number, make a copy."
        return Problem("procedure.number", message, "number")
    others = StoredProcedure.objects.exclude(pk=procedure.pk) if procedure else StoredProcedure.objects.all()
    if number and (other := next((x for x in others if x.number.casefold() == number.casefold()), None)):
        return Problem("procedure.number", f"The number {other.number} belongs to “{other.title}”.", "number")
    return None


def free_number(wanted: str) -> str:
    taken = {number.casefold() for number in StoredProcedure.objects.values_list("number", flat=True)}
    candidates = chain([wanted], (f"{wanted[:190]}-{n}" for n in count(2)))
    return next(number for number in candidates if number.casefold() not in taken)


def renumbered(worksheet: Worksheet, number: str) -> Worksheet:
    return worksheet.model_copy(update={"procedure": worksheet.procedure.model_copy(update={"number": number})})


def why_not_approvable(revision: ProcedureRevision, by: User) -> Problem | None:
    """Apart from the faults of its trial."""
    procedure = StoredProcedure.objects.get(pk=revision.procedure_id)
    since = procedure.revisions.filter(number__gt=approved.number if (approved := procedure.last_approved) else 0)
    if procedure.is_retired:
        return Problem("", "This procedure is retired.", "retired")
    if not since.exists() or procedure.latest != revision:
        return Problem("", "Only the latest revision can be approved, and only once.", "not_latest")
    if since.filter(author=by).exists() and not LabProfile.current().allow_self_approval:
        return Problem("", "You worked on this procedure, so another approver must approve it.", "author")
    return None


def approve_procedure(revision: ProcedureRevision, *, by: User, comment: str = "") -> ProcedureApproval:
    """Raises BudgetError unless its trial works, and `by` is a second person."""
    require(by, Role.APPROVER)
    if faults := run_trial(revision.worksheet).faults:
        raise BudgetError(faults)
    with audit.writing():
        if obstacle := why_not_approvable(revision, by):
            raise BudgetError([obstacle])
        approval = ProcedureApproval(revision=revision, by=by, comment=comment)
        return audit.save(approval, by=by, reason=comment, action="approved", on=revision.procedure)


def set_retired(procedure: StoredProcedure, retired: bool, *, by: User, reason: str) -> None:
    """Calibrations that used it keep their revision. Raises BudgetError."""
    require(by, Role.APPROVER)
    if not reason:
        raise _refusal("Give the reason. It is kept in the audit trail.")
    with audit.writing():
        procedure.refresh_from_db()
        if procedure.is_retired != retired:
            procedure.is_retired, procedure.updated_at = retired, timezone.now()
            audit.save(procedure, by=by, reason=reason, action="retired" if retired else "reinstated")


def _refusal(message: str) -> BudgetError:
    return BudgetError([Problem("", message)])
