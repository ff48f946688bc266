"""A calibration's entries and results, laid out for its pages."""

from typing import Any

from budgets.presentation.figures import figure
from budgets.presentation.words import DECISIONS, TONES
from labcalc.engine.rounding import with_unit
from labcalc.procedures.entries import RowEntry, SectionEntry
from labcalc.procedures.fields import Cells
from labcalc.procedures.live import result_text
from labcalc.procedures.printed import PrintedRow
from labcalc.procedures.procedure import Procedure, Variable
from reports.calibration.entry.merging import differences
from reports.calibration.entry.sheet import Layout, Sheet
from reports.calibration.from_budget.budget import AppliedBudget
from reports.calibration.from_budget.procedure import figure_title
from reports.calibration.results.outcome import Outcome
from reports.calibration.results.stored import sheet_of, stored_outcome
from reports.models import Calibration, CalibrationRevision

_GRID_TITLES = {"nominal": "Nominal value", "readings": "Reading"}
ROLE_WORDS = {
    "readings": "The readings",
    "nominal": "The nominal value",
    "reference": "A reference value, or else the nominal one",
    "standard": "The standard's value at each point",
    "column": "A value typed at each point",
}
RESULT_WORDS = {
    "error": "an error, judged about 0",
    "value": "the value itself, judged about the nominal value",
    "other": "another quantity, with limits of its own",
}


def describe(budget: AppliedBudget) -> dict[str, Any]:
    """What the page's script needs to offer a budget's roles."""
    return {
        "roles": ROLE_WORDS,
        "results": RESULT_WORDS,
        "inputs": [
            {
                "name": name,
                "description": budget.stated[name].get("description") or "",
                "own": "its own readings" if budget.readings_source(name) else str(budget.estimate(name)),
                "stored": name in budget.standards,
            }
            for name in budget.inputs
        ],
        "outputs": list(budget.outputs),
        "amounts": [{"key": key, "label": figure_title(budget, key)} for key in budget.amounts],
    }


def roles(layout: Layout) -> list[str]:
    """For the reviewer, who confirms them with the certificate."""
    lines = [f"{name}: {ROLE_WORDS[role].lower()}" for name, role in layout.feeds.items() if not layout.as_it_stands]
    lines += [f"{layout.reference} is printed as the reference value"] if layout.reference else []
    return [*lines, f"{layout.output or 'The result'} is {RESULT_WORDS[layout.result_is]}"]


def procedure_in(outcome: Outcome) -> Procedure | None:
    return Procedure.model_validate(outcome.worksheet["procedure"]) if outcome.worksheet else None


def working(sheet: Sheet, outcome: Outcome) -> dict[str, Any]:
    """For the reviewer: all that was entered, beside what came of it."""
    procedure = procedure_in(outcome)
    sections = {section.name: section for section in procedure.sections} if procedure else {}
    tables = []
    for name, entry in sheet.entries.sections.items():
        section = sections.get(name)
        columns = section.columns if section else ()
        if section and section.kind == "checks":
            continue
        lines = _lines(name, entry, columns, outcome)
        stated = _stated(entry.fields, section.fields if section else ())
        stated += [f"Tolerance: {entry.tolerance}"] if entry.tolerance else []
        stated += ["Outside the lab's scope"] if entry.service is None else []
        if lines:
            has = {key: any(line.get(key) for line in lines) for key in ("results", "capability", "tur", "decision")}
            tables.append(
                {"name": name, "title": section.title if section else "", "stated": stated, "lines": lines, "has": has}
            )
    fields = procedure.fields if procedure else ()
    # A choice that was left as proposed is a choice too.
    proposed: Cells = {x.name: (x.default,) for x in fields if x.default and x.default[0] != "=" and not x.when}
    stated = _stated(proposed | {name: x for name, x in sheet.entries.fields.items() if any(x)}, fields)
    return {"stated": [f"Unit: {sheet.entries.unit}", *stated] if sheet.entries.unit else stated, "tables": tables}


