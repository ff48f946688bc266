"""Customers, instrument types and instruments."""

from collections.abc import Iterable
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from budgets.models.procedures import StoredProcedure
from budgets.models.standards import StandardCertificate, StandardState, State
from labcalc.lab.fields import DocumentField
from labcalc.lab.search import Searchable
from labcalc.procedures.entries import Entries
from labcalc.procedures.worksheet import ItemRange
from labcalc.stored import upgraded


class Customer(Searchable):
    name = models.CharField(max_length=200)
    address = models.TextField(max_length=500, blank=True, help_text="Printed on certificates.")
    contact = models.CharField(max_length=200, blank=True, help_text="A person, telephone number or e-mail address.")

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        is_new = self._state.adding
        super().save(*args, **kwargs)
        for instrument in () if is_new else self.instruments.all():
            instrument.save(update_fields=["search_text"])

    def get_absolute_url(self) -> str:
        return reverse("customer", args=[self.pk])

    def search_terms(self) -> Iterable[object]:
        return self.name, self.address, self.contact


class DataSheet(Searchable):
    """What both an instrument and its type can state. Where both do, the instrument's own entry holds."""

    name = models.CharField(max_length=200, help_text="What it is, such as “Outside micrometer”.")
    maker = models.CharField(max_length=100, blank=True)
    model = models.CharField(max_length=100, blank=True)
    range = models.CharField(max_length=100, blank=True, help_text="Such as “0 to 25 mm”.")
    resolution = models.CharField(max_length=100, blank=True, help_text="Such as “0.001 mm”.")
    accuracy_class = models.CharField(max_length=100, blank=True, help_text="Such as “0.25” or “F1”.")
    tolerance = models.CharField(
        max_length=100,
        blank=True,
        help_text="The largest permitted error, such as “4 µm”, “0.5 %” of the nominal value, or “0.05 % + 2 mV”.",
    )
    interval_months = models.PositiveSmallIntegerField(
        "interval in months",
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(600)],
        help_text="Between calibrations. It makes the instrument fall due, and is not printed.",
    )
    notes = models.TextField(max_length=5000, blank=True)

    class Meta:
        abstract = True

    def stated(self, field: str) -> Any:
        return getattr(self, field)

    def facts(self) -> list[tuple[str, str]]:
        found = {name: self.stated(name) for name in ("range", "resolution", "accuracy_class", "tolerance")}
        found["interval"] = (months := self.stated("interval_months")) and f"{months} month{'s' * (months > 1)}"
        return [(name.replace("_", " "), text) for name, text in (found | {"notes": self.notes}).items() if text]


class InstrumentType(DataSheet):
    """A maker's model, with the procedure and the points that its instruments share."""

    procedure = models.ForeignKey(
        StoredProcedure,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="instrument_types",
        help_text="A first calibration of such an instrument starts with it.",
    )
    entries = DocumentField(null=True, editable=False)  # Entries for that procedure: points, settings and tolerances
    ranges = DocumentField(null=True, editable=False)  # resolution and tolerance by range

    class Meta:
        ordering = ["maker", "model", "pk"]

    def __str__(self) -> str:
        made = f"{self.maker} {self.model}".strip()
        return f"{made} ({self.name})" if made else self.name

    def get_absolute_url(self) -> str:
        return reverse("instrument-type", args=[self.pk])

    def search_terms(self) -> Iterable[object]:
        return self.name, self.maker, self.model

    def read_entries(self) -> Entries | None:
        if self.entries is None:
            return None
        return Entries.model_validate({key: x for key, x in upgraded(self.entries).items() if key != "format"})

    def set_entries(self, entries: Entries | None) -> None:
        self.entries = entries and {"format": 1, **entries.model_dump(mode="json", include=set(Entries.model_fields))}

    def read_ranges(self) -> tuple[ItemRange, ...]:
        return tuple(map(ItemRange.model_validate, upgraded(self.ranges)["ranges"])) if self.ranges else ()

    def set_ranges(self, ranges: Iterable[ItemRange]) -> None:
        lines = [line.model_dump() for line in ranges]
        self.ranges = {"format": 1, "ranges": lines} if lines else None


class InstrumentQuerySet(models.QuerySet["Instrument"]):
    def standards(self) -> "InstrumentQuerySet":
        """The reference standards, each with `valid_until`, the expiry of its latest certificate."""
        latest = StandardCertificate.objects.filter(standard=models.OuterRef("pk"), correction=None)
        states = StandardState.objects.filter(standard=models.OuterRef("pk"), correction=None)
        return self.filter(is_standard=True).annotate(
            valid_until=models.Subquery(latest.values("expires_on")[:1]),
            recorded_state=models.Subquery(states.values("state")[:1]),
        )


class Instrument(DataSheet):
    type = models.ForeignKey(InstrumentType, models.PROTECT, null=True, blank=True, related_name="instruments")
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
    last_calibrated_on = models.DateField(
        "last calibrated elsewhere", null=True, blank=True, help_text="Or before labcalc. Later certificates count."
    )
    next_due_on = models.DateField(
        "due after that", null=True, blank=True, help_text="Only if it does not follow from the interval."
    )
    is_standard = models.BooleanField(
        "reference standard", default=False, help_text="Calibrations and budgets take values from its certificate."
    )
    is_retired = models.BooleanField("retired", default=False, help_text="Out of use: it no longer falls due.")

    objects = InstrumentQuerySet.as_manager()

    class Meta:
        ordering = ["name", "pk"]
        indexes = [models.Index(fields=["name", "id"])]

    def __str__(self) -> str:
        return f"{self.name}, no. {self.serial_number}" if self.serial_number else self.name

    def get_absolute_url(self) -> str:
        return reverse("instrument", args=[self.pk])

    def save(self, *args: Any, **kwargs: Any) -> None:
        is_new = self._state.adding
        super().save(*args, **kwargs)
        for budget in () if is_new else self.budgets.all():
            budget.save(update_fields=["search_text"])

    def search_terms(self) -> Iterable[object]:
        return self.name, self.maker, self.model, self.serial_number, self.asset_number, self.customer

    def stated(self, field: str) -> Any:
        """A field of DataSheet: its own entry, or else its type's."""
        return getattr(self, field) or getattr(self.type or self, field)

    @property
    def state(self) -> State:
        """Today's. Released standards were retired with no entry, so the flag counts too."""
        if self.is_retired:
            return State.RETIRED
        if hasattr(self, "recorded_state"):
            return State(self.recorded_state or State.IN_USE)
        latest = self.states.filter(correction=None).first()
        return State(latest.state) if latest else State.IN_USE

    def facts(self) -> list[tuple[str, str]]:
        own = [
            (name.replace("_", " "), getattr(self, name))
            for name in ("maker", "model", "serial_number", "asset_number")
        ]
        return [fact for fact in own if fact[1]] + super().facts()
