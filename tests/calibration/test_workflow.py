"""Review, issue, amendment and withdrawal."""

import hashlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext

import pytest
from django.core.exceptions import PermissionDenied
from django.db import OperationalError, connection

from budgets import jobs
from budgets.models import Job
from labcalc.engine.errors import BudgetError
from labcalc.lab import audit
from labcalc.lab.models import AuditEntry
from reports import calibration as work
from reports.calibration.entry.merging import merge
from reports.calibration.results import evaluation
from reports.calibration.workflow import issuing
from reports.models import Calibration, Certificate, CertificateFile
from reports.verification import damage
from tests.calibration.budgets import LOGNORMAL
from tests.calibration.test_decisions import capability
from tests.support.calibrations import POINTS, add_budget, add_instrument, add_standard, day, draft, issued, submitted
from tests.support.people import add_person

pytestmark = pytest.mark.usefixtures("quick_pdf")


def blockers(calibration):
    return " | ".join(blocker.message for blocker in work.review(calibration.latest).blockers)


def edit(calibration, by, **fields):
    latest = calibration.latest
    return work.save(calibration, latest.sheet | fields, by=by, base=latest.number)


def change(record, **fields):
    for name, value in fields.items():
        setattr(record, name, value)
    audit.save(record, by=None)


def test_a_real_certificate_is_frozen(technician, approver, profile, client_for):
    certificate = issued(technician, approver, due_on=day(365))
    file = CertificateFile.objects.get()
    assert certificate.sha256 == hashlib.sha256(file.pdf).hexdigest()
    assert (certificate.number, certificate.verdict, certificate.due_on) == (f"{day().year}/0001", "pass", day(365))
    assert certificate.number.encode() in bytes(file.xml)
    assert [use.standard_certificate.number for use in certificate.standard_uses.all()] == ["EX-1"]
    assert [(point["nominal"], point["value"]) for point in file.points] == [(10, 0.5), (20, 0.8), (25, 1.7)]
    change(certificate.instrument.customer, name="Renamed")
    change(profile, name="Renamed")
    capability(low="0 mm", high="25 mm", a="9 µm")
    page = client_for(approver).get(certificate.calibration.get_absolute_url()).text
    assert "Example Works" in page
    assert "Renamed" not in page
    with pytest.raises(work.Refused, match="is issued"):
        edit(certificate.calibration, technician, remarks="Later")
    assert not list(damage())


def test_a_second_person_approves(technician, approver, admin, profile):
    calibration = draft(technician)
    with pytest.raises(work.Refused, match="not been submitted"):
        work.issue(calibration, by=approver, revision=1)
    edit(calibration, approver, remarks="A word")
    work.submit(calibration, by=technician, revision=2)
    with pytest.raises(PermissionDenied):
        work.issue(calibration, by=technician, revision=2)
    with pytest.raises(work.Refused, match="another approver"):
        work.issue(calibration, by=approver, revision=2)
    content = work.issue(calibration, by=admin, revision=2).file.content
    assert (content["performed_by"]["name"], content["authorised_by"]["name"]) == (str(technician), str(admin))


def test_one_person_work(technician, approver, profile):
    change(profile, allow_self_approval=True)
    assert work.issue(draft(approver), by=approver, revision=1).approved_by == approver
    with pytest.raises(work.Refused, match="not been submitted"):
        work.issue(draft(technician), by=approver, revision=1)


def test_approval_covers_exactly_what_was_reviewed(technician, approver):
    calibration = submitted(technician)
    edit(calibration, technician, remarks="Slipped in")
    assert calibration.status == "draft"
    work.submit(calibration, by=technician, revision=2)
    with pytest.raises(work.Conflict):
        work.issue(calibration, by=approver, revision=1)
    seen = work.fingerprint(work.content_of(calibration.latest))
    change(calibration.instrument, serial_number="Another")
    with pytest.raises(work.Refused, match="changed after you opened"):
        work.issue(calibration, by=approver, revision=2, fingerprint=seen)
    assert not Certificate.objects.exists()


