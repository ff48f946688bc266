"""Comparing a stored result with what this installation makes of the same budget and seed."""

from collections.abc import Iterator
from typing import Any

from labcalc.validation import ComparedFigure, lookup

# Of U. Another processor or library version may change the last digits, and convolution is exact to 1e-5.
RELATIVE = 2e-5
_FIGURES = ("value", "U", "low", "high")


def differences(stored: dict[str, Any], fresh: dict[str, Any]) -> list[ComparedFigure]:
    """The figures of the stored result that the fresh one does not bear out."""
    checks = (check for name in stored["outputs"] for check in _checks(name, stored, fresh))
    return [check for check in checks if not check.holds]


def _checks(name: str, stored: dict[str, Any], fresh: dict[str, Any]) -> Iterator[ComparedFigure]:
    output = stored["outputs"][name]
    paths = ["value", "u", "reported.method", "reported.text", *(f"reported.{figure}" for figure in _FIGURES)]
    paths += [f"methods.{method}.U" for method, found in output["methods"].items() if "U" in found]
    paths += ["conformity.decision"] if output.get("conformity") else []
    for path in (f"outputs.{name}.{path}" for path in paths):
        yield compared(path, lookup(stored, path), lookup(fresh, path), output["reported"]["U"])


def compared(figure: str, before: Any, now: Any, U: float) -> ComparedFigure:
    is_number = type(before) in (int, float)
    return ComparedFigure(figure, before, now, RELATIVE * U + 1e-15 * abs(before) if is_number else None)
