"""What a worksheet takes from the records of instruments and standards."""

from datetime import date

from budgets.equipment.drift import predicted_points
from budgets.equipment.states import ruled_out
from budgets.models import Instrument, StandardCertificate
from labcalc.procedures.standards import StandardData
from labcalc.procedures.worksheet import ItemData


def item_data(instrument: Instrument) -> ItemData:
    return ItemData(
        name=instrument.name,
        **{field: instrument.stated(field) for field in ("range", "resolution", "accuracy_class")},
        ranges=instrument.type.read_ranges() if instrument.type else (),
    )


def certificate_on(standard: Instrument, day: date) -> StandardCertificate | None:
    """The latest that the standard had on that day; failing that, its first, which `unfit` will refuse."""
    newest_first = list(standard.standard_certificates.filter(correction=None))
    return next((x for x in newest_first if x.calibrated_on <= day), newest_first[-1] if newest_first else None)


def standard_data(certificate: StandardCertificate, *, predicted_for: date | None = None) -> StandardData:
    """With `predicted_for`, the values are those that the standard's drift gives for that day. Raises ValueError."""
    standard, figures = certificate.standard, dict(certificate.figures)
    if predicted_for:
        figures["points"] = predicted_points(certificate, predicted_for)
    return StandardData(
        id=certificate.pk,
        name=standard.name,
        serial_number=standard.serial_number,
        certificate=certificate.number,
        issuer=certificate.issuer,
        calibrated_on=certificate.calibrated_on,
        valid_until=certificate.expires_on,
        predicted_for=predicted_for,
        **figures,
    )


def unfit(certificate: StandardCertificate, first: date, last: date) -> str:
    """Why work from `first` to `last` cannot rely on it, as the rest of "The standard X …"; empty if it can."""
    if cause := ruled_out(certificate, first, last):
        return cause
    if hasattr(certificate, "correction"):
        return f"has had the entry of its certificate {certificate.number} corrected."
    issued_here = certificate.standard.certificates.filter(number=certificate.number).first()
    if issued_here and (status := issued_here.status) != "valid":
        return f"rests on the lab's own certificate {certificate.number}, which has been {status}."
    if last > certificate.expires_on:
        return f"had expired on {last}: its certificate {certificate.number} was valid until {certificate.expires_on}."
    if first < certificate.calibrated_on:
        since = f"its certificate {certificate.number} dates from {certificate.calibrated_on}"
        return f"was not yet calibrated on {first}: {since}."
    return ""
