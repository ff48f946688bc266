"""What stands between a revision and its certificate."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.urls import reverse
from django.utils import timezone

from budgets.equipment.standards import standard_values
from budgets.models import Instrument, StandardCertificate
from labcalc.engine.units.unit import parse_unit
from reports.calibration.capability import Scope
from reports.calibration.content import content_of, standards_of
from reports.calibration.drafts import outcome_of, sheet_of
from reports.calibration.errors import Blocker
from reports.calibration.outcome import Outcome, summary
from reports.calibration.sheet import Sheet
from reports.certificate.content import Content, missing
from reports.models import CalibrationRevision, Certificate

_SHOWN = 12
_ONLY_NUMBERS = re.compile(r"(?:[-−–+±÷…()/.,\d\s]|to|do)+")
# The sheet's field in which each code of `missing` is mended.
_FIELDS = {
    "method": "method",
    "performed_on": "performed_on",
    "conditions": "temperature",
    "traceability": "traceability",
    "amendment_reason": "amendment_reason",
}


@dataclass(frozen=True)
class Review:
    content: Content
    outcome: Outcome
    standards: list[StandardCertificate]
    blockers: list[Blocker]
    cautions: list[str]
    is_stale: bool  # evaluating again would mend something


def review(revision: CalibrationRevision, *, on: date | None = None) -> Review:
    """`on` is the day of issue, if not today. A closed calibration has only the warnings that were stored with it."""
    sheet, outcome = sheet_of(revision), outcome_of(revision)
    content, standards = content_of(revision, outcome), standards_of(sheet, outcome)
    cautions = [line for _, line in summary(outcome.cautions)]
    if not revision.calibration.is_open:
        return Review(content, outcome, standards, [], cautions, is_stale=False)
    edit = reverse("calibration-edit", args=[revision.calibration_id])
    faults = summary(outcome.problems)
    blockers = [Blocker(line, f"{edit}#{_anchor(problem.path)}") for problem, line in faults[:_SHOWN]]
    if faults[_SHOWN:]:
        blockers.append(Blocker(f"{len(faults) - _SHOWN} more faults are marked in the grid.", edit))
    if outcome.waiting:
        blockers.append(Blocker("Simulations are still running.", reverse("jobs")))
    rescoped = bool(outcome.scope) and outcome.scope != Scope(sheet.capability).digest(
        set(map(parse_unit, outcome.units))
    )
    if rescoped:
        blockers.append(Blocker("The lab's capabilities have changed since the points were evaluated. Evaluate again."))
    for code, sentence in missing(content):
        if outcome.is_complete or code != "results":
            blockers.append(Blocker(sentence, _mended_at(code, revision, edit)))
    blockers += [Blocker(message, f"{edit}#id_{name}") for name, message in _dates(sheet, on or timezone.localdate())]
    blockers += [Blocker(message, f"{edit}#id_{name}") for name, message in _bare_conditions(sheet)]
    blockers += _traceability(revision, sheet, outcome, standards)
    cautions += [*_superseded(sheet, standards), *_mismatches(revision, sheet)]
    failed = any("simulation gave no result" in problem.message for problem in outcome.problems)
    return Review(content, outcome, standards, blockers, cautions, rescoped or failed)


def _anchor(path: str) -> str:
    return "points" if path.startswith("points") else path if path == "layout" else f"id_{path}"


def _mended_at(code: str, revision: CalibrationRevision, edit: str) -> str:
    if code in ("lab_name", "lab_address"):
        return reverse("lab-profile")
    if code == "customer_contact" and revision.instrument.customer_id:
        return reverse("customer-edit", args=[revision.instrument.customer_id])
    if code in ("item_name", "item_number"):
        return reverse("instrument-edit", args=[revision.instrument_id])
    return edit + (f"#id_{_FIELDS[code]}" if code in _FIELDS else "#points")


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
    revision: CalibrationRevision, sheet: Sheet, outcome: Outcome, standards: list[StandardCertificate]
) -> Iterator[Blocker]:
    edit = reverse("calibration-edit", args=[revision.calibration_id])
    uncertified = set(sheet.standards) - {certificate.standard_id for certificate in standards}
    known = Instrument.objects.in_bulk(uncertified)
    for pk in sorted(uncertified):
        if pk in known:
            yield Blocker(f"The standard {known[pk]} has no certificate on record.", known[pk].get_absolute_url())
        else:
            yield Blocker(f"There is no standard with the id {pk}.", f"{edit}#id_standards")
    for certificate in standards:
        if fault := _unfit(certificate, sheet, revision.instrument_id):
            message, url = f"The standard {certificate.standard} {fault}", certificate.standard.get_absolute_url()
            newer = certificate.standard.standard_certificates.filter(correction=None).exclude(pk=certificate.pk)
            fit = any(not _unfit(other, sheet, revision.instrument_id) for other in newer)
            if fit and certificate.pk in outcome.standard_certificates:
                budget = revision.budget_revision.budget
                if certificate.pk in {x.certificate_id for x in standard_values(budget.latest.document).values()}:
                    message += " Take its values from the right certificate in the budget, then use that revision here."
                    url = reverse("budget-edit", args=[budget.pk])
                elif budget.latest != revision.budget_revision:
                    message, url = f"{message} The budget has a newer revision: press “Use it here”, and save.", edit
            yield Blocker(message, url)


def _unfit(certificate: StandardCertificate, sheet: Sheet, instrument: int) -> str:
    if certificate.standard_id == instrument:
        return "is the item itself, so it gives no traceability."
    if hasattr(certificate, "correction"):
        return f"has had the entry of its certificate {certificate.number} corrected."
    if sheet.performed_on is None:
        return ""
    if (last := sheet.performed_until or sheet.performed_on) > certificate.expires_on:
        return f"had expired on {last}: its certificate {certificate.number} was valid until {certificate.expires_on}."
    if sheet.performed_on < certificate.calibrated_on:
        return (
            f"was not yet calibrated on {sheet.performed_on}: "
            f"its certificate {certificate.number} dates from {certificate.calibrated_on}."
        )
    return ""


def _superseded(sheet: Sheet, standards: list[StandardCertificate]) -> Iterator[str]:
    for used in standards if sheet.performed_on else ():
        later = used.standard.standard_certificates.filter(correction=None, calibrated_on__gt=used.calibrated_on)
        if newer := later.filter(calibrated_on__lte=sheet.performed_on).first():
            yield f"The values of {used.standard} come from {used.number}, but it had the newer {newer.number} by then."


def _mismatches(revision: CalibrationRevision, sheet: Sheet) -> Iterator[str]:
    instrument, budget = revision.instrument, revision.budget_revision.budget
    if not sheet.temperature and (sheet.humidity or sheet.pressure or sheet.other_conditions):
        yield "No ambient temperature is stated."
    if sheet.tolerance and instrument.tolerance not in ("", sheet.tolerance):
        yield f"The tolerance here is “{sheet.tolerance}”, but the instrument's record says “{instrument.tolerance}”."
    if not sheet.layout.as_it_stands:
        return
    if budget.instrument not in (None, instrument):
        yield f"The readings are those of the budget, which was written for {budget.instrument}."
    others = Certificate.objects.valid().filter(revision__budget_revision=revision.budget_revision)
    others = others.exclude(calibration=revision.calibration).exclude(amendments=revision.calibration)
    for other in others.select_related("revision")[:5]:
        if other.revision.sheet["layout"]["as_it_stands"]:
            yield f"{other} states these very readings already. For a new calibration, enter its own in the grid."