def test_a_change_while_the_pdf_is_made_stops_the_issue(technician, approver, monkeypatch):
    calibration = submitted(technician)
    monkeypatch.setattr(issuing, "certificate_pdf", lambda _: change(calibration.instrument, maker="New") or b"%PDF")
    with pytest.raises(work.Refused, match="changed after"):
        work.issue(calibration, by=approver, revision=1)


def test_returning_needs_a_comment(technician, approver):
    calibration = submitted(technician)
    with pytest.raises(work.Refused, match="Say what"):
        work.send_back(calibration, by=approver, revision=1, comment=" ")
    work.send_back(calibration, by=approver, revision=1, comment="Repeat point 2.")
    assert (calibration.status, calibration.events.first().comment) == ("returned", "Repeat point 2.")
    with pytest.raises(work.Refused, match="not been submitted"):
        work.issue(calibration, by=approver, revision=1)


@pytest.mark.parametrize(
    ("standard", "fields", "reason"),
    [
        ({"expires_on": day(-1)}, {}, "had expired on"),
        ({"expires_on": day(-3)}, {"performed_on": day(-3), "performed_until": day(-2)}, "had expired on"),
        ({"calibrated_on": day(-1)}, {"performed_on": day(-2)}, "not yet calibrated"),
        ({"expires_on": day(-3)}, {"performed_on": day(-3)}, ""),
        ({}, {"temperature": ""}, "ambient conditions are missing"),
        ({}, {"points": []}, "There are no points"),
        ({}, {"performed_on": day(1)}, "still to come"),
        ({}, {"due_on": day()}, "due date must be after"),
        ({}, {"standards": [999]}, "no standard with the id"),
    ],
)
def test_what_blocks(technician, standard, fields, reason):
    calibration = draft(
        technician,
        budget=add_budget(technician, lw=add_standard(technician, **standard)["20 mm"]),
        keep_faults=True,
        **fields,
    )
    with pytest.raises(work.Refused, match=reason) if reason else nullcontext():
        work.submit(calibration, by=technician, revision=1)
    assert all(blocker.url for blocker in work.review(calibration.latest).blockers)


def test_a_further_standard_is_judged_by_its_certificate_of_the_day(technician):
    old = add_standard(technician, number="OLD", expires_on=day(-20))["20 mm"].certificate
    add_standard(technician, standard=old.standard, number="NEW", calibrated_on=day(-10))
    calibration = draft(technician, standards=[old.standard_id], performed_on=day(-30))
    assert [x.certificate for x in work.content_of(calibration.latest).standards] == ["EX-1", "OLD"]
    edit(calibration, technician, performed_on=day(-15))
    assert "OLD was valid until" in blockers(calibration)
    edit(calibration, technician, performed_on=day(-5))
    assert not blockers(calibration)


def test_what_changes_after_submission_blocks_the_issue(technician, approver):
    value = add_standard(technician)["20 mm"]
    calibration = submitted(technician, budget=add_budget(technician, lw=value))
    capability(low="0 mm", high="25 mm", a="2 µm")
    with pytest.raises(work.Refused, match="capabilities have changed"):
        work.issue(calibration, by=approver, revision=1)
    work.evaluate_again(calibration, by=approver, revision=1)
    assert calibration.status == "draft"
    assert {point.U for point in work.content_of(calibration.latest).points} == {"2.0"}
    work.submit(calibration, by=technician, revision=1)
    add_standard(technician, standard=value.certificate.standard, replaces=value.certificate)
    with pytest.raises(work.Refused, match="A standard"):
        work.issue(calibration, by=approver, revision=1)


def simulated(by, trials, **fields):
    budget = add_budget(by, LOGNORMAL | {"monte_carlo": {"trials": trials, "seed": 1, "digits": 1}})
    points = [{"label": "A", "found": [0]}, {"label": "B", "found": [0.5]}]
    return draft(by, budget=budget, points=points, traceability="Stated.", tolerance="≤ 1", **fields)


