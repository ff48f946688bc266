"""Rows for the grid from a spreadsheet or from pasted text with headings."""

from typing import Any

from labcalc.engine.rounding import with_unit
from labcalc.formats import FileError, Options, read_grid
from labcalc.formats.grid import GridColumn
from labcalc.procedures.printed import plain
from reports.calibration.display import amount_label
from reports.calibration.pinned import Pinned
from reports.calibration.points import columns_of, is_like_nominal
from reports.calibration.ranges import RESOLUTION, step_keys
from reports.calibration.sheet import MAX_POINTS, MAX_READINGS, Layout

_WORDS = {"nominal": "nominal value", "found": "reading", "left": "reading as left", "": "not used"}


def import_rows(data: bytes | str, name: str, options: Options, budget: Pinned, layout: Layout) -> dict[str, Any]:
    """The rows, how each column was understood, and notes. Raises FileError."""
    grid = read_grid(data, name, options)
    if len(grid.rows) > MAX_POINTS:
        raise FileError(f"A calibration can have up to {MAX_POINTS} points, and this table has {len(grid.rows)}.")
    targets = _targets(grid.columns, budget, layout)
    if max(targets.count("found"), targets.count("left")) > MAX_READINGS:
        raise FileError(f"A point can have up to {MAX_READINGS} readings.")
    # A stated unit is written into the cells unless every one of them is the grid's own.
    usual = {x: layout.nominal_unit if _follows_nominal(x, budget, layout) else None for x in targets}
    needs_units = any(
        unit and unit != usual[x] for units in grid.units for unit, x in zip(units, targets, strict=True) if x
    )
    rows = []
    for numbers, units in zip(grid.rows, grid.units, strict=True):
        row: dict[str, Any] = {"nominal": "", "values": {}, "found": [], "left": []}
        for unit, target, number in zip(units, targets, numbers, strict=True):
            cell = "" if number is None else with_unit(plain(number), unit or "" if needs_units else "")
            if target == "nominal":
                row["nominal"] = cell
            elif target in ("found", "left"):
                row[target].append(cell)
            elif target:
                key = target.removeprefix("values.")
                row["values"][key] = "; ".join(filter(None, (row["values"].get(key), cell)))
        rows.append(row)
    amounts = [key for key in budget.amounts if f"values.{key}" in targets]
    words = _WORDS | {f"values.{key}": amount_label(budget, key) for key in amounts}
    columns = [
        {
            "heading": column.heading,
            "unit": ", ".join(dict.fromkeys(filter(None, (units[i] for units in grid.units)))),
            "use": words.get(target) or f"value of {target.removeprefix('values.')}",
        }
        for i, (column, target) in enumerate(zip(grid.columns, targets, strict=True))
    ]
    return {"rows": rows, "amounts": amounts, "columns": columns, "notes": grid.notes}


def _targets(columns: list[GridColumn], budget: Pinned, layout: Layout) -> list[str]:
    own = [name for name in columns_of(layout) if name in budget.inputs]
    references = [name for name in own if is_like_nominal(budget, layout, name)]
    has_nominal = any(column.role == "nominal" for column in columns)
    steps = step_keys(budget, layout)
    targets: list[str] = []
    for column in columns:
        heading = column.heading.replace("[", " ").replace("(", " ").replace("/", " ").split(" ")[0]
        if heading in own:
            target = f"values.{heading}"
        elif RESOLUTION.search(column.heading):
            target = f"values.{steps[0]}" if len(steps) == 1 else ""
        elif column.role == "reading":
            target = "left" if column.stage == "as_left" else "found"
        elif column.role == "reference" and has_nominal:
            target = f"values.{references[0]}" if references else ""
        else:
            target = "" if column.role == "other" else "nominal"
        repeats = target in ("found", "left") or (heading in own and budget.readings_source(heading))
        targets.append("" if target in targets and not repeats else target)
    return targets


def _follows_nominal(target: str, budget: Pinned, layout: Layout) -> bool:
    if target in ("found", "left"):
        return layout.readings_are != "difference"
    name = target.removeprefix("values.")
    return target == "nominal" or (name in budget.inputs and is_like_nominal(budget, layout, name))
