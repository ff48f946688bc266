"""Standards at work in whole calibrations, from their records to the issued certificate."""

import math

import pytest

from budgets.models import Instrument
from budgets.procedures.revisions import approve_procedure, save_procedure
from labcalc.lab import audit
from labcalc.procedures.worksheet import Worksheet
from reports import calibration as work
from reports.calibration.results.stored import stored_outcome
from tests.records.entering import certify, shown_form
from tests.records.test_states import set_state
from tests.support import calibrations
from tests.support.calibrations import add_instrument, day

pytestmark = pytest.mark.usefixtures("profile", "stand_in_pdf")


def procedure(columns, inputs, model, unit, roles=(), **section):
    budget = {"model": [model], "outputs": [{"name": "y", "unit": unit}], "inputs": inputs}
    section = {"name": "main", "columns": columns, "budget": budget | {"coverage": {"method": "gum"}}} | section
    return {"number": model, "title": "Example", "unit": "°C", "standards": roles, "sections": [section]}


PROBE = procedure(
    [{"name": "t", "role": "nominal", "printed": True}, {"name": "R", "kind": "readings", "unit": "Ω"}],
    [{"name": "r", "unit": "Ω", "value": "=mean(R)", "sources": [{"kind": "normal", "u": 0.004}]}],
    "y = r",
    "Ω",
    result_is="other",
    curve={"title": "Resistance", "x": "t", "y": "y", "u_y": "0.002[Ω]", "u_common": "0.004[Ω]"},
)


def comparison(**role):
    """An indication against a reference that is read in Ω, with the ohmmeter's u of 3 mΩ."""
    true = {"name": "true", "kind": "standard", "standard": "reference", "at": "mean(R)", "role": "reference"}
    sources = [{"kind": "standard", "of": "true"}, {"kind": "normal", "u": "=0.003[Ω]*true.sensitivity"}]
    return procedure(
        [{"name": "R", "kind": "readings", "unit": "Ω"}, {"name": "shown", "kind": "readings"}, true],
        [{"name": "a", "value": "=mean(shown)"}, {"name": "b", "value": "=true", "sources": sources}],
        "y = a - b",
        "K",
        [{"name": "reference", "title": "Reference"} | role],
    )


SAMPLE = {
    "name": "Example probe",
    "way": "table",
    "points": [{"nominal": f"{R} Ω", "value": f"{t} °C", "U": "2 mK"} for R, t in ((100, 0), (140, 100))],
}


@pytest.fixture
def begin(technician, approver):
    def submitted(stated, rows, instrument=None, standard=None):
        entries = {"sections": {"main": {"rows": [{"cells": cells} for cells in rows]}}}
        sample = {"procedure": stated, "standards": {"reference": [SAMPLE]} if standard else {}} | entries
        revision = save_procedure(None, Worksheet.model_validate(sample), by=technician)
        approve_procedure(revision, by=approver)
        sheet = {"entries": entries, "roles": {"reference": [standard.pk]} if standard else {}}
        sheet |= {"performed_on": str(day()), "temperature": "20 °C", "traceability": "To an example institute."}
        made = work.create(instrument or add_instrument(technician), revision, sheet, by=technician)
        work.submit(made, by=technician, revision=1)
        return made

    return submitted


def issue(calibration, approver):
    return work.issue(calibration, by=approver, revision=1, site="http://testserver")


def result(calibration):
    return stored_outcome(calibration.latest).unrounded[0]["rows"][0]


def test_a_probe_that_was_calibrated_here_serves_as_the_standard(begin, technician, approver, client_for):
    probe = add_instrument(technician, customer=None, name="Probe", tolerance="", interval_months=12)
    certificate = issue(begin(PROBE, [{"t": t, "R": 100 + 0.4 * t} for t in (0, 50, 100)], probe), approver)
    client, url = client_for(technician), f"/certificates/{certificate.pk}/as-standard/"
    assert client.post(url, shown_form(client.get(url)) | {"relation": "value reading"}).status_code == 302

    row = result(begin(comparison(), [{"R": "120.000", "shown": "50.03"}], standard=probe))
    # In the middle of three points: the line's 2 mΩ/√3, the common 4 mΩ and the ohmmeter's 3 mΩ, over 0.4 Ω/K.
    u = math.hypot(0.002 / math.sqrt(3), 0.004, 0.003) / 0.4
    assert (row["value"], row["U"] / row["k"]) == pytest.approx((0.03, u))


def test_a_procedure_may_choose_the_prediction(begin, technician):
    probe = audit.save(Instrument(name="Probe", serial_number="P-1", is_standard=True), by=None)
    for days, shift in ((-800, 0), (-400, 0.01)):
        points = [{"nominal": f"{R} Ω", "value": f"{t + shift} °C", "U": "2 mK"} for R, t in ((100, 0), (140, 100))]
        certify(probe, day(days), day(days + 500), way="table", points=points)
    rows = [{"R": "120", "shown": "50.03"}]
    found = [result(begin(comparison(predicted=x) | {"number": str(x)}, rows, standard=probe)) for x in (False, True)]
    assert [row["value"] for row in found] == pytest.approx([0.02, 0.01])


def test_a_standard_that_fails_after_submission_stops_the_issue(technician, approver, client_for):
    block = calibrations.add_standard(technician)["20 mm"]
    budget = calibrations.add_budget(technician, lw=block)
    waiting = calibrations.submitted(technician, budget=budget, performed_on=str(day(-5)))
    set_state(client_for(technician), block.certificate.standard, "retired", 0, doubted_from=-100)
    with pytest.raises(Exception, match="found out of tolerance"):
        issue(waiting, approver)
