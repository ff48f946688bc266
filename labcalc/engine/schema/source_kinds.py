"""Each kind of source as the budget document states it, with the rules between its fields."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from labcalc.engine import limits
from labcalc.engine.schema.fields import (
    Amount,
    Count,
    Dof,
    Flag,
    Identifier,
    NonNegative,
    Part,
    Positive,
    PositiveSize,
    Probability,
    Size,
    Text,
    Values,
    fault,
    whole,
)


class StatedSource(Part):
    name: Text | None = None
    note: Text | None = None
    dof: Dof | None = None
    reliability: Annotated[float, Field(strict=True, ge=1e-9, le=1)] | None = None
    from_standard: Flag = False

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.at_most_one("dof", "reliability")
        self.check()
        return self

    def check(self) -> None:
        """Raise a fault if the kind's own fields contradict one another."""

    def at_most_one(self, *names: str) -> None:
        if len(given := self.given(*names)) > 1:
            raise fault(given[1], f"{given[0]} and {given[1]} are both given; keep one of them")

    def one_of(self, *names: str) -> None:
        self.at_most_one(*names)
        if not self.given(*names):
            raise fault(names[0], f"{' or '.join(names)} is needed")

    def together(self, *names: str) -> None:
        given = self.given(*names)
        if given and (missing := [name for name in names if name not in given]):
            raise fault(missing[0], f"{given[0]} is given without {missing[0]}")


class Exclusion(Part):
    index: Count
    reason: Text


class Readings(StatedSource):
    kind: Literal["readings"]
    values: Values
    pooled_s: Size | None = None
    pooled_dof: Dof | None = None
    exclude: tuple[Exclusion, ...] = ()

    def check(self) -> None:
        self.together("pooled_s", "pooled_dof")
        self.at_most_one("pooled_dof", "dof", "reliability")
        seen = set()
        for i, item in enumerate(self.exclude):
            if item.index >= len(self.values):
                raise fault(
                    f"exclude[{i}].index", f"index {item.index} is past the last reading; the first has index 0"
                )
            if item.index in seen:
                raise fault(f"exclude[{i}].index", f"reading {item.index + 1} is excluded twice")
            if not item.reason.strip():
                raise fault(f"exclude[{i}].reason", f"a reason is needed for excluding reading {item.index + 1}")
            seen.add(item.index)
        if len(seen) == len(self.values):
            raise fault("exclude", "every reading is excluded")


class Series(StatedSource):
    kind: Literal["series"]
    values: Annotated[tuple[Values, ...], Field(min_length=1, max_length=limits.SERIES)]
    between_series: Flag = False

    def check(self) -> None:
        if self.between_series and len(self.values) < 2:
            raise fault("between_series", "the scatter between series needs at least two series")


class Normal(StatedSource):
    kind: Literal["normal"]
    u: Size | None = None
    U: Size | None = None
    k: Positive | None = None
    p: Probability | None = None

    def check(self) -> None:
        self.one_of("u", "U")
        self.at_most_one("k", "p")
        factor = self.given("k", "p")
        if self.U is not None and not factor:
            raise fault("k", "the expanded uncertainty U needs its coverage factor k or its coverage probability p")
        if self.u is not None and factor:
            raise fault(factor[0], f"{factor[0]} belongs to an expanded uncertainty U, but u is a standard uncertainty")


class Student(StatedSource):
    kind: Literal["student"]
    u: Size

    def check(self) -> None:
        if not self.given("dof", "reliability"):
            raise fault("dof", "Student's distribution needs its degrees of freedom, dof")


class Limited(StatedSource):
    half_width: Size | None = None
    u: Size | None = None
    low: Amount | None = None
    high: Amount | None = None

    def check(self) -> None:
        self.together("low", "high")
        self.at_most_one("half_width", "u", "low")
        if not self.given("half_width", "u", "low"):
            raise fault("half_width", "half_width, or u, or low with high is needed")


class Bounded(Limited):
    kind: Literal["rectangular", "arcsine", "two_point"]


class Triangular(Limited):
    kind: Literal["triangular"]
    mode: Amount | None = None

    def check(self) -> None:
        if self.mode is not None and self.low is None:
            raise fault("low", "a mode needs the limits low and high")
        super().check()


class Trapezoidal(Limited):
    kind: Literal["trapezoidal"]
    beta: Annotated[float, Field(strict=True, ge=0, le=1)]


class CurvilinearTrapezoid(StatedSource):
    kind: Literal["curvilinear_trapezoid"]
    half_width: Size
    d: Size


class Exponential(StatedSource):
    kind: Literal["exponential"]


class Skewed(StatedSource):
    kind: Literal["gamma", "lognormal"]
    u: Size


class CurveScatter(StatedSource):
    kind: Literal["curve_scatter"]
    curve: Identifier
    n: Annotated[int, Field(strict=True, ge=1, le=limits.READINGS), BeforeValidator(whole)] = 1

    def check(self) -> None:
        if own := self.given("dof", "reliability"):
            raise fault(own[0], "the degrees of freedom are those of the curve, so none can be stated")


class Resolution(StatedSource):
    kind: Literal["resolution"]
    step: Size
    differential: Flag = False


class AccuracyClass(StatedSource):
    kind: Literal["accuracy_class"]
    index: NonNegative = Field(alias="class")
    range: Size


class Specification(StatedSource):
    kind: Literal["specification"]
    of_reading: Size | None = None
    of_range: Size | None = None
    range: Size | None = None
    digits: NonNegative | None = None
    step: Size | None = None
    plus: Size | None = None

    def check(self) -> None:
        self.together("of_range", "range")
        self.together("digits", "step")
        if not self.given("of_reading", "of_range", "digits", "plus"):
            raise fault("of_reading", "at least one of of_reading, of_range, digits and plus is needed")


class Bias(StatedSource):
    kind: Literal["bias"]
    e: Amount
    u: Size
    treatment: Literal["randomised", "quadrature"] = "randomised"


class Dynamic(StatedSource):
    kind: Literal["dynamic"]
    time_constant: PositiveSize | None = None
    natural_frequency: PositiveSize | None = None
    damping: NonNegative | None = None
    step: Amount | None = None
    after: Size | None = None
    amplitude: Size | None = None
    frequency: Size | None = None

    def check(self) -> None:
        self.one_of("time_constant", "natural_frequency")
        self.together("natural_frequency", "damping")
        self.one_of("step", "amplitude")
        self.together("step", "after")
        self.together("amplitude", "frequency")


AnySource = (
    Readings
    | Series
    | Normal
    | Student
    | Bounded
    | Triangular
    | Trapezoidal
    | CurvilinearTrapezoid
    | Resolution
    | AccuracyClass
    | Specification
    | Bias
    | Dynamic
    | Exponential
    | Skewed
    | CurveScatter
)
