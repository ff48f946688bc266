"""The form on which a calibration is entered."""

import json
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Case, Q, QuerySet, When

from budgets.models import Instrument
from labcalc.engine.errors import BudgetError
from labcalc.engine.units.numbers import parse_number
from labcalc.lab.forms import DateInput
from labcalc.lab.models import Language
from labcalc.procedures.fields import MAX_ROWS
from labcalc.procedures.printed import plain
from labcalc.procedures.procedure import Procedure
from reports.calibration.entry.sheet import Particulars, Sheet, read_sheet

GUARD_BANDS = {
    "0": "Simple acceptance, w = 0",
    "0.83": "ISO 14253-1, w = 0.83 U",
    "1": "ILAC G8, w = U",
    "1.5": "Three sigma, w = 1.5 U",
    "3": "Six sigma, w = 3 U",
    "rss": "Root sum of squares, √(T² − U²)",
    "managed": "Managed, by the TUR (Dobbert)",
}
_OFFERED_INSTRUMENTS = 200
_MOST_IN_A_ROLE = 20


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

    rule = forms.ChoiceField(label="Decision rule", choices=[*GUARD_BANDS.items(), ("own", "Another guard band")])
    guard_band = _line("Guard band r, in w = r·U", "0.5")
    statement = forms.ChoiceField(
        label="Decisions", choices=[("binary", "Pass or fail"), ("four_way", "Also conditional pass and fail")]
    )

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
    annex = forms.IntegerField(label="Annex the budget of point no.", required=False, min_value=1, max_value=MAX_ROWS)
    place = _text("Place of the work", "If not at the lab.")
    item_condition = _text("Condition of the item", "As it was received.")
    deviations = _text("Deviations from the method", "Additions, deviations or exclusions. Printed on the certificate.")
    external_results = _text(
        "Results from another lab", "Which results, and from which lab. Printed on the certificate."
    )
    remarks = _text("Remarks", "Printed on the certificate.")
    amendment_reason = _text("Why the earlier certificate is replaced", "Printed on the certificate.")

    reason = forms.CharField(label="Note on this change", max_length=500, required=False)
    grid = forms.CharField(
        widget=forms.HiddenInput
    )  # the entries and a budget's roles, as the page's script writes them
    base = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=2**31 - 1)
    applied = forms.IntegerField(widget=forms.HiddenInput)  # the revision of the procedure or the budget

    def __init__(self, data: Any, sheet: Sheet, procedure: Procedure | None, **initial: Any) -> None:
        stated = sheet.entries.guard_band
        band = stated if isinstance(stated, str) else plain(stated)
        initial = sheet.model_dump(exclude={"layout", "entries"}) | initial
        initial |= {
            "rule": band if band in GUARD_BANDS else "own",
            "guard_band": "" if band in GUARD_BANDS else band,
            "statement": sheet.entries.statement,
            "grid": sheet.model_dump_json(include={"layout", "entries"}),
        }
        super().__init__(data, initial=initial)
        fields: dict[str, Any] = self.fields
        if initial["instrument"]:
            fields["instrument"].widget.choices = [(x.pk, str(x)) for x in _instruments_like(initial["instrument"])]
        named = [*sheet.standards, *(pk for chosen in sheet.roles.values() for pk in chosen)]
        standards = Instrument.objects.filter(Q(is_standard=True, is_retired=False) | Q(pk__in=named))
        fields["standards"].queryset = standards
        self.roles: dict[str, str] = {}  # by the field's name
        if procedure:
            del fields["method"]
            self._add_roles(procedure, sheet, standards)

    def _add_roles(self, procedure: Procedure, sheet: Sheet, standards: QuerySet[Instrument]) -> None:
        """A role whose pieces are named can draw on one set more than it does already."""
        in_sets = {x.standard for section in procedure.sections for x in section.columns if x.pick}
        for role in procedure.standards:
            chosen = sheet.roles.get(role.name, ())
            posted = sum(key.rpartition("_")[0] == f"role_{role.name}" for key in self.data)
            for i in range(max(max(len(chosen), 1) + (role.name in in_sets), min(posted, _MOST_IN_A_ROLE))):
                label = f"{role.title}, a further set" if i else role.title + (", if used" if role.optional else "")
                name, empty = f"role_{role.name}_{i}", "None" if i or role.optional else "Choose…"
                self.fields[name] = forms.ModelChoiceField(standards, label=label, required=False, empty_label=empty)
                self.initial[name], self.roles[name] = chosen[i] if i < len(chosen) else None, role.name

    @property
    def role_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.roles]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        band: float | str = data.get("guard_band", "") if data.get("rule") == "own" else data.get("rule", "0")
        try:
            band = band if data.get("rule") in ("rss", "managed") else parse_number(str(band))
        except ValueError:
            self.add_error("guard_band", "Enter r as a plain number, such as 0.5.")
        if self.errors:
            return data
        try:
            grid = json.loads(data["grid"])
            entries = grid["entries"] | {"guard_band": band, "statement": data["statement"]}
            fields = {"layout": grid["layout"], "entries": entries}
        except (ValueError, KeyError, TypeError, RecursionError):
            raise ValidationError("The tables did not arrive whole. Try again.") from None
        fields |= {name: value for name, value in data.items() if name in Particulars.model_fields}
        fields |= {"standards": sorted(standard.pk for standard in data["standards"]), "roles": {}}
        for name, role in self.roles.items():
            if data[name]:
                fields["roles"].setdefault(role, []).append(data[name].pk)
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
