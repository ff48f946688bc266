"""Reading a revision's sheet and results, and adding results to it."""

from typing import Any

from budgets.models import Job, StandardCertificate
from labcalc import __version__
from labcalc.lab import audit
from labcalc.lab.fields import Encoded
from labcalc.lab.models import User
from labcalc.procedures.worksheet import Worksheet
from reports.calibration.entry.sheet import Sheet
from reports.calibration.results.evaluation import evaluate
from reports.calibration.results.outcome import Outcome
from reports.calibration.results.worksheet import assemble
from reports.models import CalibrationRevision, Certificate, Evaluation


def sheet_of(revision: CalibrationRevision) -> Sheet:
    return Sheet.model_validate(revision.sheet)


def stored_outcome(revision: CalibrationRevision) -> Outcome:
    return Outcome.from_stored(revision.evaluations.latest("pk").data)


def outcome_of(revision: CalibrationRevision) -> Outcome:
    """The revision's results. The first to ask completes them once their simulations have ended.

    Work that an earlier version left unfinished is likewise evaluated again, so that it is issued with its worksheet.
    """
    row = revision.evaluations.latest("pk")
    outcome, calibration = Outcome.from_stored(row.data), revision.calibration
    if any(job.active for job in Job.objects.filter(pk__in=outcome.waiting).only("status")):
        return outcome
    if not (outcome.waiting or ("format" not in row.data and calibration.is_open and calibration.latest == revision)):
        return outcome
    sheet = sheet_of(revision)
    complete = evaluate(revision.instrument, revision.applied, sheet, by=revision.author, earlier=outcome, patient=True)
    with audit.writing():
        if not revision.evaluations.filter(pk__gt=row.pk).exists():
            store_outcome(revision, complete, None)
        return stored_outcome(revision)


def worksheet_of(revision: CalibrationRevision, outcome: Outcome) -> Worksheet:
    """Version 1.0 froze none, so one is made from the certificates that it used. Raises BudgetError."""
    if outcome.worksheet:
        return Worksheet.model_validate(outcome.worksheet)
    used = StandardCertificate.objects.filter(pk__in=[x.certificate for x in outcome.standards])
    made = assemble(revision.instrument, revision.applied, sheet_of(revision), certificates=used).worksheet
    # It read a lone comma as a decimal mark, and did not keep the capabilities of its day.
    sections = {name: x.model_copy(update={"service": None}) for name, x in made.sections.items()}
    return made.model_copy(update={"decimal_mark": ",", "capabilities": (), "sections": sections})


def store_outcome(revision: CalibrationRevision, outcome: Outcome, by: User | None) -> None:
    row = Evaluation(revision=revision, engine_version=__version__, data=Encoded.of(outcome.stored()))
    audit.save(row, by=by, on=revision.calibration)


def curves_of(certificate: Certificate) -> list[dict[str, Any]]:
    """The curves that were fitted to its sections, each as `FittedCurve.to_dict` gives it."""
    return [section["curve"] for section in stored_outcome(certificate.revision).unrounded if "curve" in section]
