"""Who may approve a calibration, and whether it must be submitted first."""

from collections.abc import Iterator
from typing import Any

from budgets.models import Revision
from labcalc.lab import audit
from labcalc.lab.models import AuditEntry, LabProfile, User
from reports.calibration.results.content import standards_of
from reports.calibration.results.stored import sheet_of, stored_outcome
from reports.certificate import content
from reports.models import Calibration, CalibrationEvent, CalibrationRevision

# The fields of each kind of record that reach a certificate.
_PRINTED = {
    "budgets.instrument": {*content.Item.model_fields, "customer", "type", "accuracy_class"},
    "budgets.instrumenttype": {"range", "resolution", "accuracy_class", "ranges"},
    "budgets.customer": {*content.Party.model_fields},
    "budgets.standardcertificate": {"number"},
    "lab.labprofile": {*content.Lab.model_fields, "decimal_mark"},
    "lab.user": {"full_name", "job_title"},
}


def needs_submission(calibration: Calibration, user: User) -> bool:
    """In one-person work, authors need not submit to themselves."""
    if calibration.status == Calibration.Status.SUBMITTED:
        return False
    return not (LabProfile.current().allow_self_approval and calibration.revisions.filter(author=user).exists())


def authors(calibration: Calibration) -> set[int]:
    """All who entered something that the certificate would state, also in the one that it replaces.

    Having written the procedure, or a budget that takes its readings from the calibration, is not authorship.
    """
    revisions = calibration.revisions.all()
    found = {*_of_the_budgets_readings(calibration.latest)}
    if calibration.replaces is None:
        return found | set(revisions.values_list("author", flat=True))
    # An amendment's first revision is only a copy.
    found |= set(revisions.filter(number__gt=1).values_list("author", flat=True))
    return found | authors(calibration.replaces.calibration)


def _of_the_budgets_readings(revision: CalibrationRevision) -> Iterator[int]:
    """Who typed a figure into the budget that the calibration takes as a reading."""
    if (used := revision.budget_revision) is None:
        return
    layout = revision.sheet["layout"]

    def readings(document: dict[str, Any]) -> set[tuple[str, float]]:
        found = set()
        for item in document.get("inputs") or ():
            if layout["as_it_stands"] or item["name"] not in layout["feeds"]:
                series = [x["values"] for x in item.get("sources") or () if x.get("values")]
                numbers = [n for x in series for part in x for n in (part if isinstance(part, list) else [part])]
                numbers += (
                    [item["value"]] if layout["as_it_stands"] and item.get("value") and not item.get("standard") else []
                )
                found |= {(item["name"], number) for number in numbers}
        return found

    if not (final := readings(used.document)):
        return
    before = set[tuple[str, float]]()
    for earlier in Revision.objects.filter(budget=used.budget_id, number__lte=used.number).order_by("number"):
        now = readings(earlier.document)
        # Under any name, since the input may have been renamed since.
        if {number for _, number in now - before} & {number for _, number in final}:
            yield earlier.author_id
        before = now


def _changed_what_is_printed(calibration: Calibration, user: User, submitted: CalibrationEvent) -> bool:
    revision = calibration.latest
    instrument = revision.instrument
    standards = [x.standard for x in standards_of(sheet_of(revision), stored_outcome(revision))]
    people = User.objects.filter(pk__in=authors(calibration))
    records = filter(
        None, (instrument, instrument.type, instrument.customer, LabProfile.current(), *standards, *people)
    )
    entries = AuditEntry.objects.filter(
        record__in=[audit.record_key(x) for x in records], user=user, at__gt=submitted.created_at
    )
    return any(_PRINTED.get(entry.model, set()) & entry.changes.keys() for entry in entries)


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
    if submitted and _changed_what_is_printed(calibration, user, submitted):
        return (
            "After it was submitted, you changed a record that the certificate prints, so another approver must issue "
            "it. Or return it, for its author to check and submit again."
        )
    return ""
