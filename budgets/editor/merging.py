"""Two people's changes to one budget or procedure, put together."""

from typing import Any

_ABSENT: Any = object()
_KEYED = (
    "inputs",
    "outputs",
    "sources",
    "correlations",
    "curves",
    "sections",
    "columns",
    "fields",
    "criteria",
    "checks",
    "standards",
)


class Clash(Exception):
    """Both changed the same thing, in different ways."""


def merge(base: dict[str, Any], mine: dict[str, Any], theirs: dict[str, Any], *, prefer_mine: bool) -> dict[str, Any]:
    """Each change that either made to `base`. Where both changed one field, mine stands, or Clash is raised."""
    return _merge("", [base, mine, theirs], prefer_mine)


def _merge(field: str, sides: list[Any], prefer_mine: bool) -> Any:
    base, mine, theirs = sides
    if mine == base:
        return theirs
    if theirs in (base, mine):
        return mine
    if isinstance(mine, dict) and isinstance(theirs, dict) and _has_independent_fields(field, base, mine, theirs):
        base = base if isinstance(base, dict) else {}
        merged = {
            key: _merge(key, [side.get(key, _ABSENT) for side in (base, mine, theirs)], prefer_mine)
            for key in mine | theirs
        }
        return {key: value for key, value in merged.items() if value is not _ABSENT}
    if field in _KEYED:
        keyed = [_keyed(field, side if isinstance(side, list) else []) for side in sides]
        keys = (
            keyed[2] | keyed[1] if list(keyed[1]) == list(keyed[0]) else keyed[1] | keyed[2]
        )  # the order that changed
        entries = (_merge(f"{field}[]", [side.get(key, _ABSENT) for side in keyed], prefer_mine) for key in keys)
        return [entry for entry in entries if entry is not _ABSENT]
    if prefer_mine:
        return mine
    raise Clash


def _has_independent_fields(field: str, *sides: Any) -> bool:
    """A source's or a curve's figures belong together, as U does with k; so do an input's unit and its numbers."""
    if field == "inputs[]":
        settled = [(side.get("unit"), side.get("standard")) if isinstance(side, dict) else None for side in sides]
        return settled[0] == settled[1] == settled[2]
    return field not in ("sources[]", "curves[]", "standard")


def _keyed(field: str, entries: list[dict[str, Any]]) -> dict[object, dict[str, Any]]:
    found: dict[object, dict[str, Any]] = {}
    for entry in entries:
        key: object = frozenset(entry["between"]) if field == "correlations" else (entry.get("kind"), entry.get("name"))
        while key in found:
            key = (key,)
        found[key] = entry
    return found
