"""The import step as plain data, for the dialog and the command that show it."""

import re
from typing import Any

from labcalc.formats.options import FileWarning, shortened
from labcalc.formats.tables.sheet import FileRow, column_letter, shown
from labcalc.formats.tables.step import ImportStep

_WHOLE_SHEET, _FIRST, _LAST, _COLUMNS = 120, 60, 8, 80


def sheet_display(step: ImportStep, errors: list[dict[str, Any]]) -> dict[str, Any] | None:
    """None if the file could not be opened. A long sheet is cut, but shows each line that an error names."""
    if not (step.sheet.rows or step.sheet_names):
        return None
    block = step.block
    faulty = {int(found[1]) for error in errors[:50] if (found := re.fullmatch(r"line (\d+)", error["path"]))}
    rows = _rows_to_show(step, faulty)
    width = min(max((max(c for c, cell in enumerate(row.cells) if cell) + 1 for row in rows), default=0), _COLUMNS)
    head = {row.line for row in block.head}
    return {
        "names": step.sheet_names,
        "name": step.sheet.name,
        "blocks": [{"value": each.address, "label": step.describe(each)} for each in step.blocks[:50]],
        "block": block.address if block.body else "",
        "roles": [
            {
                "value": role.name,
                "label": f"{role.title} / {role.unit}" if role.unit else role.title,
                "several": role.several,
            }
            for role in step.kind.roles.values()
        ],
        # A column outside the block has no role.
        "columns": [
            {"letter": column_letter(c), "role": step.roles[c] if c in block.columns and c < len(step.roles) else None}
            for c in range(width)
        ],
        "rows": [
            {
                "line": row.line,
                "cells": [shortened(shown(cell), 80) for cell in row.cells[:width]],
                "part": "head"
                if row.line in head
                else "body"
                if row.line in block.lines or row.line in step.skipped
                else "",
                "skipped": step.skipped.get(row.line, ""),
                "faulty": row.line in faulty,
                "follows_cut": row.line > before.line + 1 and len(step.sheet.rows) > len(rows),
            }
            for before, row in zip(rows[:1] + rows, rows, strict=False)
        ],
        "summary": step.summary() if block.body else "",
        "is_text": step.sheet.separator is not None,
        "has_headings": bool(block.head),
        "has_saved_roles": step.has_saved_roles,
        "notes": [{"text": note, "is_warning": isinstance(note, FileWarning)} for note in step.notes[:50]],
    }


def _rows_to_show(step: ImportStep, faulty: set[int]) -> list[FileRow]:
    rows, block = step.sheet.rows, step.block
    if len(rows) <= _WHOLE_SHEET:
        return rows
    chosen = block.above[-5:] + block.head + block.body[:_FIRST] + block.body[-_LAST:] if block.body else rows[:_FIRST]
    lines = {row.line for row in chosen} | {row.line for other in step.blocks[:50] for row in other.own_rows[:3]}
    lines |= {line + offset for line in faulty for offset in (-1, 0, 1)} | set(list(step.skipped)[:_FIRST])
    return [row for row in rows if row.line in lines]
