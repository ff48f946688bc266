"""What the pages of procedures take from the lab's scope and from the certificate's layout."""

from typing import Any

from budgets.procedures.trial import TRIALS, Trial
from budgets.procedures.working import working
from labcalc.procedures.capability import CapabilityLine
from reports.certificate.content import Content, Rule
from reports.certificate.layout import results_context
from reports.models import Capability


def scope_lines() -> list[CapabilityLine]:
    lines: Any = Capability.objects.filter(is_active=True).values()
    return [CapabilityLine(**{key: x[key] for key in CapabilityLine.model_fields if key in x}) for x in lines]


def trial_context(trial: Trial, row: str, decimal_mark: Any) -> dict[str, Any]:
    """For procedures/working.html and procedures/printed.html. `row` is the one whose budget is shown."""
    context: dict[str, Any] = {"trial": trial, "trials": TRIALS}
    if trial.evaluation:
        context["working"] = working(trial.evaluation, row, decimal_mark)
    if trial.evaluation and not trial.faults:
        worksheet, decision = trial.worksheet, trial.evaluation.decision
        content = Content(
            decimal_mark=decimal_mark,
            sections=trial.sections,
            facts=trial.facts,
            decision=decision,
            rule=Rule(guard_band=worksheet.guard_band, statement=worksheet.statement) if decision else None,
        )
        context |= results_context(content) | {"is_printed": True}
    return context
