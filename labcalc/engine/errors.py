"""Refusals and warnings, each tied to a place in the budget document."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

# question: the budget can be read in two ways. warning: the reported result may be unfit. note: all else.
Severity = Literal["question", "warning", "note"]


@dataclass(frozen=True)
class Problem:
    path: str  # such as "inputs[2].sources[0].k"; empty for the document as a whole
    message: str
    code: str = ""  # for a fault that some rule must tell from the others; never branch on the message


@dataclass(frozen=True)
class BudgetWarning:
    """A remark on a result that stands."""

    code: str
    path: str
    message: str
    severity: Severity = "warning"


class BudgetError(ValueError):
    """A budget that cannot be evaluated, with every fault that was found."""

    def __init__(self, errors: Iterable[Problem]) -> None:
        self.errors = list(dict.fromkeys(errors))
        super().__init__(self.errors)

    def __str__(self) -> str:
        return "\n".join(f"{e.path}: {e.message}" if e.path else e.message for e in self.errors)

    def to_dict(self) -> dict[str, list[dict[str, str]]]:
        return {"errors": [{"path": e.path, "message": e.message} for e in self.errors]}


def path_of(keys: Iterable[str | int]) -> str:
    """A place in a document as errors name it: inputs[2].sources[0].k."""
    return "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in keys).removeprefix(".")
