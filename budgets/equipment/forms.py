"""Forms for customers, instrument types and instruments."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone

from budgets.equipment.cells import ErrorsWithAnswers, FormColumn, RowForm, UnreadableText, check_mark
from budgets.equipment.identity import same_customer, same_instrument, same_type
from budgets.models import Customer, Instrument, InstrumentType
from labcalc.engine.conformity.tolerance import check_tolerance
from labcalc.engine.units.unit import NO_UNIT
from labcalc.lab.forms import RecordForm
from labcalc.lab.models import LabProfile
from labcalc.procedures.fields import MAX_ROWS, Fault
from labcalc.procedures.item import item_value
from labcalc.procedures.values import read_value
from labcalc.procedures.worksheet import ItemData, ItemRange

_DATA_SHEET = ["range", "resolution", "accuracy_class", "tolerance", "interval_months"]


def validate_mark(text: str) -> None:
    try:
        check_mark(text, mark := LabProfile.current().decimal_mark)
    except ValueError as error:
        raise UnreadableText(error, mark) from None


def unreadable(range: str, resolution: str, mark: str) -> list[str]:
    """A range or a resolution may be any text, but a procedure can only work with one that it can read."""
    item, found = ItemData(range=range[:100], resolution=resolution[:100]), []
    for name, text in (("max", range), ("resolution", resolution)):
        try:
            if text:
                item_value(item, name, mark)
        except Fault as fault:
            found.append(f"{fault.problem.message} It is kept and printed, but a procedure cannot work with it.")
    return found


def check_dates(instrument: Instrument) -> dict[str, str]:
    """What is wrong, by field."""
    last, due = instrument.last_calibrated_on, instrument.next_due_on
    if last and last > timezone.localdate():
        return {"last_calibrated_on": f"The last calibration, {last}, is in the future."}
    return (
        {"next_due_on": f"It falls due on {due}, before its last calibration."} if last and due and due < last else {}
    )


class _RegisterForm(RecordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, error_class=ErrorsWithAnswers, **kwargs)
        self.found_twin: Any = None

    def twin(self) -> Any:
        """Another record that seems to be the same."""
        raise NotImplementedError

    def is_doubted_twin(self) -> bool:
        """Asks once, for a page: a valid form that repeats a record comes back with a box to tick."""
        identity = {"name", "maker", "model", "serial_number", "asset_number", "customer"}
        if not self.instance.pk or identity.intersection(self.changed_data):
            self.found_twin = self.twin()
        return bool(self.found_twin) and not self.is_other

    @property
    def is_other(self) -> bool:
        return self.add_prefix("is_other") in self.data

    def clean_tolerance(self) -> str:
        try:
            check_tolerance(self.cleaned_data["tolerance"], mark := LabProfile.current().decimal_mark)
        except ValueError as error:
            raise UnreadableText(error, mark) from None
        return self.cleaned_data["tolerance"]


class CustomerForm(_RegisterForm):
    class Meta:
        model = Customer
        fields = ["name", "contact", "address"]
        help_texts = {"address": "Printed on certificates, which need this or a contact."}

    def twin(self) -> Customer | None:
        return same_customer(self.instance)


class InstrumentTypeForm(_RegisterForm):
    class Meta:
        model = InstrumentType
        fields = ["name", "procedure", "maker", "model", *_DATA_SHEET, "notes"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choice: Any = self.fields["procedure"]
        choice.queryset = choice.queryset.filter(is_retired=False) | choice.queryset.filter(
            pk=self.instance.procedure_id
        )
        choice.empty_label = "None yet"
        if self.instance.entries and self.is_bound and "procedure" in self.changed_data:
            self.fields["drop_points"] = forms.BooleanField(label="Drop the former procedure's points", required=False)
            self.order_fields(["name", "procedure", "drop_points"])

    def twin(self) -> InstrumentType | None:
        return same_type(self.instance)

    def clean_procedure(self) -> Any:
        if "drop_points" in self.fields:
            if not self.data.get("drop_points"):
                raise ValidationError("The type's points belong to its former procedure. Tick the box to drop them.")
            self.instance.set_entries(None)
        return self.cleaned_data["procedure"]


def range_columns(kind: InstrumentType) -> tuple[FormColumn, ...]:
    """With the sections of its procedure, and any other that its lines name."""
    sections = kind.procedure.latest.worksheet.procedure.sections if kind.procedure else ()
    names = {line.section: line.section for line in kind.read_ranges()} | {x.name: x.heading for x in sections}
    return (
        FormColumn("section", "Section", is_figure=False, choices={"": "Any"} | {k: x for k, x in names.items() if k}),
        FormColumn("range", "Range", required=True),
        FormColumn("resolution", "Resolution"),
        FormColumn("tolerance", "Tolerance", is_figure=False),
    )


def range_faults(lines: Sequence[Mapping[str, str]], mark: str) -> Iterator[tuple[int, str, ValueError]]:
    """Of a type's lines by range: each line's position, the field and the cause."""
    seen = set()
    for i, cells in enumerate(lines):
        for name in (name for name in ("range", "resolution", "tolerance") if cells[name]):
            try:
                if name == "tolerance":
                    check_tolerance(cells[name], mark)
                elif not (size := read_value(cells[name], NO_UNIT, mark)).unit.powers:
                    raise ValueError(f"“{cells[name]}” needs its unit")
                elif name == "range":
                    if (key := (cells["section"], size.unit.dimension, size.present[0] * size.unit.factor)) in seen:
                        raise ValueError("another line has this range too")
                    seen.add(key)
            except ValueError as error:
                yield i, name, error


def read_ranges(rows: Iterable[RowForm], mark: str) -> list[ItemRange]:
    """Notes each fault in its cell."""
    rows = [row for row in rows if not row.errors]
    for i, name, error in range_faults([dict(row.cleaned_data) for row in rows], mark):
        rows[i].refuse(name, error)
    for row in rows[MAX_ROWS:]:
        row.refuse("range", ValueError(f"a type can have up to {MAX_ROWS} ranges"))
    return [ItemRange(**row.cleaned_data) for row in rows if not row.errors]


class InstrumentForm(_RegisterForm):
    class Meta:
        model = Instrument
        fields = [
            *("type", "customer", "name", "maker", "model", "serial_number", "asset_number", *_DATA_SHEET),
            *("last_calibrated_on", "next_due_on", "is_standard", "is_retired", "notes"),
        ]
        help_texts = {
            "serial_number": "A certificate needs this or the asset number.",
            "type": "What you leave empty below is taken from it.",
            "customer": "",
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, label in (("customer", "The lab's own"), ("type", "None")):
            if name in self.fields:
                self.fields[name].empty_label = label  # type: ignore[attr-defined]
        if self.instance.is_standard or not self.instance.pk:
            self.fields.pop("is_retired", None)  # a standard's state needs a date and a reason
        if "type" in self.fields:
            self.use_required_attribute = False
            self.fields["name"].required = not (self.is_bound and self["type"].data)

    def twin(self) -> Instrument | None:
        return same_instrument(self.instance)

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        for name in ("name", "maker", "model"):  # copied, since they identify it on its certificates
            if data.get("type") and data.get(name) == "":
                data[name] = getattr(data["type"], name)
        dates = Instrument(**{name: data.get(name) for name in ("last_calibrated_on", "next_due_on")})
        for name, message in check_dates(dates).items():
            self.add_error(name, message)
        return data

    def clean_is_standard(self) -> bool:
        known = self.instance.pk and (self.instance.standard_certificates.exists() or self.instance.states.exists())
        if known and not self.cleaned_data["is_standard"]:
            raise ValidationError("It has a history as a standard, which must stay on record. Retire it instead.")
        return self.cleaned_data["is_standard"]
