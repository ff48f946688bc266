"""The budget editor."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from budgets.models import Budget
from labcalc.lab.access import Request, allow
from labcalc.lab.models import Role


@allow(Role.TECHNICIAN)
def new(request: Request) -> HttpResponse:
    return render(request, "base.html", {"title": "New budget"})


@allow(Role.TECHNICIAN)
def edit(request: Request, pk: int) -> HttpResponse:
    return render(request, "base.html", {"title": get_object_or_404(Budget, pk=pk).title})
