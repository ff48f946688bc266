"""Validating this installation (ISO/IEC 17025 7.11), as plain data and as a PDF."""

import logging
import platform
import time
from importlib.metadata import version
from typing import Any

from django.db import connection
from django.utils import timezone

from labcalc import __version__
from labcalc.lab.models import LabProfile
from labcalc.lab.pdf import render_pdf
from labcalc.validation import ComparedFigure, check_case, load_cases
from reports.validation.records import recompute

_LIBRARIES = ("NumPy", "SciPy", "mpmath", "pydantic", "Django")

logger = logging.getLogger(__name__)


def validate(*, records: bool = False, seconds: float | None = None, by: str = "") -> dict[str, Any]:
    """Recompute the worked examples and, with `records`, the lab's own results, for at most about `seconds`."""
    deadline = None if seconds is None else time.monotonic() + seconds
    cases = [_case(name, case) for name, case in load_cases().items()]
    own = recompute(deadline) if records else None
    wrong = sum(not case["holds"] for case in cases)
    figures = sum(len(case["checks"]) for case in cases)
    summary = f"All {len(cases)} worked examples hold, in {figures} checks."
    if wrong or not cases:
        summary = f"Worked examples that do not hold: {wrong} of {len(cases)}."
    return {
        "passed": bool(cases) and not wrong and not (own and own.differing),
        "summary": f"{summary} {own.summary()}" if own else summary,
        "lab": LabProfile.current().name,
        "at": f"{timezone.localtime():%Y-%m-%d %H:%M %Z}",
        "by": by,
        "versions": _versions(),
        "cases": cases,
        "records": own and [{"name": name, "checks": list(map(_row, checks))} for name, checks in own.differing],
    }


def validation_pdf(findings: dict[str, Any]) -> bytes:
    return render_pdf("validation/pdf.html", findings)


def _case(name: str, case: dict[str, Any]) -> dict[str, Any]:
    try:
        checks = check_case(case)
    except Exception as error:  # a broken installation is a finding, and must not cost the report
        logger.exception("The example %s could not be evaluated.", name)
        checks = [ComparedFigure("budget", "evaluated", f"{type(error).__name__}: {error}")]
    holds = bool(checks) and all(check.holds for check in checks)
    return {"name": name, "origin": case["origin"], "holds": holds, "checks": list(map(_row, checks))}


def _row(check: ComparedFigure) -> dict[str, Any]:
    return {
        "figure": check.figure.removeprefix("outputs.").replace(".methods.", ".").replace(".", " · "),
        "expected": _shown(check.expected),
        "obtained": _shown(check.obtained),
        "tolerance": "equal" if check.tolerance is None else f"{check.tolerance:.2g}",
        "holds": check.holds,
    }


def _shown(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return {None: "none", True: "yes", False: "no"}[value]
    return f"{value:.12g}" if isinstance(value, int | float) else str(value)


def _versions() -> list[tuple[str, str]]:
    database = f"{connection.display_name} {'.'.join(map(str, connection.get_database_version()))}"
    return [
        ("labcalc", __version__),
        ("Python", platform.python_version()),
        *((name, version(name)) for name in _LIBRARIES),
        ("Database", database),
        ("System", f"{platform.system()} {platform.release()}, {platform.machine()}"),
    ]
