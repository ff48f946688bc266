"""Certificate numbers: the next one, and moving past those that were given out but are not in the database."""

from dataclasses import dataclass
from datetime import date

from django.db.models import Max

from labcalc.lab import audit, numbering
from labcalc.lab.models import LabProfile, SkippedNumbers, User
from reports.models import Certificate


@dataclass(frozen=True)
class CertificateNumber:
    pattern: str
    day: date
    count: int

    def __str__(self) -> str:
        return numbering.format_number(self.pattern, self.day, self.count)

    @property
    def series(self) -> str:
        return numbering.series(self.pattern, self.day)


def next_number(pattern: str, day: date) -> CertificateNumber:
    return CertificateNumber(pattern, day, last_count(numbering.series(pattern, day)) + 1)


def last_count(series: str) -> int:
    issued = Certificate.objects.filter(series=series).aggregate(last=Max("count"))["last"]
    skipped = SkippedNumbers.objects.filter(series=series).aggregate(last=Max("last"))["last"]
    return max(issued or 0, skipped or 0)


def numbers_up_to(last: str) -> SkippedNumbers | None:
    """The numbers up to `last` that the lab would still give out; unsaved. Raises ValueError."""
    series, count = numbering.parse(LabProfile.current().number_pattern, last)
    first = last_count(series) + 1
    return SkippedNumbers(series=series, first=first, last=count) if count >= first else None


def move_past(last: str, *, by: User | None, reason: str) -> SkippedNumbers | None:
    """Raises ValueError."""
    with audit.writing():
        skipped = numbers_up_to(last)
        return skipped and audit.save(skipped, by=by, reason=reason)
