"""Sharing work between the calling thread and a few helpers."""

import itertools
import os
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import TypeVar

Task = TypeVar("Task")
Done = TypeVar("Done")

LEAD = 4  # tasks that the caller may finish while a helper is still on an earlier one


def cores() -> int:
    return len(_allowed()) or os.cpu_count() or 1


def share_out(
    work: Callable[[Task], Done], tasks: Iterator[Task], threads: int
) -> Generator[tuple[Task, Done], None, None]:
    """Each task with its result, roughly in order.

    The caller is one of the threads. If it only waited, each waking would take the interpreter from one that works.
    """
    helpers, lead = threads - 1, 0
    queued: deque[tuple[Task, Future[Done]]] = deque()
    own_cores, *spare = _dealt(threads)
    pool = ThreadPoolExecutor(max(helpers, 1), "simulation", lambda: _keep_to(spare.pop()))
    try:
        while True:
            queued.extend(
                (task, pool.submit(work, task)) for task in itertools.islice(tasks, 2 * helpers - len(queued))
            )
            own = None
            if not queued or not (queued[0][1].done() or lead >= LEAD):
                own = next(tasks, None)
                if own is None and queued and queued[-1][1].cancel():
                    own = queued.pop()[0]
            if own is not None:
                lead += 1
                with _kept_to(own_cores):  # not across the yield: a thread or process begun there would inherit it
                    done = work(own)
                yield own, done
            elif queued:
                (task, future), lead = queued.popleft(), 0
                yield task, future.result()
            else:
                return
    finally:
        pool.shutdown(cancel_futures=True)


def _allowed() -> list[int]:
    """The cores that this thread may use; none where the system does not say."""
    return sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []


def _dealt(threads: int) -> list[list[int]]:
    """Different cores for each thread, or none for any where there are too few.

    Linux likes to wake a thread on the core of the one that woke it, as at each handing over of the interpreter. It
    parts them only milliseconds later, which costs a run of 10⁶ trials most of its second core.
    """
    allowed = _allowed()
    return [allowed[k::threads] if 1 < threads <= len(allowed) else [] for k in range(threads)]


def _keep_to(chosen: list[int]) -> None:
    if chosen:
        with suppress(OSError):  # a sandbox may forbid it, and it is only for speed
            os.sched_setaffinity(0, chosen)


@contextmanager
def _kept_to(chosen: list[int]) -> Iterator[None]:
    before = _allowed() if chosen else []
    _keep_to(chosen)
    try:
        yield
    finally:
        _keep_to(before)
