"""Submitting, returning, discarding and withdrawing. Each step names the revision that it is meant for."""

from labcalc.lab import audit
from labcalc.lab.access import require
from labcalc.lab.models import Role, User
from reports.calibration.checks.blockers import review
from reports.calibration.errors import Refused
from reports.calibration.results.stored import outcome_of
from reports.calibration.workflow.drafts import current, set_status
from reports.models import Calibration, CalibrationEvent, CalibrationRevision, Certificate, Withdrawal

Action, Status = CalibrationEvent.Action, Calibration.Status
COMMENT_LENGTH = 2000


def submit(calibration: Calibration, *, by: User, revision: int, comment: str = "") -> None:
    """Ask for review. Whatever would block the certificate blocks this too. Raises Refused."""
    require(by, Role.TECHNICIAN)
    outcome_of(current(calibration, revision))  # may be slow, so not while others wait
    with audit.writing():
        latest = current(calibration, revision)
        if calibration.status == Status.SUBMITTED:
            raise Refused("This calibration awaits review already.")
        if blockers := review(latest).blockers:
            raise Refused(*blockers)
        record(latest, Action.SUBMITTED, by, comment)
        set_status(calibration, Status.SUBMITTED, by)


def send_back(calibration: Calibration, *, by: User, revision: int, comment: str) -> None:
    require(by, Role.APPROVER)
    if not comment.strip():
        raise Refused("Say what must be changed, so that the author knows.")
    with audit.writing():
        latest = current(calibration, revision)
        if calibration.status != Status.SUBMITTED:
            raise Refused("This calibration does not await review.")
        set_status(calibration, Status.RETURNED, by, record(latest, Action.RETURNED, by, comment).comment)


def discard(calibration: Calibration, *, by: User, revision: int, comment: str = "") -> None:
    """Close a calibration that will get no certificate. Its record stays."""
    require(by, Role.TECHNICIAN)
    with audit.writing():
        latest = current(calibration, revision)
        set_status(calibration, Status.DISCARDED, by, record(latest, Action.DISCARDED, by, comment).comment)


def withdraw(certificate: Certificate, *, by: User, reason: str) -> Withdrawal:
    require(by, Role.APPROVER)
    if not reason.strip():
        raise Refused("Say why the certificate is withdrawn.")
    with audit.writing():
        status = Certificate.objects.with_status().get(pk=certificate.pk).status
        if status != Certificate.Status.VALID:
            raise Refused(f"{certificate} is {status} already.")
        reason = record(certificate.revision, Action.WITHDRAWN, by, reason).comment
        withdrawal = Withdrawal(certificate=certificate, reason=reason, by=by)
        return audit.save(withdrawal, by=by, reason=reason, action="withdrawn", on=certificate)


def record(revision: CalibrationRevision, action: str, by: User, comment: str = "") -> CalibrationEvent:
    comment = comment.replace("\0", "").encode(errors="replace").decode().strip()
    if len(comment) > COMMENT_LENGTH:
        raise Refused(f"A comment may have up to {COMMENT_LENGTH} characters.")
    event = CalibrationEvent(calibration=revision.calibration, revision=revision, action=action, by=by, comment=comment)
    return audit.save(event, by=by, reason=comment, action=str(action), on=revision.calibration)
