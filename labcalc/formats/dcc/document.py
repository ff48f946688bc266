"""What a DCC says of itself and of its item."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from xml.etree.ElementTree import Element

from labcalc.formats.dcc.opening import dcc_root
from labcalc.formats.dcc.tables import DccTable, read_tables, text_of
from labcalc.formats.options import FileError


@dataclass(frozen=True)
class DigitalCertificate:
    number: str
    issuer: str
    calibrated_on: date | None
    due_on: date | None
    item: str
    item_numbers: list[str]  # its serial number and other marks
    tables: list[DccTable]
    notes: list[str]


def read_dcc(data: bytes) -> DigitalCertificate:
    """Raises FileError. No signature or seal is checked."""
    root = dcc_root(data)
    if (head := root.find("administrativeData")) is None:
        raise FileError("This DCC has no administrative data.")
    notes: list[str] = []
    if not (tables := read_tables(root, notes)):
        raise FileError(" ".join(["This DCC has no result that is a number with its uncertainty.", *notes[:5]]))
    statements = head.iterfind("statements/statement")
    due = (each.find("date") for each in statements if "basic_recalibration" in each.get("refType", "").split())
    return DigitalCertificate(
        number=text_of(head.find("coreData/uniqueIdentifier")),
        issuer=text_of(head.find("calibrationLaboratory/contact/name")),
        calibrated_on=_day(head.find("coreData/endPerformanceDate"))
        or _day(head.find("coreData/beginPerformanceDate")),
        due_on=_day(next(due, None)),
        item=text_of(head.find("items/name")) or text_of(head.find("items/item/name")),
        item_numbers=[text_of(each) for each in head.iterfind("items//identification/value")],
        tables=tables,
        notes=notes,
    )


def _day(element: Element | None) -> date | None:
    with suppress(ValueError):
        return date.fromisoformat(text_of(element)[:10])
    return None
