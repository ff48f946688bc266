"""The background threads: a sweeper that calls for hands whenever there is free work, and the server's own hands."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Self

from django.db import close_old_connections, connection

from budgets.jobs import lifecycle
from budgets.jobs.turns import has_work, take_turn
from labcalc.engine.simulation import threads

SWEEP_SECONDS = 2
ORPHAN_SECONDS = 30
STOP_SECONDS = 8  # for the turns at work; Docker kills after 10
MOST_THREADS = 8

logger = logging.getLogger(__name__)


def cores() -> int:
    return min(threads.cores(), MOST_THREADS)


def work(stop: threading.Event) -> None:
    """Take turns for as long as any is free."""
    try:
        while not stop.is_set() and take_turn():
            pass
    except Exception:
        logger.exception("The work on simulations was broken off. It will be taken up again.")
    finally:
        connection.close()


class Sweeper:
    """Calls `wake` when a job is submitted, and again and again while work lies free, so a lost call costs nothing."""

    def __init__(self, wake: Callable[[], object]) -> None:
        self.stop = threading.Event()
        self._wake = wake
        self._threads = [threading.Thread(target=self._sweep, name="sweeper", daemon=True)]

    def __enter__(self) -> Self:
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop.set()
        lifecycle.nudge.set()
        deadline = time.monotonic() + STOP_SECONDS
        for thread in self._threads:
            thread.join(max(deadline - time.monotonic(), 0))

    def _sweep(self) -> None:
        next_adoption, trouble = 0.0, ""
        while not self.stop.is_set():
            try:
                close_old_connections()
                if time.monotonic() >= next_adoption:
                    next_adoption = time.monotonic() + ORPHAN_SECONDS
                    lifecycle.adopt_orphans()
                if has_work():
                    self._wake()
                trouble = ""
            except Exception as error:
                if str(error) != trouble:
                    logger.warning("Simulations have to wait: %s", error)
                trouble = str(error)
            lifecycle.nudge.wait(SWEEP_SECONDS)
            lifecycle.nudge.clear()
        connection.close()


class Runner(Sweeper):
    """Runs the jobs in this process."""

    def __init__(self) -> None:
        self._bell = threading.Event()
        super().__init__(self._bell.set)
        self._threads += [threading.Thread(target=self._serve, name="jobs", daemon=True) for _ in range(cores())]

    def __exit__(self, *_: object) -> None:
        self.stop.set()
        self._bell.set()
        super().__exit__()

    def _serve(self) -> None:
        while not self.stop.is_set():
            if self._bell.wait(SWEEP_SECONDS) and not self.stop.is_set():
                self._bell.clear()
                work(self.stop)
