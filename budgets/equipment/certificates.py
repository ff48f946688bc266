"""Recording a standard's certificate."""

from decimal import localcontext

from budgets.models import StandardCertificate, StandardValue
from labcalc.engine.arithmetic import CONTEXT
from labcalc.engine.errors import BudgetError, Problem
from labcalc.engine.units.unit import parse_unit
from labcalc.lab import audit
from labcalc.lab.models import User
from labcalc.procedures.fields import sentence
from labcalc.procedures.standards import StandardFigures, StandardPoint
from labcalc.procedures.standards.checks import faults_in
from labcalc.procedures.standards.points import read_point
from labcalc.procedures.standards.use import has_unit, one


def record_certificate(
    certificate: StandardCertificate, figures: StandardFigures, *, by: User | None, reason: str = ""
) -> StandardCertificate:
    """Save a new certificate with its figures, which may be a whole StandardData. Raises BudgetError."""
    if faults := faults_in(figures):
        raise BudgetError(Problem(fault.field, sentence(str(fault))) for fault in faults)
    certificate.document = {"format": 1, **figures.model_dump(mode="json", include=set(StandardFigures.model_fields))}
    with audit.writing():
        audit.save(certificate, by=by, reason=reason, on=certificate.standard)
        for point in figures.points:
            value = _for_budgets(point, figures.unit)
            value.certificate = certificate
            audit.save(value, by=by, on=certificate.standard)
    return certificate


def _for_budgets(point: StandardPoint, unit: str) -> StandardValue:
    with localcontext(CONTEXT):
        value = read_point(point, parse_unit(unit)).value

    def amount(text: str) -> str:
        """In a budget, a bare number is in the value's unit."""
        is_plain = not text or has_unit(text) or not parse_unit(unit).powers or parse_unit(unit) == value.unit
        return text if is_plain else f"{text} {unit}"

    return StandardValue(
        label=point.name[:100],
        value=float(one(value)),
        unit=str(value.unit),
        U=amount(point.U),
        k=point.k,
        drift=amount(point.drift),
    )
