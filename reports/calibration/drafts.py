"""Saving a calibration. Every save adds a revision with its results; none is ever changed."""

from typing import Any

from django.utils import timezone

from budgets.models import Instrument, Job, Revision
from labcalc import __version__
from labcalc.engine.errors import BudgetError
from labcalc.lab import audit
from labcalc.lab.access import require
from labcalc.lab.models import Role, User
from reports.calibration.errors import Conflict, Refused
from reports.calibration.evaluation import evaluate
from reports.calibration.outcome import Outcome
from reports.calibration.sheet import Sheet, read_sheet
from reports.models import Calibration, CalibrationRevision, Certificate, Evaluation


def create(
    instrument: Instrument,
    budget_revision: Revision,
    sheet: Sheet | dict[str, Any],
    *,
    by: User,
    keep_faults: bool = False,
    example: bool = False,
) -> Calibration:
    """Begin a draft. Raises BudgetError for a fault in a cell, unless `keep_faults` stores it to be mended later."""
    sheet, outcome = _evaluated(budget_revision, sheet, by, keep_faults, None)
    calibration = Calibration(author=by, is_example=example)
    _add_revision(calibration, 1, instrument, budget_revision, sheet, outcome, by, "")
    return calibration


def save(
    calibration: Calibration,
    sheet: Sheet | dict[str, Any],
    *,
    by: User,
    base: int,
    instrument: Instrument | None = None,
    budget_revision: Revision | None = None,
    reason: str = "",
    keep_faults: bool = False,
) -> CalibrationRevision:
    """Add a revision after number `base`. One that awaited review is a draft again. Raises Conflict and Refused."""
    latest = current(calibration, base)
    instrument, budget_revision = instrument or latest.instrument, budget_revision or latest.budget_revision
    sheet, outcome = _evaluated(budget_revision, sheet, by, keep_faults, stored_outcome(latest))
    with audit.writing():
        current(calibration, base)
        if (sheet, instrument, budget_revision) == (sheet_of(latest), latest.instrument, latest.budget_revision):
            _replace_outcome(calibration, latest, outcome, by)
            return latest
        return _add_revision(calibration, base + 1, instrument, budget_revision, sheet, outcome, by, reason)


def evaluate_again(calibration: Calibration, *, by: User, revision: int) -> None:
    """Work the same entries out afresh, after a capability has changed or a simulation has failed."""
    save(calibration, current(calibration, revision).sheet, by=by, base=revision, keep_faults=True)


def amend(certificate: Certificate, *, by: User, reason: str) -> Calibration:
    """Begin the draft of a certificate that will replace this one. Raises Refused."""
    if not reason.strip():
        raise Refused("Say why the certificate is replaced. The new one states it.")
    old = certificate.revision
    changed = old.sheet | {"amendment_reason": reason}
    sheet, outcome = _evaluated(old.budget_revision, changed, by, True, stored_outcome(old))
    calibration = Calibration(author=by, replaces=certificate, is_example=certificate.is_example)
    with audit.writing():
        if other := certificate.amendments.exclude(status=Calibration.Status.DISCARDED).first():
            state = "has an amendment in progress" if other.is_open else f"was replaced by {other.certificate.number}"
            raise Refused(f"{certificate} {state}.")
        _add_revision(calibration, 1, old.instrument, old.budget_revision, sheet, outcome, by, sheet.amendment_reason)
    return calibration


def current(calibration: Calibration, number: int) -> CalibrationRevision:
    """The latest revision, if it has this number and the calibration is still open."""
    calibration.refresh_from_db()
    if not calibration.is_open:
        raise Refused(f"This calibration is {calibration.status}, so it cannot be changed any more.")
    latest = calibration.latest
    if latest.number != number:
        raise Conflict(latest)
    return latest


def sheet_of(revision: CalibrationRevision) -> Sheet:
    return Sheet.model_validate(revision.sheet)


def stored_outcome(revision: CalibrationRevision) -> Outcome:
    return Outcome.model_validate(revision.evaluations.latest("pk").data)


def outcome_of(revision: CalibrationRevision) -> Outcome:
    """The revision's results. The first to ask after its simulations have ended completes them."""
    outcome = stored_outcome(revision)
    if not outcome.waiting or any(job.active for job in Job.objects.filter(pk__in=outcome.waiting).only("status")):
        return outcome
    complete = evaluate(revision.budget_revision, sheet_of(revision), by=revision.author, earlier=outcome, patient=True)
    with audit.writing():
        if stored_outcome(revision) == outcome:
            _store(revision, complete, None)
        return stored_outcome(revision)


def set_status(calibration: Calibration, status: str, by: User, reason: str = "") -> None:
    calibration.status, calibration.updated_at = status, timezone.now()
    audit.save(calibration, by=by, reason=reason)


def _evaluated(
    budget_revision: Revision, sheet: Sheet | dict[str, Any], by: User, keep_faults: bool, earlier: Outcome | None
) -> tuple[Sheet, Outcome]:
    require(by, Role.TECHNICIAN)
    # A sheet that was changed with model_copy has not been validated.
    sheet = read_sheet(dict(sheet) if isinstance(sheet, Sheet) else sheet)
    outcome = evaluate(budget_revision, sheet, by=by, earlier=earlier)
    if outcome.problems and not keep_faults:
        raise BudgetError(outcome.problems)
    return sheet, outcome


def _replace_outcome(calibration: Calibration, revision: CalibrationRevision, outcome: Outcome, by: User) -> None:
    if outcome != stored_outcome(revision):
        _store(revision, outcome, by)
        set_status(calibration, Calibration.Status.DRAFT, by, "The results were worked out again.")


def _add_revision(
    calibration: Calibration,
    number: int,
    instrument: Instrument,
    budget_revision: Revision,
    sheet: Sheet,
    outcome: Outcome,
    by: User,
    reason: str,
) -> CalibrationRevision:
    with audit.writing():
        calibration.instrument, calibration.calibrated_on = instrument, sheet.performed_on
        returned = calibration.status == Calibration.Status.RETURNED
        set_status(calibration, calibration.status if returned else Calibration.Status.DRAFT, by, reason)
        revision = CalibrationRevision(
            calibration=calibration,
            number=number,
            instrument=instrument,
            budget_revision=budget_revision,
            sheet=sheet.model_dump(mode="json"),
            author=by,
            reason=reason,
        )
        audit.save(revision, by=by, reason=reason, on=calibration)
        _store(revision, outcome, by)
    return revision


def _store(revision: CalibrationRevision, outcome: Outcome, by: User | None) -> None:
    row = Evaluation(revision=revision, engine_version=__version__, data=outcome.stored())
    audit.save(row, by=by, on=revision.calibration)
