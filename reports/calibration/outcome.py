"""The evaluated points of a revision, as they are stored. Nothing is recomputed to show or to issue them."""

from typing import Any

from labcalc.engine.errors import Problem
from labcalc.procedures.printed import Point
from reports.calibration.sheet import Part, Stage


class Figure(Part):
    """One output at one point and stage."""

    row: int
    stage: Stage
    output: str
    printed: Point
    evaluated_U: float  # from the budget alone, unrounded
    capability: float | None = None
    tur: float | None = None
    standards: dict[str, str] = {}  # by input, the label of the stored value that the grid chose


class PointBudget(Part):
    """The budget that the certificate's annex shows."""

    point: int = 0  # an index into Outcome.figures
    document: dict[str, Any]
    result: dict[str, Any]


class Outcome(Part):
    figures: tuple[Figure, ...] = ()
    problems: tuple[Problem, ...] = ()  # each blocks the certificate
    cautions: tuple[Problem, ...] = ()
    jobs: dict[str, int] = {}  # by the digest of a point's budget
    waiting: tuple[int, ...] = ()  # the jobs that had not ended
    standard_certificates: tuple[int, ...] = ()
    scope: str = ""  # Scope.digest at the time
    units: tuple[str, ...] = ()  # that the digest is for
    annex: PointBudget | None = None

    @property
    def is_complete(self) -> bool:
        return not self.problems and not self.waiting

    def stored(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True)


def place_of(problem: Problem) -> str:
    """Such as "Point 3, as left"; empty for what concerns no single point."""
    start, _, cell = problem.path.partition("]")
    if not start.startswith("points["):
        return ""
    return f"Point {int(start.removeprefix('points[')) + 1}" + (", as left" if cell.startswith(".left") else "")


def summary(problems: tuple[Problem, ...]) -> list[tuple[Problem, str]]:
    """Each message once, after the points that it concerns."""
    places: dict[str, list[Problem]] = {}
    for problem in problems:
        places.setdefault(problem.message, []).append(problem)
    lines = []
    for message, found in places.items():
        named = list(dict.fromkeys(filter(None, map(place_of, found))))
        place = named[0] + (f" and {len(named) - 1} more" if named[1:] else "") + ": " if named else ""
        lines.append((found[0], place + message))
    return lines
