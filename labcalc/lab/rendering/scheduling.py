"""The order in which documents are made, and the finished ones that are kept for a while."""

import hashlib
import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from labcalc.lab.rendering import limits, processes

# Small documents have this many processes, and large ones as many more, so a small one never waits for a large one.
AT_ONCE = min(max(os.cpu_count() or 1, 2), 4)
KEPT_BYTES, KEPT_DOCUMENTS = 64 * 2**20, 500
PAGE_SECONDS = 10  # a progress page that has not asked for this long has been closed

logger = logging.getLogger(__name__)

# `labcalc serve` puts the workers here, where there are some.
render: Callable[[str, bool, processes.Watcher], bytes] = processes.render

_documents: dict[str, "PendingDocument"] = {}  # by key, the most recently wanted last
_lock = threading.RLock()


class _Abandoned(Exception):
    pass


@dataclass(eq=False)
class PendingDocument:
    key: str
    request: str
    cells: int
    urgent: bool
    asked_at: float = field(default_factory=time.monotonic)
    done: threading.Event = field(default_factory=threading.Event)
    running: bool = False
    stage: str = ""
    file: bytes = b""
    failure: limits.RenderingFailed | None = None
    callers: int = 0
    watched_until: float = 0.0

    @property
    def large(self) -> bool:
        return self.cells > limits.LARGE_CELLS and not self.urgent

    @property
    def rank(self) -> tuple[int, float]:
        return 0 if self.urgent else 1 + self.cells, self.asked_at

    @property
    def progress(self) -> str:
        if self.running:
            return self.stage or "Preparing the layout"
        with _lock:
            ahead = sum(other.running or other.rank < self.rank for other in _unfinished(self.large))
        return f"Waiting, with {ahead} ahead of it"

    def keep_for_a_page(self) -> None:
        self.watched_until = time.monotonic() + PAGE_SECONDS


@contextmanager
def wanted(request: str, cells: int, urgent: bool) -> Iterator[PendingDocument]:
    """The document for this request, which all who ask for it share. Work on it stops when nobody wants it."""
    key = hashlib.sha256(request.encode()).hexdigest()
    with _lock:
        document = _documents.pop(key, None)
        if document is None or document.failure:
            document = PendingDocument(key, request, cells, urgent)
        _documents[key] = document
        document.callers += 1
        _start_next()
    try:
        yield document
    finally:
        with _lock:
            document.callers -= 1
            if document.urgent and document.done.is_set():  # an issued certificate is stored, and not asked for again
                _documents.pop(key, None)
            _start_next()


def find(key: str) -> PendingDocument | None:
    return _documents.get(key)


def _unfinished(large: bool) -> list[PendingDocument]:
    return [each for each in _documents.values() if each.large == large and not each.done.is_set()]


def _is_abandoned(document: PendingDocument) -> bool:
    return not document.callers and time.monotonic() > document.watched_until


def _start_next() -> None:
    for large in (False, True):
        free = AT_ONCE - sum(each.running for each in _unfinished(large))
        for document in sorted((each for each in _unfinished(large) if not each.running), key=lambda each: each.rank):
            if _is_abandoned(document):
                del _documents[document.key]
            elif free > 0:
                document.running, free = True, free - 1
                threading.Thread(target=_make, args=[document], name="document", daemon=True).start()


def _make(document: PendingDocument) -> None:
    def watch(stage: str) -> None:
        document.stage = stage
        with _lock:
            if _is_abandoned(document):
                del _documents[document.key]
                raise _Abandoned

    try:
        document.file = render(document.request, document.large, watch)
    except _Abandoned:
        pass
    except limits.RenderingFailed as error:
        document.failure = error
    except Exception as error:
        logger.exception("A document could not be made.")
        document.failure = limits.RenderingFailed(f"The document could not be made: {error}", 500)
    with _lock:
        document.request = ""
        document.done.set()
        _forget_the_oldest()
        _start_next()


def _forget_the_oldest() -> None:
    size = 0
    for count, document in enumerate([each for each in reversed(_documents.values()) if each.done.is_set()]):
        size += len(document.file)
        if (size > KEPT_BYTES or count >= KEPT_DOCUMENTS) and _is_abandoned(document):
            del _documents[document.key]
