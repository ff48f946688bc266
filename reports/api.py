"""The API's operations on calibrations and certificates. Review and approval are for people, in the browser."""

from datetime import date, datetime
from typing import Any, Literal

from django.db.models import F, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from ninja import Field, Query, Router, Schema, Status
from ninja.errors import HttpError
from ninja.pagination import paginate

from budgets.models import Budget, Instrument
from labcalc.lab.access import Request
from labcalc.lab.api import READ, WRITE, OfInstrument, Paging, Record, StrictId, named, narrowed
from labcalc.lab.http import download
from reports import calibration as work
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


class Point(Schema):
    """One result. Figures are decimal strings with a point, rounded as the certificate prints them."""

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


class NewCalibration(work.Sheet):
    """What is left out starts as it would in the browser. Without `points`, the budget counts as it stands."""

    instrument: StrictId
    budget: StrictId = Field(description="Its latest revision is used.")


class CalibrationFilters(OfInstrument):
    status: CalibrationStatus | None = None


class CalibrationItem(Record):
    status: CalibrationStatus
    instrument: int = Field(validation_alias="instrument_id")
    performed_on: date | None = Field(validation_alias="calibrated_on")
    certificate: int | None = Field(validation_alias="certificate_id", description="Null until it is issued.")
    updated_at: datetime


class CalibrationDetail(CalibrationItem):
    budget: int
    points: list[Point] = Field(description="Empty while a cell has a fault or a simulation runs.")
    blockers: list[str] = Field(description="What must be mended before a certificate can be issued.")
    warnings: list[str]


@router.get("/calibrations", auth=READ, response=list[CalibrationItem], tags=["Calibrations"])
@paginate(Paging)
def list_calibrations(request: Request, filters: Query[CalibrationFilters]) -> QuerySet[Calibration]:
    return narrowed(request, _CALIBRATIONS.matching(filters.q), filters, but="q")


@router.post("/calibrations", auth=WRITE, response={201: CalibrationDetail}, tags=["Calibrations"])
def create_calibration(request: Request, body: NewCalibration) -> Any:
    """Apply a budget to a grid of readings, and keep it as a draft. Nothing is saved if a cell has a fault."""
    instrument = named(Instrument.objects.all(), body.instrument, "instrument")
    revision = named(Budget.objects.all(), body.budget, "budget").latest
    given = body.model_dump(exclude_unset=True, exclude={"instrument", "budget"})
    usual = work.new_sheet(revision, instrument, grid="points" in given).model_dump()
    sheet = usual | given | {"layout": usual["layout"] | given.get("layout", {})}
    return Status(201, get_calibration(request, work.create(instrument, revision, sheet, by=request.user).pk))


@router.get("/calibrations/{int:id}", auth=READ, response=CalibrationDetail, tags=["Calibrations"])
def get_calibration(request: Request, id: int) -> Any:
    calibration: Any = get_object_or_404(_CALIBRATIONS, pk=id)
    latest = calibration.latest
    review = work.review(latest)
    calibration.budget, calibration.warnings = latest.budget_revision.budget_id, review.cautions
    calibration.blockers = [blocker.message for blocker in review.blockers]
    issued = calibration.certificate_id
    calibration.points = _stored_points(issued) if issued else review.content.points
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
    verdict: Verdict | None = Field(description="That of the worst point, as left. Null without a tolerance.")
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
    return Content.from_stored(CertificateFile.objects.only("content").get(certificate=certificate).content).points
