"""Helpers that make example records: `draft(technician)` and `issued(technician, approver)`.

Issuing needs the `profile` fixture.
"""

import copy
from datetime import timedelta

from django.utils import timezone

from budgets.equipment.certificates import record_certificate
from budgets.models import Customer, Instrument, StandardCertificate, StandardValue
from budgets.procedures.revisions import approve_procedure, save_procedure
from budgets.revisions import save_revision
from labcalc.lab import audit
from labcalc.procedures.entries import Entries
from labcalc.procedures.shipped import shipped
from reports import calibration as work

MICROMETER = {
    "format": 1,
    "title": "Micrometer at 20 mm",
    "model": ["e = l + dl - lw - dlt"],
    "outputs": [{"name": "e", "unit": "µm", "description": "Error of indication"}],
    "inputs": [
        {
            "name": "l",
            "unit": "mm",
            "sources": [{"kind": "readings", "values": [20.001, 20.002, 20.001, 20.0, 20.001]}],
        },
        {"name": "dl", "value": 0, "unit": "µm", "sources": [{"kind": "resolution", "step": 1, "differential": True}]},
        {"name": "lw", "value": 20.0002, "unit": "mm", "sources": [{"kind": "normal", "U": "0.1 µm", "k": 2}]},
        {"name": "dlt", "value": 0, "unit": "µm", "sources": [{"kind": "rectangular", "half_width": 0.24}]},
    ],
    "monte_carlo": {"trials": 20_000, "seed": 1},
}
BLOCKS = {"10 mm": (9.9999, "0.08 µm"), "20 mm": (20.0002, "0.1 µm"), "25 mm": (25.0003, "0.12 µm")}
POINTS = [
    {"nominal": "10", "found": ["10.000", "10.001", "10.000", "10.000", "10.001"]},
    {"nominal": "20", "found": ["20.001", "20.002", "20.001", "20.000", "20.001"]},
    {"nominal": "25", "found": ["25.002", "25.002", "25.003", "25.002", "25.001"]},
]


def day(offset=0):
    return timezone.localdate() + timedelta(days=offset)


def add_instrument(by, **fields):
    if "customer" not in fields:
        fields["customer"] = audit.save(Customer(name="Example Works", address="2 Example Road"), by=by)
    usual = {"name": "Outside micrometer", "serial_number": "M-1", "range": "0 to 25 mm", "tolerance": "4 µm"}
    return audit.save(Instrument(**usual | fields), by=by)


def add_standard(by, values=BLOCKS, *, unit="mm", standard=None, **fields):
    """A certificate of a new standard, or of `standard`. Gives its values by label."""
    standard = standard or audit.save(Instrument(name="Gauge blocks", serial_number="G-1", is_standard=True), by=by)
    usual = {"number": "EX-1", "issuer": "Example Institute", "calibrated_on": day(-100), "expires_on": day(100)}
    certificate = audit.save(StandardCertificate(standard=standard, **usual | fields), by=by)
    return {
        label: audit.save(StandardValue(certificate=certificate, label=label, value=x, unit=unit, U=U, k=2), by=by)
        for label, (x, U) in values.items()
    }


def add_budget(by, document=MICROMETER, *, instrument=None, **taken):
    """A budget's first revision. `taken` gives inputs their stored values, as in lw=value."""
    document = copy.deepcopy(document)
    for item in document["inputs"]:
        if item["name"] in taken:
            item.update(taken[item["name"]].as_input())
    return save_revision(None, document, by=by, instrument=instrument)


def sheet_for(budget, instrument=None, points=POINTS, **fields):
    """A complete sheet as the API takes it. With `points` None it is for the budget as it stands."""
    usual = work.new_sheet(budget, instrument, grid=points is not None)
    section = usual.entries.sections["results"]
    if points is None:
        points = [{"nominal": "".join(row.cells.get("nominal", ()))} for row in section.rows]
    sheet = usual.model_dump(mode="json", exclude={"entries", "roles"}) | {"format": 1, "points": points}
    sheet["layout"] |= fields.pop("layout", {})
    sheet |= {"tolerance": section.tolerance, "capability": section.service}
    sheet |= usual.entries.model_dump(include={"guard_band", "statement"})
    return sheet | {"temperature": "(20.0 ± 0.5) °C", "method": "Comparison with gauge blocks."} | fields


def draft(by, *, instrument=None, budget=None, keep_faults=False, **fields):
    """A micrometer against a set of gauge blocks at three points. `fields` are those of the sheet."""
    instrument = instrument or add_instrument(by)
    budget = budget or add_budget(by, instrument=instrument, lw=add_standard(by)["20 mm"])
    return work.create(instrument, budget, sheet_for(budget, instrument, **fields), by=by, keep_faults=keep_faults)


def submitted(by, **options):
    calibration = draft(by, **options)
    work.submit(calibration, by=by, revision=1)
    return calibration


def issued(by, approver, **options):
    return work.issue(submitted(by, **options), by=approver, revision=1, site="http://testserver")


def set_up(name, by, approver, **item):
    """A shipped worksheet as records: its approved procedure, its instrument, and its standards' ids by role."""
    worksheet = shipped()[name]
    procedure = save_procedure(None, worksheet, by=by)
    approve_procedure(procedure, by=approver)
    stated = worksheet.item.model_dump(exclude={"ranges"}) | {"tolerance": ""} | item
    roles = {}
    for role, (figures, *_) in worksheet.standards.items():
        standard = audit.save(Instrument(name=figures.name, serial_number=f"S-{role}", is_standard=True), by=by)
        dates = {"calibrated_on": day(-100), "expires_on": day(100)}
        certificate = StandardCertificate(standard=standard, number="EX-1", issuer="Example Institute", **dates)
        has_figures = figures.points or figures.specification
        record_certificate(certificate, figures, by=by) if has_figures else audit.save(certificate, by=by)
        roles[role] = [standard.pk]
    return procedure, add_instrument(by, **stated), roles


def example_sheet(name, roles):
    entries = shipped()[name].model_dump(mode="json", include=set(Entries.model_fields))
    return {"entries": entries, "roles": roles, "performed_on": day().isoformat(), "temperature": "20 °C"}
