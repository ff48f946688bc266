"""Who may approve a calibration, and whether it must be submitted first."""

from labcalc.lab.models import LabProfile, User
from reports.models import Calibration, CalibrationEvent


def needs_submission(calibration: Calibration, user: User) -> bool:
    """In one-person work, authors need not submit to themselves."""
    if calibration.status == Calibration.Status.SUBMITTED:
        return False
    return not (LabProfile.current().allow_self_approval and calibration.revisions.filter(author=user).exists())


def authors(calibration: Calibration) -> set[int]:
    """All who entered something that the certificate would state, also in the one that it replaces."""
    revisions = calibration.revisions.all()
    if calibration.replaces is None:
        return set(revisions.values_list("author", flat=True))
    # An amendment's first revision is only a copy.
    return {
        *revisions.filter(number__gt=1).values_list("author", flat=True),
        *authors(calibration.replaces.calibration),
    }


def why_not_approver(calibration: Calibration, user: User) -> str:
    """Empty if this person may approve the calibration."""
    if not user.can_approve:
        return "It takes an approver to issue a certificate."
    if LabProfile.current().allow_self_approval:
        return ""
    submitted = calibration.events.filter(action=CalibrationEvent.Action.SUBMITTED).first()
    if user.pk in authors(calibration) or (submitted and submitted.by_id == user.pk):
        return (
            "You worked on this calibration, so another approver must issue it. "
            "For a lab of one, an admin can turn on one-person work in the lab's profile."
        )
    return ""
