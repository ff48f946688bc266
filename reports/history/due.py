"""What falls due: standards that expire, and instruments with an agreed date for their next calibration."""

from datetime import date

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from budgets.models import Instrument
from reports.models import Certificate
from reports.models.certificates import CertificateQuerySet


def standards_due(by: date) -> QuerySet[Instrument]:
    """Those in use whose certificate ends by that day, or that have none."""
    in_use = Instrument.objects.standards().filter(is_retired=False)
    return in_use.filter(Q(valid_until__lte=by) | Q(valid_until=None)).order_by(F("valid_until").asc(nulls_first=True))


def certificates_due(rows: CertificateQuerySet, by: date) -> CertificateQuerySet:
    """Those of `rows` that fall due by that day, for instruments in use that were not calibrated again since."""
    later = Certificate.objects.valid().filter(
        instrument=OuterRef("instrument"), calibrated_on__gt=OuterRef("calibrated_on")
    )
    return rows.valid().filter(~Exists(later), due_on__lte=by, instrument__is_retired=False).order_by("due_on", "pk")
