"""What falls due: standards that expire, and instruments with an agreed date or an interval."""

import calendar
from datetime import date
from typing import Literal, NamedTuple

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from budgets.models import Instrument
from reports.models import Certificate
from reports.models.certificates import CertificateQuerySet


class Due(NamedTuple):
    day: date
    instrument: int
    last: date | None  # its last calibration, here or elsewhere
    basis: Literal["agreed", "stated", "interval"]


def standards_due(by: date) -> QuerySet[Instrument]:
    """Those in use whose certificate ends by that day, or that have none."""
    in_use = Instrument.objects.standards().filter(is_retired=False)
    return in_use.filter(Q(valid_until__lte=by) | Q(valid_until=None)).order_by(F("valid_until").asc(nulls_first=True))


def certificates_due(rows: CertificateQuerySet, by: date) -> CertificateQuerySet:
    """Those of `rows` that fall due by that day, for instruments in use that were not calibrated again since."""
    later = Certificate.objects.valid().filter(
        instrument=OuterRef("instrument"), calibrated_on__gt=OuterRef("calibrated_on")
    )
    due = rows.valid().filter(~Exists(later), due_on__lte=by, instrument__is_retired=False)
    return due.exclude(instrument__last_calibrated_on__gt=F("calibrated_on")).order_by("due_on", "pk")


def months_after(day: date, months: int) -> date:
    """The same day of the month, or its last."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    year = min(year, date.max.year)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def due_dates(instruments: QuerySet[Instrument]) -> list[Due]:
    """Earliest first. The latest calibration counts; a date that goes with it comes before the interval."""
    latest = Certificate.objects.valid().filter(instrument=OuterRef("pk")).order_by("-calibrated_on", "-pk")
    rows = instruments.filter(is_retired=False, is_standard=False).order_by()
    found = []
    for pk, elsewhere, stated, months, here, agreed in rows.values_list(
        "pk",
        "last_calibrated_on",
        "next_due_on",
        Coalesce("interval_months", "type__interval_months"),
        Subquery(latest.values("calibrated_on")[:1]),
        Subquery(latest.values("due_on")[:1]),
    ):
        is_here = here is not None and here >= (elsewhere or here)
        last, day = (here, agreed) if is_here else (elsewhere, stated)
        if day:
            found.append(Due(day, pk, last, "agreed" if is_here else "stated"))
        elif last and months:
            found.append(Due(months_after(last, months), pk, last, "interval"))
    return sorted(found)


def with_instruments(dates: list[Due]) -> list[tuple[Due, Instrument]]:
    instruments = Instrument.objects.select_related("customer").in_bulk([due.instrument for due in dates])
    return [(due, instruments[due.instrument]) for due in dates]
