"""Which of a standard's stored values belongs to a point, such as one gauge block of a set."""

import math
from contextlib import suppress
from functools import cached_property

from django.db.models import QuerySet

from budgets.models import StandardValue
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import parse_unit
from labcalc.lab.search import fold

# How far a stored value may lie from the nominal one and still be taken for it without a label that says so.
# Neighbouring gauge blocks differ by 5e-4 and more.
_NEAR = 1e-4


class StoredValues:
    """The values that can stand in for the one that a budget's input was taken from."""

    def __init__(self, linked: StandardValue) -> None:
        self.linked = linked
        self.unit = parse_unit(linked.unit)
        self.own = self._of_this_kind(StandardValue.objects.filter(certificate=linked.certificate_id))

    def _of_this_kind(self, values: QuerySet[StandardValue]) -> list[StandardValue]:
        return [x for x in values.select_related("certificate__standard") if quantity_of(x).fits(self.unit)]

    @cached_property
    def others(self) -> dict[str, StandardValue]:
        """Those on other certificates, by their full names."""
        values = StandardValue.objects.filter(certificate__correction=None)
        return {full_name(x): x for x in self._of_this_kind(values.exclude(certificate=self.linked.certificate_id))}

    def choose(self, text: str, nominal: Quantity | None) -> StandardValue:
        """The value that a cell names, or else the one at the nominal value. Raises ValueError with the cause."""
        found = self._named(text, nominal) if text else self.at(nominal) if nominal else []
        if len(found) == 1:
            return found[0]
        standard = self.linked.certificate.standard
        listed = ", ".join(f"“{x.label}”" for x in (found or self.own)[:12]) + (", …" if len(self.own) > 12 else "")
        wanted = f"“{text[:60]}”" if text else nominal or "this point"
        if found:
            raise ValueError(f"Several values of {standard} fit {wanted}: {listed}. Name the one that was used")
        raise ValueError(
            f"The standard {standard} has no stored value for {wanted}; it has {listed}. Name the one that was used. "
            "For a standard that is set or read, such as a calibrator, let the input take a reference value instead"
        )

    def _named(self, text: str, nominal: Quantity | None) -> list[StandardValue]:
        if found := [x for x in self.own if text in (x.label, full_name(x))]:
            return found
        with suppress(ValueError):
            return self.at(Quantity.read(text, nominal.unit if nominal else self.unit))
        found = [x for x in self.own if fold(x.label) == fold(text)]
        return found or ([self.others[text]] if text in self.others else [])

    def at(self, wanted: Quantity) -> list[StandardValue]:
        """By the nominal value in the label, which also finds a correction; failing that, by the value itself."""
        labelled = [x for x in self.own if (label := labelled_nominal(x)) and _agree(label, wanted, 1e-12)]
        return labelled or [x for x in self.own if self._is_at(x, wanted)]

    def _is_at(self, value: StandardValue, wanted: Quantity) -> bool:
        # One that is labelled with another nominal value is only found by its exact value.
        return _agree(quantity_of(value), wanted, 1e-12 if labelled_nominal(value) else _NEAR)


def quantity_of(value: StandardValue) -> Quantity:
    return Quantity(value.value, parse_unit(value.unit))


def full_name(value: StandardValue) -> str:
    return value.as_input()["standard"]["label"]


def labelled_nominal(value: StandardValue) -> Quantity | None:
    """The nominal value of a label such as "20 mm". A bare number may be a serial number, so it does not count."""
    with suppress(ValueError):
        label = Quantity.read(value.label, parse_unit(""))
        return label if label.unit.powers else None
    return None


def _agree(one: Quantity, other: Quantity, within: float) -> bool:
    return one.fits(other.unit) and math.isclose(one.to(other.unit), other.number, rel_tol=within)
