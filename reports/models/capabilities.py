"""The lab's calibration and measurement capabilities (CMCs)."""

from django.db import models
from django.urls import reverse

from labcalc.procedures.capability import CapabilityLine


class Capability(models.Model):
    """One line of the lab's scope. labcalc.procedures.capability reads its quantities."""

    class Form(models.TextChoices):
        LINEAR = "linear", "a + b·x"
        QUADRATURE = "quadrature", "√(a² + (b·x)²)"

    service = models.CharField(
        max_length=200, help_text="What is calibrated, such as “Outside micrometers”. Its ranges share this name."
    )
    low = models.CharField("range from", max_length=60, help_text="With its unit, such as “0 mm”.")
    high = models.CharField("range to", max_length=60, help_text="Such as “100 mm”. Both ends belong to the range.")
    frequency_low = models.CharField("frequency from", max_length=60, blank=True, help_text="For AC, such as “45 Hz”.")
    frequency_high = models.CharField("frequency to", max_length=60, blank=True, help_text="Such as “10 kHz”.")
    form = models.CharField("formula", max_length=20, choices=Form, default=Form.LINEAR)
    a = models.CharField("constant part a", max_length=60, blank=True, help_text="With its unit, such as “0.8 µm”.")
    b = models.CharField(
        "proportional part b",
        max_length=60,
        blank=True,
        help_text="A fraction of the value x, such as “10 ppm”, “0.002 %”, “10 µm/m” or “1e-5”.",
    )
    is_active = models.BooleanField("in force", default=True, help_text="Clear this when the line leaves the scope.")

    class Meta:
        verbose_name_plural = "capabilities"
        ordering = ["-is_active", "service", "pk"]

    def __str__(self) -> str:
        return f"{self.service}, {self.low} to {self.high}"

    def get_absolute_url(self) -> str:
        return reverse("capability", args=[self.pk])

    @property
    def line(self) -> CapabilityLine:
        return CapabilityLine(**{name: getattr(self, name) for name in CapabilityLine.model_fields})

    @property
    def formula(self) -> str:
        if not (self.a and self.b):
            return self.a or f"{self.b} · x"
        return f"{self.a} + {self.b} · x" if self.form == self.Form.LINEAR else f"√(({self.a})² + ({self.b} · x)²)"
