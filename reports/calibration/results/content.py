"""What a revision's certificate would say today, from its stored results and the records that it names."""

import base64
import hashlib
from datetime import date

from budgets.equipment.worksheets import certificate_on
from budgets.models import Instrument, StandardCertificate
from labcalc import __version__
from labcalc.lab.models import LabProfile, User
from reports.calibration.entry.sheet import USUAL_METHOD, Sheet
from reports.calibration.results.outcome import Outcome
from reports.calibration.results.stored import outcome_of, sheet_of
from reports.certificate import content as parts
from reports.certificate.amendment import changes
from reports.certificate.content import Content
from reports.models import Calibration, CalibrationRevision, CertificateFile

EXAMPLE_LAB = parts.Lab(name="Example Calibration Laboratory", address="1 Example Street\nExampleton", country="PL")
_EXAMPLE_MARKS = {"en": ".", "pl": ","}
_AS_ENTERED = {
    *("language", "place", "traceability", "remarks", "deviations", "external_results"),
    *("received_on", "performed_on", "performed_until", "due_on"),
}
_RESULTS = ("sections", "facts", "decision", "annex")


def content_of(revision: CalibrationRevision, outcome: Outcome | None = None, sheet: Sheet | None = None) -> Content:
    """A draft's content. It has no results while a cell has a fault or a simulation runs."""
    # Read afresh: the caller's copies of the instrument and its customer may be old.
    instrument = Instrument.objects.select_related("customer", "type").get(pk=revision.instrument_id)
    calibration, customer, procedure = revision.calibration, instrument.customer, revision.procedure_revision
    sheet, outcome, profile = sheet or sheet_of(revision), outcome or outcome_of(revision), LabProfile.current()
    ambient = {"temperature": sheet.temperature, "humidity": sheet.humidity, "pressure": sheet.pressure}
    ambient["other"] = sheet.other_conditions
    item = {name: getattr(instrument, name) for name in parts.Item.model_fields if name != "condition"}
    item |= {name: instrument.stated(name) for name in ("range", "resolution")}
    usual_mark = _EXAMPLE_MARKS[sheet.language] if calibration.is_example else profile.decimal_mark
    results = {name: getattr(outcome, name) for name in _RESULTS if outcome.is_complete}
    judged = any(x.decision for section in results.get("sections", ()) for row in section.rows for x in row.results)
    stated = procedure.document["procedure"] if procedure else {}
    cited = procedure and {"number": stated["number"], "title": stated["title"], "revision": procedure.number}
    content = Content.model_validate(
        {
            **sheet.model_dump(include=_AS_ENTERED),
            **results,
            "procedure": cited,
            "method": stated["method"] if procedure else _method(sheet),
            "decimal_mark": sheet.decimal_mark or usual_mark,
            "example": calibration.is_example,
            "lab": EXAMPLE_LAB if calibration.is_example else _lab(profile),
            "customer": customer and {name: getattr(customer, name) for name in parts.Party.model_fields},
            "item": item | {"condition": sheet.item_condition},
            "performed_by": person(_performer(calibration)),
            "conditions": [{"kind": kind, "text": text} for kind, text in ambient.items() if text],
            "standards": [_standard(certificate, outcome) for certificate in standards_of(sheet, outcome)],
            "rule": {"guard_band": sheet.entries.guard_band, "statement": sheet.entries.statement} if judged else None,
            "software": __version__,
        }
    )
    if not (old := calibration.replaces):
        return content
    before = Content.from_stored(CertificateFile.objects.only("content").get(certificate=old).content)
    changed = changes(before, content) if outcome.is_complete else ()
    replaced = parts.Replaced(
        number=old.number, issued_on=old.issued_on, reason=sheet.amendment_reason, changes=changed
    )
    return content.model_copy(update={"replaces": replaced})


def fingerprint(content: Content) -> str:
    """Lets an approval say exactly what was on the reviewer's screen."""
    return hashlib.sha256(content.model_dump_json().encode()).hexdigest()


def standards_of(sheet: Sheet, outcome: Outcome) -> list[StandardCertificate]:
    """The certificates of the standards in a role, and for each further standard the one of the day of the work."""
    ids = list(dict.fromkeys(used.certificate for used in outcome.standards))
    rows = StandardCertificate.objects.select_related("standard", "correction").in_bulk(ids)
    found = [rows[pk] for pk in ids]
    further = Instrument.objects.filter(pk__in=set(sheet.standards) - {x.standard_id for x in found}).order_by("pk")
    return found + [x for standard in further if (x := certificate_on(standard, sheet.performed_on or date.max))]


def person(user: User) -> parts.Person:
    return parts.Person(name=str(user), job_title=user.job_title)


def _method(sheet: Sheet) -> str:
    title = sheet.method.partition("“")[2].removesuffix("”.")
    is_usual = sheet.method == USUAL_METHOD["en"].format(title)
    return USUAL_METHOD[sheet.language].format(title) if is_usual else sheet.method


def _performer(calibration: Calibration) -> User:
    """Who first dated the work: one that is started ahead has no date. An amendment only corrects the record."""
    while calibration.replaces:
        calibration = calibration.replaces.calibration
    dated = (x.author_id for x in calibration.revisions.order_by("number").iterator(1) if x.sheet["performed_on"])
    return User.objects.get(pk=next(dated, calibration.author_id))


def _lab(profile: LabProfile) -> parts.Lab:
    fields = {name: getattr(profile, name) for name in parts.Lab.model_fields}
    return parts.Lab(**fields | {"logo": base64.b64encode(profile.logo).decode()})


def _standard(certificate: StandardCertificate, outcome: Outcome) -> parts.Standard:
    uses = [used for used in outcome.standards if used.certificate == certificate.pk]
    in_roles = [data for own in (outcome.worksheet or {}).get("standards", {}).values() for data in own]
    predicted = (data.get("predicted_for") for data in in_roles if data.get("id") == certificate.pk)
    return parts.Standard(
        name=certificate.standard.name,
        serial_number=certificate.standard.serial_number,
        certificate=certificate.number,
        issuer=certificate.issuer,
        calibrated_on=certificate.calibrated_on,
        valid_until=certificate.expires_on,
        role=", ".join(dict.fromkeys(used.role for used in uses if used.role)),
        pieces=tuple(dict.fromkeys(piece for used in uses for piece in used.pieces)),
        predicted_for=next(filter(None, predicted), None),
    )