def test_long_simulations_run_as_jobs_and_are_not_repeated(technician):
    calibration = simulated(technician, "adaptive")
    assert "still running" in blockers(calibration)
    first, second = work.outcome_of(calibration.latest).waiting
    jobs.run_job(first)
    jobs.cancel(Job.objects.get(pk=second), by=technician)
    assert "Point 2: The simulation gave no result" in blockers(calibration)
    work.evaluate_again(calibration, by=technician, revision=1)
    (again,) = work.outcome_of(calibration.latest).waiting
    jobs.run_job(again)
    count = Job.objects.count()
    edit(calibration, technician, remarks="No new work")
    assert (blockers(calibration), Job.objects.count()) == ("", count)
    # Φ(0) and Φ(−1)
    assert [x.probability for x in work.content_of(calibration.latest).points] == pytest.approx([0.5, 0.159], abs=0.01)


def test_points_that_would_keep_a_request_waiting_become_jobs_with_the_same_result(technician, monkeypatch):
    direct = work.content_of(simulated(technician, 50_000).latest).points
    monkeypatch.setattr(evaluation, "WAIT_SECONDS", -1)
    calibration = simulated(technician, 50_000)
    assert not work.content_of(calibration.latest).points
    for job in work.outcome_of(calibration.latest).waiting:
        jobs.run_job(job)
    assert work.content_of(calibration.latest).points == direct


def test_a_simulation_that_has_not_converged_blocks(technician):
    budget = add_budget(technician, LOGNORMAL | {"monte_carlo": {"trials": 1000, "seed": 1}, "coverage": {"p": 0.99}})
    assert "has not converged" in blockers(
        draft(technician, budget=budget, points=None, tolerance="", keep_faults=True)
    )


def test_a_faulty_cell_is_refused_unless_the_draft_is_to_keep_it(technician):
    points = [{"nominal": "20", "found": ["20", "twenty"]}]
    with pytest.raises(BudgetError, match=r"rows\[0\].cells.readings\[1\]"):
        draft(technician, points=points)
    assert not Calibration.objects.exists()
    assert "Point 1: “twenty” is not a number" in blockers(draft(technician, points=points, keep_faults=True))


def test_the_verdict_is_that_of_the_item_as_left(technician, approver):
    bad = {"nominal": 20, "found": [20.009, 20.009]}
    adjusted = issued(technician, approver, points=[POINTS[0], bad | {"left": [20, 20]}])
    assert adjusted.verdict == "pass"
    assert [(x["number"], x["stage"]) for x in adjusted.file.content["sections"][0]["rows"]] == [
        (1, "as_found"),
        (2, "as_found"),
        (2, "as_left"),
    ]
    assert issued(technician, approver, points=[bad, POINTS[0] | {"left": [10, 10]}]).verdict == "fail"


def test_amend_and_withdraw(technician, approver):
    old = issued(technician, approver)
    abandoned = work.amend(old, by=technician, reason="By mistake")
    with pytest.raises(work.Refused, match="amendment in progress"):
        work.amend(old, by=technician, reason="Twice")
    work.discard(abandoned, by=technician, revision=1)
    amendment = work.amend(old, by=approver, reason="Wrong temperature")
    edit(amendment, technician, temperature="21 °C")
    work.submit(amendment, by=technician, revision=2)
    assert old.status == "valid"
    new = work.issue(amendment, by=approver, revision=2)
    assert (old.status, new.status, new.count) == ("replaced", "valid", 2)
    assert new.file.content["replaces"] == {
        "number": old.number,
        "reason": "Wrong temperature",
        "issued_on": str(day()),
        "changes": [
            {"subject": "Ambient conditions", "before": "Temperature: (20.0 ± 0.5) °C", "after": "Temperature: 21 °C"}
        ],
    }
    with pytest.raises(work.Refused, match=f"replaced by {new.number}"):
        work.amend(old, by=technician, reason="Again")
    work.withdraw(new, by=approver, reason="The standard was damaged.")
    assert [list(Certificate.objects.having_status(x)) for x in Certificate.Status.values] == [[], [old], [new]]
    with pytest.raises(work.Refused, match="withdrawn already"):
        work.withdraw(new, by=approver, reason="Twice")


