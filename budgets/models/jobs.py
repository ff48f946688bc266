"""Long simulations. The row is the truth; a message only says where to look."""

from django.db import models
from django.utils import timezone

from budgets.models.budgets import Result, Revision
from labcalc.lab.fields import DocumentField
from labcalc.lab.models import User


class Job(models.Model):
    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"

    document = DocumentField()  # with its seed
    revision = models.ForeignKey(Revision, models.PROTECT, null=True, related_name="jobs")
    status = models.CharField(max_length=20, choices=Status, default=Status.QUEUED, db_index=True)
    result = models.OneToOneField(Result, models.PROTECT, null=True, related_name="job")
    error = models.TextField(blank=True)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Simulation {self.pk}"
