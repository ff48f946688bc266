"""What `labcalc verify` checks."""

import hashlib
from collections.abc import Iterator

from django.db.models import Count, Max

from labcalc.lab.models import SkippedNumbers
from labcalc.lab.verification import database_damage, readable
from reports.models import Certificate, CertificateFile


def damage() -> list[str]:
    """All that is wrong with the lab's records, as sentences."""
    return [*_certificate_damage(), *database_damage()]


def _certificate_damage() -> Iterator[str]:
    files = CertificateFile.objects.select_related("certificate").only(
        "pdf", "certificate__number", "certificate__sha256"
    )
    for _, file in readable(files):
        if file and (isinstance(file.pdf, str) or hashlib.sha256(file.pdf).hexdigest() != file.certificate.sha256):
            yield f"The PDF of certificate {file.certificate.number} does not match its SHA-256."
    for number in Certificate.objects.filter(file=None).values_list("number", flat=True):
        yield f"The PDF of certificate {number} is missing."
    for series in Certificate.objects.order_by().values("series").annotate(present=Count("pk"), last=Max("count")):
        skipped = SkippedNumbers.objects.filter(series=series["series"], last__lt=series["last"])
        if series["present"] + sum(each.size for each in skipped) != series["last"]:
            yield f"The series {series['series']} counts to {series['last']}, but has {series['present']} certificates."
