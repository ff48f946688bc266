"""Sharing work between the calling thread and a few helpers."""

import itertools
import os
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Task = TypeVar("Task")
Done = TypeVar("Done")

LEAD = 4  # tasks that the caller may finish while a helper is still on an earlier one


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def share_out(
    work: Callable[[Task], Done], tasks: Iterator[Task], threads: int
) -> Generator[tuple[Task, Done], None, None]:
    """Each task with its result, roughly in order.

    The caller is one of the threads. If it only waited, each waking would take the interpreter from one that works.
    """
    helpers, lead = threads - 1, 0
    queued: deque[tuple[Task, Future[Done]]] = deque()
    pool = ThreadPoolExecutor(max(helpers, 1), "simulation")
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
                yield own, work(own)
            elif queued:
                (task, future), lead = queued.popleft(), 0
                yield task, future.result()
            else:
                return
    finally:
        pool.shutdown(cancel_futures=True)
