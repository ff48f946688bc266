"""Budgets to start from, one for each common kind of calibration. Their figures are examples."""

import json
from importlib.resources import files
from typing import Any

_SLUGS = ("micrometer", "calliper", "gauge-block", "weight", "multimeter", "resistor", "thermometer", "pressure-gauge")


def starters() -> dict[str, dict[str, Any]]:
    """Fresh copies of the documents, by slug, in the order in which they are offered."""
    return {slug: json.loads((files(__name__) / f"{slug}.json").read_bytes()) for slug in _SLUGS}