def _stated(cells: Cells, variables: tuple[Variable, ...]) -> list[str]:
    known = {x.name: x for x in variables}
    lines = []
    for name in sorted(
        (name for name in cells if any(cells[name])), key=lambda x: list(known).index(x) if x in known else 0
    ):
        # A calibration of format 1 has no procedure to give its columns their titles.
        variable = known.get(name) or Variable(name="x", title=_GRID_TITLES.get(name) or name.removeprefix("input_"))
        text = "; ".join(x or "–" for x in cells[name])
        unit = variable.unit if variable.unit != "1" and text[-1].isdigit() and variable.kind != "standard" else ""
        lines.append(f"{variable.heading}: {with_unit(text, unit)}")
    return lines


def _lines(name: str, entry: SectionEntry, columns: tuple[Variable, ...], outcome: Outcome) -> list[dict[str, Any]]:
    section = next((x for x in outcome.sections if x.name == name), None)
    printed = {(x.number, x.stage.removeprefix("as_") or "found"): x for x in section.rows} if section else {}
    unrounded = {
        (x["number"], x["stage"]): x for each in outcome.unrounded if each["name"] == name for x in each["rows"]
    }
    rows = [row for row in entry.rows if not row.is_empty] or [RowEntry()] * bool(printed)
    lines = []
    for number, row in enumerate(rows, 1):
        for stage in ("found", "left") if row.is_adjusted else ("found",):
            entered = _stated(row.left if stage == "left" else row.cells, columns)
            entered += [f"Tolerance: {row.tolerance}"] if row.tolerance and stage == "found" else []
            entered += [f"Excluded: reading {x.index + 1} ({x.reason})" for x in row.excluded if x.stage == stage]
            line = {"number": number, "stage": stage, "label": row.label, "entered": entered}
            key = number, stage
            lines.append(line | (_result(printed[key], unrounded.get(key, {})) if key in printed else {}))
    return lines


def _result(row: PrintedRow, unrounded: dict[str, Any]) -> dict[str, Any]:
    figures, unit = unrounded.get("figures", {}), unrounded.get("unit") or ""
    found = {"decision": DECISIONS.get(row.decision or "", ""), "tone": TONES.get(row.decision or "", "")}
    if not row.results:
        return found
    return found | {
        "results": [(f"{x.quantity} = " if x.quantity else "") + result_text(x, ".") for x in row.results],
        "raised": row.results[0].raised,
        "evaluated": with_unit(figure(figures["U_budget"]), unit),
        "capability": with_unit(figure(figures["CMC"]), unit) if figures.get("CMC") else "",
        "service": unrounded.get("service", ""),
        "tur": figure(figures["tur"], 2) if figures.get("tur") else "",
        "pieces": list(unrounded.get("pieces", {}).values()),
    }


def history(calibration: Calibration) -> list[dict[str, Any]]:
    """Revisions and steps of the workflow, the latest first."""
    saves = [
        {"at": x.created_at, "by": x.author, "what": "Saved", "number": x.number, "comment": x.reason}
        for x in calibration.revisions.select_related("author").defer("sheet")
    ]
    steps = [
        {
            "at": x.created_at,
            "by": x.by,
            "what": x.get_action_display(),
            "number": x.revision.number,
            "comment": x.comment,
        }
        for x in calibration.events.select_related("by", "revision").defer("revision__sheet")
    ]
    return sorted(steps + saves, key=lambda entry: entry["at"], reverse=True)


def changes(old: CalibrationRevision, new: CalibrationRevision) -> list[tuple[str, object, object]]:
    kind = "Procedure" if new.procedure_revision_id else "Budget"
    records = [("Instrument", old.instrument, new.instrument), (kind, old.applied, new.applied)]
    entries = differences(sheet_of(old), sheet_of(new), procedure_in(stored_outcome(new)))
    return [*(change for change in records if change[1] != change[2]), *entries]
