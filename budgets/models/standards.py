"""The certificates and states of reference standards."""

from contextlib import suppress
from datetime import date
from functools import cached_property
from typing import Any

from django.db import models
from django.utils import timezone

from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import NO_UNIT
from labcalc.lab.fields import DocumentField
from labcalc.lab.models import AppendOnly, User
from labcalc.procedures.standards import StandardFigures, StandardPoint
from labcalc.stored import upgraded


class State(models.TextChoices):
    IN_USE = "in_use", "In use"
    QUARANTINED = "quarantined"
    RETIRED = "retired"


class StandardState(AppendOnly):
    """A standard's state from one day on. A correction adds a row that replaces it."""

    standard = models.ForeignKey("Instrument", models.PROTECT, related_name="states")
    state = models.CharField(max_length=20, choices=State)
    since = models.DateField()
    reason = models.TextField(max_length=2000)
    # Set if it was found out of tolerance: work from this day on that rests on a certificate from before `since`
    # is in doubt.
    doubted_from = models.DateField("work in doubt from", null=True, blank=True)
    replaces = models.OneToOneField("self", models.PROTECT, null=True, editable=False, related_name="correction")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-since", "-pk"]

    def __str__(self) -> str:
        return f"{self.standard}: {self.get_state_display().lower()} since {self.since}"


class StandardCertificate(AppendOnly):
    """One calibration of a reference standard. A recalibration adds a row; a correction adds one that replaces it."""

    standard = models.ForeignKey("Instrument", models.PROTECT, related_name="standard_certificates")
    number = models.CharField("certificate number", max_length=100)
    issuer = models.CharField("issued by", max_length=200)
    calibrated_on = models.DateField()
    expires_on = models.DateField("valid until", help_text="The last day on which the standard may be used.")
    was_adjusted = models.BooleanField(
        "adjusted or repaired before these values were measured",
        default=False,
        help_text="Earlier certificates then say nothing of its drift.",
    )
    document = DocumentField(null=True, editable=False)  # StandardFigures; a released entry has only its `values`
    replaces = models.OneToOneField("self", models.PROTECT, null=True, editable=False, related_name="correction")
    # A correction whose figures hold although the standard was found out of tolerance.
    allows_for = models.ForeignKey(StandardState, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["-calibrated_on", "-pk"]

    def __str__(self) -> str:
        return f"{self.number} ({self.issuer})"

    def covers(self, day: date) -> bool:
        return self.calibrated_on <= day <= self.expires_on

    @cached_property
    def figures(self) -> StandardFigures:
        if self.document is None:
            return StandardFigures(points=tuple(value.as_point() for value in self.values.all()))
        return StandardFigures.model_validate({key: x for key, x in upgraded(self.document).items() if key != "format"})


class StandardValue(AppendOnly):
    """A point of a certificate, as a budget links to it. U and drift are amounts as in a budget: "0.1 µm", "2 ppm"."""

    certificate = models.ForeignKey(StandardCertificate, models.PROTECT, related_name="values")
    label = models.CharField(max_length=100)
    value = models.FloatField()
    unit = models.CharField(max_length=40, blank=True)
    U = models.CharField("U", max_length=60)
    k = models.FloatField("k")
    drift = models.CharField(max_length=60, blank=True)  # the limit of change until expiry: rectangular

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.label

    @property
    def value_text(self) -> str:
        return f"{repr(self.value).removesuffix('.0')} {self.unit}".strip()

    def quantity(self) -> dict[str, Any]:
        sources: list[dict[str, Any]] = [
            {"kind": "normal", "name": "Calibration of the standard", "U": self.U, "k": self.k}
        ]
        if self.drift:
            sources.append({"kind": "rectangular", "name": "Drift of the standard", "half_width": self.drift})
        return {
            "value": self.value,
            **({"unit": self.unit} if self.unit else {}),
            "sources": [{**source, "from_standard": True} for source in sources],
        }

    def as_input(self) -> dict[str, Any]:
        """The fields that a budget's input takes from this value."""
        label = f"{self.certificate.standard}: {self.label} ({self.certificate.number})"
        return {**self.quantity(), "standard": {"id": self.pk, "label": label}}

    def as_point(self) -> StandardPoint:
        """The released version took a label such as "20 mm" for the nominal value, but not a bare number."""
        nominal = ""
        with suppress(ValueError):
            nominal = self.label if Quantity.read(self.label, NO_UNIT).unit.powers else ""
        return StandardPoint(
            label=self.label, nominal=nominal, value=self.value_text, U=self.U, k=self.k, drift=self.drift
        )
