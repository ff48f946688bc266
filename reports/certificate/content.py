"""All that one certificate states. The page, the PDF and the XML are made from this alone.

Numbers are rounded once, on the way in, and kept as plain decimal strings with a point.
Store `content.model_dump(mode="json")`, and read it back with `Content.model_validate`.
"""

import math
import re
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BaseModel, ConfigDict, StringConstraints, field_validator

from labcalc.engine import rounding
from labcalc.engine.conformity.decision import Decision

Number = Annotated[str, StringConstraints(pattern=r"^-?[0-9]+(\.[0-9]+)?$")]
Stage = Literal["", "as_found", "as_left"]
STAGES: tuple[Stage, ...] = get_args(Stage)

# What XML cannot hold or no font can show, and the overrides that would print a text backwards.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069\ufeff\ufffe\uffff]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", re.sub("\r\n?|[\u2028\u2029]", "\n", text)).strip()


def plain(number: float) -> str:
    """A number that has no uncertainty, such as a nominal value or a limit, without the noise of floats."""
    return rounding.round_like(number, 0)


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _printable(cls, value: object) -> object:
        return printable(value) if isinstance(value, str) else value


class Party(Part):
    name: str = ""
    address: str = ""
    contact: str = ""


class Lab(Party):
    accreditation: str = ""
    country: str = ""  # ISO 3166-1 alpha-2; only the XML needs it
    logo: str = ""  # a PNG in base64


class Person(Part):
    name: str
    job_title: str = ""


class Item(Part):
    name: str = ""
    maker: str = ""
    model: str = ""
    serial_number: str = ""
    asset_number: str = ""
    range: str = ""
    resolution: str = ""
    condition: str = ""  # on receipt


class Standard(Part):
    """A reference standard, with the certificate of its own that the work relied on."""

    name: str
    serial_number: str = ""
    certificate: str = ""
    issuer: str = ""
    calibrated_on: date | None = None
    valid_until: date | None = None


class Condition(Part):
    """An ambient condition as it was typed, such as "(20.0 ± 0.5) °C" or "40 % to 50 %"."""

    kind: Literal["temperature", "humidity", "pressure", "other"]
    text: str


class Rule(Part):
    guard_band: float = 0.0  # r in w = r·U
    statement: Literal["binary", "four_way"] = "binary"
    tolerance: str = ""  # the specification, as typed: "0.05 % + 2 mV"


class Basis(Part):
    """How k was obtained."""

    method: str  # one of the engine's methods
    fixed: bool = False  # the budget gave k
    dof: int | None = None  # of Student's distribution, where k came from it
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


class Point(Part):
    """One result. The value, U, the interval and the tolerance are in `unit`."""

    row: int | None = None  # the point's number, which its stages and outputs share; None: counted in order
    stage: Stage = ""  # empty where the item was measured once
    label: str = ""  # such as a range or a function
    quantity: str = ""  # the output's name, where it is not the certificate's own `quantity`
    nominal: Number | None = None
    nominal_unit: str = ""
    reference: Number | None = None  # the standard's value, where it is not the nominal one; in `nominal_unit`
    indication: Number | None = None
    indication_unit: str = ""
    value: Number  # the budget's output: usually the error of indication
    unit: str = ""
    U: Number  # half the width of the interval
    low: Number
    high: Number
    symmetric: bool = True  # the interval is value ± U
    k: Number | None  # None where there is no standard uncertainty
    u: Number | None = None  # U/k; the XML states it with an interval that is not value ± U
    p: float
    basis: Basis
    raised: bool = False  # U is the lab's CMC: k is kept, and the interval widened about the value in proportion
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


def _limit(number: float | None, U: str) -> str | None:
    """A limit that came out of a conversion of units has no end of digits. It is cut well past the last place of U."""
    if number is None:
        return None
    needed = Decimal(number).adjusted() - Decimal(U).adjusted() + 5
    return plain(float(rounding.significant(number, min(max(needed, 10), 15))))


class Annex(Part):
    """The budget of one point: its document, and its result as `Result.to_dict()` gives it."""

    point: int = 0  # an index into Content.points
    document: dict[str, Any]
    result: dict[str, Any]


class Replaced(Part):
    number: str
    reason: str
    issued_on: date | None = None


class Content(Part):
    format: Literal[1] = 1
    language: Literal["en", "pl"] = "en"
    decimal_mark: Literal[".", ","] = "."
    example: bool = False

    # Empty in a draft, which is watermarked.
    number: str = ""
    issued_on: date | None = None
    authorised_by: Person | None = None
    check_url: str = ""  # absolute; the QR code leads to it
    replaces: Replaced | None = None

    lab: Lab = Lab()
    place: str = ""  # empty: at the lab
    customer: Party | None = None  # None: the lab's own equipment
    item: Item = Item()
    method: str = ""
    received_on: date | None = None
    performed_on: date | None = None
    performed_until: date | None = None  # the last day, where the work took several
    due_on: date | None = None  # only if it was agreed with the customer
    performed_by: Person | None = None
    conditions: tuple[Condition, ...] = ()
    standards: tuple[Standard, ...] = ()
    traceability: str = ""  # the lab's own statement, beside or in place of stored standards
    remarks: str = ""

    quantity: str = ""  # the output's name: "e"
    description: str = ""  # and its description: "Error of indication"
    points: tuple[Point, ...] = ()  # in the order of the grid; stages may be mixed
    rule: Rule | None = None  # needed where a point has a decision
    annex: Annex | None = None
    software: str = ""  # labcalc's version

    @property
    def is_draft(self) -> bool:
        return not self.number


def missing(content: Content) -> list[str]:
    """What ISO/IEC 17025 7.8.2.1 and 7.8.4.1 ask for and the content lacks, as sentences.

    The number, the date of issue and the approver come with issuing, so they are not asked for here.
    """
    item, customer = content.item, content.customer
    decided = any(point.decision for point in content.points)
    needs: list[tuple[object, str]] = [
        (content.lab.name, "The lab's name is missing. An admin enters it in the lab's profile."),
        (content.lab.address, "The lab's address is missing. An admin enters it in the lab's profile."),
        (
            customer is None or customer.address or customer.contact,
            "The customer has neither an address nor a contact. Enter one on the customer's page.",
        ),
        (item.name, "The instrument is not named."),
        (
            item.serial_number or item.asset_number,
            "The instrument has no serial or asset number to identify it. Enter one on the instrument's page.",
        ),
        (content.method, "The method of calibration is missing."),
        (content.performed_on, "The date of the calibration is missing."),
        (any(c.text for c in content.conditions), "The ambient conditions are missing."),
        (
            content.standards or content.traceability,
            "Traceability is missing. Name a reference standard, or write a statement of traceability.",
        ),
        (content.points, "There is no result."),
        (content.rule or not decided, "A statement of conformity needs a decision rule."),
        (
            content.replaces is None or content.replaces.reason,
            "The reason for replacing the earlier certificate is missing.",
        ),
    ]
    return [sentence for present, sentence in needs if not present]
