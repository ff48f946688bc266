"""Making PDFs and exports in other processes, within limits on time and memory. docs/jobs.md describes the design."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import ParamSpec

from labcalc.lab import waiting
from labcalc.lab.rendering import scheduling
from labcalc.lab.rendering.limits import RenderingFailed

__all__ = ["RenderingFailed", "StillRendering", "rendered_apart", "showing_progress", "urgently"]

Arguments = ParamSpec("Arguments")
PAGE_AFTER_SECONDS = 3  # of waiting, a person gets the progress page
_POLL_SECONDS = 0.1

in_rendering_process = False
_urgent = ContextVar("urgent", default=False)
_show: ContextVar[Callable[[str], None] | None] = ContextVar("show", default=None)


class StillRendering(Exception):
    """A person should see the progress page. It opens their address again when the document is ready."""

    def __init__(self, document: scheduling.PendingDocument) -> None:
        self.document = document


def rendered_apart(
    cells: Callable[..., int],
) -> Callable[[Callable[Arguments, bytes]], Callable[Arguments, bytes]]:
    """Has a module's function run in a rendering process, where it has templates but no database.

    Its arguments must be JSON, and must decide the file, since equal calls share one. `cells` takes the same arguments,
    and tells roughly how many cells the document's tables have. A call may raise RenderingFailed.
    """

    def decorate(function: Callable[Arguments, bytes]) -> Callable[Arguments, bytes]:
        @wraps(function)
        def wrapper(*args: Arguments.args, **kwargs: Arguments.kwargs) -> bytes:
            if in_rendering_process:
                return function(*args, **kwargs)
            call = {"module": function.__module__, "function": function.__name__, "args": args, "kwargs": kwargs}
            return _wait_for(json.dumps(call), cells(*args, **kwargs))

        wrapper.is_rendered_apart = True  # type: ignore[attr-defined]
        return wrapper

    return decorate


@contextmanager
def urgently() -> Iterator[None]:
    """Documents that are asked for in here go before all others."""
    token = _urgent.set(True)
    try:
        yield
    finally:
        _urgent.reset(token)


@contextmanager
def showing_progress(show: Callable[[str], None]) -> Iterator[None]:
    """For a command: `show` is told again and again how far a long document has come."""
    token = _show.set(show)
    try:
        yield
    finally:
        _show.reset(token)


def _wait_for(request: str, cells: int) -> bytes:
    if waiting.is_crowded() and not _urgent.get():
        raise RenderingFailed("Too many documents are being made just now. Try again in a minute.")
    long_at = time.monotonic() + PAGE_AFTER_SECONDS
    with waiting.stepped_aside(), scheduling.wanted(request, cells, _urgent.get()) as document:
        while not document.done.wait(_POLL_SECONDS):
            if waiting.client_has_left():
                raise waiting.ClientLeft
            if time.monotonic() < long_at:
                continue
            if waiting.is_page_visit():
                document.keep_for_a_page()
                raise StillRendering(document)
            if show := _show.get():
                show(document.progress)
    if document.failure:
        raise RenderingFailed(str(document.failure), document.failure.status)
    return document.file
