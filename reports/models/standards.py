"""What ties the lab's own certificates to its reference standards."""

from django.db import models
from django.utils import timezone

from budgets.models import StandardCertificate, StandardState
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


class InHouseCalibration(AppendOnly):
    """A standard's certificate is one that this lab issued, and so falls with it."""

    standard_certificate = models.OneToOneField(StandardCertificate, models.PROTECT, related_name="in_house")
    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="serves_as")

    def __str__(self) -> str:
        return f"{self.certificate} serves as a standard's certificate"
