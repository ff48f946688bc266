"""A calibration's results as they are printed: rounded once, and kept as plain decimal strings with a point.

The page, the PDF and the XML lay these out, and work nothing out again.
"""

import math
import re
from decimal import Decimal
from functools import lru_cache
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BaseModel, ConfigDict, StringConstraints, field_validator

from labcalc.engine import rounding
from labcalc.engine.conformity.decision import Decision

Number = Annotated[str, StringConstraints(pattern=r"^-?[0-9]+(\.[0-9]+)?$")]
Stage = Literal["", "as_found", "as_left"]
STAGES: tuple[Stage, ...] = get_args(Stage)
SectionKind = Literal["results", "test", "checks"]
Role = Literal["", "nominal", "reference", "indication", "range", "frequency", "resolution"]
ResultColumn = Literal["U", "k", "interval", "tolerance", "probability", "tur", "decision"]

# What XML cannot hold or no font can show, and the overrides that would print a text backwards.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069\ufeff\ufffe\uffff]")
# Word stores a character of the Symbol font as a private one, U+F000 plus its place in that font. Places that Wingdings
# fills with common bullets and ticks are left out, since a text does not say which font it had.
_SYMBOL_FONT = {
    0xF000 + ord(place): character
    for places, characters in (
        ("ABCDEFGHIKLMNOPQRSTUWXYZ", "ΑΒΧΔΕΦΓΗΙΚΛΜΝΟΠΘΡΣΤΥΩΞΨΖ"),
        ("abcdefghijklmnopqrstuwxyz", "αβχδεφγηιϕκλµνοπθρστυωξψζ"),
        (" %()+,-./0123456789:;<=>[]", " %()+,−./0123456789:;<=>[]"),
        ("\xa2\xa3\xa5\xae\xb0\xb1\xb2\xb3\xb4\xb7\xb8\xb9\xbb\xd6\xd7", "′≤∞→°±″≥×•÷≠≈√·"),
    )
    for place, character in zip(places, characters, strict=True)
}


def printable(text: str) -> str:
    if text.isprintable():  # as no private character is
        return text.strip()
    return _UNPRINTABLE.sub(" ", re.sub("\r\n?|[\u2028\u2029]", "\n", text)).translate(_SYMBOL_FONT).strip()


def plain(number: float) -> str:
    """A number that has no uncertainty, such as a nominal value or a limit, without the noise of floats."""
    return rounding.round_like(number, 0)


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


# The parts that each row has mark their texts, since a `Part` would also look at every number.
Printable = Annotated[str, AfterValidator(printable)]


class PrintedPart(_Frozen):
    @field_validator("*", mode="before")
    @classmethod
    def _printable(cls, value: object) -> object:
        if isinstance(value, list | tuple):
            return tuple(printable(part) if isinstance(part, str) else part for part in value)
        return printable(value) if isinstance(value, str) else value


class Basis(_Frozen):
    """How k was obtained."""

    method: str  # one of the engine's methods
    fixed: bool = False  # the budget gave k
    dof: int | float | None = None  # of Student's distribution, where k came from it; a float if interpolated
    dominant: tuple[str, ...] = ()  # the distributions of the dominant contributions
    trials: int | None = None
    shortest: bool = False

    @classmethod
    def of(cls, document: dict[str, Any], output: dict[str, Any]) -> Self:
        """From a budget, and one entry of its result's "outputs"."""
        method, coverage = output["reported"]["method"], document.get("coverage") or {}
        entry = output["methods"][method]
        dominant = tuple(term["distribution"] for term in entry.get("dominant", ()))
        if method == "dominant" and not dominant:
            method = "gum"
        classical = method in ("gum", "gum_second_order")
        fixed = classical and coverage.get("k") is not None
        return cls(
            method=method,
            fixed=fixed,
            dof=max(1, math.floor(output["dof"] + 1e-6)) if classical and not fixed and output["dof"] else None,
            dominant=dominant,
            trials=entry.get("trials"),
            shortest=method == "monte_carlo" and coverage.get("interval") == "shortest",
        )


