"""What a procedure's certificate claims of its authors, the lab's scope and its standards."""

import copy

import pytest

from budgets.models import Instrument, InstrumentType
from budgets.procedures.revisions import approve_procedure, save_procedure
from labcalc.lab import audit
from labcalc.lab.models import LabProfile
from labcalc.procedures.shipped import shipped
from labcalc.procedures.worksheet import Worksheet
from reports import calibration as work
from tests.calibration.test_decisions import capability
from tests.calibration.test_workflow import blockers, change
from tests.certificate.reading import find
from tests.records.test_states import set_state
from tests.support.calibrations import add_instrument, day, example_sheet, set_up
from tests.support.pdf import pdf_text
from tests.support.people import add_person

pytestmark = pytest.mark.usefixtures("quick_pdf")


def submitted(instrument, procedure, sheet, by):
    calibration = work.create(instrument, procedure, sheet, by=by)
    work.submit(calibration, by=by, revision=1)
    return calibration


def issue(calibration, by):
    return work.issue(calibration, by=by, revision=calibration.latest.number)


@pytest.fixture
def calliper(technician, approver):
    """The approver wrote the procedure."""
    procedure, instrument, roles = set_up("calliper", approver, add_person("approver", "second"))
    return instrument, procedure, example_sheet("calliper", roles)


def test_writing_the_procedure_is_not_authorship_but_entering_a_reading_is(calliper, technician, approver):
    assert issue(submitted(*calliper, technician), approver)
    calibration, sheet = work.create(*calliper, by=technician), copy.deepcopy(calliper[2])
    sheet["entries"]["sections"]["outside"]["rows"][1]["cells"]["reading"] = ["30.02"]
    work.save(calibration, sheet, by=approver, base=1)
    work.save(calibration, sheet | {"remarks": "Cleaned."}, by=technician, base=2)
    work.submit(calibration, by=technician, revision=3)
    with pytest.raises(work.Refused, match="You worked on this"):
        issue(calibration, approver)


@pytest.mark.parametrize("whose", ["item", "customer", "standard"])
def test_changing_a_printed_record_after_submission_is_authorship(calliper, technician, approver, whose):
    instrument, _, sheet = calliper
    calibration = submitted(*calliper, technician)
    standard = Instrument.objects.get(pk=sheet["roles"]["blocks"][0])
    record = {"item": instrument, "customer": instrument.customer, "standard": standard}[whose]
    setattr(record, "address" if whose == "customer" else "serial_number", "Changed")
    audit.save(record, by=approver)
    with pytest.raises(work.Refused, match="you changed a record"):
        issue(calibration, approver)


def test_a_cmc_is_held_at_95_per_cent(technician, approver):
    inputs = [{"name": "x", "value": "=mean(shown) - V", "sources": [{"kind": "normal", "u": "1 mV"}]}]
    budget = {"model": ["y = x"], "outputs": [{"name": "y", "unit": "mV"}], "inputs": inputs}
    columns = [{"name": "V", "role": "nominal"}, {"name": "shown", "kind": "readings"}]
    section = {"name": "main", "columns": columns, "budget": budget | {"coverage": {"method": "gum", "p": 0.9973}}}
    stated = {"number": "P-1", "title": "Example", "unit": "V", "sections": [section]}
    entries = {"sections": {"main": {"rows": [{"cells": {"V": "10", "shown": "10.002"}}]}}}
    procedure = save_procedure(None, Worksheet.model_validate({"procedure": stated} | entries), by=technician)
    approve_procedure(procedure, by=approver)
    capability(a="2.9 mV")  # below U = 3 mV, but above the 1.96 mV at 95 %
    calibration = work.create(add_instrument(technician), procedure, {"entries": entries}, by=technician)
    assert work.outcome_of(calibration.latest).unrounded[0]["rows"][0]["U"] == pytest.approx(2.9 * 3 / 1.96, rel=0.02)


def test_a_real_certificate_marks_what_is_outside_the_scope(calliper, technician, approver):
    change(LabProfile.current(), accreditation="Accredited as example 1")
    without = issue(submitted(*calliper, technician), approver).file
    assert "Accredited as" not in pdf_text(without.pdf) and b"Accredited as" not in bytes(without.xml)

    capability(service="Callipers", low="0 mm", high="50 mm", a="10 µm")
    partly = issue(submitted(*calliper, technician), approver).file
    assert "Accredited as example 1" in (text := pdf_text(partly.pdf)) and "outside the scope" in text
    marks = find(bytes(partly.xml), "//*[@refType='basic_isInCMC']/dcc:validXMLList/text()")
    assert marks[0].split() == ["true", "true", "true", "false"]  # 0, 30, 41.3 and 131.4 mm


@pytest.mark.parametrize("name", shipped())
def test_each_standard_that_is_found_out_of_tolerance_is_traced_and_stops_the_work(
    name, technician, approver, client_for
):
    kind = InstrumentType(name="Example type")
    kind.set_ranges(shipped()[name].item.ranges)
    procedure, instrument, roles = set_up(name, technician, approver, type=audit.save(kind, by=technician))
    sheet = example_sheet(name, roles) | {"performed_on": day(-5).isoformat(), "traceability": "To an example."}
    certificate = issue(submitted(instrument, procedure, sheet, technician), approver)
    waiting, client = submitted(instrument, procedure, sheet, technician), client_for(approver)
    for (pk,) in roles.values():
        standard = Instrument.objects.get(pk=pk)
        affected = client.get(set_state(client, standard, "retired", 0, doubted_from=-50).url)
        assert list(affected.context["page"]) == [certificate]
        assert f"{standard} was found out of tolerance" in blockers(waiting)
    assert client.get(certificate.get_absolute_url()).text.count("No decision is recorded yet.") == len(roles)
