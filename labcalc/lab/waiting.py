"""Requests that wait, as for a PDF, without holding up the others.

The server has many threads, but only a few requests work at once. One that waits gives up its place among those, and
its connection to the database.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.db import connection
from django.http import HttpRequest, HttpResponse

WORKING = 24  # requests at once, and so the most connections that they hold
WAITING = 120
THREADS = WORKING + WAITING + 16
_CLIENT_LEFT = 499  # as nginx logs it; nobody receives this answer

_request: ContextVar[HttpRequest | None] = ContextVar("request", default=None)
_working = threading.Semaphore(WORKING)
_waiting: set[int] = set()  # the threads


class ClientLeft(Exception):
    """Nobody waits for the answer any more."""


class WaitingMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self._get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.path == "/healthz":
            return self._get_response(request)
        token = _request.set(request)
        try:
            with _working:
                return HttpResponse(status=_CLIENT_LEFT) if client_has_left() else self._get_response(request)
        finally:
            _request.reset(token)

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        return HttpResponse(status=_CLIENT_LEFT) if isinstance(exception, ClientLeft) else None


@contextmanager
def stepped_aside() -> Iterator[None]:
    """Around a long wait. It does nothing outside a request, or in a transaction, which others may be waiting for."""
    if _request.get() is None or connection.in_atomic_block:
        yield
        return
    connection.close()
    _waiting.add(threading.get_ident())
    _working.release()
    try:
        yield
    finally:
        _waiting.discard(threading.get_ident())
        _working.acquire()


def is_crowded() -> bool:
    return len(_waiting) >= WAITING


def client_has_left() -> bool:
    """Only ever true of a GET: what somebody has sent to be saved is saved, whether or not they wait."""
    request = _request.get()
    return bool(request and request.method == "GET" and request.META.get("waitress.client_disconnected", bool)())


def is_page_visit() -> bool:
    """Whether a person opened this address in a browser, and can be shown a page in place of a file."""
    request = _request.get()
    if request is None or request.method != "GET" or request.path.startswith("/api/"):
        return False
    return "text/html" in request.headers.get("Accept", "")
