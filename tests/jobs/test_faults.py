"""A server, Celery workers, PostgreSQL and Redis as real processes, and each of them failing."""

import signal
import sys

import pytest

from labcalc.celery import QUEUE
from tests.support.jobs import HUGE, LARGE, SMALL
from tests.support.running_lab import RunningLab
from tests.support.services import Postgres, Redis, wait_for

BROKEN_WORKER = """
from labcalc.cli import main
from labcalc.engine.simulation import Simulation

def compute(*_):
    raise OSError("the disk is on fire")

Simulation.compute = compute
main()
"""


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with Postgres() as postgres, Redis() as redis:
        addresses = {"DATABASE_URL": postgres.new_database(), "REDIS_URL": redis.url}
        with RunningLab(tmp_path_factory.mktemp("lab"), **addresses) as lab:
            lab.postgres, lab.redis, lab.server = postgres, redis, lab.serve()
            lab.create_account(lab.server)
            yield lab


@pytest.fixture
def lab(running):
    """With a server, no worker and no job at work."""
    yield running
    running.close(but=running.server)
    for (job,) in running.rows("SELECT job_id FROM budgets_jobrun"):
        running.post(f"/jobs/{job}/cancel/")


def test_a_huge_job_is_shared_by_the_workers_and_a_small_one_passes_it(lab):
    workers = [lab.worker(), lab.worker()]
    huge = lab.save(HUGE)
    wait_for(lambda: lab.chunks_held() == 2, "both workers to hold a chunk")
    lab.assert_ends_once_and_undisturbed(lab.save(SMALL))
    lab.assert_pages_answer(huge)
    assert lab.status(huge) == "running"

    for worker, how in zip(workers, (signal.SIGTERM, signal.SIGINT), strict=True):
        assert worker.stop(how) == 0
        assert "Traceback" not in worker.output
    assert lab.chunks_held() == 0


def test_a_worker_is_killed_in_the_middle_of_a_job(lab):
    worker = lab.worker()
    job = lab.freeze_at_work(worker)
    worker.kill()
    lab.end_leases()
    lab.assert_pages_answer(job)
    lab.worker()
    lab.assert_ends_once_and_undisturbed(job)


def test_the_server_is_killed_in_the_middle_of_a_job(lab):
    worker = lab.worker()
    job = lab.freeze_at_work(worker)
    lab.server.kill()
    worker.thaw()
    try:
        lab.assert_ends_once_and_undisturbed(job)
    finally:
        lab.server = lab.serve()
    assert "See the result" in lab.get(f"/jobs/{job}/")


def test_redis_restarts_empty(lab):
    lab.redis.client.flushall()
    waiting = lab.save(SMALL)
    wait_for(lambda: lab.redis.client.llen(QUEUE), "the message")
    lab.redis.kill()
    lab.redis.start()
    worker = lab.worker()
    lab.assert_ends_once_and_undisturbed(waiting)

    job = lab.freeze_at_work(worker)
    lab.redis.kill()
    worker.thaw()
    lab.assert_pages_answer(job)
    lab.redis.start()
    lab.assert_ends_once_and_undisturbed(job)
    lab.assert_ends_once_and_undisturbed(lab.save(SMALL))  # so the worker has found Redis again


# A worker under which Redis goes down between its first message and the acknowledgement
LOSING_REDIS = """
import os, sys, redis
from kombu.transport.virtual import Channel
from labcalc.cli import main

acknowledge = Channel.basic_ack

def shut_down_first(*args, **kwargs):
    Channel.basic_ack = acknowledge
    redis.Redis.from_url(os.environ["REDIS_URL"]).shutdown(nosave=True)
    return acknowledge(*args, **kwargs)

Channel.basic_ack = shut_down_first
sys.exit(main(sys.argv[1:]))
"""


def test_redis_goes_down_before_a_message_is_acknowledged(lab):
    first = lab.save(SMALL)
    worker = lab.worker([sys.executable, "-c", LOSING_REDIS])
    worker.wait_until(lambda: "Connection to broker lost" in worker.output, "it lost Redis")
    lab.redis.kill()
    lab.redis.start()
    second = lab.save(SMALL)
    worker.wait_until(lambda: lab.status(second) == "done", "it found Redis again")
    lab.assert_ends_once_and_undisturbed(first)
    assert "CRITICAL" not in worker.output  # a failed acknowledgement is what can bring Kombu down


def test_a_message_is_delivered_twice(lab):
    job, redis = lab.save(LARGE), lab.redis.client
    message = wait_for(lambda: redis.lindex(QUEUE, 0), "the message")
    redis.lpush(QUEUE, message, message)
    lab.worker()
    lab.worker()
    lab.assert_ends_once_and_undisturbed(job)

    redis.lpush(QUEUE, message)
    wait_for(lambda: not redis.llen(QUEUE), "the late message to be taken")
    lab.assert_ends_once_and_undisturbed(job)


@pytest.mark.parametrize("outage", ["down", "silent"])
def test_a_job_is_submitted_while_redis_is_out(lab, outage):
    redis, told = lab.redis, len(lab.server.output)
    begin, end = (redis.kill, redis.start) if outage == "down" else (redis.process.freeze, redis.process.thaw)
    begin()
    try:
        job, worker = lab.save(SMALL), lab.worker()
        wait_for(lambda: "Simulations have to wait" in lab.server.output[told:], "the server's warning")
        lab.assert_pages_answer(job)
        wait_for(lambda: "Simulations have to wait" in worker.output, "the worker's warning")
        assert "Waiting for a free worker" in lab.get(f"/jobs/{job}/")
    finally:
        end()
    lab.assert_ends_once_and_undisturbed(job)


def test_postgresql_restarts_in_the_middle_of_a_job(lab):
    worker = lab.worker()
    job = lab.freeze_at_work(worker)
    lab.disconnect()
    lab.postgres.stop()
    worker.thaw()
    lab.postgres.start()
    lab.end_leases()
    lab.assert_pages_answer(job)
    lab.assert_ends_once_and_undisturbed(job)


def test_a_job_that_keeps_failing_says_why(lab):
    lab.worker([sys.executable, "-c", BROKEN_WORKER])
    job = lab.save(SMALL)
    lab.wait_for_end(job)
    assert lab.status(job) == "failed"
    assert "It was tried 3 times. The last error was: the disk is on fire." in lab.get(f"/jobs/{job}/")
