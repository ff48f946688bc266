"""The form on which a calibration is entered."""

import json
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Case, Q, When

from budgets.models import Instrument
from labcalc.engine.errors import BudgetError
from labcalc.engine.units.numbers import parse_number
from labcalc.lab.forms import DateInput
from labcalc.lab.models import Language
from labcalc.procedures.printed import plain
from reports.calibration.sheet import MAX_POINTS, Sheet, read_sheet
from reports.models import Capability

GUARD_BANDS = {
    "0": "Simple acceptance, w = 0",
    "0.83": "ISO 14253-1, w = 0.83 U",
    "1": "ILAC G8, w = U",
    "1.5": "Three sigma, w = 1.5 U",
    "3": "Six sigma, w = 3 U",
}
_OUTSIDE = "\tnone"  # no service can have this name, since names are stripped
_OFFERED_INSTRUMENTS = 200


def _line(label: str, example: str = "", help_text: str = "") -> forms.CharField:
    widget = forms.TextInput(attrs={"placeholder": f"such as {example}"} if example else {})
    return forms.CharField(label=label, max_length=200, required=False, widget=widget, help_text=help_text)


def _text(label: str, help_text: str = "") -> forms.CharField:
    widget = forms.Textarea(attrs={"rows": 2})
    return forms.CharField(label=label, max_length=5000, required=False, widget=widget, help_text=help_text)


def _day(label: str, help_text: str = "") -> forms.DateField:
    return forms.DateField(label=label, required=False, widget=DateInput, help_text=help_text)


class SheetForm(forms.Form):
    """A draft may lack anything. What a certificate needs is asked for when it is submitted."""

    instrument = forms.ModelChoiceField(Instrument.objects.all(), empty_label=None)
    performed_on = _day("Calibrated on")
    temperature = _line("Ambient temperature", "(20.0 ± 0.5) °C")
    humidity = _line("Relative humidity", "40 % to 50 %")
    method = _text("Method", "The procedure or the written standard, and in a sentence how the work was done.")
    standards = forms.ModelMultipleChoiceField(
        Instrument.objects.none(), label="Further standards used", required=False, widget=forms.CheckboxSelectMultiple
    )
    traceability = _text("Traceability", "A statement of your own. It is needed if no stored standard was used.")

    tolerance = _line("Tolerance", "4 µm", "Also “0.05 % + 2 digits”, “-2 µm to 3 µm” or “≥ 5 MΩ”. Empty: no decision.")
    rule = forms.ChoiceField(label="Decision rule", choices=[*GUARD_BANDS.items(), ("own", "Another guard band")])
    guard_band = _line("Guard band r, in w = r·U", "0.5")
    statement = forms.ChoiceField(
        label="Decisions", choices=[("binary", "Pass or fail"), ("four_way", "Also conditional pass and fail")]
    )
    capability = forms.ChoiceField(label="Capability (CMC)", required=False, help_text="U is never reported below it.")

    received_on = _day("Received on")
    performed_until = _day("Last day of the work", "If it took more than one.")
    due_on = _day("Due date", "Only if it was agreed with the customer.")
    pressure = _line("Air pressure", "1005 hPa")
    other_conditions = _line("Other conditions")
    language = forms.ChoiceField(label="Language of the certificate", choices=Language)
    decimal_mark = forms.ChoiceField(
        label="Decimal mark on the certificate",
        required=False,
        choices=[("", "As in the lab's profile"), (".", "Point: 1.25"), (",", "Comma: 1,25")],
    )
    annex = forms.IntegerField(label="Annex the budget of point no.", required=False, min_value=1, max_value=MAX_POINTS)
    place = _text("Place of the work", "If not at the lab.")
    item_condition = _text("Condition of the item", "As it was received.")
    remarks = _text("Remarks", "Printed on the certificate.")
    amendment_reason = _text("Why the earlier certificate is replaced", "Printed on the certificate.")

    reason = forms.CharField(label="Note on this change", max_length=500, required=False)
    grid = forms.CharField(widget=forms.HiddenInput)  # the layout and the points, as the grid's script writes them
    base = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=2**31 - 1)
    budget_revision = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: Any, sheet: Sheet, **initial: Any) -> None:
        band = plain(sheet.guard_band)
        initial = sheet.model_dump(exclude={"layout", "points"}) | initial
        initial |= {
            "rule": band if band in GUARD_BANDS else "own",
            "guard_band": "" if band in GUARD_BANDS else band,
            "capability": _OUTSIDE if sheet.capability is None else sheet.capability,
            "grid": sheet.model_dump_json(include={"layout", "points"}),
        }
        super().__init__(data, initial=initial)
        fields: dict[str, Any] = self.fields
        if initial["instrument"]:
            fields["instrument"].widget.choices = [(x.pk, str(x)) for x in _instruments_like(initial["instrument"])]
        in_use = Q(is_standard=True, is_retired=False) | Q(pk__in=sheet.standards)
        fields["standards"].queryset = Instrument.objects.filter(in_use)
        services = {*Capability.objects.filter(is_active=True).values_list("service", flat=True)}
        services |= {sheet.capability} if sheet.capability else set()
        self.has_services = bool(services)
        named = [(service, service) for service in sorted(services)]
        fields["capability"].choices = [("", "The one that fits"), *named, (_OUTSIDE, "None: outside the lab's scope")]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        try:
            band = parse_number(data.get("guard_band", "") if data.get("rule") == "own" else data.get("rule", "0"))
        except ValueError:
            self.add_error("guard_band", "Enter r as a plain number, such as 0.5.")
        if self.errors:
            return data
        try:
            grid = json.loads(data["grid"])
            fields = {"layout": grid["layout"], "points": grid["points"]}
        except (ValueError, KeyError, TypeError, RecursionError):
            raise ValidationError("The grid did not arrive whole. Try again.") from None
        fields |= {name: value for name, value in data.items() if name in Sheet.model_fields}
        fields |= {
            "guard_band": band,
            "standards": sorted(standard.pk for standard in data["standards"]),
            "capability": None if data["capability"] == _OUTSIDE else data["capability"],
        }
        try:
            data["sheet"] = read_sheet(fields)
        except BudgetError as error:
            for problem in error.errors:
                self.add_error(problem.path if problem.path in self.fields else None, problem.message)
        return data


def _instruments_like(instrument: Instrument) -> list[Instrument]:
    """A menu of all would be too long, and a mix-up is between instruments of one kind."""
    first = Case(When(pk=instrument.pk, then=0), When(name=instrument.name, then=1), default=2)
    return list(Instrument.objects.order_by(first, "-pk")[:_OFFERED_INSTRUMENTS])
