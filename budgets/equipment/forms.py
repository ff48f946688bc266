"""Forms for customers, instruments and the certificates of reference standards."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from budgets.editor.cells import doubtful
from budgets.models import Customer, Instrument, StandardCertificate, StandardValue
from labcalc.engine.conformity.tolerance import check_tolerance
from labcalc.engine.errors import BudgetError
from labcalc.engine.propagation.preparation import prepare
from labcalc.engine.units.numbers import parse_number, parse_quantity
from labcalc.engine.units.table import SPELT_LIKE_DEGREES
from labcalc.engine.units.unit import Unit, parse_unit
from labcalc.lab.forms import RecordForm
from labcalc.lab.models import LabProfile


def _sentence(error: object) -> str:
    text = str(error).rstrip(".")
    return f"{text[:1].upper()}{text[1:]}."


def validate_mark(text: str) -> None:
    """1,234 is not guessed, unless the comma is the lab's decimal mark; likewise 1.234."""
    if (found := doubtful(text)) and found[2] != (mark := LabProfile.current().decimal_mark):
        whole, typed, rest = found.groups()
        raise ValidationError(f"“{whole}{typed}{rest}” reads two ways. Write {whole}{mark}{rest} or {whole}{rest}.")


def _check_unit(value: float, unit: Unit) -> None:
    if unit.symbol in SPELT_LIKE_DEGREES and not 0 < abs(value) < 1e-3:
        raise ValueError(
            f"the value is in {unit}. That is the {SPELT_LIKE_DEGREES[unit.symbol]}: for a temperature, write °{unit} "
            f"or deg{unit}. If {unit} is meant, give it in m{unit}"
        )


class CustomerForm(RecordForm):
    class Meta:
        model = Customer
        fields = ["name", "contact", "address"]
        help_texts = {"address": "Printed on certificates, which need this or a contact."}


class InstrumentForm(RecordForm):
    class Meta:
        model = Instrument
        fields = [
            "name",
            "customer",
            "maker",
            "model",
            "serial_number",
            "asset_number",
            "range",
            "resolution",
            "tolerance",
            "is_standard",
            "is_retired",
            "notes",
        ]
        help_texts = {"serial_number": "A certificate needs this or the asset number."}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["customer"].empty_label = "The lab's own"  # type: ignore[attr-defined]
        self.fields["customer"].help_text = ""

    def clean_tolerance(self) -> str:
        text = self.cleaned_data["tolerance"]
        try:
            check_tolerance(text, LabProfile.current().decimal_mark)
        except ValueError as error:
            raise ValidationError(_sentence(error)) from error
        return text

    def clean_is_standard(self) -> bool:
        if not self.cleaned_data["is_standard"] and self.instance.pk and self.instance.standard_certificates.exists():
            raise ValidationError("It has certificates as a standard, which must stay on record. Retire it instead.")
        return self.cleaned_data["is_standard"]


class StandardCertificateForm(RecordForm):
    class Meta:
        model = StandardCertificate
        fields = ["number", "issuer", "calibrated_on", "expires_on"]

    def __init__(self, *args: Any, correcting: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if correcting:
            self.fields["reason"] = forms.CharField(label="What was wrong", max_length=500)

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if "calibrated_on" in data and "expires_on" in data and data["expires_on"] < data["calibrated_on"]:
            self.add_error("expires_on", "This is before the day of calibration.")
        return data


class StandardValueForm(forms.Form):
    label = forms.CharField(max_length=100, required=False)
    value = forms.CharField(max_length=100, validators=[validate_mark])
    U = forms.CharField(label="U", max_length=60, validators=[validate_mark])
    k = forms.CharField(label="k", max_length=20, initial="2")
    drift = forms.CharField(max_length=60, required=False, validators=[validate_mark])

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in self.fields.items():
            field.widget.attrs |= {"aria-labelledby": f"heading-{name}", "autocomplete": "off"}

    def has_changed(self) -> bool:
        """A row counts when it holds anything, also what it was opened with."""
        return any(str(self[name].value() or "").strip() for name in self.fields if name != "k")

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if self.errors:
            return data
        place = "value"
        try:
            value, unit = parse_quantity(data["value"])
            _check_unit(value, parse_unit(unit))
            place = "k"
            k = parse_number(data["k"])
        except ValueError as error:
            raise ValidationError({place: _sentence(error)}) from error
        label = data["label"] or data["value"]
        self.row = StandardValue(label=label, value=value, unit=unit or "", U=data["U"], k=k, drift=data["drift"])
        self._check_with_engine()
        return data

    def _check_with_engine(self) -> None:
        try:
            prepare({"model": ["y = standard"], "inputs": [{"name": "standard", **self.row.quantity()}]})
        except BudgetError as refusal:
            for problem in refusal.errors:
                field = {"k": "k", "U": "U", "half_width": "drift"}.get(problem.path.rpartition(".")[2], "value")
                self.add_error(field, _sentence(problem.message.partition(": ")[2] or problem.message))


class _ValueRows(forms.BaseFormSet):
    def initial_form_count(self) -> int:
        return 0  # so that any row may be emptied

    def total_form_count(self) -> int:
        return super().total_form_count() if self.is_bound else len(self.initial or ()) + self.extra

    def clean(self) -> None:
        if not any(self.errors) and not self.rows():
            raise ValidationError("Enter at least one value from the certificate.")

    def rows(self) -> list[StandardValue]:
        return [form.row for form in self.forms if form.has_changed()]


StandardValueRows = forms.formset_factory(StandardValueForm, _ValueRows, extra=3, max_num=1000, validate_max=True)
