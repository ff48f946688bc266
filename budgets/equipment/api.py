"""The API's operations on customers, instruments and standards."""

from datetime import date
from typing import Annotated, Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, Query, Router, Schema, Status
from ninja.pagination import paginate
from pydantic import BaseModel, ConfigDict

from budgets.equipment.forms import CustomerForm, InstrumentForm
from budgets.models import Customer, Instrument, StandardCertificate, State
from labcalc.engine.errors import BudgetError, Problem
from labcalc.lab.access import Request
from labcalc.lab.api import READ, WRITE, Id, Paging, Record, Search, StrictId, narrowed
from labcalc.lab.forms import RecordForm

router = Router()
Line = Annotated[str, Field(max_length=100)]


def _valid(form: RecordForm) -> RecordForm:
    for name in form.fields.keys() & {"customer", "type"}:
        form.fields[name].error_messages["invalid_choice"] = f"There is no {name} with this id."
    if not form.is_valid():
        names = [name for name in dict.fromkeys([*form.data, *form.errors]) if name in form.errors]  # the API's order
        raise BudgetError(Problem(name, str(text)) for name in names for text in form.errors[name])
    return form


class NewCustomer(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: str = Field(min_length=1, max_length=200, examples=["Example Works"])
    address: str = Field("", max_length=500)
    contact: str = Field("", max_length=200)


class CustomerItem(Record):
    name: str
    address: str
    contact: str


@router.get("/customers", auth=READ, response=list[CustomerItem], tags=["Customers"])
@paginate(Paging)
def list_customers(request: Request, filters: Query[Search]) -> QuerySet[Customer]:
    return narrowed(request, Customer.objects.all(), filters)


@router.post("/customers", auth=WRITE, response={201: CustomerItem}, tags=["Customers"])
def create_customer(request: Request, body: NewCustomer) -> Any:
    return Status(201, _valid(CustomerForm(body.model_dump())).record(request.user))


@router.get("/customers/{int:id}", auth=READ, response=CustomerItem, tags=["Customers"])
def get_customer(request: Request, id: int) -> Customer:
    return get_object_or_404(Customer, pk=id)


class NewInstrument(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: str = Field(min_length=1, max_length=200, examples=["Outside micrometer"])
    maker: Line = ""
    model: Line = ""
    serial_number: Line = ""
    asset_number: Line = ""
    customer: StrictId | None = Field(None, description="Null for the lab's own equipment.", examples=[None])
    type: StrictId | None = Field(None, description="What is left empty is taken from it.", examples=[None])
    range: Line = Field("", examples=["0 to 25 mm"])
    resolution: Line = Field("", examples=["0.001 mm"])
    accuracy_class: Line = ""
    tolerance: Line = Field("", examples=["4 µm"])
    interval_months: Annotated[int, Field(strict=True)] | None = Field(None, examples=[12])
    last_calibrated_on: date | None = Field(None, description="Elsewhere, or before labcalc.", examples=[None])
    next_due_on: date | None = Field(None, description="After that, if not by the interval.", examples=[None])
    notes: str = Field("", max_length=5000)


class StandardFilters(Search):
    serial_number: str | None = Field(None, max_length=100, pattern=r"^[^\x00]*$", description="Exactly.")


class InstrumentFilters(StandardFilters):
    customer: Id | None = None
    type: Id | None = None


class InstrumentItem(Record):
    name: str
    maker: str
    model: str
    serial_number: str
    asset_number: str
    customer: int | None = Field(validation_alias="customer_id")
    type: int | None = Field(validation_alias="type_id")
    range: str
    resolution: str
    accuracy_class: str
    tolerance: str
    interval_months: int | None
    last_calibrated_on: date | None
    next_due_on: date | None
    notes: str
    is_standard: bool
    is_retired: bool


@router.get("/instruments", auth=READ, response=list[InstrumentItem], tags=["Instruments"])
@paginate(Paging)
def list_instruments(request: Request, filters: Query[InstrumentFilters]) -> QuerySet[Instrument]:
    return narrowed(request, Instrument.objects.all(), filters)


@router.post("/instruments", auth=WRITE, response={201: InstrumentItem}, tags=["Instruments"])
def create_instrument(request: Request, body: NewInstrument) -> Any:
    return Status(201, _valid(InstrumentForm(body.model_dump())).record(request.user))


@router.get("/instruments/{int:id}", auth=READ, response=InstrumentItem, tags=["Instruments"])
def get_instrument(request: Request, id: int) -> Instrument:
    return get_object_or_404(Instrument, pk=id)


class StandardItem(InstrumentItem):
    state: State
    valid_until: date | None = Field(description="Of its latest certificate.")


class StandardCertificateItem(Schema):
    id: int
    number: str
    issuer: str
    calibrated_on: date
    valid_until: date = Field(validation_alias="expires_on")
    was_adjusted: bool
    figures: dict[str, Any] = Field(description="As a worksheet holds them.")

    @staticmethod
    def resolve_figures(certificate: StandardCertificate) -> dict[str, Any]:
        return certificate.figures.model_dump(mode="json")


class StandardDetail(StandardItem):
    certificates: list[StandardCertificateItem] = Field(description="Newest first, without corrected entries.")

    @staticmethod
    def resolve_certificates(standard: Instrument) -> Any:
        return list(standard.standard_certificates.filter(correction=None).prefetch_related("values"))


@router.get("/standards", auth=READ, response=list[StandardItem], tags=["Standards"])
@paginate(Paging)
def list_standards(request: Request, filters: Query[StandardFilters]) -> QuerySet[Instrument]:
    return narrowed(request, Instrument.objects.standards(), filters)


@router.post("/standards", auth=WRITE, response={201: StandardDetail}, tags=["Standards"])
def create_standard(request: Request, body: NewInstrument) -> Any:
    """Register a reference standard. Its certificates are entered in the browser."""
    standard = _valid(InstrumentForm(body.model_dump() | {"is_standard": True})).record(request.user)
    return Status(201, get_standard(request, standard.pk))


@router.get("/standards/{int:id}", auth=READ, response=StandardDetail, tags=["Standards"])
def get_standard(request: Request, id: int) -> Instrument:
    """Its id is that of the instrument."""
    return get_object_or_404(Instrument.objects.standards(), pk=id)
