"""Posting the forms for a standard as a browser would."""

from decimal import localcontext

from lxml import html

from budgets.equipment.certificates import record_certificate
from budgets.equipment.worksheets import standard_data
from budgets.models import StandardCertificate
from labcalc.engine.arithmetic import CONTEXT
from labcalc.engine.units.unit import NO_UNIT, parse_unit
from labcalc.procedures.standards import StandardFigures, StandardsInRole
from labcalc.procedures.values import read_value

CERTIFICATE = {
    "number": "E-1",
    "issuer": "Example Institute",
    "calibrated_on": "2026-01-05",
    "expires_on": "2028-01-05",
}


def values(*rows, table="form"):
    cells = {f"{table}-{i}-{name}": text for i, row in enumerate(rows) for name, text in row.items()}
    return {f"{table}-TOTAL_FORMS": len(rows), f"{table}-INITIAL_FORMS": 0, **cells}


def enter(client, standard, fields):
    return client.post(f"/standards/{standard.pk}/certificates/new/", CERTIFICATE | fields)


def shown_form(response):
    """What pressing Save on this page would send."""
    (form,) = html.fromstring(response.text).xpath("//main//form[@method='post']")
    sent = {}
    for name, value in form.form_values():
        sent.setdefault(name, []).append(value)
    return sent


def faults(response):
    """By the name of each field or cell that has one."""
    figures = response.context["figures"]
    forms = [figures, *(row for table in figures._own_tables() for row in table)]
    return {form.add_prefix(name): errors[0] for form in forms for name, errors in form.errors.items()}


def certify(standard, day, until, was_adjusted=False, **figures):
    head = {"number": f"E-{day}", "issuer": "Example Institute", "calibrated_on": day, "expires_on": until}
    certificate = StandardCertificate(standard=standard, was_adjusted=was_adjusted, **head)
    return record_certificate(certificate, StandardFigures(**figures), by=None)


def looked_up(certificate, unit, at=None, *, named=None, function="", frequency=None, predicted_for=None):
    """What a procedure gets from the stored certificate."""
    with localcontext(CONTEXT):
        role = StandardsInRole(
            [standard_data(certificate, predicted_for=predicted_for)], parse_unit(unit), difference=False
        )
        if named:
            return role.named([named], parse_unit(unit), ".")
        return role.at(read_value(at, NO_UNIT, "."), function, frequency and read_value(frequency, NO_UNIT, "."))
