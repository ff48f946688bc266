"""`labcalc validate` and the admin's page: they pass on a sound installation, and fail when a figure is wrong."""

import argparse
from dataclasses import replace

import pytest
from playwright.sync_api import expect

import reports.validation
from budgets.jobs import evaluate_revision
from labcalc.cli import CommandFailed
from labcalc.cli import validate as command
from labcalc.engine import methods
from labcalc.validation import ComparedFigure, check_case, load_cases
from reports.models import Validation
from reports.validation import validate
from reports.verification import damage
from tests.support import calibrations
from tests.support.browser import assert_accessible
from tests.support.pdf import pdf_text

CASES = load_cases()


def run(path, *words):
    parser = argparse.ArgumentParser()
    command.add_arguments(parser)
    return command.run(parser.parse_args(["-o", str(path), *words]))


@pytest.fixture
def few_cases(monkeypatch):
    monkeypatch.setattr(reports.validation, "load_cases", lambda: {"paper-micrometer": CASES["paper-micrometer"]})


@pytest.fixture
def break_convolution(monkeypatch):
    """Makes every exact U 0.01 % too large, which no printed figure would show."""
    sound = methods.METHODS["convolution"]

    def broken(prepared, output):
        found = sound(prepared, output)
        return replace(found, U=found.U * 1.0001)

    return lambda: monkeypatch.setitem(methods.METHODS, "convolution", broken)


@pytest.fixture
def records(technician, approver, profile):
    certificate = calibrations.issued(technician, approver)
    evaluate_revision(certificate.revision.budget_revision, by=technician)
    return certificate


def test_this_installation_passes(db, tmp_path, capsys):
    assert run(tmp_path / "report.pdf") == 0
    assert f"PASSED. All {len(CASES)} worked examples hold" in capsys.readouterr().out
    text = pdf_text((tmp_path / "report.pdf").read_bytes())
    assert "e · convolution · U 1.1955180409 1.195518" in text
    assert all(word in text for word in ("Passed", "NumPy", "SciPy", "1.2e-05", *CASES))
    assert "DIFFERS" not in text


def test_a_wrong_figure_fails(db, few_cases, break_convolution, tmp_path, capsys):
    break_convolution()
    assert run(tmp_path / "report.pdf") == 1
    assert "paper-micrometer: e · convolution · U is 1.19563" in capsys.readouterr().out
    text = pdf_text((tmp_path / "report.pdf").read_bytes())
    assert "Failed" in text
    assert text.count("DIFFERS") == 1


def test_a_crash_or_missing_examples_fail(db, few_cases, monkeypatch):
    monkeypatch.setitem(methods.METHODS, "gum", lambda *_: 1 / 0)
    found = validate()
    assert not found["passed"]
    assert "ZeroDivisionError" in found["cases"][0]["checks"][0]["obtained"]
    monkeypatch.setattr(reports.validation, "load_cases", dict)
    assert not validate()["passed"]


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("edge-limits", {"expect": {"outputs.y.nothing": [0, 1]}}),
        ("edge-limits", {"warns": ["outlier"]}),
        ("edge-limits", {"refused": ["y"]}),
        ("edge-missing-k", {"refused": ["another input"]}),
        ("edge-limits", {"budget": {}}),
    ],
)
def test_each_kind_of_expectation_can_fail(name, change):
    assert not all(check.holds for check in check_case(CASES[name] | change))


def test_what_is_not_a_number_is_within_no_tolerance():
    assert not any(ComparedFigure("u", 1, obtained, 10).holds for obtained in (None, float("nan"), "1", True))


def test_the_report_replaces_no_other_file(db, tmp_path):
    (tmp_path / "budget.json").write_text("{ }\n")
    with pytest.raises(CommandFailed, match="not a PDF"):
        run(tmp_path / "budget.json")


def test_stored_records_that_an_upgrade_changes_are_listed(records, few_cases, break_convolution, tmp_path, capsys):
    assert run(tmp_path / "report.pdf", "--records") == 0
    assert "results recomputed: 1. Certificates recomputed: 1. Records that differ: 0." in capsys.readouterr().out
    break_convolution()
    assert run(tmp_path / "report.pdf", "--records") == 1
    printed = capsys.readouterr().out
    assert "Micrometer at 20 mm, revision 1" in printed
    assert all(f"{records}: point {n} as found · e · U is" in printed for n in (1, 2, 3))
    assert str(records) in pdf_text((tmp_path / "report.pdf").read_bytes())
    assert damage() == []


def test_a_simulated_result_is_repeated_from_its_stored_seed(technician, approver, profile, few_cases):
    document = calibrations.MICROMETER | {"coverage": {"method": "monte_carlo"}, "monte_carlo": {"trials": 20_000}}
    budget = calibrations.add_budget(technician, document, lw=calibrations.add_standard(technician)["20 mm"])
    evaluate_revision(budget, by=technician)
    calibrations.issued(technician, approver, budget=budget)
    found = validate(records=True)
    assert (found["records"], found["passed"]) == ([], True)


@pytest.mark.parametrize("points", [None, calibrations.POINTS[:1]])
def test_a_certificate_on_which_no_term_dominates_is_repeated(technician, approver, profile, few_cases, points):
    inputs = [item | {"sources": [{"kind": "normal", "u": "1 µm"}]} for item in calibrations.MICROMETER["inputs"][1:]]
    changes = {"coverage": {"method": "dominant"}, "inputs": [calibrations.MICROMETER["inputs"][0], *inputs]}
    budget = calibrations.add_budget(technician, calibrations.MICROMETER | changes)
    calibrations.issued(technician, approver, budget=budget, points=points, traceability="Example gauge blocks.")
    assert validate(records=True)["records"] == []


def test_a_record_that_cannot_be_read_is_listed(records, few_cases, monkeypatch):
    monkeypatch.setattr("reports.validation.records.stored_outcome", lambda revision: {}["figures"])
    found = validate(records=True)
    assert ([record["name"] for record in found["records"]], found["passed"]) == ([str(records)], False)


def test_records_that_there_was_no_time_for_are_counted(records, few_cases):
    assert "Left out for lack of time: 2" in validate(records=True, seconds=0)["summary"]


def test_only_an_admin_may_validate(approver, client_for):
    assert client_for(approver).post("/lab/validation/").status_code == 403
    assert not Validation.objects.exists()


def test_the_admins_page(open_page, admin, records, few_cases, break_convolution):
    page = open_page(admin)
    page.goto("/lab/validation/")
    page.get_by_role("button", name="Validate this installation").click()
    expect(page.locator(".notice.success")).to_contain_text("Passed.")
    break_convolution()
    page.get_by_label("Also recompute").check()
    page.get_by_role("button", name="Validate this installation").click()
    expect(page.locator(".notice.error")).to_contain_text("Records that differ: 2")
    expect(page.get_by_role("region", name="Figures that differ")).to_contain_text(str(records))
    assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the report").click()
    assert f"by {admin}" in pdf_text(download.value.path().read_bytes())
    assert list(Validation.objects.values_list("passed", flat=True)) == [False, True]
    assert damage() == []
