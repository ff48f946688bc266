"""Saving a budget. Every save adds a revision; none is ever changed."""

from types import EllipsisType
from typing import Any

from django.utils import timezone

from budgets.equipment.standards import check_standards
from budgets.jobs import evaluate_revision
from budgets.models import Budget, Instrument, Revision
from labcalc.engine.propagation.preparation import prepare
from labcalc.lab import audit
from labcalc.lab.models import User

TITLE_LENGTH = 200


class Conflict(Exception):
    """Somebody saved the budget after the revision that this change was based on."""

    def __init__(self, latest: Revision) -> None:
        super().__init__(f"{latest.author} has saved revision {latest.number} in the meantime.")
        self.latest = latest


def save_revision(
    budget: Budget | None,
    document: dict[str, Any],
    *,
    by: User,
    reason: str = "",
    instrument: Instrument | EllipsisType | None = ...,
    base: int | None = None,
) -> Revision:
    """Add a revision, of a new budget if `budget` is None, and evaluate it. Raises BudgetError or Conflict.

    The budget keeps its instrument unless one, or None, is given.
    """
    prepare(document)
    check_standards(document)
    with audit.writing():
        number = 1
        if budget is None:
            budget = Budget()
        else:
            budget.refresh_from_db()
            latest = budget.revisions.defer("document").latest("number")
            if base is not None and base != latest.number:
                raise Conflict(latest)
            number = latest.number + 1
        revision = Revision(budget=budget, number=number, document=document, author=by, reason=reason)
        budget.title = revision.title[:TITLE_LENGTH]
        budget.updated_at = timezone.now()
        if instrument is not ...:
            budget.instrument = instrument
        audit.save(budget, by=by, reason=reason)
        audit.save(revision, by=by, reason=reason, on=budget)
    evaluate_revision(revision, by=by)
    return revision
