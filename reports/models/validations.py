"""The record of each validation that an admin has run."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from labcalc.lab.fields import DocumentField
from labcalc.lab.models import AppendOnly, User


class Validation(AppendOnly):
    passed = models.BooleanField()
    summary = models.TextField()
    engine_version = models.CharField(max_length=40)
    findings = DocumentField()  # as reports.validation.validate gives them
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Validation {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("validation")
