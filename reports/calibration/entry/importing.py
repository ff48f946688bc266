"""Rows for a section from a spreadsheet, or from pasted text with headings."""

from typing import Any

from labcalc.engine.rounding import with_unit
from labcalc.formats import ColumnRole, FileError, ImportStep, TableKind, read_rows
from labcalc.procedures.fields import MAX_READINGS, MAX_ROWS
from labcalc.procedures.procedure import Procedure, Section, Variable

_LEFT = "left:"


def table_kind(name: str, procedure: Procedure, section: Section, unit: str) -> TableKind:
    """`name` keys the mappings that are saved, and `unit` is the calibration's."""
    typed = [x for x in section.columns if x.is_typed]
    readings = [x for x in typed if x.kind == "readings"]

    def role(x: Variable, prefix: str = "") -> ColumnRole:
        is_number = x.kind in ("setting", "value", "readings")
        like: Any = (
            ("as_left" if prefix else "reading")
            if [x] == readings
            else x.role
            if x.role in ("nominal", "reference")
            else ""
        )
        return ColumnRole(
            prefix + x.name,
            x.heading + (" as left" if prefix else ""),
            headings=()
            if prefix
            else tuple(filter(None, (x.symbol, "resolution" if x.name.endswith("_step") else x.role))),
            holds="number" if is_number else "text",
            unit=(x.unit or section.unit or unit or procedure.unit) if is_number else "",
            several=x.kind in ("readings", "value") and x.most != 1,
            like="reference" if x.default == "=nominal" else like,
        )

    own = [ColumnRole("row:label", "Label"), ColumnRole("row:tolerance", "Tolerance")]
    return TableKind(f"{name} {section.name}", [*map(role, typed), *(role(x, _LEFT) for x in readings), *own])


def imported_rows(step: ImportStep) -> dict[str, Any]:
    """Raises FileError. A unit that the file states is written into each cell, so nothing is taken for another."""
    rows: list[dict[str, Any]] = []
    for read in read_rows(step):
        row: dict[str, Any] = {"cells": {}, "left": {}}
        for name, cells in read.cells.items():
            if fault := next((cell.fault for cell in cells if cell.fault), None):
                raise FileError(fault, read.line)
            texts = [with_unit(cell.text, cell.unit or "") if cell.text else "" for cell in cells]
            if name.startswith("row:"):
                row[name.removeprefix("row:")] = " ".join(texts)
            elif any(texts):
                row["left" if name.startswith(_LEFT) else "cells"][name.removeprefix(_LEFT)] = texts
            if len(texts) > MAX_READINGS:
                raise FileError(f"A series can have up to {MAX_READINGS} readings.", read.line)
        rows.append(row)
    if len(rows) > MAX_ROWS:
        raise FileError(f"A calibration can have up to {MAX_ROWS} rows, and this table has {len(rows)}.")
    return {"rows": rows}
