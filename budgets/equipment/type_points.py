"""The points, settings and tolerances that an instrument type keeps for its procedure."""

import hashlib
import json
from typing import Any

from budgets.models import InstrumentType
from labcalc.engine.conformity.tolerance import check_tolerance
from labcalc.engine.schema.checking import parse_json
from labcalc.lab import audit
from labcalc.lab.models import LabProfile
from labcalc.procedures.entries import Entries
from labcalc.procedures.evaluation import evaluate_worksheet
from labcalc.procedures.fields import validated
from labcalc.procedures.live import live
from labcalc.procedures.procedure import KEPT_KINDS, Procedure
from labcalc.procedures.worksheet import ItemData, Worksheet


def procedure_of(kind: InstrumentType) -> Procedure | None:
    """The revision in force, or else the latest."""
    stored = kind.procedure
    return (stored.in_force or stored.latest).worksheet.procedure if stored else None


def version_of(kind: InstrumentType) -> str:
    return hashlib.sha256(json.dumps(audit.snapshot(kind)).encode()).hexdigest()


def checked_points(kind: InstrumentType, procedure: Procedure, text: str) -> tuple[Entries, dict[str, Any]]:
    """With what the bench shows. Only a cell that cannot be read is a fault: all else may wait for a calibration."""
    entries, mark = validated(Entries, parse_json(text.encode())), LabProfile.current().decimal_mark
    item = ItemData(
        range=kind.range, resolution=kind.resolution, accuracy_class=kind.accuracy_class, ranges=kind.read_ranges()
    )
    sheet = validated(Worksheet, dict(entries) | {"procedure": procedure, "item": item, "decimal_mark": mark})
    evaluation = evaluate_worksheet(sheet)
    faults = {x.path: x.message for x in evaluation.problems if x.code == "invalid" and _is_a_cell(x.path)}
    for name, section in entries.sections.items():
        places: list[tuple[str, Any]] = [
            (f"sections.{name}", section),
            *((f"sections.{name}.rows[{i}]", x) for i, x in enumerate(section.rows)),
        ]
        for path, entry in places:
            try:
                check_tolerance("" if entry.tolerance.startswith("=") else entry.tolerance, mark)
            except ValueError as error:
                faults[f"{path}.tolerance"] = f"The tolerance cannot be read: {error}."
    notes = [{"path": path, "message": message, "kind": "fault"} for path, message in faults.items()]
    return entries, live(evaluation) | {"sections": {}, "decision": None, "notes": notes}


def _is_a_cell(path: str) -> bool:
    return ".cells." in path or "fields." in path or path == "unit"


def point_tables(kind: InstrumentType) -> list[dict[str, Any]]:
    """For its page: each section's settings, and its rows in the columns that are filled."""
    entries, procedure = kind.read_entries(), procedure_of(kind)
    if not (entries and procedure):
        return []

    def settings(variables: Any, cells: Any) -> list[tuple[str, str]]:
        return [(_heading(x), "; ".join(cells[x.name])) for x in variables if any(cells.get(x.name, ()))]

    tables: list[dict[str, Any]] = [{"facts": [("Unit", entries.unit)] * bool(entries.unit)}]
    tables[0]["facts"] += settings(procedure.fields, entries.fields)
    for section in procedure.sections:
        if not (entry := entries.sections.get(section.name)):
            continue
        rows = [row for row in entry.rows if not row.is_empty and section.kind != "checks"]
        columns = {"Label": [row.label for row in rows]}
        for x in (x for x in section.columns if x.kind in KEPT_KINDS):
            columns[_heading(x)] = [
                (" + " if x.kind == "standard" else "; ").join(r.cells.get(x.name, ())) for r in rows
            ]
        columns = {
            title: cells
            for title, cells in (columns | {"Tolerance": [r.tolerance for r in rows]}).items()
            if any(cells)
        }
        facts = settings(section.fields, entry.fields) + [("Tolerance", entry.tolerance)] * bool(entry.tolerance)
        tables.append(
            {
                "title": section.heading,
                "facts": facts,
                "headings": list(columns),
                "rows": list(zip(*columns.values(), strict=True)),
            }
        )
    return [table for table in tables if table["facts"] or table.get("rows")]


def _heading(variable: Any) -> str:
    return f"{variable.heading} / {variable.unit}" if variable.unit not in ("", "1") else variable.heading