def test_nobody_issues_an_amendment_alone(technician, approver):
    amendment = work.amend(issued(technician, approver), by=approver, reason="A new address")
    work.submit(amendment, by=approver, revision=1)
    with pytest.raises(work.Refused, match="another approver"):
        work.issue(amendment, by=approver, revision=1)


def test_numbers_follow_the_pattern(technician, approver, profile):
    change(profile, number_pattern="K{number:2}/{year}")
    days = [day(), day(), day(366)]
    numbers = [work.issue(submitted(technician), by=approver, revision=1, on=on).number for on in days]
    assert numbers == [f"K01/{day().year}", f"K02/{day().year}", f"K01/{day(366).year}"]
    change(profile, number_pattern="K0{number}/{year}")
    with pytest.raises(work.Refused, match="earlier pattern"):
        issued(technician, approver)


@pytest.mark.parametrize("failing", ["CertificateFile", "StandardUse", "CalibrationEvent", "Calibration"])
def test_a_failed_write_leaves_nothing_and_no_gap(technician, approver, monkeypatch, failing):
    def full(*args, **kwargs):
        raise OperationalError("database or disk is full")

    calibration = submitted(technician)
    entries = AuditEntry.objects.count()
    with monkeypatch.context() as patch, pytest.raises(OperationalError):
        patch.setattr(getattr(issuing, failing), "save", full)
        work.issue(calibration, by=approver, revision=1)
    assert (Certificate.objects.count(), CertificateFile.objects.count(), AuditEntry.objects.count()) == (0, 0, entries)
    assert work.issue(calibration, by=approver, revision=1).count == 1


@pytest.mark.parametrize("in_turn", [True, False], ids=["one process", "as if in many processes"])
def test_concurrent_issue_leaves_no_gap_or_duplicate(transactional_db, technician, monkeypatch, in_turn):
    if not in_turn:
        monkeypatch.setattr("reports.calibration.workflow.issue_queue.Place.is_void", True)
    approver, instrument = add_person("approver"), add_instrument(technician)
    budget = add_budget(technician, lw=add_standard(technician)["20 mm"])
    count = 10 if in_turn else 5
    pks = [submitted(technician, instrument=instrument, budget=budget, points=POINTS[:1]).pk for _ in range(count)]

    def attempt(pk):
        try:
            return work.issue(Calibration.objects.get(pk=pk), by=approver, revision=1).count
        except work.Refused:
            return None
        finally:
            connection.close()

    with ThreadPoolExecutor(2 * count) as pool:
        counts = list(pool.map(attempt, pks * 2))
    assert sorted(filter(None, counts)) == list(range(1, count + 1))
    for certificate in Certificate.objects.all():
        assert bytes(certificate.file.pdf) == f"%PDF {certificate.number}".encode()


def test_others_can_write_while_a_pdf_is_made(transactional_db, technician, approver, monkeypatch):
    def write():
        try:
            return add_instrument(technician).pk
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool:
        monkeypatch.setattr(issuing, "certificate_pdf", lambda _: b"%%PDF %d" % pool.submit(write).result(timeout=30))
        assert issued(technician, approver).count == 1


def test_merging_never_puts_a_reading_at_another_nominal_value():
    def sheet(*rows):
        entered = [{"id": str(x), "cells": {"nominal": x, "readings": found}} for x, *found in rows]
        return work.Sheet(entries={"sections": {"results": {"rows": entered}}})

    base = sheet((1, "a", "b"), (2, "c"))
    mine = sheet((1, "A", "b"), (2, "c"), (3, "mine"))
    theirs = sheet((1, "a", "B"), (2, "c", "d"), (4, "theirs"))
    assert merge(base, mine, theirs) == sheet((1, "A", "B"), (2, "c", "d"), (3, "mine"), (4, "theirs"))
    assert merge(base, mine, sheet((2, "x"), (1, "a", "b"))) == sheet((1, "A", "b"), (2, "x"), (3, "mine"))
    assert merge(base, mine, sheet((1, "a", "b"))) == sheet((1, "A", "b"), (3, "mine"))
