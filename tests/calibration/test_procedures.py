"""Calibrations with a procedure: their records, their authors and the API."""

import json

import pytest

from budgets.models import InstrumentType
from budgets.procedures.revisions import save_procedure
from budgets.revisions import save_revision
from labcalc.cli import main
from labcalc.lab import accounts, audit
from labcalc.procedures.shipped import shipped
from reports import calibration as work
from reports.history.drift import drift
from reports.models import Calibration
from reports.validation.records import recompute
from tests.calibration.test_decisions import capability
from tests.calibration.test_workflow import blockers, change
from tests.support.calibrations import (
    MICROMETER,
    POINTS,
    add_budget,
    add_instrument,
    day,
    example_sheet,
    issued,
    set_up,
    submitted,
)

pytestmark = pytest.mark.usefixtures("quick_pdf")


@pytest.fixture
def calliper(technician, approver):
    procedure, instrument, roles = set_up("calliper", technician, approver)
    return procedure, instrument, example_sheet("calliper", roles)


def issue(instrument, procedure, sheet, by, approver):
    calibration = work.create(instrument, procedure, sheet, by=by)
    work.submit(calibration, by=by, revision=1)
    return work.issue(calibration, by=approver, revision=1)


def test_a_certificate_names_its_procedure_and_pieces_and_can_be_worked_out_again(
    calliper, technician, approver, client_for, tmp_path, capsys
):
    procedure, instrument, sheet = calliper
    certificate = issue(instrument, procedure, sheet, technician, approver)
    content = certificate.file.content
    assert content["procedure"] == {"number": "P-CALLIPER", "title": "Callipers", "revision": 1}
    assert content["standards"][0]["pieces"] == ["30 mm", "40 mm", "1.3 mm", "100 mm", "1.4 mm"]
    assert certificate.standard_uses.count() == 2
    change(instrument, resolution="0.05 mm")
    assert (recompute().certificates, recompute().differing) == (1, [])
    page = f"/calibrations/{certificate.calibration_id}/revisions/1/"
    (file := tmp_path / "worksheet.json").write_bytes(client_for(approver).get(f"{page}worksheet/").content)
    assert main(["calibrate", str(file), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["sections"] == work.outcome_of(certificate.revision).unrounded
    assert "l<" in client_for(approver).get(f"{page}points/1/?section=inside").text


def test_a_failed_check_is_the_verdict(calliper, technician, approver):
    procedure, instrument, sheet = calliper
    sections = sheet["entries"]["sections"]
    del sections["outside"]["rows"][3]
    assert issue(instrument, procedure, sheet, technician, approver).verdict == "pass"
    sections["checks"]["rows"][2]["cells"]["outcome"] = "fail"
    assert issue(instrument, procedure, sheet, technician, approver).verdict == "fail"


def test_only_an_approved_revision_is_used(calliper, technician):
    procedure, instrument, sheet = calliper
    unapproved = save_procedure(
        procedure.procedure, shipped()["calliper"].model_copy(update={"about": "New"}), by=technician
    )
    with pytest.raises(work.Refused, match="not been approved"):
        work.create(instrument, unapproved, sheet, by=technician)
    calibration = work.create(instrument, procedure, sheet, by=technician)
    change(procedure.procedure, is_retired=True)
    assert "has been retired" in blockers(calibration)


def test_the_history_keeps_two_rows_of_one_nominal_value_apart(technician, approver):
    instrument, twice = add_instrument(technician), [POINTS[1], POINTS[1] | {"found": [20.003, 20.003]}]
    for when in (-9, -1):
        issued(technician, approver, instrument=instrument, points=twice, performed_on=day(when))
    assert [(x["name"], [y["value"] for y in x["results"]]) for x in drift(instrument)] == [
        ("20 mm", [0.8, 0.8]),
        ("20 mm (2)", [2.8, 2.8]),
    ]


def test_the_history_goes_on_from_a_budget_to_a_procedure(technician, approver):
    procedure, instrument, roles = set_up("micrometer", technician, approver)
    issued(technician, approver, instrument=instrument, points=[POINTS[1]], performed_on=day(-9))
    later = work.create(instrument, procedure, example_sheet("micrometer", roles), by=technician)
    work.submit(later, by=technician, revision=1)
    work.issue(later, by=approver, revision=1)
    # Both hold the readings of the published micrometer.
    assert [[y["value"] for y in x["results"]] for x in drift(instrument) if "20 mm" in x["name"]] == [[0.8, 0.8]]


def test_like_instruments_start_at_once_with_their_types_points(calliper, technician, approver, client_for):
    procedure, instrument, sheet = calliper
    kind = audit.save(InstrumentType(name="Calliper", model="C-150", resolution="0.01 mm"), by=technician)
    change(instrument, type=kind)
    first, client = work.create(instrument, procedure, sheet, by=approver), client_for(approver)
    client.post(f"/calibrations/{first.pk}/points/")
    others = [
        add_instrument(technician, type=kind, serial_number=number, tolerance="", resolution="") for number in "AB"
    ]
    url = f"/calibrations/new/like/{instrument.pk}/?procedure={procedure.procedure_id}"
    assert "Has a calibration under way" in client.get(url).text
    client.post(url, {"instruments": [x.pk for x in others]})
    started = Calibration.objects.get(instrument=others[1])
    entry = work.sheet_of(started.latest).entries.sections["outside"]
    assert (entry.tolerance, entry.rows[2].cells) == ("0.03 mm", {"standard": ("40 mm + 1.3 mm",)})
    work.save(started, sheet, by=technician, base=1)
    assert work.content_of(started.latest).performed_by.name == str(technician)


def test_whoever_typed_a_budgets_readings_is_an_author_of_their_certificate(technician, approver):
    first = add_budget(approver)
    renamed = save_revision(first.budget, MICROMETER | {"title": "Renamed"}, by=technician)
    with pytest.raises(work.Refused, match="another approver"):
        issued(technician, approver, budget=renamed, points=None, traceability="Stated.")
    assert issued(technician, approver, budget=renamed, traceability="Stated.").approved_by == approver


@pytest.mark.parametrize(("field", "is_printed"), [("serial_number", True), ("notes", False)])
def test_whoever_changes_what_is_printed_after_submission_is_an_author(technician, approver, field, is_printed):
    calibration = submitted(technician)
    setattr(calibration.instrument, field, "Changed")
    audit.save(calibration.instrument, by=approver)
    if is_printed:
        with pytest.raises(work.Refused, match="you changed a record"):
            work.issue(calibration, by=approver, revision=1)
        work.send_back(calibration, by=approver, revision=1, comment="Check the number.")
        work.submit(calibration, by=technician, revision=1)
    assert work.issue(calibration, by=approver, revision=1)


def test_an_open_question_of_the_budget_blocks_the_certificate_but_not_the_draft(technician):
    doubtful = MICROMETER | {"model": ["e = 57.3*(l + dl - lw - dlt)"]}
    with pytest.raises(work.Refused, match="open question"):
        submitted(technician, budget=add_budget(technician, doubtful), traceability="Stated.")


def test_a_script_makes_revises_and_submits_a_calibration(calliper, technician, client):
    procedure, instrument, sheet = calliper
    headers = {"Authorization": f"Bearer {accounts.make_token(technician, label='Bench', by=technician)}"}

    def call(method, path, body):
        response = getattr(client, method)(f"/api/calibrations{path}", body, "application/json", headers=headers)
        return response.status_code, response.json()

    body = sheet | {"instrument": instrument.pk, "procedure": procedure.procedure_id, "temperature": ""}
    status, made = call("post", "", body)
    assert (status, made["decision"], made["budget"]) == (201, "fail", None)
    assert [x["section"] for x in made["points"]] == ["outside"] * 4 + ["inside", "depth"]
    assert made["sections"][2]["rows"][0]["value"] == pytest.approx(24.97 - 25.0012)
    own = f"/{made['id']}"
    assert "ambient conditions" in call("post", f"{own}/submit", {})[1]["errors"][0]["message"]
    assert call("patch", own, {"temperature": "20 °C", "revision": 1})[1]["revision"] == 2
    assert call("patch", own, {"remarks": "Late", "revision": 1})[0] == 409
    sheet["entries"]["sections"]["depth"]["rows"][0]["cells"]["reading"] = "thirty"
    status, refused = call("patch", own, {"entries": sheet["entries"]})
    assert (status, refused["errors"][0]["path"]) == (422, "entries.sections.depth.rows[0].cells.reading[0]")
    assert call("post", f"{own}/submit", {})[1]["status"] == "submitted"
    assert call("post", f"{own}/submit", {})[0] == 409


def test_a_script_revises_a_budgets_grid_and_names_a_rows_own_capability(technician, client):
    for service, a in (("Screws", "2 µm"), ("Anvils", "3 µm")):
        capability(service=service, low="0 mm", high="25 mm", a=a)
    calibration = submitted(technician, capability="Screws")
    headers = {"Authorization": f"Bearer {accounts.make_token(technician, label='Bench', by=technician)}"}
    body = {"points": [POINTS[0], POINTS[1] | {"capability": "Anvils"}]}
    found = client.patch(f"/api/calibrations/{calibration.pk}", body, "application/json", headers=headers).json()
    assert (found["status"], [x["U"] for x in found["points"]]) == ("draft", ["2.0", "3.0"])
