"""Decisions on certificates that relied on a failed standard."""

from django.db import models
from django.utils import timezone

from budgets.models import StandardState
from labcalc.lab.models import AppendOnly, User
from reports.models.certificates import Certificate


class ImpactDecision(AppendOnly):
    """What the lab decided for a certificate whose standard was found out of tolerance. The latest one holds."""

    class Action(models.TextChoices):
        STANDS = "stands", "The results stand"
        INFORM = "inform", "Inform the customer"
        AMEND = "amend", "Amend the certificate"
        WITHDRAW = "withdraw", "Withdraw the certificate"
        RECALL = "recall", "Recall the item and calibrate it again"

    finding = models.ForeignKey(StandardState, models.PROTECT, related_name="decisions")
    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="impact_decisions")
    action = models.CharField("decision", max_length=20, choices=Action)
    reason = models.TextField(max_length=2000)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.certificate}: {self.get_action_display().lower()}"
