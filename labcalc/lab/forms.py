"""What all forms share: their layout, and saving a record through the audit trail."""

import hashlib
import json
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.forms.renderers import TemplatesSetting

from labcalc.lab import audit
from labcalc.lab.models import User


class Renderer(TemplatesSetting):
    form_template_name = "parts/form.html"
    field_template_name = "parts/field.html"


class DateInput(forms.DateInput):
    input_type = "date"


class RecordForm(forms.ModelForm):
    """Edits a record. It asks why, and refuses once to overwrite what somebody else saved meanwhile."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            if isinstance(field, forms.DateField):
                field.widget = DateInput()
            elif isinstance(field.widget, forms.Textarea):
                field.widget.attrs["rows"] = 3
        if not self.instance._state.adding:
            self._stored = audit.snapshot(self.instance)
            self._version = hashlib.sha256(json.dumps(self._stored).encode()).hexdigest()
            self.fields["version"] = forms.CharField(widget=forms.HiddenInput, initial=self._version, required=False)
            self.fields["reason"] = forms.CharField(
                label="Reason for the change", max_length=500, required=False, help_text="Kept in the audit trail."
            )

    def clean(self) -> dict[str, Any]:
        super().clean()
        if self.cleaned_data.get("version") and self.cleaned_data["version"] != self._version:
            sent: Any = self.data
            self.data = resent = sent.copy()
            resent[self.add_prefix("version")] = self._version
            theirs = [
                f"{self[name].label}: “{self._stored[name]}”" for name in self.changed_data if name in self._stored
            ]
            raise ValidationError(
                "Somebody else changed this record while you were editing. "
                f"Now stored: {'; '.join(theirs) or 'the same as yours'}. "
                "Your entries are below; save again to keep them."
            )
        return self.cleaned_data

    def record(self, by: User | None, on: models.Model | None = None) -> Any:
        return audit.save(self.save(commit=False), by=by, reason=self.cleaned_data.get("reason", ""), on=on)
