"""What a script sends for a calibration: a procedure's entries, or a budget's grid of points."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, WithJsonSchema

from budgets.models import Budget, Instrument, StoredProcedure
from labcalc.engine.errors import BudgetError
from labcalc.engine.schema.checking import refuse
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import parse_unit
from labcalc.lab.api import StrictId, named
from labcalc.procedures.entries import Entries, GuardBand, SectionEntry
from labcalc.procedures.fields import MAX_READINGS, MAX_ROWS, Document, Line, Typed
from reports.calibration.entry.defaults import new_sheet
from reports.calibration.entry.grid import SECTION, grid_path, grid_to_entries
from reports.calibration.entry.sheet import Layout, Particulars, Sheet, StandardIds, read_sheet
from reports.calibration.from_budget.budget import AppliedBudget
from reports.calibration.from_budget.proposal import propose_layout
from reports.calibration.results.worksheet import Applied

GridCell = Annotated[
    Typed,
    BeforeValidator(lambda value: "; ".join(map(str, value)) if isinstance(value, list) else value),
    WithJsonSchema({"type": ["string", "number", "array", "null"], "maxLength": 2000, "items": {"type": "number"}}),
]
_OF_GRID = ("layout", "points", "tolerance", "capability")
_RULE = ("guard_band", "statement")


class Row(Document):
    """One point of a budget's grid."""

    label: Line = ""
    nominal: GridCell = ""
    values: Annotated[dict[Line, GridCell], Field(max_length=550)] = {}  # by input, or by a key of `Layout.amounts`
    found: Annotated[tuple[GridCell, ...], Field(max_length=MAX_READINGS)] = ()
    left: Annotated[tuple[GridCell, ...], Field(max_length=MAX_READINGS)] = ()  # after an adjustment
    tolerance: GridCell = ""  # empty: the calibration's
    capability: Line = ""  # likewise


class _Fields(Particulars):
    format: Literal[1] = 1
    guard_band: GuardBand = 0.0
    statement: Literal["binary", "four_way"] = "binary"
    # With a procedure
    entries: Entries = Entries()
    roles: dict[Line, StandardIds] = Field({}, description="The ids of the standards, by the procedure's names.")
    # With a budget
    layout: Layout = Layout()
    points: Annotated[tuple[Row, ...], Field(max_length=MAX_ROWS)] = ()
    tolerance: Line = ""
    capability: Line | None = ""  # a service of the lab's scope; empty: the one that fits; None: outside the scope


class NewCalibration(_Fields):
    """What is left out starts as it would in the browser. Without `points`, a budget counts as it stands."""

    instrument: StrictId
    budget: StrictId | None = Field(None, description="Its latest revision is used.")
    procedure: StrictId | None = Field(None, description="In place of a budget. The revision in force is used.")


class RevisedCalibration(_Fields):
    revision: StrictId | None = Field(None, description="Given, it must still be the latest.")
    reason: Line = ""


def first_sheet(body: NewCalibration, instrument: Instrument) -> tuple[Applied, Sheet]:
    """Raises BudgetError."""
    if (body.budget is None) == (body.procedure is None):
        raise refuse("budget", "Name a procedure or a budget, and not both.")
    if body.procedure:
        if not (in_force := named(StoredProcedure.objects.all(), body.procedure, "procedure").in_force):
            raise refuse("procedure", "This procedure is not in force: it is retired, or was never approved.")
        return in_force, revised_sheet(body, new_sheet(in_force, instrument))
    revision = named(Budget.objects.all(), body.budget or 0, "budget").latest
    usual = new_sheet(revision, instrument, grid="points" in body.model_fields_set)
    if body.points and usual.layout and (small := _readings_are_small(body, usual.layout)) is not None:
        usual = usual.model_copy(update={"layout": propose_layout(AppliedBudget(revision), small=small)})
    return revision, revised_sheet(body, usual)


def _readings_are_small(body: NewCalibration, layout: Layout) -> bool | None:
    """Whether the largest point's reading is far below its nominal value, as an error is."""
    pairs = []
    for row in body.points:
        with suppress(ValueError, StopIteration):
            nominal = Quantity.read(row.nominal, parse_unit(body.layout.nominal_unit or layout.nominal_unit))
            reading = Quantity.read(next(filter(None, (*row.found, *row.left))).partition(";")[0], nominal.unit)
            pairs.append((abs(nominal.number), abs(reading.to(nominal.unit))))
    size, found = max(pairs, default=(0.0, 0.0))
    return found < size / 2 if size else None


def revised_sheet(body: _Fields, old: Sheet) -> Sheet:
    """With the fields that the request gives. Raises BudgetError."""
    given, sheet = body.model_dump(exclude_unset=True), old.model_dump()
    if wrong := [name for name in (("entries", "roles") if old.layout else (*_OF_GRID, "method")) if name in given]:
        raise refuse(wrong[0], f"A calibration with a {'budget' if old.layout else 'procedure'} takes no {wrong[0]}.")
    entries = sheet["entries"] | given.get("entries", {}) | {name: given[name] for name in _RULE if name in given}
    sheet |= {name: given[name] for name in (*Particulars.model_fields, "roles") if name in given}
    if old.layout:
        stated = given.get("layout", {})
        sheet["layout"] |= ({"corrections": None, "reference": None} if stated else {}) | stated
        section = entries["sections"].get(SECTION) or SectionEntry().model_dump()
        section |= {
            key: given[name] for name, key in (("tolerance", "tolerance"), ("capability", "service")) if name in given
        }
        if "points" in given:
            grid = grid_to_entries(body.model_dump(include={"points"}) | {"annex": sheet["annex"]})
            section["rows"], sheet["annex"] = grid["entries"]["sections"][SECTION]["rows"], grid["annex"]
        entries["sections"] = {SECTION: section}
    return read_sheet(sheet | {"entries": entries})


@contextmanager
def in_grid_terms(body: _Fields, sheet: Sheet) -> Iterator[None]:
    """Names each fault's place as the request named it."""
    try:
        yield
    except BudgetError as error:
        if sheet.layout:
            keys = [*sheet.layout.feeds, *sheet.layout.amounts, *(key for row in body.points for key in row.values)]
            error.errors = [replace(x, path=grid_path(x.path, keys)) for x in error.errors]
        else:
            error.errors = [replace(x, path=_of_entries(x.path)) for x in error.errors]
        raise


def _of_entries(path: str) -> str:
    head, dot, rest = path.partition(".")
    return (
        f"entries.{path}"
        if head in ("sections", "fields", "unit")
        else f"roles.{rest}"
        if head == "standards" and dot
        else path
    )
