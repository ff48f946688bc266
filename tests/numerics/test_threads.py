"""Threads keep to different cores while they work, and leave the caller as they found it."""

import os
import threading

import pytest

from labcalc.engine.simulation.threads import cores, map_in_threads

pytestmark = pytest.mark.skipif(not hasattr(os, "sched_setaffinity") or cores() < 2, reason="needs two Linux cores")


def cores_at_work(threads):
    """The cores of each thread, at a moment when all of them have a task."""
    together, seen = threading.Barrier(threads, timeout=30), {}

    def work(task):
        if threading.get_ident() not in seen:
            seen[threading.get_ident()] = os.sched_getaffinity(0)
            together.wait()
        return -task

    assert sorted(map_in_threads(work, iter(range(4 * threads)), threads)) == [(n, -n) for n in range(4 * threads)]
    return list(seen.values())


def test_threads_divide_the_cores_between_them():
    allowed = os.sched_getaffinity(0)
    first, second = cores_at_work(2)
    assert (first & second, first | second, os.sched_getaffinity(0)) == (set(), allowed, allowed)


@pytest.mark.parametrize("threads", [1, cores() + 1])
def test_a_lone_thread_or_a_crowd_may_use_any_core(threads):
    assert cores_at_work(threads) == [os.sched_getaffinity(0)] * threads


def test_the_caller_has_all_its_cores_between_tasks_and_after_a_failure():
    allowed = os.sched_getaffinity(0)
    assert [os.sched_getaffinity(0) for _ in map_in_threads(abs, iter(range(9)), 2)] == [allowed] * 9
    with pytest.raises(ZeroDivisionError):
        list(map_in_threads(lambda task: task / 0, iter(range(9)), 2))
    assert os.sched_getaffinity(0) == allowed


def test_the_work_is_done_where_choosing_cores_is_forbidden(monkeypatch):
    def forbidden(*_):
        raise PermissionError

    monkeypatch.setattr(os, "sched_setaffinity", forbidden)
    assert cores_at_work(2) == [os.sched_getaffinity(0)] * 2
