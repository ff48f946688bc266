"""Refusals, as a page for people and as JSON for scripts."""

from django.conf import settings
from django.core.exceptions import DisallowedHost, RequestDataTooBig
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin
from django.views import defaults

from labcalc.lab.access import refusal, wants_json
from labcalc.lab.rendering import RenderingFailed, StillRendering


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, RequestDataTooBig):
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
        return _refuse(request, 413, "Too large", f"A request may hold {limit} MB at most.")
    if isinstance(exception, DisallowedHost):
        return _refuse(request, 400, "Unknown address", "To serve labcalc under this address, set LABCALC_URL to it.")
    return _refuse(request, 400, "Not understood", "The request was not understood. Go back and try again.")


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _refuse(request, 403, "Not allowed", str(exception) or "Your role does not allow this.")


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _refuse(request, 404, "Not found", "There is nothing at this address.")


def server_error(request: HttpRequest) -> HttpResponse:
    if wants_json(request):
        return refusal("Something went wrong on the server. Its log has the details.", 500)
    return defaults.server_error(request)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = "Nothing was saved: the form is from before your last sign-in. Go back, reload, and send it again."
    return _refuse(request, 403, "The form has expired", message)


class RenderingMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, StillRendering):
            return render(request, "lab/rendering.html", {"document": exception.document}, status=202)
        if isinstance(exception, RenderingFailed):
            return _refuse(request, exception.status, "No document was made", str(exception))
        return None


def _refuse(request: HttpRequest, status: int, title: str, message: str) -> HttpResponse:
    if wants_json(request):
        return refusal(message, status)
    return render(request, "lab/refusal.html", {"title": title, "message": message}, status=status)
