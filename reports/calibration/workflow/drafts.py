"""Saving a calibration. Every save adds a revision with its results; none is ever changed."""

from contextlib import suppress
from typing import Any

from django.utils import timezone

from budgets.models import Instrument, Revision
from labcalc.engine.errors import BudgetError
from labcalc.lab import audit
from labcalc.lab.access import require
from labcalc.lab.models import Role, User
from reports.calibration.entry.sheet import Layout, Sheet, read_sheet
from reports.calibration.errors import Conflict, Refused
from reports.calibration.from_budget.budget import AppliedBudget
from reports.calibration.from_budget.proposal import completed
from reports.calibration.results.evaluation import evaluate
from reports.calibration.results.outcome import Outcome
from reports.calibration.results.stored import sheet_of, store_outcome, stored_outcome
from reports.calibration.results.worksheet import Applied
from reports.models import Calibration, CalibrationRevision, Certificate


def create(
    instrument: Instrument,
    applied: Applied,
    sheet: Sheet | dict[str, Any],
    *,
    by: User,
    keep_faults: bool = False,
    example: bool = False,
) -> Calibration:
    """Begin a draft. Raises BudgetError for a fault in a cell, unless `keep_faults` stores it to be mended later."""
    sheet, outcome = _evaluated(instrument, applied, sheet, by, keep_faults, None)
    calibration = Calibration(author=by, is_example=example)
    _add_revision(calibration, 1, instrument, applied, sheet, outcome, by, "")
    return calibration


def save(
    calibration: Calibration,
    sheet: Sheet | dict[str, Any],
    *,
    by: User,
    base: int,
    instrument: Instrument | None = None,
    applied: Applied | None = None,
    reason: str = "",
    keep_faults: bool = False,
) -> CalibrationRevision:
    """Add a revision after number `base`. One that awaited review is a draft again. Raises Conflict and Refused."""
    latest = current(calibration, base)
    instrument, applied = instrument or latest.instrument, applied or latest.applied
    sheet, outcome = _evaluated(instrument, applied, sheet, by, keep_faults, stored_outcome(latest))
    with audit.writing():
        current(calibration, base)
        if (sheet, instrument, applied) == (sheet_of(latest), latest.instrument, latest.applied):
            _replace_outcome(calibration, latest, outcome, by)
            return latest
        return _add_revision(calibration, base + 1, instrument, applied, sheet, outcome, by, reason)


def evaluate_again(calibration: Calibration, *, by: User, revision: int) -> None:
    """Work the same entries out afresh, after a record that they rest on has changed or a simulation has failed."""
    save(calibration, current(calibration, revision).sheet, by=by, base=revision, keep_faults=True)


def amend(certificate: Certificate, *, by: User, reason: str) -> Calibration:
    """Begin the draft of a certificate that will replace this one. Raises Refused."""
    if not reason.strip():
        raise Refused("Say why the certificate is replaced. The new one states it.")
    old = certificate.revision
    changed = old.sheet | {"amendment_reason": reason}
    sheet, outcome = _evaluated(old.instrument, old.applied, changed, by, True, stored_outcome(old))
    calibration = Calibration(author=by, replaces=certificate, is_example=certificate.is_example)
    with audit.writing():
        if other := certificate.amendments.exclude(status=Calibration.Status.DISCARDED).first():
            state = "has an amendment in progress" if other.is_open else f"was replaced by {other.certificate.number}"
            raise Refused(f"{certificate} {state}.")
        _add_revision(calibration, 1, old.instrument, old.applied, sheet, outcome, by, sheet.amendment_reason)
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


def set_status(calibration: Calibration, status: str, by: User, reason: str = "") -> None:
    calibration.status, calibration.updated_at = status, timezone.now()
    audit.save(calibration, by=by, reason=reason)


def _evaluated(
    instrument: Instrument,
    applied: Applied,
    sheet: Sheet | dict[str, Any],
    by: User,
    keep_faults: bool,
    earlier: Outcome | None,
) -> tuple[Sheet, Outcome]:
    require(by, Role.TECHNICIAN)
    # A sheet that was changed with model_copy has not been validated.
    sheet = read_sheet(dict(sheet) if isinstance(sheet, Sheet) else sheet)
    if isinstance(applied, Revision):
        with suppress(BudgetError):  # the evaluation reports it
            sheet = sheet.model_copy(update={"layout": completed(sheet.layout or Layout(), AppliedBudget(applied))})
    elif not hasattr(applied, "approval"):
        raise Refused(f"{applied} has not been approved.")
    outcome = evaluate(Instrument.objects.get(pk=instrument.pk), applied, sheet, by=by, earlier=earlier)
    if outcome.problems and not keep_faults:
        raise BudgetError(outcome.problems)
    return sheet, outcome


def _replace_outcome(calibration: Calibration, revision: CalibrationRevision, outcome: Outcome, by: User) -> None:
    """A submission stands as long as the figures and the standards that were submitted do."""
    before = stored_outcome(revision)
    if outcome.stored() != before.stored():
        store_outcome(revision, outcome, by)
    if any(getattr(outcome, part) != getattr(before, part) for part in ("sections", "facts", "standards")):
        set_status(calibration, Calibration.Status.DRAFT, by, "The results were worked out again.")


def _add_revision(
    calibration: Calibration,
    number: int,
    instrument: Instrument,
    applied: Applied,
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
            budget_revision=applied if isinstance(applied, Revision) else None,
            procedure_revision=None if isinstance(applied, Revision) else applied,
            sheet=sheet.model_dump(mode="json"),
            author=by,
            reason=reason,
        )
        audit.save(revision, by=by, reason=reason, on=calibration)
        store_outcome(revision, outcome, by)
    return revision
