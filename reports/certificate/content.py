"""All that one certificate states. The page, the PDF and the XML are made from this alone.

Numbers are rounded once, on the way in, and kept as plain decimal strings with a point.
Store `content.model_dump(mode="json")`, and read it back with `Content.from_stored`.
"""

from datetime import date
from typing import Any, Literal, NamedTuple, Self

from labcalc.engine.conformity.decision import Decision, GuardBand
from labcalc.procedures.printed import DerivedFigure, Point, PrintedPart, PrintedSection
from labcalc.stored import upgraded
from reports.certificate.upgrades import UPGRADES


class Party(PrintedPart):
    name: str = ""
    address: str = ""
    contact: str = ""


class Lab(Party):
    accreditation: str = ""
    country: str = ""  # ISO 3166-1 alpha-2; only the XML needs it
    logo: str = ""  # a PNG in base64


class Person(PrintedPart):
    name: str
    job_title: str = ""


class Item(PrintedPart):
    name: str = ""
    maker: str = ""
    model: str = ""
    serial_number: str = ""
    asset_number: str = ""
    range: str = ""
    resolution: str = ""
    condition: str = ""  # on receipt


class Standard(PrintedPart):
    """A reference standard, with the certificate of its own that the work relied on."""

    name: str
    serial_number: str = ""
    certificate: str = ""
    issuer: str = ""
    calibrated_on: date | None = None
    valid_until: date | None = None
    role: str = ""  # what the procedure uses it as: "Reference thermometer"
    pieces: tuple[str, ...] = ()  # the labels of the values that were used: "100 g", "50 g"
    predicted_for: date | None = None  # its values were those that its drift predicts for this day


class CitedProcedure(PrintedPart):
    number: str
    title: str
    revision: int


class Condition(PrintedPart):
    """An ambient condition as it was typed, such as "(20.0 ± 0.5) °C" or "40 % to 50 %"."""

    kind: Literal["temperature", "humidity", "pressure", "other"]
    text: str


class Rule(PrintedPart):
    guard_band: GuardBand = 0.0  # a number is r in w = r·U
    statement: Literal["binary", "four_way"] = "binary"
    tolerance: str = ""  # the specification, as typed: "0.05 % + 2 mV"


class Annex(PrintedPart):
    """The budget of one row's result: its document, and its result as `Result.to_dict()` gives it."""

    section: str  # its name
    row: int  # an index into that section's rows
    document: dict[str, Any]
    result: dict[str, Any]


class Change(PrintedPart):
    """One thing that an amendment states differently, in the amendment's language. Empty: it is not stated."""

    subject: str
    before: str = ""
    after: str = ""


class Replaced(PrintedPart):
    number: str
    reason: str
    issued_on: date | None = None
    changes: tuple[Change, ...] = ()


class Content(PrintedPart):
    format: Literal[2] = 2
    language: Literal["en", "pl"] = "en"
    decimal_mark: Literal[".", ","] = "."
    example: bool = False

    # Empty in a draft, which is watermarked.
    number: str = ""
    issued_on: date | None = None
    authorised_by: Person | None = None
    check_url: str = ""  # absolute; the QR code leads to it
    seal: str = ""  # the SHA-256 fingerprint of the certificate of the key that sealed the PDF
    replaces: Replaced | None = None

    lab: Lab = Lab()
    place: str = ""  # empty: at the lab
    customer: Party | None = None  # None: the lab's own equipment
    item: Item = Item()
    procedure: CitedProcedure | None = None  # None: a budget applied on its own
    method: str = ""
    deviations: str = ""  # additions to the method, deviations and exclusions from it
    facts: tuple[DerivedFigure, ...] = ()  # of the whole calibration, such as the pressure medium
    received_on: date | None = None
    performed_on: date | None = None
    performed_until: date | None = None  # the last day, where the work took several
    due_on: date | None = None  # only if it was agreed with the customer
    performed_by: Person | None = None
    conditions: tuple[Condition, ...] = ()
    standards: tuple[Standard, ...] = ()
    traceability: str = ""  # the lab's own statement, beside or in place of stored standards
    external_results: str = ""  # which results came from another lab, and from which
    remarks: str = ""

    sections: tuple[PrintedSection, ...] = ()
    decision: Decision | None = None  # the verdict as left, over every tolerance, criterion and check
    rule: Rule | None = None  # needed where a point has a decision
    annex: Annex | None = None
    software: str = ""  # labcalc's version

    @classmethod
    def from_stored(cls, document: dict[str, Any]) -> Self:
        return cls.model_validate(upgraded(document, UPGRADES))

    @property
    def certified_sections(self) -> tuple[PrintedSection, ...]:
        """Without those that follow the end of the certificate."""
        return tuple(section for section in self.sections if not section.annex)

    @property
    def points(self) -> tuple[Point, ...]:
        """Every certified result, in the order of the sections and their rows."""
        return tuple(point for section in self.certified_sections for row in section.rows for point in row.results)

    @property
    def is_draft(self) -> bool:
        return not self.number


class Omission(NamedTuple):
    code: str
    sentence: str


_OMISSIONS = {
    "lab_name": "The lab's name is missing. An admin enters it in the lab's profile.",
    "lab_address": "The lab's address is missing. An admin enters it in the lab's profile.",
    "customer_contact": "The customer has neither an address nor a contact. Enter one on the customer's page.",
    "item_name": "The instrument is not named.",
    "item_number": "The instrument has no serial or asset number to identify it. Enter one on the instrument's page.",
    "method": "The method of calibration is missing.",
    "performed_on": "The date of the calibration is missing.",
    "conditions": "The ambient conditions are missing.",
    "traceability": "Traceability is missing. Name a reference standard, or write a statement of traceability.",
    "results": "There is no result.",
    "rule": "A statement of conformity needs a decision rule.",
    "amendment_reason": "The reason for replacing the earlier certificate is missing.",
}


def missing(content: Content) -> list[Omission]:
    """What ISO/IEC 17025 7.8.2.1 and 7.8.4.1 ask for and the content lacks.

    The number, the date of issue and the approver come with issuing, so they are not asked for here.
    """
    item, customer, points = content.item, content.customer, content.points
    present = {
        "lab_name": content.lab.name,
        "lab_address": content.lab.address,
        "customer_contact": customer is None or customer.address or customer.contact,
        "item_name": item.name,
        "item_number": item.serial_number or item.asset_number,
        "method": content.method or content.procedure,
        "performed_on": content.performed_on,
        "conditions": any(condition.text for condition in content.conditions),
        "traceability": content.standards or content.traceability,
        "results": points,
        "rule": content.rule or not any(point.decision for point in points),
        "amendment_reason": content.replaces is None or content.replaces.reason,
    }
    return [Omission(code, sentence) for code, sentence in _OMISSIONS.items() if not present[code]]
