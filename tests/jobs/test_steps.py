"""Steps, leases and attempts, with the faults placed exactly. test_faults.py has them on real processes."""

import threading
from datetime import timedelta

import pytest
from django.utils import timezone

from budgets import jobs
from budgets.jobs import leases, lifecycle, steps
from budgets.jobs.runner import work
from budgets.jobs.steps import has_work, run_step
from budgets.models import Job, JobChunk, JobOutcome, JobRun
from labcalc.engine.simulation import Simulation
from labcalc.engine.simulation.plan import BATCH
from tests.support.jobs import budget, undisturbed
from tests.support.services import wait_for


@pytest.fixture
def job(technician):
    """Of several chunks, which lie ready."""
    job = jobs.submit(budget(1_000_000), by=technician)
    run_step()
    return job


def hold(row):
    row.refresh_from_db()
    return leases.claim(type(row).objects.all(), row.pk, row.attempt)


def expire_leases():
    for model in (JobRun, JobChunk):
        model.objects.update(lease_until=timezone.now() - timedelta(seconds=1))


def assert_undisturbed(job):
    jobs.run_job(job.pk)
    assert JobOutcome.objects.get(job=job).data == undisturbed(job.document)[0]


def test_a_row_is_claimed_once(job):
    chunk = JobChunk.objects.first()
    assert hold(chunk).exists()
    assert leases.claim(JobChunk.objects.all(), chunk.pk, 0) is None
    assert hold(chunk) is None


def test_the_chunk_of_a_dead_process_is_done_again_after_the_others(job):
    late = hold(JobChunk.objects.first())
    while run_step():
        pass
    missing, *others = JobChunk.objects.all()
    assert not missing.computed and others and all(chunk.computed for chunk in others)
    expire_leases()
    run_step()
    assert late.update(data=b"from an attempt that was given up") == 0
    assert_undisturbed(job)


def test_only_the_latest_attempt_stores_the_outcome(job):
    late = hold(job.run)
    expire_leases()
    hold(job.run)
    lifecycle.finish(job, Simulation(steps.prepare(job.document)).run(), late)
    assert not JobOutcome.objects.exists()
    expire_leases()
    assert_undisturbed(job)


@pytest.mark.parametrize("step", ["compute", "absorb"])
def test_cancelling_in_the_middle_of_a_step_leaves_nothing(job, technician, monkeypatch, step):
    real = getattr(Simulation, step)
    monkeypatch.setattr(Simulation, step, lambda *args: jobs.cancel(job, by=technician) and real(*args))
    jobs.run_job(job.pk)
    assert Job.objects.get().status == "cancelled"
    assert not JobChunk.objects.exists() and not JobOutcome.objects.exists()


def test_a_passing_error_costs_only_an_attempt(job, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Simulation, "compute", lambda *_: 1 / 0)
        run_step()
    expire_leases()
    assert_undisturbed(job)


@pytest.mark.parametrize(
    ("step", "error", "reason"),
    [("compute", OSError("the disk is on fire"), "the disk is on fire"), ("absorb", MemoryError(), "out of memory")],
)
def test_a_job_that_keeps_failing_says_why(job, monkeypatch, step, error, reason):
    calls = []

    def broken(*args):
        calls.append(args)
        raise error

    monkeypatch.setattr(Simulation, step, broken)
    while run_step():
        expire_leases()
    job.refresh_from_db()
    assert job.status == "failed" and reason in job.error
    assert len(calls) == 3


def test_a_job_that_keeps_killing_its_process_says_so(job):
    for _ in range(3):
        hold(JobChunk.objects.first())
        expire_leases()
    run_step()
    job.refresh_from_db()
    assert job.status == "failed" and "stopped without a word" in job.error


def test_trials_of_two_versions_are_never_mixed(job, monkeypatch):
    monkeypatch.setattr(lifecycle, "VERSIONS", "labcalc 99")
    while run_step():
        expire_leases()
    assert "cannot go on with labcalc 99" in Job.objects.get(status="failed").error


def test_a_small_job_passes_a_huge_one(technician):
    huge = jobs.submit(budget(10**9), by=technician)
    run_step()
    small = jobs.submit(budget(200_000), by=technician)
    while jobs.progress_of(small):
        run_step()
    assert JobOutcome.objects.get().job == small
    assert jobs.progress_of(huge).done == 0 and has_work()


def test_progress_has_the_interval_so_far_and_the_time_left(job):
    trials = JobChunk.objects.first().batches * BATCH
    run_step()
    run_step()
    progress = jobs.progress_of(job)
    assert (progress.done, progress.expected, progress.percent) == (trials, 1_000_000, trials // 10_000)
    final = undisturbed(job.document)[0]["outputs"]["y"]["reported"]
    assert progress.intervals["y"] == pytest.approx((final["low"], final["high"]), rel=0.02)
    now = timezone.now().timestamp()
    JobRun.objects.update(done=200_000, pace=[[now, 0], [now + 100, 200_000]])
    assert jobs.progress_of(job).seconds_left == pytest.approx(400)
    JobRun.objects.update(pace=[[now - 90, 0], [now - 80, 200_000]])
    assert jobs.progress_of(job).waiting and jobs.progress_of(job).seconds_left is None


def test_a_lease_is_renewed_while_the_work_goes_on(transactional_db, job, monkeypatch):
    monkeypatch.setattr(leases, "LEASE", timedelta(seconds=0.4))
    held = hold(JobChunk.objects.first())
    first = held.get().lease_until
    with leases.renewing(held):
        wait_for(lambda: held.get().lease_until > first, "a renewal")


@pytest.mark.parametrize("trials", [2_000_000, "adaptive"])
def test_many_threads_give_the_bits_of_one(transactional_db, technician, trials, caplog):
    job = jobs.submit(budget(trials), by=technician)
    run_step()
    threads = [threading.Thread(target=work, args=[threading.Event()]) for _ in range(5)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert not has_work() and not caplog.records
    assert_undisturbed(job)
