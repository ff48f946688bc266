"""What stands between a revision and its certificate."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.urls import reverse
from django.utils import timezone

from budgets.equipment.worksheets import unfit
from budgets.models import Instrument, StandardCertificate
from labcalc.engine.errors import BudgetError
from reports.calibration.entry.sheet import Sheet
from reports.calibration.errors import Blocker
from reports.calibration.results.content import content_of, standards_of
from reports.calibration.results.outcome import Outcome
from reports.calibration.results.stored import outcome_of, sheet_of
from reports.calibration.results.worksheet import assemble
from reports.certificate import seal
from reports.certificate.characters import unprintable
from reports.certificate.content import Content, missing
from reports.models import CalibrationRevision, Certificate

_SHOWN = 12
_ONLY_NUMBERS = re.compile(r"(?:[-−–+±÷…()/.,\d\s]|to|do)+")


@dataclass(frozen=True)
class Review:
    content: Content
    outcome: Outcome
    standards: list[StandardCertificate]
    blockers: list[Blocker]
    warnings: list[str]
    is_stale: bool  # evaluating again would mend something


def review(revision: CalibrationRevision, *, on: date | None = None) -> Review:
    """`on` is the day of issue, if not today. A closed calibration has only the warnings that were stored with it."""
    sheet, outcome, day = sheet_of(revision), outcome_of(revision), on or timezone.localdate()
    content, standards = content_of(revision, outcome, sheet), standards_of(sheet, outcome)
    warnings = [line for _, line in outcome.summary(x for x in outcome.warnings if x.severity != "question")]
    if not revision.calibration.is_open:
        return Review(content, outcome, standards, [], warnings, is_stale=False)
    edit = reverse("calibration-edit", args=[revision.calibration_id])
    changed = _has_changed(revision, sheet, outcome)
    blockers = [Blocker(_CHANGED)] if changed else list(_of_the_results(revision, outcome, edit))
    for omission in (*missing(content), *unprintable(content)):
        if outcome.is_complete or omission.code != "results":
            blockers.append(Blocker(omission.sentence, _mended_at(omission.code, revision, edit)))
    blockers += [
        Blocker(message, f"{edit}#id_{name}") for name, message in (*_dates(sheet, day), *_bare_conditions(sheet))
    ]
    if unsealable := seal.obstacle(content):
        blockers.append(Blocker(unsealable, reverse("lab-seal")))
    blockers += _traceability(revision, sheet, standards, edit)
    if (used := revision.procedure_revision) and used.procedure.is_retired and not revision.calibration.replaces_id:
        blockers.append(Blocker(f"The procedure {used.procedure} has been retired."))
    warnings += _mismatches(revision, sheet, content)
    failed = any(problem.code == "simulation" for problem in outcome.problems)
    return Review(content, outcome, standards, blockers, warnings, changed or failed)


_CHANGED = "A standard, the item's data or the lab's capabilities have changed since it was evaluated. Evaluate again."


def _has_changed(revision: CalibrationRevision, sheet: Sheet, outcome: Outcome) -> bool:
    if outcome.worksheet is None:
        return False
    try:
        now = assemble(Instrument.objects.get(pk=revision.instrument_id), revision.applied, sheet).worksheet
    except BudgetError:
        return True
    records = now.model_dump(mode="json", include={"item", "standards", "capabilities", "decimal_mark"})
    return any(outcome.worksheet[part] != stated for part, stated in records.items())


def _of_the_results(revision: CalibrationRevision, outcome: Outcome, edit: str) -> Iterator[Blocker]:
    faults = outcome.summary(outcome.problems)
    for path, line in faults[:_SHOWN]:
        is_item = path.startswith("item")
        yield Blocker(line, reverse("instrument-edit", args=[revision.instrument_id]) if is_item else f"{edit}#points")
    if faults[_SHOWN:]:
        yield Blocker(f"{len(faults) - _SHOWN} more faults are marked in the tables.", edit)
    if outcome.waiting:
        yield Blocker("Simulations are still running.", reverse("jobs"))
    questions, used = outcome.summary(x for x in outcome.warnings if x.severity == "question"), revision.budget_revision
    if questions and used and used.budget.latest != used:
        message = f"Revision {used.number} of the budget has an open question, and there is a newer revision."
        yield Blocker(f"{message} Edit this calibration and press “Use it here”.", edit)
        return
    for _, line in questions:
        mend = reverse("budget-edit", args=[used.budget_id]) if used else ""
        yield Blocker(f"The budget has an open question. {line}", mend)


def _mended_at(code: str, revision: CalibrationRevision, edit: str) -> str:
    """A code begins with the part of the content that it concerns."""
    part = re.split(r"[._[]", code)[0]
    if part == "lab":
        return reverse("lab-profile")
    if part == "customer" and revision.instrument.customer_id:
        return reverse("customer-edit", args=[revision.instrument.customer_id])
    if part == "item" and "condition" not in code:
        return reverse("instrument-edit", args=[revision.instrument_id])
    field = "temperature" if part == "conditions" else code
    return f"{edit}#id_{field}" if field in Sheet.model_fields else f"{edit}#points"


def _dates(sheet: Sheet, today: date) -> Iterator[tuple[str, str]]:
    first = sheet.performed_on
    if first is None:
        return
    last = sheet.performed_until or first
    if last < first:
        yield "performed_until", "The work ends before it begins."
    if max(first, last) > today:
        yield "performed_on", f"The calibration is dated {max(first, last)}, which is still to come."
    if sheet.received_on and sheet.received_on > first:
        yield "received_on", "The item is recorded as received after it was calibrated."
    if sheet.due_on and sheet.due_on <= last:
        yield "due_on", "The due date must be after the calibration."


def _bare_conditions(sheet: Sheet) -> Iterator[tuple[str, str]]:
    for name, unit in (("temperature", "°C"), ("humidity", "%"), ("pressure", "hPa")):
        if _ONLY_NUMBERS.fullmatch(text := getattr(sheet, name)) and re.search(r"\d", text):
            yield name, f"The {name} “{text}” has no unit. It is printed as typed, so add one, such as {unit}."


def _traceability(
    revision: CalibrationRevision, sheet: Sheet, standards: list[StandardCertificate], edit: str
) -> Iterator[Blocker]:
    uncertified = set(sheet.standards) - {certificate.standard_id for certificate in standards}
    known = Instrument.objects.in_bulk(uncertified)
    for pk in sorted(uncertified):
        if pk in known:
            yield Blocker(f"The standard {known[pk]} has no certificate on record.", known[pk].get_absolute_url())
        else:
            yield Blocker(f"There is no standard with the id {pk}.", f"{edit}#id_standards")
    for certificate in standards:
        first = sheet.performed_on
        fault = unfit(certificate, first, sheet.performed_until or first) if first else ""
        if certificate.standard_id == revision.instrument_id:
            fault = "is the item itself, so it gives no traceability."
        if fault:
            yield Blocker(f"The standard {certificate.standard} {fault}", certificate.standard.get_absolute_url())


def _mismatches(revision: CalibrationRevision, sheet: Sheet, content: Content) -> Iterator[str]:
    instrument, entries = revision.instrument, sheet.entries.sections
    if not sheet.temperature and (sheet.humidity or sheet.pressure or sheet.other_conditions):
        yield "No ambient temperature is stated."
    used = {entry.tolerance for entry in entries.values() if entry.tolerance}
    if len(used) == 1 and (recorded := instrument.stated("tolerance")) not in ("", *used):
        yield f"The tolerance here is “{used.pop()}”, but the instrument's record says “{recorded}”."
    unnamed = all(entry.service is not None for entry in entries.values())
    if content.lab.accreditation and unnamed and content.points and not any(x.in_scope for x in content.points):
        yield "No result falls under one of the lab's CMCs, so the certificate leaves out the line on accreditation."
    if (procedure := revision.procedure_revision) and not revision.calibration.replaces_id:
        newest = procedure.procedure.in_force
        if newest and newest != procedure:
            yield f"This follows revision {procedure.number} of the procedure, but {newest.number} is in force now."
    if not (revision.budget_revision and sheet.layout and sheet.layout.as_it_stands):
        return
    if (written_for := revision.budget_revision.budget.instrument) not in (None, instrument):
        yield f"The readings are those of the budget, which was written for {written_for}."
    others = Certificate.objects.valid().filter(revision__budget_revision=revision.budget_revision)
    others = others.exclude(calibration=revision.calibration).exclude(amendments=revision.calibration)
    for other in others.select_related("revision")[:5]:
        if other.revision.sheet["layout"]["as_it_stands"]:
            yield f"{other} states these very readings already. For a new calibration, enter its own in the grid."
