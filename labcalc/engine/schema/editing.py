"""Changing a budget document as an answer to a question says."""

from collections.abc import Mapping
from typing import Any

from labcalc.engine.errors import Keys


def edited(document: dict[str, Any], edits: Mapping[Keys, Any]) -> dict[str, Any]:
    """A copy with a new value at each place. None removes the field."""
    for keys, value in edits.items():
        document = _with(document, keys, value)
    return document


def _with(part: Any, keys: Keys, value: Any) -> Any:
    key, copy = keys[0], dict(part) if isinstance(part, dict) else list(part)
    if len(keys) == 1 and value is None:
        return {name: kept for name, kept in part.items() if name != key}
    copy[key] = _with(part[key], keys[1:], value) if len(keys) > 1 else value  # type: ignore[index]
    return copy
