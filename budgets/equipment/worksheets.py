"""What a worksheet takes from the records of instruments and standards."""

from contextlib import suppress
from datetime import date

from budgets.models import Instrument, StandardCertificate, StandardValue
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import NO_UNIT
from labcalc.procedures.standards import StandardData, StandardPoint
from labcalc.procedures.worksheet import ItemData


def item_data(instrument: Instrument) -> ItemData:
    return ItemData(name=instrument.name, range=instrument.range, resolution=instrument.resolution)


def certificate_on(standard: Instrument, day: date) -> StandardCertificate | None:
    """The latest that the standard had on that day; failing that, its first, which `unfit` will refuse."""
    newest_first = list(standard.standard_certificates.filter(correction=None))
    return next((x for x in newest_first if x.calibrated_on <= day), newest_first[-1] if newest_first else None)


def standard_data(certificate: StandardCertificate, *, predicted_for: date | None = None) -> StandardData:
    """With `predicted_for`, the values are those that the standard's drift gives for that day. Raises ValueError."""
    standard = certificate.standard
    return StandardData(
        id=certificate.pk,
        name=standard.name,
        serial_number=standard.serial_number,
        certificate=certificate.number,
        issuer=certificate.issuer,
        calibrated_on=certificate.calibrated_on,
        valid_until=certificate.expires_on,
        points=tuple(map(_point, certificate.values.all())),
    )


def _point(value: StandardValue) -> StandardPoint:
    nominal = ""
    with suppress(ValueError):  # a bare number may be a serial number, so it does not count
        nominal = value.label if Quantity.read(value.label, NO_UNIT).unit.powers else ""
    return StandardPoint(
        label=value.label, nominal=nominal, value=value.value_text, U=value.U, k=value.k, drift=value.drift
    )


def unfit(certificate: StandardCertificate, first: date, last: date) -> str:
    """Why work from `first` to `last` cannot rely on it, as the rest of "The standard X …"; empty if it can."""
    if last > certificate.expires_on:
        return f"had expired on {last}: its certificate {certificate.number} was valid until {certificate.expires_on}."
    if first < certificate.calibrated_on:
        since = f"its certificate {certificate.number} dates from {certificate.calibrated_on}"
        return f"was not yet calibrated on {first}: {since}."
    return ""
