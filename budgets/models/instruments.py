"""Customers, instruments, and the certificates and values of reference standards."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.db import models
from django.urls import reverse

from labcalc.lab.models import AppendOnly
from labcalc.lab.search import Searchable


class Customer(Searchable):
    name = models.CharField(max_length=200)
    address = models.TextField(max_length=500, blank=True, help_text="Printed on certificates.")
    contact = models.CharField(max_length=200, blank=True, help_text="A person, telephone number or e-mail address.")

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        super().save(*args, **kwargs)
        for instrument in self.instruments.all():
            instrument.save(update_fields=["search_text"])

    def get_absolute_url(self) -> str:
        return reverse("customer", args=[self.pk])

    def search_terms(self) -> Iterable[object]:
        return self.name, self.address, self.contact


class InstrumentQuerySet(models.QuerySet["Instrument"]):
    def standards(self) -> "InstrumentQuerySet":
        """The reference standards, each with `valid_until`, the expiry of its latest certificate."""
        latest = StandardCertificate.objects.filter(standard=models.OuterRef("pk"), correction=None)
        return self.filter(is_standard=True).annotate(valid_until=models.Subquery(latest.values("expires_on")[:1]))


class Instrument(Searchable):
    name = models.CharField(max_length=200, help_text="What it is, such as “Outside micrometer”.")
    maker = models.CharField(max_length=100, blank=True)
    model = models.CharField(max_length=100, blank=True)
    serial_number = models.CharField(max_length=100, blank=True)
    asset_number = models.CharField(max_length=100, blank=True, help_text="The owner's own number for it.")
    customer = models.ForeignKey(
        Customer,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="instruments",
        help_text="Leave empty for the lab's own equipment.",
    )
    range = models.CharField(max_length=100, blank=True, help_text="Such as “0 to 25 mm”.")
    resolution = models.CharField(max_length=100, blank=True, help_text="Such as “0.001 mm”.")
    tolerance = models.CharField(
        max_length=100,
        blank=True,
        help_text="The largest permitted error, such as “4 µm”, “0.5 %” of the nominal value, or “0.05 % + 2 mV”.",
    )
    is_standard = models.BooleanField(
        "reference standard", default=False, help_text="Budgets can take their values from its certificate."
    )
    is_retired = models.BooleanField("retired", default=False, help_text="Out of use: it no longer falls due.")
    notes = models.TextField(max_length=5000, blank=True)

    objects = InstrumentQuerySet.as_manager()

    class Meta:
        ordering = ["name", "pk"]
        indexes = [models.Index(fields=["name", "id"])]

    def __str__(self) -> str:
        return f"{self.name}, no. {self.serial_number}" if self.serial_number else self.name

    def get_absolute_url(self) -> str:
        return reverse("instrument", args=[self.pk])

    def save(self, *args: Any, **kwargs: Any) -> None:
        super().save(*args, **kwargs)
        for budget in self.budgets.all():
            budget.save(update_fields=["search_text"])

    def search_terms(self) -> Iterable[object]:
        return self.name, self.maker, self.model, self.serial_number, self.asset_number, self.customer

    def facts(self) -> list[tuple[str, str]]:
        names = ("maker", "model", "serial_number", "asset_number", "range", "resolution", "tolerance", "notes")
        return [(name.replace("_", " "), getattr(self, name)) for name in names if getattr(self, name)]


class StandardCertificate(AppendOnly):
    """One calibration of a reference standard. A recalibration adds a row; a correction adds one that replaces it."""

    standard = models.ForeignKey(Instrument, models.PROTECT, related_name="standard_certificates")
    number = models.CharField("certificate number", max_length=100)
    issuer = models.CharField("issued by", max_length=200)
    calibrated_on = models.DateField()
    expires_on = models.DateField("valid until", help_text="The last day on which the standard may be used.")
    replaces = models.OneToOneField("self", models.PROTECT, null=True, editable=False, related_name="correction")

    class Meta:
        ordering = ["-calibrated_on", "-pk"]

    def __str__(self) -> str:
        return f"{self.number} ({self.issuer})"

    def covers(self, day: date) -> bool:
        return self.calibrated_on <= day <= self.expires_on


class StandardValue(AppendOnly):
    """A value on a standard's certificate. U and drift are amounts as in a budget: "0.1 µm", "2 ppm"."""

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

    @property
    def k_text(self) -> str:
        return repr(self.k).removesuffix(".0")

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
