"""The progress of a long PDF or export."""

import time

from django.http import HttpResponse, JsonResponse
from django.views.decorators.cache import never_cache

from labcalc.lab import waiting
from labcalc.lab.access import Request, allow
from labcalc.lab.models import Role
from labcalc.lab.rendering import scheduling

HELD_SECONDS = 1


@allow(Role.VIEWER)
@never_cache
def progress(request: Request, key: str) -> HttpResponse:
    if (document := scheduling.find(key)) is None:
        return JsonResponse({"state": "failed", "message": "The work on it was stopped."})
    document.keep_for_a_page()
    with waiting.stepped_aside():
        done = document.done.wait(HELD_SECONDS)
    if not done:
        seconds = time.monotonic() - document.asked_at
        return JsonResponse({"state": "working", "message": f"{document.progress}. {seconds:.0f} s so far."})
    if document.failure:
        return JsonResponse({"state": "failed", "message": str(document.failure)})
    return JsonResponse({"state": "ready", "message": "Your browser is fetching it."})
