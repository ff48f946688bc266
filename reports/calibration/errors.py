"""How a calibration refuses."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from labcalc.engine.errors import BudgetError, Problem
from reports.models import CalibrationRevision


class Fault(Exception):
    """A mistake at one place of the sheet, such as "points[2].found[0]"."""

    def __init__(self, path: str, message: str) -> None:
        super().__init__(message)
        self.problem = Problem(path, sentence(message))


def sentence(text: str) -> str:
    """Unit symbols are case-sensitive, so only a leading word of prose is capitalised."""
    first = text.split(" ", 1)[0]
    if first in ("a", "the", "more"):
        text = text[0].upper() + text[1:]
    return text if text.endswith((".", "?")) else text + "."


@contextmanager
def located(path: str) -> Iterator[None]:
    """Gives a place to the ValueError of a number, a unit or a tolerance."""
    try:
        yield
    except ValueError as error:
        raise Fault(path, str(error)) from None
    except ArithmeticError:
        raise Fault(path, "The number is too large or too small") from None


@dataclass(frozen=True)
class Blocker:
    """A reason why a certificate cannot be issued, and the page on which it is mended."""

    message: str
    url: str = ""


class Refused(BudgetError):
    """A step of the workflow that cannot be taken now."""

    def __init__(self, *reasons: str | Blocker) -> None:
        super().__init__(Problem("", x if isinstance(x, str) else x.message) for x in reasons)


class Conflict(Refused):
    """The calibration has a newer revision than the one that this step was meant for."""

    def __init__(self, latest: CalibrationRevision) -> None:
        super().__init__(f"{latest.author} has saved revision {latest.number} in the meantime. Look at it first.")
        self.latest = latest
