"""Evaluating saved budgets: small ones at once, and long simulations as jobs. docs/jobs.md describes the design."""

from budgets.jobs.lifecycle import cancel, evaluate_revision, is_long, job_result, submit
from budgets.jobs.progress import progress_of
from budgets.jobs.steps import run_job

__all__ = ["cancel", "evaluate_revision", "is_long", "job_result", "progress_of", "run_job", "submit"]
