"""Handing documents to Celery's workers. As with simulations, the work is a row, and a message only points at it."""

import logging
import threading
import time
from collections.abc import Callable
from datetime import timedelta

from django.db import Error, connection
from django.db.models import F
from django.utils import timezone

from labcalc import __version__
from labcalc.lab.models import RenderTask
from labcalc.lab.rendering import limits, processes

POLL_SECONDS = 0.05
HEARTBEAT_SECONDS = 0.5
CLAIM_SECONDS = 2  # for a worker to take a document
SILENT_SECONDS = 6  # for the next sign of life
RETRY_SECONDS = 30  # for which the server renders alone after workers have let it down
LEFT_BEHIND = timedelta(hours=1)  # by a server that was killed

logger = logging.getLogger(__name__)


class _NotWanted(Exception):
    pass


class Workers:
    """Renders on a worker if one takes the document and sees it through, and otherwise on this computer."""

    def __init__(self, send: Callable[[int], object]) -> None:
        self._send = send
        self._next_try = 0.0

    def __call__(self, request: str, large: bool, watch: processes.Watcher) -> bytes:
        if time.monotonic() >= self._next_try:
            try:
                if (file := self._hand_over(request, large, watch)) is not None:
                    return file
                cause = "no worker answers"
            except (Error, ConnectionError) as error:
                cause = str(error)
            finally:
                connection.close()
            logger.warning("The server makes documents itself for now: %s", cause)
            self._next_try = time.monotonic() + RETRY_SECONDS
        return processes.render(request, large, watch)

    def _hand_over(self, request: str, large: bool, watch: processes.Watcher) -> bytes | None:
        RenderTask.objects.filter(created_at__lt=timezone.now() - LEFT_BEHIND).delete()
        pk = RenderTask.objects.create(request=request, large=large, version=__version__).pk
        row = RenderTask.objects.filter(pk=pk)
        try:
            self._send(pk)
            seen, deadline = 0, time.monotonic() + CLAIM_SECONDS
            while found := row.values_list("heartbeats", "stage", "file", "failure").first():
                heartbeats, stage, file, failure = found
                if failure:
                    raise limits.RenderingFailed(*failure)
                if file is not None:
                    return bytes(file)
                if heartbeats != seen:
                    seen, deadline = heartbeats, time.monotonic() + SILENT_SECONDS
                elif time.monotonic() > deadline:
                    break
                watch(stage)
                time.sleep(POLL_SECONDS)
            return None
        finally:
            row.delete()  # which tells the worker to stop


def render_task(pk: int, stopping: threading.Event) -> None:
    """On a worker. Another version might print the document otherwise, so it leaves the task alone."""
    row, next_heartbeat = RenderTask.objects.filter(pk=pk, version=__version__), 0.0

    def watch(stage: str) -> None:
        nonlocal next_heartbeat
        if time.monotonic() >= next_heartbeat:
            next_heartbeat = time.monotonic() + HEARTBEAT_SECONDS
            if stopping.is_set() or not row.update(heartbeats=F("heartbeats") + 1, stage=stage):
                raise _NotWanted

    try:
        if row.filter(heartbeats=0).update(heartbeats=1) and (task := row.first()):
            row.update(file=processes.render(task.request, task.large, watch))
    except limits.RenderingFailed as error:
        if error.status != 503:  # else the fault is this computer's, and the server takes over
            row.update(failure=[str(error), error.status])
    except _NotWanted:
        pass
    finally:
        connection.close()
