"""Calibrations: a procedure or a budget applied to an instrument, reviewed, and issued."""

from reports.calibration.checks.blockers import review
from reports.calibration.entry.defaults import new_sheet
from reports.calibration.entry.sheet import Layout, Sheet, read_sheet
from reports.calibration.errors import Conflict, Refused
from reports.calibration.results.content import content_of, fingerprint
from reports.calibration.results.stored import curves_of, outcome_of, sheet_of
from reports.calibration.workflow.drafts import amend, create, evaluate_again, save
from reports.calibration.workflow.issuing import issue
from reports.calibration.workflow.steps import discard, send_back, submit, withdraw

__all__ = [
    "Conflict",
    "Layout",
    "Refused",
    "Sheet",
    "amend",
    "content_of",
    "create",
    "curves_of",
    "discard",
    "evaluate_again",
    "fingerprint",
    "issue",
    "new_sheet",
    "outcome_of",
    "read_sheet",
    "review",
    "save",
    "send_back",
    "sheet_of",
    "submit",
    "withdraw",
]
