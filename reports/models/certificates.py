"""Issued certificates. No row here ever changes: a certificate's status follows from the rows that point at it."""

import secrets
from collections.abc import Iterable

from django.db import models
from django.urls import reverse
from django.utils import timezone

from budgets.models import Customer, Instrument, StandardCertificate
from labcalc.lab.fields import DocumentField
from labcalc.lab.models import AppendOnly, User
from labcalc.lab.search import Searchable
from reports.models.calibrations import Calibration, CalibrationRevision


class Verdict(models.TextChoices):
    """From the best to the worst."""

    PASS = "pass"
    CONDITIONAL_PASS = "conditional_pass", "Conditional pass"
    CONDITIONAL_FAIL = "conditional_fail", "Conditional fail"
    FAIL = "fail"


def new_token() -> str:
    return secrets.token_urlsafe(16)


class CertificateQuerySet(models.QuerySet["Certificate"]):
    def with_status(self) -> "CertificateQuerySet":
        """Lets each row answer `status` without a query of its own."""
        return self.annotate(
            known_status=models.Case(
                models.When(_withdrawn(), then=models.Value(Certificate.Status.WITHDRAWN.value)),
                models.When(_replaced(), then=models.Value(Certificate.Status.REPLACED.value)),
                default=models.Value(Certificate.Status.VALID.value),
            )
        )

    def having_status(self, status: str) -> "CertificateQuerySet":
        if status == Certificate.Status.WITHDRAWN:
            return self.filter(_withdrawn())
        return self.filter(_replaced() if status == Certificate.Status.REPLACED else ~_replaced(), ~_withdrawn())

    def valid(self) -> "CertificateQuerySet":
        return self.having_status(Certificate.Status.VALID)


def _withdrawn() -> models.Q:
    return models.Q(pk__in=Withdrawal.objects.values("certificate"))


def _replaced() -> models.Q:
    # Not "IS NOT NULL": SQLite would read every row for that, but takes a range from the index.
    return models.Q(pk__in=Certificate.objects.filter(replaces__gt=0).values("replaces"))


class Certificate(AppendOnly, Searchable):
    class Status(models.TextChoices):
        VALID = "valid"
        REPLACED = "replaced"
        WITHDRAWN = "withdrawn"

    number = models.CharField(max_length=100, unique=True)
    series = models.CharField(max_length=100)  # labcalc.lab.numbering.series
    count = models.PositiveIntegerField()  # within the series, from 1
    calibration = models.OneToOneField(Calibration, models.PROTECT, related_name="certificate")
    revision = models.OneToOneField(CalibrationRevision, models.PROTECT, related_name="certificate")
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="certificates")
    customer = models.ForeignKey(Customer, models.PROTECT, null=True, related_name="certificates")
    item = models.CharField(max_length=320)  # the instrument's name and serial number on the day of issue
    customer_name = models.CharField(max_length=200, blank=True)  # likewise
    calibrated_on = models.DateField(db_index=True)
    issued_on = models.DateField()
    due_on = models.DateField(null=True, db_index=True)  # only if agreed with the customer
    verdict = models.CharField(max_length=20, choices=Verdict, blank=True)  # the worst point, as left
    approved_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    sha256 = models.CharField("SHA-256", max_length=64)  # of the PDF
    token = models.CharField(max_length=40, unique=True, default=new_token)  # of the public check page
    replaces = models.OneToOneField("self", models.PROTECT, null=True, related_name="replacement")
    is_example = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)

    objects = CertificateQuerySet.as_manager()

    class Meta:
        ordering = ["-issued_on", "-pk"]
        constraints = [models.UniqueConstraint(fields=["series", "count"], name="reports_certificate_count")]
        indexes = [
            models.Index(fields=["issued_on", "id"]),
            models.Index(fields=["instrument", "calibrated_on"]),
            models.Index(fields=["verdict", "issued_on", "id"]),
        ]

    def __str__(self) -> str:
        return f"Certificate {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("certificate", args=[self.pk])

    def search_terms(self) -> Iterable[object]:
        return self.number, *self.instrument.search_terms()

    @property
    def status(self) -> str:
        if hasattr(self, "known_status"):
            return self.known_status
        return Certificate.objects.with_status().get(pk=self.pk).status


class CertificateFile(AppendOnly):
    """The heavy part of a certificate, apart so that lists do not read it.

    `points` has one entry for each row, stage and output: `section`, `row`, `label`, `nominal`, `nominal_unit`, `stage`
    ("found" or "left"), `output`, `unit`, `value`, `U`, `low`, `high`, `lower`, `upper` and `decision`, with numbers as
    printed. Unless `is_nominal`, `nominal` is the reference value. Version 1.0 stored no `section` or `row`.
    """

    certificate = models.OneToOneField(Certificate, models.PROTECT, related_name="file")
    points = DocumentField()
    content = DocumentField()  # reports.certificate.content.Content
    xml = models.BinaryField()
    pdf = models.BinaryField()

    def __str__(self) -> str:
        return f"Files of {self.certificate}"


class StandardUse(AppendOnly):
    """A certificate relied on this calibration of a reference standard."""

    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="standard_uses")
    standard_certificate = models.ForeignKey(StandardCertificate, models.PROTECT, related_name="uses")

    def __str__(self) -> str:
        return f"{self.certificate} relies on {self.standard_certificate}"


class Withdrawal(AppendOnly):
    certificate = models.OneToOneField(Certificate, models.PROTECT, related_name="withdrawal")
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Withdrawal of {self.certificate}"
