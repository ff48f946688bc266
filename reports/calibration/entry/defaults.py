"""What a new calibration starts with. Readings, dates and conditions never carry over."""

import re
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from budgets.equipment.worksheets import certificate_on
from budgets.models import Instrument, ProcedureRevision, Revision, StandardCertificate
from labcalc.engine.propagation.tolerances import tolerances
from labcalc.engine.rounding import with_unit
from labcalc.lab.models import LabProfile
from labcalc.procedures.entries import Entries, RowEntry, SectionEntry
from labcalc.procedures.fields import Cells
from labcalc.procedures.printed import plain
from labcalc.procedures.procedure import KEPT_KINDS, Procedure, Variable
from reports.calibration.entry.grid import SECTION, column_of
from reports.calibration.entry.sheet import USUAL_METHOD, Layout, Sheet
from reports.calibration.from_budget.budget import AppliedBudget
from reports.calibration.from_budget.proposal import own_nominal, propose_layout
from reports.calibration.results.stored import outcome_of
from reports.calibration.results.worksheet import Applied
from reports.models import CalibrationRevision

# The lab's way of working, which is the same for every instrument.
_HABITS = ("method", "standards", "traceability", "language", "decimal_mark")
_RULE = ("guard_band", "statement")


def new_sheet(
    applied: Applied, instrument: Instrument | None = None, *, grid: bool = False, repeat: bool = False
) -> Sheet:
    """With a budget and no `grid`, it is for the budget as it stands. Raises BudgetError if that cannot be evaluated.

    `repeat` brings back the points of this instrument's last calibration. It is for a person who sees them: the units
    of a script's bare numbers must not depend on what a colleague did before.
    """
    issued = issued_with(applied)
    last, own = issued.first(), issued.filter(instrument=instrument).first() if repeat else None
    usual, earlier = (Sheet.model_validate(x.sheet) if x else None for x in (own or last, own))
    fields: dict[str, Any] = {"performed_on": timezone.localdate(), "language": LabProfile.current().language}
    if isinstance(applied, ProcedureRevision):
        fields |= _of_procedure(applied, instrument, usual, earlier)
    else:
        earlier = earlier if grid and own and own.budget_revision == applied else None
        fields |= _of_budget(applied, instrument, usual, earlier, grid)
    return Sheet(**fields | ({name: getattr(usual, name) for name in _HABITS} if usual else {}))


def issued_with(applied: Applied) -> QuerySet[CalibrationRevision]:
    """The issued calibrations that used any revision of this procedure or budget, the latest first."""
    issued = CalibrationRevision.objects.filter(certificate__isnull=False).order_by("-pk")
    if isinstance(applied, ProcedureRevision):
        return issued.filter(procedure_revision__procedure=applied.procedure_id)
    return issued.filter(budget_revision__budget=applied.budget_id)


def renewed_since(last: CalibrationRevision, procedure: Procedure, sheet: Sheet) -> list[StandardCertificate]:
    """Certificates that are new since `last`, and whose figures can reach the results only as typed settings."""
    for section in procedure.sections:
        rows = sheet.entries.sections.get(section.name, SectionEntry()).rows
        if any(x.kind == "readings" and x.name in row.cells for x in section.columns for row in rows):
            return []  # the work has begun
    ids = [pk for role, chosen in sheet.roles.items() if role not in procedure.roles_with_figures for pk in chosen]
    found = (
        certificate_on(x, sheet.performed_on or timezone.localdate()) for x in Instrument.objects.filter(pk__in=ids)
    )
    return [x for x in found if x and all(used.certificate != x.pk for used in outcome_of(last).standards)]


