"""The lab's calibration and measurement capabilities."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from labcalc.lab.access import Request, allow
from labcalc.lab.http import writes_on_post
from labcalc.lab.models import Role
from reports.calibration.forms import CapabilityForm
from reports.models import Capability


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
