"""The API's operations on calibrations and certificates. Review and approval are for people, in the browser."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from typing import Any, Literal

from django.db.models import F, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from ninja import Field, Query, Router, Schema, Status
from ninja.errors import HttpError
from ninja.pagination import paginate
from pydantic import BaseModel, ConfigDict

from budgets.models import Instrument
from labcalc.lab.access import Request
from labcalc.lab.api import READ, WRITE, OfInstrument, Paging, Record, StrictId, named, narrowed
from labcalc.lab.http import download
from reports import calibration as work
from reports.calibration.entry.requests import (
    NewCalibration,
    RevisedCalibration,
    first_sheet,
    in_grid_terms,
    revised_sheet,
)
from reports.certificate import certificate_pdf
from reports.certificate.content import Content
from reports.models import Calibration, Certificate, CertificateFile, Verdict
from reports.views.certificates import stored_file

# Spelt out, because as enums the models' `Status` classes would share one name in the schema.
CalibrationStatus = Literal["draft", "submitted", "returned", "issued", "discarded"]
CertificateStatus = Literal["valid", "replaced", "withdrawn"]

_CALIBRATIONS = Calibration.objects.annotate(certificate_id=F("certificate__pk"))
_PDF, _XML = "application/pdf", "application/xml"

router = Router()


def _gives(content_type: str) -> dict[str, Any]:
    return {"responses": {200: {"content": {content_type: {"schema": {"type": "string", "format": "binary"}}}}}}


class Point(BaseModel):
    """One result. Figures are decimal strings with a point, rounded as the certificate prints them."""

    section: str = Field("", description="The name of the procedure's section.")
    label: str
    stage: str = Field(description="as_found or as_left; empty where the item was not adjusted.")
    quantity: str = Field(description="Empty for the main result; otherwise the name of a further output.")
    nominal: str | None
    nominal_unit: str
    value: str
    unit: str
    U: str
    k: str | None
    p: float
    low: str
    high: str
    decision: Verdict | None


class CalibrationFilters(OfInstrument):
    status: CalibrationStatus | None = None


class CalibrationItem(Record):
    status: CalibrationStatus
    instrument: int = Field(validation_alias="instrument_id")
    performed_on: date | None = Field(validation_alias="calibrated_on")
    certificate: int | None = Field(validation_alias="certificate_id", description="Null until it is issued.")
    updated_at: datetime


class CalibrationDetail(CalibrationItem):
    revision: int
    budget: int | None
    procedure: int | None
    decision: Verdict | None = Field(description="As left, over every tolerance, criterion and check.")
    sections: list[dict[str, Any]] = Field(description="Unrounded, as `labcalc calibrate --json` gives them.")
    points: list[Point] = Field(description="Empty while a cell has a fault or a simulation runs.")
    blockers: list[str] = Field(description="What must be mended before a certificate can be issued.")
    warnings: list[str]


@router.get("/calibrations", auth=READ, response=list[CalibrationItem], tags=["Calibrations"])
@paginate(Paging)
def list_calibrations(request: Request, filters: Query[CalibrationFilters]) -> QuerySet[Calibration]:
    return narrowed(request, _CALIBRATIONS.matching(filters.q), filters, but="q")


@router.post("/calibrations", auth=WRITE, response={201: CalibrationDetail}, tags=["Calibrations"])
def create_calibration(request: Request, body: NewCalibration) -> Any:
    """Apply a procedure or a budget to readings, and keep it as a draft. Nothing is saved if a cell has a fault."""
    instrument = named(Instrument.objects.all(), body.instrument, "instrument")
    applied, sheet = first_sheet(body, instrument)
    with in_grid_terms(body, sheet):
        calibration = work.create(instrument, applied, sheet, by=request.user)
    return Status(201, get_calibration(request, calibration.pk))


@router.patch("/calibrations/{int:id}", auth=WRITE, response=CalibrationDetail, tags=["Calibrations"])
def revise_calibration(request: Request, id: int, body: RevisedCalibration) -> Any:
    """Add a revision in which the given fields are replaced. One that awaited review is a draft again."""
    calibration = get_object_or_404(Calibration, pk=id)
    latest = calibration.latest
    sheet = revised_sheet(body, work.sheet_of(latest))
    with _conflicts(calibration), in_grid_terms(body, sheet):
        work.save(calibration, sheet, by=request.user, base=body.revision or latest.number, reason=body.reason)
    return get_calibration(request, id)


class Submission(Schema):
    model_config = ConfigDict(extra="forbid")

    revision: StrictId | None = Field(None, description="Given, it must still be the latest.")
    comment: str = ""


@router.post("/calibrations/{int:id}/submit", auth=WRITE, response=CalibrationDetail, tags=["Calibrations"])
def submit_calibration(request: Request, id: int, body: Submission | None = None) -> Any:
    """Ask for review. Each of its `blockers` is an error."""
    calibration, body = get_object_or_404(Calibration, pk=id), body or Submission(revision=None)
    with _conflicts(calibration):
        if calibration.status == Calibration.Status.SUBMITTED:
            raise HttpError(409, "This calibration awaits review already.")
        work.submit(
            calibration, by=request.user, revision=body.revision or calibration.latest.number, comment=body.comment
        )
    return get_calibration(request, id)


@contextmanager
def _conflicts(calibration: Calibration) -> Iterator[None]:
    if not calibration.is_open:
        raise HttpError(409, f"This calibration is {calibration.status}, so it cannot be changed any more.")
    try:
        yield
    except work.Conflict as conflict:
        raise HttpError(409, conflict.errors[0].message) from None


@router.get("/calibrations/{int:id}", auth=READ, response=CalibrationDetail, tags=["Calibrations"])
def get_calibration(request: Request, id: int) -> Any:
    calibration: Any = get_object_or_404(_CALIBRATIONS, pk=id)
    latest = calibration.latest
    review, issued = work.review(latest), calibration.certificate_id
    calibration.budget = latest.budget_revision and latest.budget_revision.budget_id
    calibration.procedure = latest.procedure_revision and latest.procedure_revision.procedure_id
    calibration.revision, calibration.warnings = latest.number, review.warnings
    calibration.decision, calibration.sections = review.content.decision, review.outcome.unrounded
    calibration.blockers = [blocker.message for blocker in review.blockers]
    calibration.points = _stored_points(issued) if issued else _points(review.content)
    return calibration


@router.get("/calibrations/{int:id}/pdf", auth=READ, tags=["Calibrations"], openapi_extra=_gives(_PDF))
def get_draft_pdf(request: Request, id: int) -> HttpResponse:
    """The certificate as it would be today, watermarked as a draft. Once it is issued, the answer is 409."""
    calibration: Any = get_object_or_404(_CALIBRATIONS, pk=id)
    if calibration.certificate_id:
        raise HttpError(
            409, f"This calibration is issued. Its PDF is at /api/certificates/{calibration.certificate_id}/pdf."
        )
    return download(certificate_pdf(work.content_of(calibration.latest)), f"draft-{id}.pdf", _PDF)


class CertificateFilters(OfInstrument):
    status: CertificateStatus | None = None


class CertificateItem(Record):
    number: str
    status: CertificateStatus
    instrument: int = Field(validation_alias="instrument_id")
    calibration: int = Field(validation_alias="calibration_id")
    performed_on: date = Field(validation_alias="calibrated_on")
    issued_on: date
    due_on: date | None
    verdict: Verdict | None = Field(
        description="As left, over every tolerance, criterion and check. Null if none was judged."
    )
    replaces: int | None = Field(validation_alias="replaces_id")
    sha256: str = Field(description="Of the PDF.")

    @staticmethod
    def resolve_verdict(certificate: Certificate) -> str | None:
        return certificate.verdict or None


class CertificateDetail(CertificateItem):
    points: list[Point]

    @staticmethod
    def resolve_points(certificate: Certificate) -> Any:
        return _stored_points(certificate.pk)


@router.get("/certificates", auth=READ, response=list[CertificateItem], tags=["Certificates"])
@paginate(Paging)
def list_certificates(request: Request, filters: Query[CertificateFilters]) -> QuerySet[Certificate]:
    rows = Certificate.objects.with_status()
    return narrowed(request, rows.having_status(filters.status) if filters.status else rows, filters, but="status")


@router.get("/certificates/{int:id}", auth=READ, response=CertificateDetail, tags=["Certificates"])
def get_certificate(request: Request, id: int) -> Certificate:
    return get_object_or_404(Certificate.objects.with_status(), pk=id)


@router.get("/certificates/{int:id}/pdf", auth=READ, tags=["Certificates"], openapi_extra=_gives(_PDF))
def get_certificate_pdf(request: Request, id: int) -> HttpResponse:
    """The bytes that were issued."""
    return stored_file(id, "pdf")


@router.get("/certificates/{int:id}/dcc", auth=READ, tags=["Certificates"], openapi_extra=_gives(_XML))
def get_certificate_dcc(request: Request, id: int) -> HttpResponse:
    """The Digital Calibration Certificate that was issued."""
    return stored_file(id, "xml")


def _stored_points(certificate: int) -> Any:
    return _points(Content.from_stored(CertificateFile.objects.only("content").get(certificate=certificate).content))


def _points(content: Content) -> list[dict[str, Any]]:
    """Point by point: a row as found is followed by the same row as left."""
    sections = ((x.name, sorted(x.rows, key=lambda row: row.number)) for x in content.certified_sections)
    return [dict(point) | {"section": name} for name, rows in sections for row in rows for point in row.results]
