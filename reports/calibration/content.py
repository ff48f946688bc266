"""What a revision's certificate would say today, from its stored results and the records that it names."""

import base64
import hashlib
from datetime import date

from budgets.models import Instrument, StandardCertificate
from labcalc import __version__
from labcalc.lab.models import LabProfile, User
from labcalc.procedures.printed import Point
from reports.calibration.drafts import outcome_of, sheet_of
from reports.calibration.outcome import Outcome
from reports.calibration.sheet import USUAL_METHOD, Sheet
from reports.certificate import content as parts
from reports.certificate.content import Content
from reports.models import Calibration, CalibrationRevision

EXAMPLE_LAB = parts.Lab(name="Example Calibration Laboratory", address="1 Example Street\nExampleton", country="PL")
_EXAMPLE_MARKS = {"en": ".", "pl": ","}
_AS_ENTERED = {
    *("language", "place", "traceability", "remarks"),
    *("received_on", "performed_on", "performed_until", "due_on"),
}


def content_of(revision: CalibrationRevision, outcome: Outcome | None = None) -> Content:
    """A draft's content. It has no points while a cell has a fault or a simulation runs."""
    # Read afresh: the caller's copies of the instrument and its customer may be old.
    instrument = Instrument.objects.select_related("customer").get(pk=revision.instrument_id)
    calibration, customer = revision.calibration, instrument.customer
    sheet, outcome, profile = sheet_of(revision), outcome or outcome_of(revision), LabProfile.current()
    points = printed_points(outcome) if outcome.is_complete else ()
    outputs = revision.budget_revision.document.get("outputs") or ()
    quantity = outcome.figures[0].output if outcome.figures else sheet.layout.output
    ambient = {"temperature": sheet.temperature, "humidity": sheet.humidity, "pressure": sheet.pressure}
    ambient["other"] = sheet.other_conditions
    item = {name: getattr(instrument, name) for name in parts.Item.model_fields if name != "condition"}
    usual_mark = _EXAMPLE_MARKS[sheet.language] if calibration.is_example else profile.decimal_mark
    return Content.from_stored(
        {
            "format": 1,
            **sheet.model_dump(include=_AS_ENTERED),
            "method": _method(sheet),
            "decimal_mark": sheet.decimal_mark or usual_mark,
            "example": calibration.is_example,
            "replaces": _replaced(calibration, sheet),
            "lab": EXAMPLE_LAB if calibration.is_example else _lab(profile),
            "customer": customer and {name: getattr(customer, name) for name in parts.Party.model_fields},
            "item": item | {"condition": sheet.item_condition},
            "performed_by": person(User.objects.get(pk=_first(calibration).author_id)),
            "conditions": [{"kind": kind, "text": text} for kind, text in ambient.items() if text],
            "standards": [_standard(certificate) for certificate in standards_of(sheet, outcome)],
            "quantity": quantity,
            "description": next((x.get("description") or "" for x in outputs if x["name"] == quantity), ""),
            "points": [point.model_dump() for point in points],
            "rule": _rule(sheet) if any(point.decision for point in points) else None,
            "annex": outcome.annex.model_dump() if outcome.annex and points else None,
            "software": __version__,
        }
    )


def fingerprint(content: Content) -> str:
    """Lets an approval say exactly what was on the reviewer's screen."""
    return hashlib.sha256(content.model_dump_json().encode()).hexdigest()


def printed_points(outcome: Outcome) -> tuple[Point, ...]:
    """Stages are named only after an adjustment, and reference values only where one differs from its nominal."""
    adjusted = any(figure.stage == "left" for figure in outcome.figures)
    points = [figure.printed for figure in outcome.figures]
    differs = any(x.reference and x.nominal and float(x.reference) != float(x.nominal) for x in points)
    numbers = {row: i for i, row in enumerate(dict.fromkeys(figure.row for figure in outcome.figures), 1)}
    return tuple(
        figure.printed.model_copy(
            update={
                "row": numbers[figure.row],
                "stage": f"as_{figure.stage}" if adjusted else "",
                "reference": figure.printed.reference if differs else None,
            }
        )
        for figure in outcome.figures
    )


def standards_of(sheet: Sheet, outcome: Outcome) -> list[StandardCertificate]:
    """The certificates that values were taken from, and for each further standard the one of the day of the work."""
    rows = StandardCertificate.objects.select_related("standard", "correction")
    found = list(rows.filter(pk__in=outcome.standard_certificates).order_by("pk"))
    for standard in dict.fromkeys(sheet.standards):
        if all(certificate.standard_id != standard for certificate in found):
            own = list(rows.filter(standard=standard, correction=None))
            found += _of_the_day(own, sheet.performed_on or date.max)
    return found


def _of_the_day(newest_first: list[StandardCertificate], day: date) -> list[StandardCertificate]:
    return [x for x in newest_first if x.calibrated_on <= day][:1] or newest_first[-1:]


def person(user: User) -> parts.Person:
    return parts.Person(name=str(user), job_title=user.job_title)


def _method(sheet: Sheet) -> str:
    title = sheet.method.partition("“")[2].removesuffix("”.")
    is_usual = sheet.method == USUAL_METHOD["en"].format(title)
    return USUAL_METHOD[sheet.language].format(title) if is_usual else sheet.method


def _first(calibration: Calibration) -> Calibration:
    """The calibration in which the work was done, for which an amendment only corrects the record."""
    while calibration.replaces:
        calibration = calibration.replaces.calibration
    return calibration


def _lab(profile: LabProfile) -> parts.Lab:
    fields = {name: getattr(profile, name) for name in parts.Lab.model_fields}
    return parts.Lab(**fields | {"logo": base64.b64encode(profile.logo).decode()})


def _replaced(calibration: Calibration, sheet: Sheet) -> parts.Replaced | None:
    old = calibration.replaces
    return parts.Replaced(number=old.number, issued_on=old.issued_on, reason=sheet.amendment_reason) if old else None


def _standard(certificate: StandardCertificate) -> parts.Standard:
    return parts.Standard(
        name=certificate.standard.name,
        serial_number=certificate.standard.serial_number,
        certificate=certificate.number,
        issuer=certificate.issuer,
        calibrated_on=certificate.calibrated_on,
        valid_until=certificate.expires_on,
    )


def _rule(sheet: Sheet) -> parts.Rule:
    """The specification is named only if it holds at every point; the table gives each point's limits anyway."""
    used = {row.tolerance or sheet.tolerance for row in sheet.points if not row.is_empty} or {sheet.tolerance}
    return parts.Rule(
        guard_band=sheet.guard_band, statement=sheet.statement, tolerance=used.pop() if len(used) == 1 else ""
    )
