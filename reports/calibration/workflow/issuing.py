"""Approving a revision and issuing its certificate, with a number that leaves no gap."""

import hashlib
import itertools
from contextlib import ExitStack
from datetime import date
from typing import Any

from django.conf import settings
from django.urls import reverse
from django.utils import timezone

from budgets.models import Instrument
from labcalc.lab import audit, rendering
from labcalc.lab.access import require
from labcalc.lab.models import LabProfile, Role, User
from reports.calibration.checks.authorship import needs_submission, why_not_approver
from reports.calibration.checks.blockers import Review, review
from reports.calibration.errors import Refused
from reports.calibration.results import content
from reports.calibration.results.stored import outcome_of
from reports.calibration.workflow.drafts import current, set_status
from reports.calibration.workflow.issue_queue import admitted, place_in_queue
from reports.calibration.workflow.steps import record
from reports.certificate import certificate_pdf, certificate_xml, seal
from reports.certificate.characters import unprintable
from reports.certificate.content import Content
from reports.certificate.seal_key import SealError
from reports.history.drift import history_points
from reports.models import (
    Calibration,
    CalibrationEvent,
    CalibrationRevision,
    Certificate,
    CertificateFile,
    StandardUse,
)
from reports.models.certificates import new_token
from reports.numbers import CertificateNumber, next_number

EXAMPLE_PATTERN = "EXAMPLE-{year}/{number:3}"
LARGE_CONTENT = 100_000  # characters of JSON, or some 150 points, whose PDF takes seconds


def issue(
    calibration: Calibration,
    *,
    by: User,
    revision: int,
    fingerprint: str = "",
    site: str = "",
    on: date | None = None,
) -> Certificate:
    """Approve revision number `revision` and issue its certificate. Raises Refused.

    `fingerprint` is that of the content that the approver saw. `site` is the server's address for the QR code,
    unless the settings give one. `on` dates example certificates back.
    """
    require(by, Role.APPROVER)
    outcome_of(current(calibration, revision))
    token = new_token()
    check_url = (settings.PUBLIC_URL or site).rstrip("/") + reverse("certificate-check", args=[token])
    for attempt in itertools.count():
        with ExitStack() as stack:
            make_room = stack.enter_context(admitted())
            day = on or timezone.localdate()
            _, approved = _approve(calibration, by, revision, fingerprint, day)
            fingerprint = content.fingerprint(approved.content)
            if is_passed := not attempt and len(approved.content.model_dump_json(exclude={"lab"})) > LARGE_CONTENT:
                make_room()
            place = stack.enter_context(place_in_queue(_pattern(calibration), day, let_others_pass=is_passed))
            number = _unused(place.number)
            signed = {"number": str(number), "issued_on": day, "authorised_by": content.person(by)}
            final = approved.content.model_copy(update=signed | {"check_url": check_url})
            file = _files(final, approved)
            place.wait()
            # The slow part is done. If another certificate took the number meanwhile, the PDF is made again.
            with audit.writing():
                latest, approved = _approve(calibration, by, revision, fingerprint, day)
                if next_number(_pattern(calibration), day) != number:
                    continue
                identity = {"number": str(number), "series": number.series, "count": number.count, "token": token}
                certificate = _certificate(latest, final, file, by, **identity)
                _store(calibration, certificate, file, approved, by)
            place.stored = True
            break
    return certificate


def _files(final: Content, approved: Review) -> CertificateFile:
    if boxes := unprintable(final):  # the approver's name and the number were not in the draft
        raise Refused(*(omission.sentence for omission in boxes))
    try:
        key = seal.key_for(final)
    except SealError as error:
        raise Refused(str(error)) from None
    final = final.model_copy(update={"seal": key.fingerprint if key else ""})
    file = CertificateFile(content=final.model_dump(mode="json"), points=history_points(approved.outcome.sections))
    with rendering.urgently():
        file.pdf, file.xml = certificate_pdf(final), certificate_xml(final)
    if key:
        file.pdf = seal.sealed(file.pdf, key)
    return file


def _approve(
    calibration: Calibration, by: User, number: int, fingerprint: str, day: date
) -> tuple[CalibrationRevision, Review]:
    latest = current(calibration, number)
    if why := why_not_approver(calibration, by):
        raise Refused(why)
    if needs_submission(calibration, by):
        raise Refused("This calibration has not been submitted for review.")
    found = review(latest, on=day)
    if found.blockers:
        raise Refused(*found.blockers)
    if fingerprint and fingerprint != content.fingerprint(found.content):
        raise Refused(
            "The results, or the record of the instrument, the customer, a standard or the lab, changed after you "
            "opened the calibration. Look at it again."
        )
    return latest, found


def _pattern(calibration: Calibration) -> str:
    return EXAMPLE_PATTERN if calibration.is_example else LabProfile.current().number_pattern


def _unused(number: CertificateNumber) -> CertificateNumber:
    if Certificate.objects.filter(number=str(number)).exclude(series=number.series).exists():
        raise Refused(f"The number {number} was used under an earlier pattern. An admin must change the lab's pattern.")
    return number


def _certificate(
    revision: CalibrationRevision, final: Content, file: CertificateFile, by: User, **identity: Any
) -> Certificate:
    instrument = Instrument.objects.get(pk=revision.instrument_id)
    assert final.performed_on and final.issued_on
    return Certificate(
        calibration=revision.calibration,
        revision=revision,
        instrument=instrument,
        customer=instrument.customer,
        item=str(instrument),
        customer_name=final.customer.name if final.customer else "",
        calibrated_on=final.performed_until or final.performed_on,
        issued_on=final.issued_on,
        due_on=final.due_on,
        approved_by=by,
        sha256=hashlib.sha256(file.pdf).hexdigest(),
        replaces=revision.calibration.replaces,
        is_example=final.example,
        **identity,
    )


def _store(calibration: Calibration, certificate: Certificate, file: CertificateFile, found: Review, by: User) -> None:
    certificate.verdict = found.outcome.decision or ""
    file.certificate = audit.save(certificate, by=by, action="issued")
    audit.save(file, by=by, on=certificate)
    for standard in found.standards:
        audit.save(StandardUse(certificate=certificate, standard_certificate=standard), by=by, on=certificate)
    if certificate.replaces and found.content.replaces:
        reason = f"By {certificate.number}: {found.content.replaces.reason}"
        audit.log(certificate.replaces, "replaced", by=by, reason=reason)
    record(certificate.revision, CalibrationEvent.Action.ISSUED, by)
    set_status(calibration, Calibration.Status.ISSUED, by)
