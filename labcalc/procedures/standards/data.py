"""What a standard's certificate states."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from labcalc.procedures.fields import Document, Line, Typed, UnitText

MAX_LINES = 1000
Way = Literal["points", "table", "specification", "polynomial", "cvd", "its90", "none"]
CURVES = ("polynomial", "cvd", "its90")
CoverageFactor = Annotated[float, Field(gt=0, le=1000)]
DegreesOfFreedom = Annotated[float, Field(gt=0)] | None  # None: infinite


class StandardPoint(Document):
    """One line of a certificate: a piece of a set, or a row of a table. All but the two values may be relative."""

    label: Line = ""
    nominal: Typed = ""  # in a table, the standard's own reading
    value: Typed = ""
    correction: Typed = ""  # in place of the value: what is added to the nominal one
    U: Typed = "0"
    k: CoverageFactor = 2.0
    dof: DegreesOfFreedom = None
    drift: Typed = ""  # the limit of its change until the next calibration
    mpe: Typed = ""

    @model_validator(mode="after")
    def _has_a_value(self) -> Self:
        if bool(self.value) == bool(self.correction) or (self.correction and not self.nominal):
            raise ValueError("give a value, or else a nominal value and its correction")
        return self

    @property
    def name(self) -> str:
        return self.label or self.nominal or self.value


class SpecificationRow(Document):
    function: Line = ""
    low: Typed
    high: Typed
    frequency_low: Typed = ""
    frequency_high: Typed = ""
    relative: Typed = ""  # a fraction of the output: "20 ppm"
    floor: Typed = ""  # "2 µV", or "5 ppm of range"
    combine: Literal["sum", "larger", "quadrature"] = "sum"


class Polynomial(Document):
    """y = Σ aᵢ·(x − origin)ⁱ for x from `low` to `high`. A correction is the value less the reading."""

    x: Literal["reading", "value"] = "reading"
    y: Literal["value", "reading", "correction", "error"] = "value"
    x_unit: UnitText = ""
    y_unit: UnitText = ""
    low: float
    high: float
    origin: float = 0.0
    coefficients: Annotated[tuple[float, ...], Field(min_length=1, max_length=30)]
    covariance: tuple[tuple[float, ...], ...] = ()
    dof: DegreesOfFreedom = None  # of the covariance
    u_common: Annotated[float, Field(ge=0)] = 0.0  # in y: what all its points shared, and so is not in the covariance


class ThermometerCoefficients(Document):
    """Of a platinum resistance thermometer, in Ω and °C."""

    resistance: float  # at 0 °C for Callendar-Van Dusen, and at the triple point of water for ITS-90
    cvd: dict[Line, float] = {}  # A, B and C, or alpha, delta and beta
    deviations: dict[int, dict[Line, float]] = {}  # of ITS-90, by sub-range: {8: {"a": …, "b": …}}
    low: float | None = None  # ITS-90 may leave these to its sub-ranges
    high: float | None = None
    in_readout: bool = False  # its readout applies them, so a reading in °C is the value


class CurveUncertainty(Document):
    at: Typed = ""  # a value of the standard; a lone row may leave it empty, and holds everywhere
    U: Typed
    k: CoverageFactor = 2.0


class StandardFigures(Document):
    way: Way = "points"
    unit: UnitText = ""  # of bare numbers in points and in a specification
    points: Annotated[tuple[StandardPoint, ...], Field(max_length=MAX_LINES)] = ()
    specification: Annotated[tuple[SpecificationRow, ...], Field(max_length=MAX_LINES)] = ()
    # The specification's level of confidence, or its coverage factor. With neither, its limits are rectangular.
    confidence: Annotated[float, Field(ge=0.5, lt=1)] | None = None
    k: CoverageFactor | None = None

    polynomial: Polynomial | None = None
    thermometer: ThermometerCoefficients | None = None
    uncertainty: Annotated[tuple[CurveUncertainty, ...], Field(max_length=MAX_LINES)] = ()  # of either curve
    drift: Typed = ""  # likewise

    @model_validator(mode="after")
    def _fits_its_way(self) -> Self:
        parts = {
            "points": ("points", "table"),
            "specification": ("specification",),
            "polynomial": ("polynomial",),
            "thermometer": ("cvd", "its90"),
            "uncertainty": CURVES,
            "drift": CURVES,
        }
        if stray := next((part for part, ways in parts.items() if getattr(self, part) and self.way not in ways), None):
            raise ValueError(f"“{stray}” has no place where the way is “{self.way}”")
        if self.way in CURVES and not (self.polynomial or self.thermometer):
            raise ValueError("the curve's coefficients are missing")
        return self


class StandardData(StandardFigures):
    id: int | None = None  # of the certificate in the lab's records
    name: Line
    serial_number: Line = ""
    certificate: Line = ""
    issuer: Line = ""
    calibrated_on: date | None = None
    valid_until: date | None = None
    predicted_for: date | None = None  # its values are those that its drift predicts for this day