class Point(_Frozen):
    """One result. The value, U, the interval and the tolerance are in `unit`."""

    row: int | None = None  # the point's number, which its stages and outputs share; None: counted in order
    stage: Stage = ""  # empty where the item was measured once
    label: Printable = ""  # such as a range or a function
    quantity: Printable = ""  # the output's name, where it is not the certificate's own `quantity`
    nominal: Number | None = None
    nominal_unit: Printable = ""
    reference: Number | None = None  # the standard's value, where it is not the nominal one; in `nominal_unit`
    indication: Number | None = None
    indication_unit: Printable = ""
    value: Number  # the budget's output: usually the error of indication
    unit: Printable = ""
    U: Number  # half the width of the interval
    low: Number
    high: Number
    symmetric: bool = True  # the interval is value ± U
    k: Number | None  # None where there is no standard uncertainty
    u: Number | None = None  # U/k; the XML states it with an interval that is not value ± U
    p: float
    basis: Basis
    raised: bool = False  # U is the lab's CMC: k is kept, and the interval widened about the value in proportion
    floored: bool = False  # likewise, but U is the least that the procedure allows
    in_scope: bool | None = None  # one of the lab's CMCs covers it; None in a record that did not say
    tur: Number | None = None
    lower: Number | None = None  # tolerance limits
    upper: Number | None = None
    decision: Decision | None = None
    probability: float | None = None  # of conformity

    @classmethod
    def from_figures(
        cls,
        *,
        value: float,
        U: float,
        k: float | None,
        ends: tuple[float, float] | None = None,
        digits: int = 2,
        mode: str = "nearest",
        nominal: float | str | None = None,
        reference: float | str | None = None,
        indication: float | str | None = None,
        lower: float | None = None,
        upper: float | None = None,
        **rest: Any,
    ) -> Self:
        """Round a point's figures. Give `ends` only for an interval that is not value ± U.

        A nominal value, reference value or indication given as a string is kept as it stands.
        """
        rounded = rounding.round_result(value, U, digits, mode, ends=ends)
        return cls(
            value=rounded.value,
            U=rounded.U,
            low=rounded.low,
            high=rounded.high,
            symmetric=rounded.symmetric,
            k=None if k is None else rounding.round_factor(k),
            u=rounding.significant(U / k, 2) if k else None,
            nominal=_as_given(nominal),
            reference=_as_given(reference),
            indication=_as_given(indication),
            lower=_limit(lower, rounded.U),
            upper=_limit(upper, rounded.U),
            **rest,
        )


def _as_given(number: float | str | None) -> str | None:
    return number if number is None or isinstance(number, str) else plain(number)


@lru_cache(maxsize=1024)
def _limit(number: float | None, U: str) -> str | None:
    """A limit that came out of a conversion of units has no end of digits. It is cut well past the last place of U."""
    if number is None:
        return None
    needed = Decimal(number).adjusted() - Decimal(U).adjusted() + 5
    return plain(float(rounding.significant(number, min(max(needed, 10), 15))))


class Cell(_Frozen):
    """One number, a series of them, or a text. An empty or excluded reading is None."""

    numbers: tuple[Number | None, ...] = ()
    unit: Printable = ""
    text: Printable = ""


EMPTY_CELL = Cell()


class Heading(PrintedPart):
    """A printed column or a criterion."""

    name: str  # the key of its cells
    title: str
    symbol: str = ""  # as the engine writes names: M1, b_rep
    role: Role = ""
    after_result: bool = False  # it stands after the result and its uncertainty


class PrintedRow(_Frozen):
    """One row at one stage. In a section of checks, `label` is the check, and `cells["remark"]` may hold a text."""

    id: Printable
    number: int  # within its section, from 1; the stages of a row share it
    stage: Stage = ""  # empty in a calibration without an adjustment
    label: Printable = ""
    cells: dict[str, Cell] = {}  # the row's own unit may differ from its neighbour's: 500 mV, 5 V
    results: tuple[Point, ...] = ()  # the section's result, then any further outputs; none in a test
    criteria: dict[str, Decision] = {}
    decision: Decision | None = None  # the worst of the results' and the criteria's
    exclusions: tuple[Printable, ...] = ()  # each with its reading and its reason


class DerivedFigure(PrintedPart):
    """What holds for a whole section or calibration: a zero deviation, the pressure medium, a verdict on a scatter."""

    name: str
    title: str
    symbol: str = ""
    stage: Stage = ""
    cell: Cell = EMPTY_CELL
    decision: Decision | None = None


class PrintedSection(PrintedPart):
    name: str
    title: str = ""  # empty where a budget is applied with no procedure of its own
    kind: SectionKind = "results"
    annex: bool = False  # for information: printed after the end of the certificate, and left out of the XML
    note: str = ""  # the procedure's own words, printed under the table
    quantity: str = ""  # the result's name: "e"
    description: str = ""  # and its description: "Error of indication"
    result_is: Literal["error", "correction", "value", "other"] = "other"
    tolerance: str = ""  # as typed, if one holds for all rows
    columns: tuple[Heading, ...] = ()  # those that are printed, in order; a Point's `nominal` is not printed for it
    criteria: tuple[Heading, ...] = ()  # those that are judged in each row
    result_columns: tuple[ResultColumn, ...] = ()  # printed beside the result's value, where a row has them
    chart: bool = False
    rows: tuple[PrintedRow, ...] = ()
    figures: tuple[DerivedFigure, ...] = ()
    decision: Decision | None = None  # the worst as left; a row that was not measured again counts as found
