"""What a certificate's figures mean: their sign, their stage and their digits."""

import pytest

from budgets.revisions import save_revision
from labcalc.formats import FileError
from labcalc.formats.dcc import proposed_roles, read_dcc, standard_rows
from reports import calibration as work
from reports.certificate import conformity
from reports.certificate.entries import listing
from tests.calibration.budgets import VOLTMETER, printed, row
from tests.calibration.test_workflow import blockers
from tests.procedures.worksheets import figures, voltmeter
from tests.records.test_dcc import READINGS, dcc, quantity, rows_of
from tests.support.calibrations import add_budget, draft, issued, set_up

pytestmark = pytest.mark.usefixtures("quick_pdf")
CORRECTION = VOLTMETER | {"model": ["C = Vs - V"], "outputs": [{"name": "C", "unit": "mV"}]}
TRACEABLE = {"traceability": "To an example.", "tolerance": "5 mV"}


@pytest.mark.parametrize(
    ("document", "stated"), [(VOLTMETER, {"error": "2.00 mV"}), (CORRECTION, {"correction": "-2.00 mV"})]
)
def test_a_result_keeps_its_sign_on_the_way_to_a_standard(document, stated, technician, approver):
    budget, points = add_budget(technician, document), [row(5, 5.002), row(8, 8.002)]
    certificate = issued(technician, approver, budget=budget, points=points, **TRACEABLE)
    assert not work.outcome_of(certificate.revision).warnings
    assert (b"basic_measurementError" in bytes(certificate.file.xml)) == ("error" in stated)
    assert rows_of(bytes(certificate.file.xml))[1][0].items() >= stated.items()


def test_a_procedure_that_calls_a_correction_an_error_is_told():
    worksheet = voltmeter({"nominal": 10, "readings": 10.01})
    section = worksheet["procedure"]["sections"][0]
    section["budget"]["model"] = ["e = s - x"]
    assert [x["code"] for x in figures(worksheet)["warnings"]] == ["result_kind"]
    section |= {"result_is": "correction", "tolerance": "20 mV"}
    assert (figures(worksheet)["warnings"], figures(worksheet)["decision"]) == ([], "pass")


@pytest.mark.parametrize("tag", ["measurementError", "other"])
def test_a_result_whose_sign_is_in_doubt_is_not_passed_over(tag):
    true = quantity("referenceValue", "0.00 100.00", r"\degreecelsius")
    result = "-0.01 -0.05" if tag == "measurementError" else "0.03 0.07"
    table = read_dcc(dcc(READINGS, true, quantity(tag, result, r"\degreecelsius", "0.02"))).tables[0]
    with pytest.raises(FileError, match="Say what the result is"):
        standard_rows(table, proposed_roles(table))


@pytest.mark.parametrize(
    ("left_at", "decision", "last_line"),
    [(10, "pass", "As left: Pass."), (9, "fail", "As left: Pass. The other points were not measured again.")],
)
def test_as_found_and_as_left_in_separate_rows(left_at, decision, last_line, technician, approver):
    points = [row(10, 10.008), {"nominal": left_at, "left": [left_at + 0.001] * 2}]
    certificate = issued(technician, approver, budget=add_budget(technician, VOLTMETER), points=points, **TRACEABLE)
    content = work.content_of(certificate.revision)
    lines = conformity.verdicts(content, listing(content))
    assert (certificate.verdict, lines[0], lines[-1]) == (decision, f"Overall, as left: {decision.title()}.", last_line)


def test_a_row_as_left_that_could_repeat_either_of_two_replaces_neither(run):
    points = [row(10, 10.008), row(10, 10.001), {"nominal": 10, "left": [10.001] * 2}]
    assert run(VOLTMETER, points, tolerance="5 mV").decision == "fail"


def test_the_indication_of_a_relative_error_keeps_its_digits(run):
    relative = VOLTMETER | {"model": ["e = (V - Vs)/Vs"], "outputs": [{"name": "e", "unit": "%"}]}
    (point,) = printed(run(relative, [{"nominal": 3600, "found": ["3600.05", "3600.11", "3600.02"]}]))
    assert point.indication == "3600.060"


def test_the_released_grid_takes_readings_with_a_decimal_comma(run):
    assert printed(run(VOLTMETER, [row(10, "10,008")]))[0].value == "8.0"
    assert "Check the unit and the decimal mark" in run(VOLTMETER, [row(1000, "1,001")]).problems[0].message


def test_an_answered_question_leads_on_to_the_new_revision(technician):
    percent = VOLTMETER | {"model": ["e = 100*(V - Vs)/Vs"], "outputs": [{"name": "e", "unit": "%"}]}
    first = add_budget(technician, percent)
    calibration = draft(technician, budget=first, points=[row(10, 10.002)], tolerance="")
    assert "has the factor 100" in blockers(calibration)
    save_revision(first.budget, percent | {"model": ["e = (V - Vs)/Vs"]}, by=technician, base=1, reason="Answered")
    assert "Use it here" in blockers(calibration)


def test_a_torque_tool_starts_with_its_own_tolerance(technician, approver):
    procedure, tool, _ = set_up("torque-wrench", technician, approver, tolerance="4 %")
    assert work.new_sheet(procedure, tool).entries.sections["torque"].tolerance == "4 %"


def test_starting_again_points_to_the_saved_draft(technician, client_for):
    calibration = draft(technician)
    address = f"/calibrations/new/?instrument={calibration.instrument_id}&budget={calibration.latest.applied.budget_id}"
    assert f'<a href="{calibration.get_absolute_url()}">saved draft</a>' in client_for(technician).get(address).text
