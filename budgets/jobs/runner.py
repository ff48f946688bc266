"""The background threads: one that looks for unclaimed steps of jobs, and those that run them in the server."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Self

from django.db import connection

from budgets.jobs import lifecycle
from budgets.jobs.steps import has_work, run_step
from labcalc.engine.simulation import threads

POLL_SECONDS = 2
MISSING_JOB_SECONDS = 30
STOP_SECONDS = 8  # for the running steps to end; Docker kills after 10
MOST_THREADS = 8

logger = logging.getLogger(__name__)


def cores() -> int:
    return min(threads.cores(), MOST_THREADS)


def work(stop: threading.Event) -> None:
    """Run steps until none is left unclaimed."""
    try:
        while not stop.is_set() and run_step():
            pass
    except Exception:
        logger.exception("The work on simulations was broken off. It will be taken up again.")
    finally:
        connection.close()


class Dispatcher:
    """Calls `wake` when a job is submitted, and again for as long as a step is unclaimed, so a call may be lost."""

    def __init__(self, wake: Callable[[], object]) -> None:
        self.stop = threading.Event()
        self._wake = wake
        self._threads = [threading.Thread(target=self._poll, name="dispatcher", daemon=True)]

    def __enter__(self) -> Self:
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop.set()
        lifecycle.new_work.set()
        deadline = time.monotonic() + STOP_SECONDS
        for thread in self._threads:
            thread.join(max(deadline - time.monotonic(), 0))

    def _poll(self) -> None:
        next_search, trouble = 0.0, ""
        while not self.stop.is_set():
            try:
                if time.monotonic() >= next_search:
                    next_search = time.monotonic() + MISSING_JOB_SECONDS
                    lifecycle.start_missing_jobs()
                if has_work():
                    self._wake()
                trouble = ""
            except Exception as error:
                if str(error) != trouble:
                    logger.warning("Simulations have to wait: %s", error)
                trouble = str(error)
                connection.close()  # in case it is broken
            lifecycle.new_work.wait(POLL_SECONDS)
            lifecycle.new_work.clear()
        connection.close()


class Runner(Dispatcher):
    """Runs the jobs in this process."""

    def __init__(self) -> None:
        self._woken = threading.Event()
        super().__init__(self._woken.set)
        self._threads += [threading.Thread(target=self._serve, name="jobs", daemon=True) for _ in range(cores())]

    def __exit__(self, *_: object) -> None:
        self.stop.set()
        self._woken.set()
        super().__exit__()

    def _serve(self) -> None:
        while not self.stop.is_set():
            if self._woken.wait(POLL_SECONDS) and not self.stop.is_set():
                self._woken.clear()
                work(self.stop)
