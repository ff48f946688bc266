"""The form that changes a standard's state."""

from typing import Any

from django import forms
from django.utils import timezone

from budgets.models import Instrument, StandardState, State
from labcalc.lab.forms import RecordForm
from labcalc.lab.models import User


class StateForm(RecordForm):
    """Anyone who may edit can take a standard out of use. Putting it back, or undoing an entry, needs an approver."""

    state = forms.ChoiceField(label="Its state", choices=State, widget=forms.RadioSelect)
    in_doubt = forms.ChoiceField(
        label="Does this entry record a finding that it was out of tolerance?",
        choices={"no": "No: this entry puts no work in doubt", "yes": "Yes: earlier work is in doubt"},
        widget=forms.RadioSelect,
    )

    class Meta:
        model = StandardState
        fields = ["state", "in_doubt", "since", "doubted_from", "reason"]
        help_texts = {
            "since": "If a recalibration found the fault, the day of that calibration.",
            "doubted_from": "The last day on which it is known to have been good, such as that of a calibration.",
        }

    def __init__(self, data: Any, *, standard: Instrument, wrong: StandardState | None, by: User) -> None:
        initial: dict[str, Any] = {"since": timezone.localdate()}
        if wrong:
            initial = forms.model_to_dict(wrong) | {"in_doubt": "yes" if wrong.doubted_from else "no"}
        super().__init__(data, initial=initial, instance=StandardState(standard=standard, replaces=wrong, by=by))
        self.standard, self.wrong, self.by = standard, wrong, by
        days = standard.standard_certificates.filter(correction=None).values_list("calibrated_on", flat=True)[:3]
        if days:
            self.fields["doubted_from"].help_text += f" It was calibrated on {', '.join(map(str, days))}."
        if wrong:
            self.fields["mistake"] = forms.CharField(label="What was wrong", max_length=500)

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        since, doubted_from = data.get("since"), data.get("doubted_from")
        if since and since > timezone.localdate():
            self.add_error("since", "This is in the future.")
        if data.get("in_doubt") == "yes" and not doubted_from and "doubted_from" not in self.errors:
            self.add_error("doubted_from", "Say from which day on the work is in doubt.")
        elif data.get("in_doubt") == "no" and doubted_from:
            self.add_error("doubted_from", "Clear this, or answer that earlier work is in doubt.")
        elif since and doubted_from and doubted_from > since:
            self.add_error("doubted_from", "This is after the day on which the fault was found.")
        if self.wrong and StandardState.objects.filter(replaces=self.wrong).exists():
            self.add_error(None, "This entry was corrected already. Correct the newer one on the standard's page.")
        if not self.by.can_approve:
            if self.wrong:
                self.add_error(None, "Only an approver can correct an entry.")
            elif data.get("state") == State.IN_USE and self.standard.state != State.IN_USE:
                self.add_error("state", "Only an approver can put a standard back into use.")
        return data
