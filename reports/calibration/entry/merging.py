"""Comparing two sheets, and joining the work of two people who edited the same one."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any, NamedTuple

from labcalc.procedures.entries import RowEntry
from labcalc.procedures.fields import Cells
from labcalc.procedures.procedure import Procedure, Variable
from reports.calibration.entry.sheet import Sheet, read_sheet

_NAMES = {"performed_on": "Calibrated on", "performed_until": "Last day of the work", "standards": "Further standards"}
Place = tuple[Any, ...]


class Difference(NamedTuple):
    what: str
    before: str
    after: str


def differences(old: Sheet, new: Sheet, procedure: Procedure | None) -> list[Difference]:
    """Rows are matched by their identity, so that one inserted row is one difference."""
    before, after = ({place: (what, text) for place, what, text in _cells(sheet, procedure)} for sheet in (old, new))
    found = (
        Difference(
            (after.get(place) or before[place])[0], *(cells.get(place, ("", ""))[1] for cells in (before, after))
        )
        for place in after | before
    )
    return [difference for difference in found if difference.before != difference.after]


def _cells(sheet: Sheet, procedure: Procedure | None) -> Iterator[tuple[Place, str, str]]:
    stated = sheet.model_dump(mode="json", exclude={"entries", "layout", "format"})
    stated |= sheet.entries.model_dump(mode="json", exclude={"fields", "sections"})
    stated |= {
        f"Roles: {name}": value
        for name, value in (sheet.layout.model_dump(mode="json") if sheet.layout else {}).items()
    }
    for name, value in stated.items():
        yield (
            (name,),
            _NAMES.get(name, "Standards" if name == "roles" else name.replace("_", " ").capitalize()),
            _text(value),
        )
    sections = {section.name: section for section in procedure.sections} if procedure else {}
    yield from _typed((), "", sheet.entries.fields, procedure.fields if procedure else ())
    for name, entry in sheet.entries.sections.items():
        section = sections.get(name)
        title = f"{section.title}, " if section and section.title else ""
        yield (name, "tolerance"), f"{title}tolerance" if title else "Tolerance", entry.tolerance
        yield (name, "service"), f"{title}CMC", "outside the scope" if entry.service is None else entry.service
        yield from _typed((name,), title, entry.fields, section.fields if section else ())
        for number, row in enumerate(entry.rows, 1):
            where = f"{title}row {number}, " if title else f"Point {number}, "
            yield from _of_row((name, row.id or number), where, row, section.columns if section else ())


def _of_row(place: Place, where: str, row: RowEntry, columns: tuple[Variable, ...]) -> Iterator[tuple[Place, str, str]]:
    excluded = "; ".join(f"{x.column} {x.index + 1}: {x.reason}" for x in row.excluded)
    for name, text in (
        ("label", row.label),
        ("tolerance", row.tolerance),
        ("CMC", row.service),
        ("excluded", excluded),
    ):
        yield (*place, name), where + name, text
    yield from _typed((*place, "found"), where, row.cells, columns)
    yield from _typed((*place, "left"), f"{where}as left, ", row.left, columns)


def _typed(place: Place, where: str, cells: Cells, variables: tuple[Variable, ...]) -> Iterator[tuple[Place, str, str]]:
    known = {x.name: x for x in variables}
    for name, cell in cells.items():
        title, is_series = (known[name].heading, known[name].count > 1) if name in known else (name, False)
        for i, text in enumerate(cell):
            yield (*place, "cell", name, i), where + title + (f" {i + 1}" if is_series or len(cell) > 1 else ""), text


def _text(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key}: {_text(item)}" for key, item in value.items())
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return "" if value is None else str(value)


def merge(base: Sheet, mine: Sheet, theirs: Sheet) -> Sheet:
    """Both sets of changes. Where both changed the same cell, mine; theirs is safe in its own revision."""
    return read_sheet(_merged("", *(sheet.model_dump(mode="json") for sheet in (base, mine, theirs))))


def _merged(key: str, base: Any, mine: Any, theirs: Any) -> Any:
    """None stands for a part that one of them does not have."""
    if mine == base or theirs == base or mine is None or theirs is None:
        return theirs if mine == base or (mine is None and theirs != base) else mine
    if key == "rows":
        base, mine, theirs = (
            {row["id"] or str(i): row for i, row in enumerate(rows or ())} for rows in (base, mine, theirs)
        )
        return list(_merged("", base, mine, theirs).values())
    if key == "cell":
        return [_merged("", *texts) for texts in zip_longest(base or (), mine, theirs, fillvalue="")]
    if key == "layout" or not isinstance(mine, dict):
        return mine
    inner = "cell" if key in ("cells", "left", "fields") else ""
    parts = {
        name: _merged(inner or name, (base or {}).get(name), mine.get(name), theirs.get(name)) for name in mine | theirs
    }
    return {name: part for name, part in parts.items() if part is not None or (name in mine and name in theirs)}
