"""All that a technician enters for one calibration, as each revision stores it."""

from datetime import date
from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from labcalc.procedures.entries import Entries
from labcalc.procedures.fields import MAX_ROWS, Document, Line, Text, validated
from labcalc.stored import upgraded
from reports.calibration.entry.grid import grid_to_entries

# What the form offers as the method of a budget. Left as it is, it is printed in the certificate's language.
USUAL_METHOD = {
    "en": "Measurement according to the uncertainty budget “{}”.",
    "pl": "Pomiar zgodnie z budżetem niepewności „{}”.",
}
InputRole = Literal["readings", "nominal", "reference", "standard", "column"]
Day = Annotated[date, Field(ge=date(1900, 1, 1), le=date(2200, 1, 1))]
StandardIds = Annotated[tuple[Annotated[int, Field(ge=1, lt=2**63)], ...], Field(max_length=50)]


class Layout(Document):
    """The role of each input where a budget is applied on its own. An input with none keeps the budget's value."""

    as_it_stands: bool = False  # one point: the budget itself, with its own readings
    feeds: Annotated[dict[Line, InputRole], Field(max_length=500)] = {}
    amounts: Annotated[tuple[Line, ...], Field(max_length=50)] = ()  # with a column each: "V.2.step"
    nominal_unit: Line = ""
    readings_are: Literal["indication", "reference", "difference"] = "indication"
    output: Line = ""  # the one that the tolerance is for; empty: the first
    also: Annotated[tuple[Line, ...], Field(max_length=50)] = ()  # further outputs on the certificate
    result_is: Literal["error", "value", "other"] = "error"  # a ± tolerance lies about 0, or about the nominal value
    # None asks for a proposal, which is then stored.
    corrections: Annotated[tuple[Line, ...], Field(max_length=500)] | None = None  # columns that are differences
    reference: Line | None = None  # the input that is printed as the reference value; empty: none


class Particulars(Document):
    """What the certificate says about the work."""

    received_on: Day | None = None
    performed_on: Day | None = None
    performed_until: Day | None = None
    due_on: Day | None = None  # only if agreed with the customer
    place: Text = ""
    temperature: Line = ""
    humidity: Line = ""
    pressure: Line = ""
    other_conditions: Line = ""
    item_condition: Text = ""
    method: Text = ""  # a procedure has its own
    deviations: Text = ""
    external_results: Text = ""
    standards: StandardIds = ()  # used besides those that have a role
    traceability: Text = ""
    remarks: Text = ""
    language: Literal["en", "pl"] = "en"
    decimal_mark: Literal["", ".", ","] = ""  # on the certificate; empty: the lab's
    annex: Annotated[int, Field(ge=1, le=MAX_ROWS)] | None = None  # the result, from 1, whose budget is annexed
    amendment_reason: Text = ""


class Sheet(Particulars):
    format: Literal[2] = 2
    layout: Layout | None = None  # None with a procedure
    roles: Annotated[dict[Line, StandardIds], Field(max_length=500)] = {}  # the standards, by the procedure's names
    entries: Entries = Entries()

    @model_validator(mode="before")
    @classmethod
    def _upgraded(cls, data: Any) -> Any:
        return upgraded({"format": 2} | data, [grid_to_entries]) if isinstance(data, dict) else data


def read_sheet(data: Any) -> Sheet:
    """Raises BudgetError with the place of each fault in the sheet's shape."""
    return validated(Sheet, data)
