"""A standard's state over time, and the work that it rules out."""

from datetime import date

from budgets.models import StandardCertificate, StandardState, State
from labcalc.lab import audit


def record_state(entry: StandardState, reason: str = "") -> StandardState:
    """`reason` says what was wrong with the entry that this one replaces."""
    standard = entry.standard
    with audit.writing():
        audit.save(entry, by=entry.by, reason=reason or entry.reason, on=standard)
        standard.is_retired = standard.states.filter(correction=None)[0].state == State.RETIRED
        audit.save(standard, by=entry.by, reason=entry.reason)
    return entry


def ruled_out(certificate: StandardCertificate, first: date, last: date) -> str:
    """Why the standard's state forbids work from `first` to `last`, as the rest of "The standard X …"."""
    entries = list(certificate.standard.states.filter(correction=None))  # newest first
    if certificate.standard.is_retired and not (entries and entries[0].state == State.RETIRED):
        return "is retired. If it was still fit on the day of the work, record on its page when and why it was retired."
    until = date.max
    for entry in entries:
        if entry.doubted_from and last >= entry.doubted_from and casts_doubt(entry, certificate):
            return (
                f"was found out of tolerance on {entry.since}: {_reason(entry)} "
                f"Work from {entry.doubted_from} on cannot rest on its certificate {certificate.number}."
            )
        if entry.state != State.IN_USE and max(first, entry.since) < until and entry.since <= last:
            return f"was {entry.get_state_display().lower()} on {entry.since}: {_reason(entry)}"
        until = entry.since
    return ""


def casts_doubt(finding: StandardState, certificate: StandardCertificate) -> bool:
    """Not on the calibration that followed the finding, nor on figures that were corrected to allow for it."""
    return certificate.calibrated_on < finding.since and certificate.allows_for_id not in versions(finding)


def versions(entry: StandardState) -> list[int]:
    """Its id, and those of the entries that it corrects."""
    return [entry.pk, *(versions(entry.replaces) if entry.replaces else ())]


def _reason(entry: StandardState) -> str:
    return f"“{' '.join(entry.reason.split())[:200]}”."
