"""Comparing two sheets, and joining the work of two people who edited the same one."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any, NamedTuple

from reports.calibration.sheet import Row, Sheet

_NAMES = {
    "performed_on": "Calibrated on",
    "performed_until": "Last day of the work",
    "layout": "Set-up of the grid",
    "found": "reading",
    "left": "reading as left",
    "standards": "Further standards",
}


class Change(NamedTuple):
    what: str
    before: str
    after: str


def differences(old: Sheet, new: Sheet) -> list[Change]:
    before, after = dict(_cells(old)), dict(_cells(new))
    changes = (Change(what, before.get(what, ""), after.get(what, "")) for what in after | before)
    return [change for change in changes if change.before != change.after]


def _cells(sheet: Sheet) -> Iterator[tuple[str, str]]:
    data = sheet.model_dump(mode="json", exclude={"points", "layout"})
    for name, value in data.items():
        yield _NAMES.get(name, name.replace("_", " ").capitalize()), _text(value)
    for name, value in sheet.layout.model_dump(mode="json").items():
        yield f"{_NAMES['layout']}: {name.replace('_', ' ')}", _text(value)
    for number, row in enumerate(sheet.points, 1):
        for name, cell in (*row.model_dump(include={"label", "nominal", "tolerance"}).items(), *row.values.items()):
            yield f"Point {number}, {name}", cell
        for stage in ("found", "left"):
            for i, cell in enumerate(getattr(row, stage), 1):
                yield f"Point {number}, {_NAMES[stage]} {i}", cell


def _text(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key}: {item}" for key, item in value.items())
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return "" if value is None else str(value)


def merge(base: Sheet, mine: Sheet, theirs: Sheet) -> Sheet:
    """Both sets of changes. Where both changed the same cell, mine; theirs is safe in its own revision."""
    fields = {name: _pick(*(getattr(x, name) for x in (base, mine, theirs))) for name in Sheet.model_fields}
    return mine.model_copy(update=fields | {"points": _rows(base.points, mine.points, theirs.points)})


def _pick(base: Any, mine: Any, theirs: Any) -> Any:
    return theirs if mine == base else mine


def _rows(base: tuple[Row, ...], mine: tuple[Row, ...], theirs: tuple[Row, ...]) -> tuple[Row, ...]:
    def in_place(rows: tuple[Row, ...]) -> bool:
        return [(row.label, row.nominal) for row in rows[: len(base)]] == [(row.label, row.nominal) for row in base]

    # Once rows have moved, a cell of one could land at another's nominal value.
    if not (in_place(mine) and in_place(theirs)):
        return _pick(base, mine, theirs)
    added = [row for row in mine[len(base) :] if row not in theirs[len(base) :]]
    return (*map(_row, base, mine, theirs), *theirs[len(base) :], *added)


def _row(base: Row, mine: Row, theirs: Row) -> Row:
    rows = (base, mine, theirs)
    found, left = (
        tuple(_pick(*cells) for cells in zip_longest(*(getattr(row, stage) for row in rows), fillvalue=""))
        for stage in ("found", "left")
    )
    values = {key: _pick(*(row.values.get(key, "") for row in rows)) for key in theirs.values | mine.values}
    tolerance = _pick(*(row.tolerance for row in rows))
    return mine.model_copy(update={"found": found, "left": left, "values": values, "tolerance": tolerance})
