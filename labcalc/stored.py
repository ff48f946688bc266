"""Documents that are stored with a format number, and brought up to date as they are read."""

from collections.abc import Callable, Sequence
from typing import Any

Upgrade = Callable[[dict[str, Any]], dict[str, Any]]


class NewerFormat(ValueError):
    """A document that a later labcalc wrote."""


def upgraded(document: dict[str, Any], upgrades: Sequence[Upgrade] = ()) -> dict[str, Any]:
    """The document in today's format. `upgrades[0]` turns format 1 into 2, and so on. No number means format 1."""
    number, newest = document.get("format", 1), len(upgrades) + 1
    if type(number) is not int or not 1 <= number <= newest:
        raise NewerFormat(f"this has format {repr(number)[:20]}, and this labcalc reads formats up to {newest}")
    for upgrade in upgrades[number - 1 :]:
        document = upgrade(document)
    return document | {"format": newest}
