"""All that a technician enters for one calibration. Cells stay as they were typed, so a draft can hold a mistake."""

from datetime import date
from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, WithJsonSchema

from labcalc.engine.errors import BudgetError, Problem, path_of

MAX_POINTS = 500
MAX_READINGS = 100
# What the form offers as the method. Left as it is, it is printed in the certificate's language.
USUAL_METHOD = {
    "en": "Measurement according to the uncertainty budget “{}”.",
    "pl": "Pomiar zgodnie z budżetem niepewności „{}”.",
}

Stage = Literal["found", "left"]
STAGES: tuple[Stage, ...] = get_args(Stage)
Feed = Literal["readings", "nominal", "reference", "standard", "column"]


def _storable(text: str) -> str:
    if any(letter == "\0" or "\ud800" <= letter <= "\udfff" for letter in text):
        raise ValueError("it holds a character that cannot be stored")
    return text.replace("\r\n", "\n").strip()


def _as_typed(value: Any) -> Any:
    """Scripts send numbers, and a list where a cell holds several readings."""
    if isinstance(value, list):
        return "; ".join(str(item) for item in value)
    if type(value) in (int, float):
        return repr(value)
    return "" if value is None else value


Line = Annotated[str, Field(max_length=200), AfterValidator(_storable)]
Text = Annotated[str, Field(max_length=5000), AfterValidator(_storable)]
Cell = Annotated[
    str,
    Field(max_length=2000),
    AfterValidator(_storable),
    BeforeValidator(_as_typed),
    WithJsonSchema({"type": ["string", "number", "array", "null"], "maxLength": 2000, "items": {"type": "number"}}),
]
Day = Annotated[date, Field(ge=date(1900, 1, 1), le=date(2200, 1, 1))]


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Layout(Part):
    """How the grid feeds the budget. An input that `feeds` does not name keeps the budget's value."""

    as_it_stands: bool = False  # one point: the budget itself, with its own readings
    feeds: Annotated[dict[Line, Feed], Field(max_length=500)] = {}
    amounts: Annotated[tuple[Line, ...], Field(max_length=50)] = ()  # with a column each: "V.2.step"
    nominal_unit: Line = ""
    readings_are: Literal["indication", "reference", "difference"] = "indication"
    output: Line = ""  # the one that the tolerance is for; empty: the first
    also: Annotated[tuple[Line, ...], Field(max_length=50)] = ()  # further outputs on the certificate
    result_is: Literal["error", "value", "other"] = "error"  # a ± tolerance lies about 0, or about the nominal value


class Row(Part):
    """One point."""

    label: Line = ""
    nominal: Cell = ""
    values: Annotated[dict[Line, Cell], Field(max_length=550)] = {}  # by input, or by a key of `Layout.amounts`
    found: Annotated[tuple[Cell, ...], Field(max_length=MAX_READINGS)] = ()
    left: Annotated[tuple[Cell, ...], Field(max_length=MAX_READINGS)] = ()  # after an adjustment
    tolerance: Cell = ""  # empty: the sheet's

    @property
    def is_empty(self) -> bool:
        return not any((self.label, self.nominal, self.tolerance, *self.values.values(), *self.found, *self.left))


class Sheet(Part):
    format: Literal[1] = 1
    layout: Layout = Layout()
    points: Annotated[tuple[Row, ...], Field(max_length=MAX_POINTS)] = ()

    tolerance: Line = ""
    guard_band: Annotated[float, Field(ge=-100, le=100)] = 0.0  # r in w = r·U
    statement: Literal["binary", "four_way"] = "binary"
    capability: Line | None = ""  # a service of the lab's scope; empty: the one that fits; None: outside the scope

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
    method: Text = ""
    # Instruments that were used besides those that the budget takes values from.
    standards: Annotated[tuple[Annotated[int, Field(ge=1, lt=2**63)], ...], Field(max_length=50)] = ()
    traceability: Text = ""
    remarks: Text = ""
    language: Literal["en", "pl"] = "en"
    decimal_mark: Literal["", ".", ","] = ""  # on the certificate; empty: the lab's
    annex: Annotated[int, Field(ge=1, le=MAX_POINTS)] | None = None  # the point, from 1, whose budget is annexed
    amendment_reason: Text = ""


def read_sheet(data: Any) -> Sheet:
    """Raises BudgetError with the place of each fault in the sheet's shape."""
    try:
        return Sheet.model_validate(data)
    except ValidationError as failure:
        problems = []
        for error in failure.errors()[:50]:
            path = path_of(error["loc"]).lstrip(".").encode(errors="replace").decode()
            problems.append(Problem(path, f"{path or 'The sheet'}: {error['msg'].removeprefix('Value error, ')}."))
        raise BudgetError(problems) from None
