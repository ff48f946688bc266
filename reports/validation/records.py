"""Recomputing the lab's stored results and issued certificates, as after an upgrade. Nothing is changed."""

import logging
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import zip_longest
from typing import Any

from budgets.jobs import is_long
from budgets.models import Result
from labcalc import BudgetError, evaluate
from labcalc.engine.evaluation import evaluate_reported, needs_simulation
from labcalc.engine.propagation.preparation import prepare
from labcalc.engine.rounding import round_like
from labcalc.procedures.printed import Basis
from labcalc.validation import Check
from labcalc.validation.stored import compared, differences
from reports.calibration.drafts import sheet_of, stored_outcome
from reports.calibration.evaluation import points_of
from reports.calibration.outcome import Figure
from reports.calibration.pinned import Pinned
from reports.models import Certificate

logger = logging.getLogger(__name__)


@dataclass
class Recomputed:
    results: int = 0
    certificates: int = 0
    left_out: int = 0
    differing: list[tuple[str, list[Check]]] = field(default_factory=list)

    def summary(self) -> str:
        text = (
            f"Budget results recomputed: {self.results}. Certificates recomputed: {self.certificates}. "
            f"Records that differ: {len(self.differing)}."
        )
        if self.left_out:
            text += f" Left out for lack of time: {self.left_out}; “labcalc validate --records” recomputes them all."
        return text


class _TooLong(Exception):
    """A simulation that a page cannot wait for."""


def recompute(deadline: float | None = None) -> Recomputed:
    """With a deadline (of time.monotonic) the newest records come first, and long simulations are left out."""
    found = Recomputed()
    results, certificates = (list(model.objects.values_list("pk", flat=True)) for model in (Result, Certificate))

    def attempt(name: str, compare: Callable[[], list[Check]]) -> bool:
        try:
            wrong = compare()
        except _TooLong:
            return False
        except BudgetError as error:
            wrong = [Check("budget", "evaluated", f"refused: {error}")]
        except Exception as error:  # a record that this version cannot read is a finding, and must hide no other
            logger.exception("%s could not be recomputed.", name)
            wrong = [Check("record", "readable", f"{type(error).__name__}: {str(error)[:200]}")]
        if wrong:
            found.differing.append((name, wrong))
        return True

    for result_id, certificate_id in zip_longest(results, certificates):
        if deadline is not None and time.monotonic() > deadline:
            break
        if result_id:
            result = Result.objects.defer("charts").select_related("revision__budget").get(pk=result_id)
            name = f"{result.revision} (labcalc {result.engine_version}, NumPy {result.numpy_version})"
            found.results += attempt(name, partial(_result, result, deadline))
        if certificate_id:
            certificate = Certificate.objects.select_related("revision__budget_revision").get(pk=certificate_id)
            found.certificates += attempt(str(certificate), partial(_certificate, certificate, deadline))
    found.left_out = len(results) + len(certificates) - found.results - found.certificates
    return found


def _result(result: Result, deadline: float | None) -> list[Check]:
    document = result.revision.document
    document = document | {"monte_carlo": (document.get("monte_carlo") or {}) | {"seed": int(result.seed)}}
    if deadline is not None and is_long(document):
        raise _TooLong
    return differences(result.data, evaluate(document).to_dict())


def _certificate(certificate: Certificate, deadline: float | None) -> list[Check]:
    revision = certificate.revision
    budget = Pinned(revision.budget_revision)
    points = {(point.row, point.stage): point for point, _ in points_of(budget, sheet_of(revision))}
    outputs: dict[tuple[int, str], dict[str, Any]] = {}
    checks: list[Check] = []
    for figure in stored_outcome(revision).figures:
        key, place = (figure.row, figure.stage), f"point {figure.row + 1} as {figure.stage}.{figure.output}"
        point = points.get(key)
        if point is None or point.problems:
            checks.append(Check(place, "evaluated", f"refused: {point.problems[0].message}" if point else "missing"))
            continue
        if key not in outputs:
            if deadline is not None and (time.monotonic() > deadline or _waits_long(point.document)):
                raise _TooLong
            outputs[key] = evaluate_reported(prepare(point.document)).to_dict()["outputs"]
        output = outputs[key][figure.output]
        checks.append(Check(f"{place}.method", figure.printed.basis.method, Basis.of(point.document, output).method))
        checks += _point(place, figure, output["reported"], budget.prepared.budget.rounding.digits)
    return [check for check in checks if not check.holds]


def _waits_long(document: dict[str, Any]) -> bool:
    return needs_simulation(prepare(document)) and is_long(document)


def _point(place: str, figure: Figure, now: dict[str, Any], digits: int) -> Iterator[Check]:
    """U is compared as it was before rounding, and before any raising to the lab's capability."""
    printed = figure.printed
    yield compared(f"{place}.U", figure.evaluated_U, now["U"], figure.evaluated_U)
    yield Check(f"{place}.value", printed.value, round_like(now["value"], float(printed.U), digits))
    yield Check(f"{place}.k", printed.k, now["rounded"]["k"])
