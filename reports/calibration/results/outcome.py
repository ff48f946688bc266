"""A revision's results, as they are stored. Nothing is worked out again to show or to issue them."""

import re
from collections.abc import Iterable
from typing import Any, Literal, Self

from labcalc.engine.conformity.decision import Decision
from labcalc.engine.errors import BudgetWarning, Problem
from labcalc.procedures.fields import Document
from labcalc.procedures.printed import DerivedFigure, PrintedSection
from labcalc.stored import upgraded
from reports.calibration.results.upgrades import figures_to_sections
from reports.certificate.content import Annex


class UsedStandard(Document):
    certificate: int
    role: str = ""
    pieces: tuple[str, ...] = ()


class Outcome(Document):
    format: Literal[2] = 2
    worksheet: dict[str, Any] | None = (
        None  # that it was worked out from; None in format 1, or where none could be made
    )
    sections: tuple[PrintedSection, ...] = ()
    facts: tuple[DerivedFigure, ...] = ()
    decision: Decision | None = None
    unrounded: list[dict[str, Any]] = []  # the sections as `labcalc calibrate --json` gives them
    standards: tuple[UsedStandard, ...] = ()
    annex: Annex | None = None
    problems: tuple[Problem, ...] = ()  # each blocks the certificate
    warnings: tuple[BudgetWarning, ...] = ()
    jobs: dict[str, int] = {}  # by the digest of a row's budget
    waiting: tuple[int, ...] = ()  # the jobs that had not ended

    @classmethod
    def from_stored(cls, document: dict[str, Any]) -> Self:
        return cls.model_validate(upgraded(document, [figures_to_sections]))

    def stored(self) -> dict[str, Any]:
        """Defaults too, so that a later change of one cannot change a record."""
        return self.model_dump(mode="json")

    @property
    def is_complete(self) -> bool:
        return not self.problems and not self.waiting

    def summary(self, findings: Iterable[Problem | BudgetWarning]) -> list[tuple[str, str]]:
        """Each message once, after the rows that it concerns; and the path of the first."""
        sections = (self.worksheet or {}).get("procedure", {}).get("sections", ())
        titles = {section["name"]: section["title"] for section in sections}
        paths: dict[str, list[str]] = {}
        for finding in findings:
            paths.setdefault(finding.message, []).append(finding.path)
        lines = []
        for message, found in paths.items():
            named = list(dict.fromkeys(filter(None, (_place(path, titles) for path in found))))
            place = named[0] + (f" and {len(named) - 1} more" if named[1:] else "") + ": " if named else ""
            lines.append((found[0], place + message))
        return lines


def _place(path: str, titles: dict[str, str]) -> str:
    """Such as "Repeatability, row 3" or "Point 3, as left"."""
    if not (found := re.match(r"sections\.([^.]+)\.rows\[(\d+)\](\.left)?", path)):
        return ""
    title, number = titles.get(found[1]), int(found[2]) + 1
    return (f"{title}, row {number}" if title else f"Point {number}") + (", as left" if found[3] else "")
