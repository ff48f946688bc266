"""A worksheet as the editor holds it, with every number as the text that was typed, and the way back."""

from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

from budgets.editor import cells
from budgets.procedures.words import FORMULAS, label, part_at
from labcalc.engine.errors import BudgetError, Problem, path_of
from labcalc.procedures.budget import is_bound
from labcalc.procedures.entries import RowEntry, SectionEntry
from labcalc.procedures.fields import Cells, sentence, validated
from labcalc.procedures.procedure import Section, Variable
from labcalc.procedures.worksheet import Worksheet, read_worksheet

Place = tuple[Any, ...]

_DEEPEST = 14
_COUNTS = ("count", "least", "most", "digits", "degree")
_LISTS = ("values", "x", "y", "u_x", "u_y", "covariance_x", "covariance_y")  # "1; 2; 3", with | between rows


@cache
def blank() -> Worksheet:
    """A small procedure that works: the readings less the reference value."""
    return read_worksheet(Path(__file__).with_name("blank.worksheet.json").read_bytes())


def _read_as(place: Place) -> str | None:
    """The field of a budget that this one is typed like; None if it is kept as it stands."""
    match place:
        case ("procedure", "sections", _, "budget", "curves", _, "degree" | "origin"):
            return "k"
        case ("procedure", "sections", _, "budget", *_, str(key)):
            return key
        case ("procedure", *_, "fields" | "columns", int(), key) | ("procedure", *_, "curve", key) if key in _COUNTS:
            return "k"
        case ("procedure", "guard_band"):
            return "guard_band"
        case ("standards", _, _, "k") | ("standards", _, _, "points", _, "k" | "dof"):
            return place[-1]
        case ("standards", _, _, "confidence"):
            return "p"
    return None


def _walk(part: Any, place: Place, convert: Callable[[Any, Place], Any]) -> Any:
    """A field that `convert` turns into None is left out. So is `aside`, where the editor keeps what it hides."""
    if len(place) > _DEEPEST:
        raise BudgetError([Problem("", "This is nested too deeply to be a procedure.", "shape")])
    if isinstance(part, dict):
        is_cells = place[-1:] in (("cells",), ("left",), ("fields",), ("sections",), ("standards",))
        fields = {key: _walk(x, (*place, key), convert) for key, x in part.items() if key != "aside" or is_cells}
        return {key: x for key, x in fields.items() if x is not None or part[key] is None}
    if isinstance(part, list) and _read_as(place) not in _LISTS:
        return [_walk(x, (*place, i), convert) for i, x in enumerate(part) if x or place[-1:] != ("options",)]
    return convert(part, place)


def to_typed(worksheet: Worksheet, decimal_mark: str) -> dict[str, Any]:
    def show(value: Any, place: Place) -> Any:
        if not (field := _read_as(place)) or isinstance(value, bool | str):
            return value
        if isinstance(value, list):
            between = " | " if any(isinstance(x, list) for x in value) else "; "
            return between.join(str(show(x, place)) for x in value)
        return cells.show(field, value, decimal_mark) if value is None or isinstance(value, int | float) else value

    return _walk(worksheet.model_dump(mode="json"), (), show)


def from_typed(typed: Any, decimal_mark: str) -> Worksheet:
    """Raises BudgetError. A fault that leaves it a worksheet is not looked for."""
    problems = []

    def read(text: Any, place: Place) -> Any:
        field = _read_as(place)
        if not isinstance(text, str):
            return None if text is False and field else text
        if not field:
            is_formula = place[:1] == ("procedure",) and place[-1] in FORMULAS.get(part_at(place), ())
            return text.strip().removeprefix("=") if is_formula else text  # as in a spreadsheet
        if is_bound(text.strip()) or (field == "guard_band" and text in ("rss", "managed")):
            return text.strip()
        try:
            return _numbers(field, text, decimal_mark) if field in _LISTS else cells.read(field, text, decimal_mark)
        except ValueError as error:
            problems.append(Problem(path_of(place), sentence(f"{label(part_at(place), place[-1])}: {error}"), "shape"))
            return None

    document = _walk(typed, (), read)
    try:
        worksheet = validated(Worksheet, document)
    except BudgetError as error:
        problems += map(_in_words, error.errors)
    if problems:
        raise BudgetError(problems)
    rule = {"guard_band": worksheet.procedure.guard_band, "statement": worksheet.procedure.statement}
    return _pruned(worksheet).model_copy(update=rule | {"decimal_mark": decimal_mark})


def _numbers(field: str, text: str, mark: str) -> Any:
    rows = [[cells.read("k", x, mark) for x in row.split(";") if x.strip()] for row in text.split("|")]
    if len(rows) > 1:
        return rows
    return rows[0][0] if field.startswith("u_") and len(rows[0]) == 1 else rows[0] or None


def _in_words(problem: Problem) -> Problem:
    """The editor shows it at its field, so the field's label stands in for its path."""
    *parts, key = ("", *(x.partition("[")[0] for x in problem.path.split(".")))
    cause = problem.message.removeprefix(f"{problem.path}: ")
    text = cause[0].upper() + cause[1:] if problem.path.endswith("]") else f"{label(parts[-1], key)}: {cause}"
    return Problem(problem.path, text, "shape")


def _pruned(worksheet: Worksheet) -> Worksheet:
    """Without the sample's entries that the procedure no longer asks for. The editor keeps them, in case it does."""
    procedure = worksheet.procedure
    sections = tuple(
        x.model_copy(update={"points": tuple(_row(row, x) for row in x.points)}) for x in procedure.sections
    )
    entries = {x.name: _entry(worksheet.sections[x.name], x) for x in sections if x.name in worksheet.sections}
    return worksheet.model_copy(
        update={
            "procedure": procedure.model_copy(update={"sections": sections}),
            "fields": _only(worksheet.fields, _typed(procedure.fields)),
            "standards": _only(worksheet.standards, [x.name for x in procedure.standards]),
            "sections": {name: x for name, x in entries.items() if x != SectionEntry()},
        }
    )


def _typed(variables: Iterable[Variable]) -> list[str]:
    return [x.name for x in variables if x.is_typed]


def _only(entered: dict[str, Any], names: list[str]) -> Cells:
    return {name: x for name, x in entered.items() if name in names}


def _entry(entry: SectionEntry, section: Section) -> SectionEntry:
    checks = [x.name for x in section.checks]
    rows = [_row(row, section) for row in entry.rows if section.kind != "checks" or row.id in checks]
    fields = _only(entry.fields, _typed(section.fields))
    return entry.model_copy(update={"fields": fields, "rows": () if section.rows_from else tuple(rows)})


def _row(row: RowEntry, section: Section) -> RowEntry:
    of_check = ["outcome", "remark"] * (section.kind == "checks")
    typed, staged = _typed(section.columns), [x.name for x in section.columns if x.kind == "readings"]
    return row.model_copy(
        update={
            "cells": _only(row.cells, typed + of_check),
            "left": _only(row.left, staged + of_check),
            "excluded": tuple(x for x in row.excluded if x.column in typed),
        }
    )
