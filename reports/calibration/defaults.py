"""What a new calibration starts with: guesses from the budget, and the set-up of the last one that used it."""

from typing import Any

from django.utils import timezone

from budgets.models import Instrument, Revision
from labcalc.engine.propagation.tolerances import tolerances
from labcalc.engine.rounding import with_unit
from labcalc.lab.models import LabProfile
from labcalc.procedures.printed import plain
from reports.calibration.guessing import guess_layout, own_nominal
from reports.calibration.pinned import Pinned
from reports.calibration.sheet import USUAL_METHOD, Layout, Row, Sheet
from reports.models import Calibration, CalibrationRevision

# What stays the same from one instrument to the next. Readings, dates and conditions never carry over.
_SET_UP = {"guard_band", "statement", "method", "standards", "traceability", "language", "decimal_mark"}


def new_sheet(
    budget_revision: Revision, instrument: Instrument | None = None, *, grid: bool = False, last_grid: bool = False
) -> Sheet:
    """A sheet for the budget as it stands, or with `grid` for points that are yet to be entered.

    `last_grid` brings back the last layout and nominal values. It is for a person who sees them: the units of a
    script's bare numbers must not depend on what a colleague did before.
    """
    budget = Pinned(budget_revision)
    layout = guess_layout(budget)
    nominal = own_nominal(budget, layout, sure=True)
    fields: dict[str, Any] = {
        "layout": layout.model_copy(update={"as_it_stands": not grid}),
        "points": () if grid else (Row(nominal=str(nominal or "")),),
        "performed_on": timezone.localdate(),
        "language": LabProfile.current().language,
        "method": USUAL_METHOD["en"].format(budget_revision.budget.title),
        "tolerance": instrument.tolerance if instrument and layout.result_is != "other" else "",
    }
    if last := _last_use(budget_revision):
        earlier = Sheet.model_validate(last.sheet)
        fields |= {name: getattr(earlier, name) for name in _SET_UP}
        fields["capability"] = earlier.capability or ""  # leaving the scope is decided each time
        if grid and last_grid and last.budget_revision_id == budget_revision.pk and not earlier.layout.as_it_stands:
            fields |= {"layout": earlier.layout, "points": [_blank(row, earlier.layout) for row in earlier.points]}
    stated = tolerances(budget.prepared.budget, budget.prepared.outputs).get(layout.output)
    if stated and (not grid or (layout.result_is == "error" and not fields["tolerance"])):
        limits = _limits_text(stated.lower, stated.upper, budget.output(layout.output).unit)
        fields |= {"tolerance": limits, "guard_band": stated.rule.guard_band, "statement": stated.rule.statement}
    return Sheet(**fields)


def _last_use(budget_revision: Revision) -> CalibrationRevision | None:
    revisions = CalibrationRevision.objects.filter(budget_revision__budget=budget_revision.budget_id)
    return revisions.filter(calibration__status=Calibration.Status.ISSUED).order_by("-pk").first()


def _blank(row: Row, layout: Layout) -> Row:
    kept = {key: cell for key, cell in row.values.items() if layout.feeds.get(key, "standard") == "standard"}
    return Row(label=row.label, nominal=row.nominal, values=kept, found=("",) * len(row.found))


def _limits_text(lower: float | None, upper: float | None, unit: str) -> str:
    low, high = (with_unit(plain(limit or 0), unit) for limit in (lower, upper))
    return f"≤ {high}" if lower is None else f"≥ {low}" if upper is None else f"{low} to {high}"
