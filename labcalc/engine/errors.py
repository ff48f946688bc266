"""Refusals and warnings, each tied to a place in the budget document."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

# question: the budget can be read in two ways. warning: the reported result may be unfit. note: all else.
Severity = Literal["question", "warning", "note"]
Keys = tuple[str | int, ...]  # a place in the document, as in ("inputs", 2, "unit")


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


@dataclass(frozen=True)
class Answer:
    """One reading of a budget, and the edits that make it the only one."""

    meaning: str  # such as "60 is part of the model"
    action: str  # such as "write Q = 60[1]*V/t"
    edits: dict[Keys, Any] = field(hash=False)  # None removes the field


@dataclass(frozen=True)
class Question(Problem):
    """A budget that can be read in more than one way. Format 2 refuses it, and format 1 warns."""

    asks: str = ""  # the message without its answers
    answers: tuple[Answer, ...] = ()

    @classmethod
    def of(cls, code: str, path: str, asks: str, answers: Iterable[Answer | None]) -> "Question":
        given = tuple(answer for answer in answers if answer)
        return cls(path, asks + "".join(f" If {x.meaning}, {x.action}." for x in given), code, asks, given)

    def as_warning(self) -> BudgetWarning:
        return BudgetWarning(self.code, self.path, self.message, "question")


Remark = BudgetWarning | Question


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
