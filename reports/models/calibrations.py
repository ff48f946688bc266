"""Calibrations: a head that changes, and revisions, evaluations and events that do not."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from budgets.models import Instrument, ProcedureRevision, Revision
from labcalc.lab.fields import DocumentField
from labcalc.lab.models import AppendOnly, User
from labcalc.lab.search import matching


class CalibrationQuerySet(models.QuerySet["Calibration"]):
    def matching(self, query: str) -> "CalibrationQuerySet":
        """By their instrument's record as it is today."""
        return self.filter(instrument__in=matching(Instrument.objects.all(), query)) if query else self


class Calibration(models.Model):
    class Status(models.TextChoices):
        DRAFT = "draft"
        SUBMITTED = "submitted", "Awaits review"
        RETURNED = "returned"
        ISSUED = "issued"
        DISCARDED = "discarded"

    status = models.CharField(max_length=20, choices=Status, default=Status.DRAFT)
    author = models.ForeignKey(User, models.PROTECT, related_name="+")  # who began it
    replaces = models.ForeignKey("Certificate", models.PROTECT, null=True, related_name="amendments")
    is_example = models.BooleanField(default=False)  # made by `labcalc demo`; it takes none of the lab's numbers
    updated_at = models.DateTimeField(default=timezone.now)
    # These two follow the latest revision, for lists.
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="calibrations")
    calibrated_on = models.DateField(null=True)

    objects = CalibrationQuerySet.as_manager()

    class Meta:
        ordering = ["-updated_at", "-pk"]
        indexes = [models.Index(fields=["updated_at", "id"]), models.Index(fields=["status", "updated_at", "id"])]

    def __str__(self) -> str:
        return f"Calibration of {self.instrument}"

    def get_absolute_url(self) -> str:
        return reverse("calibration", args=[self.pk])

    @property
    def latest(self) -> "CalibrationRevision":
        return self.revisions.latest("number")

    @property
    def is_open(self) -> bool:
        return self.status not in (self.Status.ISSUED, self.Status.DISCARDED)


class CalibrationRevision(AppendOnly):
    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField()
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    # It applies one of these two.
    budget_revision = models.ForeignKey(Revision, models.PROTECT, null=True, related_name="calibration_revisions")
    procedure_revision = models.ForeignKey(
        ProcedureRevision, models.PROTECT, null=True, related_name="calibration_revisions"
    )
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    reason = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    sheet = DocumentField()  # all that the technician entered: reports.calibration.entry.sheet.Sheet

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["calibration", "number"], name="reports_revision_number")]

    def __str__(self) -> str:
        return f"Calibration {self.calibration_id}, revision {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("calibration-revision", args=[self.calibration_id, self.number])

    @property
    def applied(self) -> Revision | ProcedureRevision:
        applied = self.procedure_revision or self.budget_revision
        assert applied is not None
        return applied


class Evaluation(AppendOnly):
    """A revision's figures. One that waits for simulations is followed by a second, complete one."""

    revision = models.ForeignKey(CalibrationRevision, models.PROTECT, related_name="evaluations")
    engine_version = models.CharField(max_length=40)
    created_at = models.DateTimeField(default=timezone.now)
    data = DocumentField()  # reports.calibration.results.outcome.Outcome

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Results of {self.revision}"


class CalibrationEvent(AppendOnly):
    """A step of the workflow, with the revision that it concerned."""

    class Action(models.TextChoices):
        SUBMITTED = "submitted", "Submitted for review"
        RETURNED = "returned"
        ISSUED = "issued", "Approved and issued"
        WITHDRAWN = "withdrawn", "Certificate withdrawn"
        DISCARDED = "discarded"

    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="events")
    revision = models.ForeignKey(CalibrationRevision, models.PROTECT, related_name="+")
    action = models.CharField(max_length=20, choices=Action)
    comment = models.TextField(blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.revision}: {self.action}"
