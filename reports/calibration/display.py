"""A calibration's entries and results, laid out for its pages."""

from typing import Any

from budgets.presentation.figures import figure, minus, symbol
from budgets.presentation.words import DECISIONS, TONES, source_name
from labcalc.engine.rounding import with_unit
from labcalc.procedures.printed import Point
from reports.calibration.guessing import guess_layout
from reports.calibration.merging import differences
from reports.calibration.outcome import Figure, Outcome
from reports.calibration.pinned import Pinned
from reports.calibration.points import is_like_nominal
from reports.calibration.sheet import Layout, Sheet
from reports.calibration.stored_values import StoredValues
from reports.models import Calibration, CalibrationRevision

_OFFERED_VALUES = 300
_AMOUNT_WORDS = {"half_width": "half-width", "of_reading": "of reading", "of_range": "of range", "pooled_s": "pooled s"}


def describe(budget: Pinned) -> dict[str, Any]:
    """What the grid's script needs to know of the budget."""
    guessed = guess_layout(budget).feeds
    as_columns = Layout(feeds={name: guessed.get(name, "column") for name in budget.inputs})
    return {
        "inputs": [
            {
                "name": name,
                "symbol": symbol(name),
                "unit": item.unit,
                "description": budget.stated[name].get("description") or "",
                "own": "its own readings" if budget.readings_source(name) else str(budget.estimate(name)),
                "readings": len((budget.readings_source(name) or {}).get("values", ())),
                "stored": _stored_labels(budget, name),
                "sized": is_like_nominal(budget, as_columns.model_copy(update={"nominal_unit": item.unit}), name),
            }
            for name, item in budget.inputs.items()
        ],
        "outputs": [{"name": name, "unit": output.unit} for name, output in budget.outputs.items()],
        "amounts": [
            {"key": key, "label": amount_label(budget, key), "own": str(budget.sources(name)[j][field])}
            for key, (name, j, field) in budget.amounts.items()
        ],
    }


def amount_label(budget: Pinned, key: str) -> str:
    name, j, field = budget.amounts[key]
    return f"{name}: {source_name(budget.sources(name)[j])}, {_AMOUNT_WORDS.get(field, field)}"


def _stored_labels(budget: Pinned, name: str) -> list[str] | None:
    if name not in budget.standards:
        return None
    stored = StoredValues(budget.standards[name])
    return [*(value.label for value in stored.own), *stored.others][:_OFFERED_VALUES]


def result_text(point: Point) -> str:
    if point.symmetric:
        return minus(
            with_unit(f"({point.value} ± {point.U})" if point.unit else f"{point.value} ± {point.U}", point.unit)
        )
    return minus(with_unit(f"{point.value} in [{point.low}, {point.high}]", point.unit))


def brief(found: Figure) -> dict[str, Any]:
    """A result in a few words."""
    point = found.printed
    return {
        "row": found.row,
        "stage": found.stage,
        "output": found.output,
        "text": result_text(point),
        "raised": point.raised,
        "decision": DECISIONS.get(point.decision or "", ""),
        "tone": TONES.get(point.decision or "", ""),
        "standards": found.standards,
    }


def working(sheet: Sheet, outcome: Outcome, budget: Pinned | None) -> list[dict[str, Any]]:
    """For the reviewer: what was entered at each point, beside what came of it."""
    figures: dict[tuple[int, str], list[dict[str, Any]]] = {}
    for found in outcome.figures:
        more = {
            "evaluated": with_unit(figure(found.evaluated_U), found.printed.unit),
            "capability": with_unit(figure(found.capability), found.printed.unit) if found.capability else "",
            "tur": figure(found.tur, 2),
            "standards": list(found.standards.values()),
        }
        figures.setdefault((found.row, found.stage), []).append(brief(found) | more)
    lines = []
    for index, row in enumerate(sheet.points):
        named = {amount_label(budget, k) if budget and k in budget.amounts else k: x for k, x in row.values.items()}
        for stage in ("found", "left"):
            results = figures.get((index, stage), [])
            if results or any(getattr(row, stage)) or (stage == "found" and not row.is_empty and not any(row.left)):
                lines.append(
                    {
                        "number": index + 1,
                        "row": row,
                        "stage": stage,
                        "readings": "; ".join(filter(None, getattr(row, stage))),
                        "given": [f"{name} = {cell}" for name, cell in named.items() if cell],
                        "results": results,
                    }
                )
    return lines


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
    pinned = [("Instrument", old.instrument, new.instrument), ("Budget", old.budget_revision, new.budget_revision)]
    entries = differences(Sheet.model_validate(old.sheet), Sheet.model_validate(new.sheet))
    return [*(change for change in pinned if change[1] != change[2]), *entries]
