"""Submitting, cancelling, and storing a result once."""

from datetime import timedelta

import numpy as np
import pytest
from django.db import DatabaseError, transaction
from django.utils import timezone

import labcalc
from budgets import jobs
from budgets.jobs import lifecycle
from budgets.jobs.steps import has_work, run_step
from budgets.models import Budget, Job, JobChunk, JobOutcome, JobRun, Result, Revision
from budgets.revisions import save_revision
from labcalc.lab import audit
from labcalc.lab.models import AuditEntry
from reports.verification import damage
from tests.support.jobs import budget, undisturbed


def trail(model):
    entries = AuditEntry.objects.filter(model=f"budgets.{model}").order_by("id")
    return [(entry.action, entry.user) for entry in entries]


def saved_without_result(document, author, age):
    record = audit.save(Budget(title="Left by a crash"), by=author)
    revision = Revision(budget=record, number=1, document=document, author=author, created_at=timezone.now() - age)
    return audit.save(revision, by=author)


@pytest.mark.parametrize(("trials", "long"), [(10**6, False), (10**7 + 1, True), ("adaptive", True)])
def test_large_and_adaptive_runs_are_long(trials, long):
    assert jobs.is_long(budget(trials)) is long


def test_a_small_run_is_stored_at_once_with_its_seed_and_versions(technician):
    revision = save_revision(None, budget(20_000, seed=None), by=technician)
    result = revision.results.get()
    assert [result.data, result.charts] == undisturbed(budget(20_000, seed=int(result.seed)))
    assert (result.engine_version, result.numpy_version) == (labcalc.__version__, np.__version__)
    assert result.statement == result.data["outputs"]["y"]["reported"]["text"]
    assert jobs.evaluate_revision(revision, by=technician) == result
    assert trail("result") == [("created", technician)]
    assert not Job.objects.exists()


def test_a_long_run_is_one_job_with_one_result(technician):
    revision = save_revision(None, budget("adaptive", seed=None), by=technician)
    job = revision.jobs.get()
    assert jobs.evaluate_revision(revision, by=technician) == job
    assert not Result.objects.exists()
    jobs.run_job(job.pk)
    jobs.run_job(job.pk)
    job.refresh_from_db()
    assert (job.status, job.result) == ("done", revision.results.get())
    assert [job.result.data, job.result.charts] == undisturbed(job.document)
    assert job.result.seed == str(job.document["monte_carlo"]["seed"])
    assert jobs.evaluate_revision(revision, by=technician) == job
    assert trail("job") == [("submitted", technician), ("finished", None)]
    assert not JobRun.objects.exists() and not JobChunk.objects.exists()
    assert list(damage()) == []


def test_a_job_without_a_revision_gives_its_result_and_distribution(technician):
    job = jobs.submit(budget(500_000), by=technician)
    with pytest.raises(ValueError, match="has no result"):
        jobs.job_result(job)
    jobs.run_job(job.pk)
    result = jobs.job_result(job)
    assert result.to_dict() == job.outcome.data == undisturbed(budget(500_000))[0]
    assert result.cdf("y", result.to_dict()["outputs"]["y"]["reported"]["high"]) == pytest.approx(0.975, abs=1e-4)
    with pytest.raises(DatabaseError), transaction.atomic():
        JobOutcome.objects.update(statement="forged")


@pytest.mark.parametrize("document", [[], {"model": ["y = x"], "inputs": []}])
def test_a_faulty_budget_starts_no_job(technician, document):
    with pytest.raises(labcalc.BudgetError):
        jobs.submit(document, by=technician)
    assert not Job.objects.exists()


def test_cancelling_ends_the_work_and_is_audited_but_progress_is_not(technician, approver):
    revision = save_revision(
        None, budget("adaptive") | {"monte_carlo": {"trials": "adaptive", "digits": 4}}, by=technician
    )
    job = revision.jobs.get()
    for _ in range(3):
        run_step()
    assert jobs.progress_of(job).done > 0
    assert jobs.cancel(job, by=approver).status == "cancelled"
    jobs.cancel(job, by=technician)
    assert trail("job") == [("submitted", technician), ("cancelled", approver)]
    assert not has_work() and jobs.progress_of(job) is None
    assert jobs.evaluate_revision(revision, by=technician).active


def test_cancelling_comes_too_late_for_a_finished_job(technician):
    job = jobs.submit(budget(1000), by=technician)
    jobs.run_job(job.pk)
    assert jobs.cancel(job, by=technician).status == "done"


@pytest.mark.parametrize("trials", [10_000, "adaptive"])
def test_a_budget_that_no_method_can_evaluate_says_why(technician, trials):
    root = {"model": ["y = sqrt(x)"], "inputs": [{"name": "x", "value": 0, "sources": [{"kind": "normal", "u": 1}]}]}
    job = save_revision(None, root | {"monte_carlo": {"trials": trials}}, by=technician).jobs.get()
    jobs.run_job(job.pk)
    job.refresh_from_db()
    assert job.status == "failed" and "sqrt" in job.error
    assert not Result.objects.exists()


def test_an_unexpected_error_while_saving_leaves_a_job(technician, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(lifecycle.evaluation, "evaluate_prepared", lambda *_: 1 / 0)
        revision = save_revision(None, budget(1000), by=technician)
    jobs.run_job(revision.jobs.get().pk)
    assert revision.results.get().data == undisturbed(budget(1000))[0]


def test_a_revision_that_a_crash_left_without_a_result_gets_one(technician):
    left = saved_without_result(budget(1000), technician, timedelta(minutes=1))
    saved_without_result(budget(1000), technician, timedelta(0))  # its request is still at work
    lifecycle.start_missing_jobs()
    lifecycle.start_missing_jobs()
    job = Job.objects.get()
    assert jobs.evaluate_revision(left, by=technician) == job
    jobs.run_job(job.pk)
    assert left.results.get().data == undisturbed(budget(1000))[0]
    assert trail("job")[0] == ("submitted", None)


def test_a_cancelled_revision_gets_no_new_job(technician):
    revision = saved_without_result(budget("adaptive"), technician, timedelta(minutes=1))
    jobs.cancel(jobs.evaluate_revision(revision, by=technician), by=technician)
    lifecycle.start_missing_jobs()
    assert not has_work()
