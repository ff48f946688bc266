"""All that one certificate states. The page, the PDF and the XML are made from this alone.

Numbers are rounded once, on the way in, and kept as plain decimal strings with a point.
Store `content.model_dump(mode="json")`, and read it back with `Content.model_validate`.
"""

from datetime import date
from typing import Any, Literal

from labcalc.procedures.printed import Part, Point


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
