"""`labcalc serve` with no Redis, as a real process on SQLite."""

import signal
import socket

import pytest

from tests.support.jobs import HUGE, SMALL
from tests.support.running_lab import RunningLab
from tests.support.services import wait_for


@pytest.fixture
def lab(tmp_path):
    with RunningLab(tmp_path) as lab:
        yield lab


def test_a_killed_server_takes_its_job_up_where_it_was(lab):
    server = lab.serve()
    lab.create_account(server)
    job = lab.freeze_at_work(server)
    server.kill()
    lab.end_leases()
    saved = lab.trials_done(job)

    lab.serve()
    lab.assert_pages_answer(job)
    seen = []
    wait_for(lambda: seen.append(lab.trials_done(job)) or seen[-1] is None, "the job to end")
    assert all(done >= saved > 0 for done in seen[:-1])
    lab.assert_ends_once_and_undisturbed(job)


def test_pages_and_a_small_job_pass_a_huge_one_which_outlives_clean_stops(lab):
    server = lab.serve()
    lab.create_account(server)
    huge = lab.save(HUGE)
    wait_for(lambda: lab.trials_done(huge), "the huge job to get going")
    lab.assert_pages_answer(huge)
    lab.assert_ends_once_and_undisturbed(lab.save(SMALL))

    for how in (signal.SIGTERM, signal.SIGINT):
        assert server.stop(how) == 0
        assert "labcalc has stopped." in server.output and "Traceback" not in server.output
        saved = lab.trials_done(huge)
        server = lab.serve()
        wait_for(lambda saved=saved: lab.trials_done(huge) > saved, "the huge job to go on")
    assert "Example Admin cancelled it." in lab.post(f"/jobs/{huge}/cancel/")


def test_a_taken_port_is_named(lab):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        ended = lab.run("serve", "--port", port)
    assert ended.returncode == 1
    assert f"port {port} is taken" in ended.stderr and "Traceback" not in ended.stderr
