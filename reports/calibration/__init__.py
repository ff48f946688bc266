"""Calibrations: one budget applied to many points, reviewed, and issued. Pages, API and demo share these functions."""

from reports.calibration.blockers import review
from reports.calibration.content import content_of, fingerprint
from reports.calibration.defaults import new_sheet
from reports.calibration.drafts import amend, create, evaluate_again, outcome_of, save, sheet_of
from reports.calibration.errors import Conflict, Refused
from reports.calibration.issuing import issue
from reports.calibration.sheet import Layout, Row, Sheet, read_sheet
from reports.calibration.workflow import discard, send_back, submit, withdraw

__all__ = [
    "Conflict",
    "Layout",
    "Refused",
    "Row",
    "Sheet",
    "amend",
    "content_of",
    "create",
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
