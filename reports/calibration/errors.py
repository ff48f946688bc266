"""How a calibration refuses."""

from dataclasses import dataclass

from labcalc.engine.errors import BudgetError, Problem
from reports.models import CalibrationRevision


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
