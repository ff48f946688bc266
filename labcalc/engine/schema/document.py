"""The budget document, which the browser, the API, the command line and the library all share."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, PlainValidator, WithJsonSchema, model_validator

from labcalc.engine import limits
from labcalc.engine.schema.fields import (
    Amount,
    Count,
    Digits,
    Flag,
    Identifier,
    Number,
    Part,
    PositiveSize,
    Probability,
    Text,
    UnitText,
    Values,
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


def _uncertainties(value: Any) -> float | tuple[float, ...]:
    numbers = value if isinstance(value, list | tuple) else [value]
    if not all(isinstance(x, int | float) and not isinstance(x, bool) and abs(x) <= limits.LARGEST for x in numbers):
        raise ValueError("must be one number, or a list with a number for each point")
    return tuple(map(float, numbers)) if numbers is value else float(value)


_Uncertainties = Annotated[
    float | tuple[float, ...],
    PlainValidator(_uncertainties),
    WithJsonSchema({"type": ["number", "array"], "items": {"type": "number"}}),
]


class Curve(Part):
    """A polynomial that is fitted to points. The fit itself checks how the fields go together."""

    name: Identifier
    description: Text | None = None
    x: Values
    y: Values
    x_unit: UnitText | None = None
    y_unit: UnitText | None = None
    degree: Annotated[int, Field(strict=True, ge=1, le=limits.CURVE_DEGREE), BeforeValidator(whole)] = 1
    origin: Number = 0.0
    through_zero: Flag = False
    u_x: _Uncertainties | None = None
    u_y: _Uncertainties | None = None
    covariance_x: tuple[Values, ...] | None = None
    covariance_y: tuple[Values, ...] | None = None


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


class Process(Part):
    """How the true values of all the items are distributed (JCGM 106 9.5)."""

    mean: Amount | None = None
    u: PositiveSize | None = None
    distribution: Literal["normal", "gamma", "lognormal"] = "normal"
    in_tolerance: Annotated[float, Field(strict=True, ge=0.001, lt=1)] | None = None

    @model_validator(mode="after")
    def _is_stated_once(self) -> Self:
        if self.given("mean", "u", "in_tolerance") not in (["mean", "u"], ["in_tolerance"]):
            raise fault(
                "u" if self.mean is not None else "mean", "a process needs its mean and u, or else in_tolerance"
            )
        if self.in_tolerance is not None and self.distribution != "normal":
            raise fault("distribution", "in_tolerance stands for a normal process; for another, state its mean and u")
        return self


def _guard_band(value: Any) -> float | str:
    if type(value) in (int, float) and abs(value) <= 100:
        return float(value)
    if value not in ("rss", "managed"):
        raise ValueError("must be a multiple of U from −100 to 100, “rss” or “managed”")
    return value


_GUARD_BAND = {"anyOf": [{"type": "number", "minimum": -100, "maximum": 100}, {"enum": ["rss", "managed"]}]}


class Conformity(Part):
    output: Identifier | None = None
    lower: Amount | None = None
    upper: Amount | None = None
    guard_band: Annotated[
        float | Literal["rss", "managed"], PlainValidator(_guard_band), WithJsonSchema(_GUARD_BAND)
    ] = 0.0
    statement: Literal["binary", "four_way"] = "binary"
    process: Process | None = None

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if not self.given("lower", "upper"):
            raise fault("upper", "a lower or an upper tolerance limit is needed")
        if isinstance(self.guard_band, str) and None in (self.lower, self.upper):
            needs = f"the guard band “{self.guard_band}” needs both tolerance limits"
            raise fault("guard_band", f"{needs}; for one limit, state a multiple of U")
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
    curves: Annotated[tuple[Curve, ...], Field(max_length=limits.CURVES)] = ()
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
        if self.format < 2 and self.curves:
            raise fault("curves", 'curves need "format": 2')
        return self


def json_schema() -> dict[str, Any]:
    """The shape of the document. Rules between fields, units and equations are beyond a schema."""
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Budget.model_json_schema()}
