"""The lab's calibration and measurement capabilities."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from budgets.equipment.forms import validate_mark
from budgets.views.register_imports import answer_import
from labcalc.lab.access import Request, allow
from labcalc.lab.forms import RecordForm
from labcalc.lab.http import writes_on_post
from labcalc.lab.models import Role
from labcalc.procedures.capability import read_capability
from labcalc.procedures.fields import Fault
from reports.history.capability_import import CapabilityImport
from reports.models import Capability


class CapabilityForm(RecordForm):
    class Meta:
        model = Capability
        fields = ["service", "form", "low", "high", "frequency_low", "frequency_high", "a", "b", "is_active"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in ("low", "high", "frequency_low", "frequency_high", "a", "b"):
            self.fields[name].validators.append(validate_mark)

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if not self.errors:
            try:
                read_capability(Capability(**{name: data[name] for name in self.Meta.fields}).line)
            except Fault as fault:
                self.add_error(fault.problem.path, fault.problem.message)
        return data


@allow(Role.VIEWER)
def capabilities(request: Request) -> HttpResponse:
    context = {"title": "Calibration and measurement capabilities", "rows": Capability.objects.all()}
    return render(request, "calibration/capabilities.html", context)


@allow(Role.APPROVER)
@writes_on_post
def edit_capability(request: Request, pk: int | None = None) -> HttpResponse:
    row = get_object_or_404(Capability, pk=pk) if pk is not None else None
    form = CapabilityForm(request.POST or None, instance=row)
    context = {
        "title": f"Edit {row}" if row else "Add a capability",
        "lead": "The least expanded uncertainty that the lab may report at a value x.",
        "cancel": reverse("capabilities"),
    }
    if form.is_valid():
        form.record(request.user)
        return redirect("capabilities")
    return render(request, "parts/form_page.html", {"form": form, **context})


@allow(Role.APPROVER)
@require_POST
def import_capabilities(request: Request) -> HttpResponse:
    return answer_import(request, CapabilityImport)
