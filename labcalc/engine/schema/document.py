"""The budget document, which the browser, the API, the command line and the library all share."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, PlainValidator, WithJsonSchema, model_validator

from labcalc.engine import limits
from labcalc.engine.schema.fields import (
    Amount,
    Count,
    Digits,
    Identifier,
    Number,
    Part,
    Probability,
    Text,
    UnitText,
    fault,
    whole,
)
from labcalc.engine.schema.source_kinds import AnySource

FORMAT = 2  # the newest

MethodName = Literal[
    "gum",
    "gum_second_order",
    "dominant",
    "pn_table",
    "pn",
    "pn_trapezoid",
    "pn_sampling",
    "convolution",
    "monte_carlo",
    "limit_error",
]
METHOD_NAMES: tuple[str, ...] = get_args(MethodName)


class Standard(Part):
    """The stored value of a reference standard that an input was taken from."""

    id: Count
    label: Text


class Input(Part):
    name: Identifier
    value: Number | None = None
    unit: UnitText | None = None
    description: Text | None = None
    sources: tuple[Annotated[AnySource, Field(discriminator="kind")], ...] = ()
    standard: Standard | None = None


class Output(Part):
    name: Identifier
    unit: UnitText | None = None
    description: Text | None = None


class Correlation(Part):
    between: Annotated[tuple[Text, ...], Field(min_length=2, max_length=2)]
    r: Annotated[float, Field(strict=True, ge=-1, le=1)]


class Coverage(Part):
    p: Probability | None = None
    method: Literal["auto", MethodName] = "auto"
    k: Annotated[float, Field(strict=True, ge=0.1, le=1000)] | None = None
    interval: Literal["symmetric", "shortest"] = "symmetric"

    @model_validator(mode="after")
    def _k_has_a_probability(self) -> Self:
        if self.p is None and self.k is not None and self.k > 6:
            raise fault("p", "a coverage factor k above 6 needs the coverage probability p that goes with it")
        return self


def _trials(value: Any) -> int | str:
    value = whole(value)
    if value == "adaptive" or (type(value) is int and limits.MIN_TRIALS <= value <= limits.TRIALS):
        return value
    raise ValueError(f"must be a whole number from {limits.MIN_TRIALS} to {limits.TRIALS} (10⁹), or “adaptive”")


_TRIALS = {
    "anyOf": [{"type": "integer", "minimum": limits.MIN_TRIALS, "maximum": limits.TRIALS}, {"const": "adaptive"}]
}


class MonteCarlo(Part):
    trials: Annotated[int | Literal["adaptive"], PlainValidator(_trials), WithJsonSchema(_TRIALS)] = 1_000_000
    digits: Annotated[int, Field(strict=True, ge=1, le=6), BeforeValidator(whole)] = 2
    seed: Count | None = None


class Rounding(Part):
    digits: Digits = 2
    mode: Literal["nearest", "up"] = "nearest"


class Conformity(Part):
    output: Identifier | None = None
    lower: Amount | None = None
    upper: Amount | None = None
    guard_band: Annotated[float, Field(strict=True, ge=-100, le=100)] = 0.0
    statement: Literal["binary", "four_way"] = "binary"

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if not self.given("lower", "upper"):
            raise fault("upper", "a lower or an upper tolerance limit is needed")
        return self


class Budget(Part):
    """A labcalc uncertainty budget."""

    format: Annotated[int, Field(strict=True, ge=1, le=FORMAT), BeforeValidator(whole)] = 1
    title: Text = ""
    description: Text | None = None
    model: Annotated[tuple[Annotated[str, Field(strict=True)], ...], Field(min_length=1, max_length=limits.EQUATIONS)]
    equations: Literal["quantities", "numbers"] = "quantities"
    decimal_mark: Literal[".", ","] = "."
    outputs: Annotated[tuple[Output, ...], Field(max_length=limits.OUTPUTS)] = ()
    inputs: Annotated[tuple[Input, ...], Field(max_length=limits.INPUTS)] = ()
    correlations: Annotated[tuple[Correlation, ...], Field(max_length=limits.CORRELATIONS)] = ()
    simultaneous: Annotated[
        tuple[Annotated[tuple[Text, ...], Field(min_length=2, max_length=limits.INPUTS)], ...],
        Field(max_length=limits.INPUTS),
    ] = ()
    coverage: Coverage = Field(default_factory=Coverage)
    monte_carlo: MonteCarlo = Field(default_factory=MonteCarlo)
    rounding: Rounding = Field(default_factory=Rounding)
    conformity: Annotated[tuple[Conformity, ...], Field(max_length=limits.OUTPUTS)] = ()

    @model_validator(mode="after")
    def _fits_its_format(self) -> Self:
        if self.format < 2 and self.equations != "quantities":
            raise fault("equations", 'equations that take plain numbers need "format": 2')
        return self


def json_schema() -> dict[str, Any]:
    """The shape of the document. Rules between fields, units and equations are beyond a schema."""
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Budget.model_json_schema()}