def _of_procedure(
    applied: ProcedureRevision, instrument: Instrument | None, usual: Sheet | None, earlier: Sheet | None
) -> dict[str, Any]:
    procedure, kind = applied.worksheet.procedure, instrument.type if instrument else None
    entries = (
        earlier.entries
        if earlier
        else kind.read_entries()
        if kind and kind.procedure_id == applied.procedure_id
        else None
    )
    if entries is None:
        services = {name: x.service for name, x in usual.entries.sections.items()} if usual else {}
        sections = {x.name: SectionEntry(rows=x.points, service=services.get(x.name, "")) for x in procedure.sections}
        entries = Entries(sections=sections, **{name: getattr(procedure, name) for name in _RULE})
    entries = without_readings(entries, procedure)
    results = [x for x in procedure.sections if x.kind == "results" and x.result_is != "other"]
    # One tolerance cannot stand for several quantities.
    if instrument and not earlier and len({x.unit for x in results}) == 1:
        for x in results:
            has_limits = any(not each.blocks and not re.search(r"\btolerance\b", each.holds) for each in x.criteria)
            if not (x.tolerance or has_limits or entries.sections[x.name].tolerance):
                entries.sections[x.name] = entries.sections[x.name].model_copy(
                    update={"tolerance": instrument.stated("tolerance")}
                )
    names = {role.name for role in procedure.standards}
    return {
        "entries": entries,
        "roles": {name: ids for name, ids in usual.roles.items() if name in names} if usual else {},
    }


def without_readings(entries: Entries, procedure: Procedure) -> Entries:
    """The points, settings and tolerances alone, as far as the procedure has a place for them."""

    def kept(cells: Cells, variables: tuple[Variable, ...]) -> Cells:
        return {x.name: cells[x.name] for x in variables if x.kind in KEPT_KINDS and x.is_typed and x.name in cells}

    sections = {}
    for section in procedure.sections:
        entry = entries.sections.get(section.name, SectionEntry())
        rows = [] if section.kind == "checks" else [row for row in entry.rows if not row.is_empty]
        rows = [_blank(row, kept(row.cells, section.columns), number) for number, row in enumerate(rows, 1)]
        # Leaving the scope is decided each time.
        update = {"fields": kept(entry.fields, section.fields), "rows": tuple(rows), "service": entry.service or ""}
        sections[section.name] = entry.model_copy(update=update)
    return entries.model_copy(update={"fields": kept(entries.fields, procedure.fields), "sections": sections})


def _blank(row: RowEntry, cells: Cells, number: int) -> RowEntry:
    return RowEntry(
        id=row.id or str(number), label=row.label, cells=cells, tolerance=row.tolerance, service=row.service
    )


def _of_budget(
    revision: Revision, instrument: Instrument | None, usual: Sheet | None, earlier: Sheet | None, grid: bool
) -> dict[str, Any]:
    budget = AppliedBudget(revision)
    layout = propose_layout(budget)
    nominal = own_nominal(budget, layout, sure=True)
    rule = {name: getattr(usual.entries, name) for name in _RULE} if usual else {}
    section: dict[str, Any] = {
        "tolerance": instrument.stated("tolerance") if instrument and layout.result_is != "other" else "",
        "service": (usual.entries.sections.get(SECTION, SectionEntry()).service or "") if usual else "",
        "rows": () if grid else (RowEntry(id="1", cells={"nominal": (str(nominal),)} if nominal else {}),),
    }
    stated = tolerances(budget.prepared.budget, budget.prepared.outputs).get(layout.output)
    if stated and (not grid or (layout.result_is == "error" and not section["tolerance"])):
        section["tolerance"] = _limits_text(stated.lower, stated.upper, budget.output(layout.output).unit)
        rule = {name: getattr(stated.rule, name) for name in _RULE}
    layout = layout.model_copy(update={"as_it_stands": not grid})
    if earlier and earlier.layout and not earlier.layout.as_it_stands:
        layout, entry = earlier.layout, earlier.entries.sections.get(SECTION, SectionEntry())
        kept = _kept_columns(layout)
        rows = [
            _blank(row, {k: x for k, x in row.cells.items() if k in kept}, n) for n, row in enumerate(entry.rows, 1)
        ]
        section |= {"rows": rows, "tolerance": entry.tolerance or section["tolerance"]}
    entries = Entries(sections={SECTION: SectionEntry(**section)}, **rule)
    return {"layout": layout, "entries": entries, "method": USUAL_METHOD["en"].format(revision.budget.title)}


def _kept_columns(layout: Layout) -> set[str]:
    return {
        "nominal",
        *map(column_of, layout.amounts),
        *(column_of(x) for x, feed in layout.feeds.items() if feed == "standard"),
    }


def _limits_text(lower: float | None, upper: float | None, unit: str) -> str:
    low, high = (with_unit(plain(limit or 0), unit) for limit in (lower, upper))
    return f"≤ {high}" if lower is None else f"≥ {low}" if upper is None else f"{low} to {high}"
