"""Runs a simulation's chunks on the calling thread and a small thread pool."""

import itertools
import os
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import TypeVar

Task = TypeVar("Task")
Done = TypeVar("Done")

MOST_AHEAD = 4  # tasks that the calling thread may finish while the pool is still on an earlier one


def cores() -> int:
    return len(_allowed_cores()) or os.cpu_count() or 1


def map_in_threads(
    work: Callable[[Task], Done], tasks: Iterator[Task], threads: int
) -> Generator[tuple[Task, Done], None, None]:
    """Each task with its result, roughly in order.

    The calling thread works too. If it only waited, it would take the GIL from a working thread each time it woke.
    """
    pool_size, ahead = threads - 1, 0
    queued: deque[tuple[Task, Future[Done]]] = deque()
    own_cores, *pool_cores = _cores_by_thread(threads)
    pool = ThreadPoolExecutor(max(pool_size, 1), "simulation", lambda: _set_affinity(pool_cores.pop()))
    try:
        while True:
            queued.extend(
                (task, pool.submit(work, task)) for task in itertools.islice(tasks, 2 * pool_size - len(queued))
            )
            own = None
            if not queued or not (queued[0][1].done() or ahead >= MOST_AHEAD):
                own = next(tasks, None)
                if own is None and queued and queued[-1][1].cancel():
                    own = queued.pop()[0]
            if own is not None:
                ahead += 1
                with _affinity(own_cores):  # ends before the yield, or a new thread or process would inherit it
                    done = work(own)
                yield own, done
            elif queued:
                (task, future), ahead = queued.popleft(), 0
                yield task, future.result()
            else:
                return
    finally:
        pool.shutdown(cancel_futures=True)


def _allowed_cores() -> list[int]:
    """The cores that this thread may use; none where the system does not say."""
    return sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []


def _cores_by_thread(threads: int) -> list[list[int]]:
    """A separate set of cores for each thread. With too few cores, the sets are empty and no thread is pinned.

    Linux tends to wake a thread on the core of the thread that released the GIL, and moves it only milliseconds later.
    Unpinned, a run of 10⁶ trials gains little from a second core.
    """
    allowed = _allowed_cores()
    return [allowed[k::threads] if 1 < threads <= len(allowed) else [] for k in range(threads)]


def _set_affinity(chosen: list[int]) -> None:
    if chosen:
        with suppress(OSError):  # a sandbox may forbid it, and it is only for speed
            os.sched_setaffinity(0, chosen)


@contextmanager
def _affinity(chosen: list[int]) -> Iterator[None]:
    before = _allowed_cores() if chosen else []
    _set_affinity(chosen)
    try:
        yield
    finally:
        _set_affinity(before)
