"""Worked examples with known answers, which the tests and `labcalc validate` both recompute.

A file in cases/ holds its `origin`, a `budget`, and any of:
    expect      {dotted path in the result: [value, absolute tolerance], or an exact value}
    warns       the codes of warnings that must appear
    refused     words that the refusal must contain
"""

import json
from dataclasses import dataclass
from importlib import resources
from typing import Any

from labcalc import BudgetError, evaluate

_MISSING = "(missing)"


@dataclass(frozen=True)
class ComparedFigure:
    figure: str
    expected: Any
    obtained: Any
    tolerance: float | None = None  # None: the two must be equal

    @property
    def holds(self) -> bool:
        if self.tolerance is None:
            return self.obtained == self.expected and isinstance(self.obtained, bool) == isinstance(self.expected, bool)
        return type(self.obtained) in (int, float) and abs(self.obtained - self.expected) <= self.tolerance


def load_cases() -> dict[str, dict[str, Any]]:
    """By name, the published examples first."""
    files = [file for file in (resources.files(__name__) / "cases").iterdir() if file.name.endswith(".json")]
    files.sort(key=lambda file: (file.name.startswith("edge"), file.name))
    return {file.name.removesuffix(".json"): json.loads(file.read_text(encoding="utf-8")) for file in files}


def check_case(case: dict[str, Any]) -> list[ComparedFigure]:
    try:
        result = evaluate(case["budget"]).to_dict()
    except BudgetError as error:
        if "refused" not in case:
            return [ComparedFigure("budget", "evaluated", f"refused: {error}")]
        said = str(error)
        return [ComparedFigure(f"refusal names “{word}”", True, word in said) for word in case["refused"]]
    if "refused" in case:
        return [ComparedFigure("budget", "refused", "evaluated")]
    codes = {warning["code"] for warning in result["warnings"]}
    checks = [
        ComparedFigure(path, want[0], lookup(result, path), want[1])
        if isinstance(want, list)
        else ComparedFigure(path, want, lookup(result, path))
        for path, want in case.get("expect", {}).items()
    ]
    return checks + [ComparedFigure(f"warns of {code}", True, code in codes) for code in case.get("warns", ())]


def lookup(result: Any, path: str) -> Any:
    try:
        for key in path.split("."):
            result = result[int(key)] if isinstance(result, list) else result[key]
    except (KeyError, IndexError, TypeError):
        return _MISSING
    return result
