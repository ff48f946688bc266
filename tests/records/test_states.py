import csv
import io

import pytest

from budgets.equipment.worksheets import certificate_on, unfit
from budgets.models import StandardState
from labcalc.lab import audit
from reports import calibration as work
from reports.models import ImpactDecision
from reports.verification import damage
from tests.records.entering import certify, shown_form
from tests.support import calibrations
from tests.support.calibrations import add_budget, add_standard, day

POINTS = [{"value": "20 mm", "U": "0.1 µm"}]


def set_state(client, standard, state, since, doubted_from=None, url="new", **more):
    doubt = {"in_doubt": "yes", "doubted_from": day(doubted_from)} if doubted_from is not None else {"in_doubt": "no"}
    fields = {"state": state, "since": day(since), "reason": "It was dropped"} | doubt | more
    response = client.post(f"/standards/{standard.pk}/states/{url}/", fields)
    standard.refresh_from_db()
    return response


def fit_days(standard, days):
    return [x for x in days if not unfit(certificate_on(standard, day(x)), day(x), day(x))]


def test_no_work_rests_on_a_standard_while_it_is_out_of_use(standard, client_for, approver):
    certificate, client = certify(standard, day(-100), day(100), points=POINTS), client_for(approver)
    for state, since in [("quarantined", -50), ("in_use", -40), ("retired", -10)]:
        set_state(client, standard, state, since)
    assert fit_days(standard, [-101, -100, -51, -50, -41, -40, -11, -10, 0]) == [-100, -51, -40, -11]
    assert unfit(certificate, day(-60), day(-30)) == f"was quarantined on {day(-50)}: “It was dropped”."
    assert (standard.is_retired, standard.state, damage()) == (True, "retired", [])


def test_a_standard_that_the_released_version_retired_is_unfit_until_the_day_is_recorded(
    standard, client_for, technician
):
    certify(standard, day(-100), day(100), points=POINTS)
    standard.is_retired = True
    audit.save(standard, by=None)
    assert fit_days(standard, [-50, 0]) == []
    set_state(client_for(technician), standard, "retired", -10)
    assert fit_days(standard, [-50, 0]) == [-50]


def test_a_finding_reaches_back_but_spares_the_calibration_that_made_it(standard, client_for, approver):
    client = client_for(approver)
    old, _ = (certify(standard, day(x), day(100), points=POINTS) for x in (-100, -10))
    set_state(client, standard, "in_use", -10, doubted_from=-60)
    assert fit_days(standard, [-61, -60, -11, -10, 0]) == [-61, -10, 0]

    url = f"/standards/{standard.pk}/certificates/{old.pk}/correct/"
    client.post(url, shown_form(client.get(url)) | {"reason": "A typing mistake"})
    assert fit_days(standard, [-60]) == []
    url = f"/standards/{standard.pk}/certificates/{certificate_on(standard, day(-60)).pk}/correct/"
    client.post(url, shown_form(client.get(url)) | {"reason": "As found", "form-0-drift": "1 µm", "allows": "on"})
    assert fit_days(standard, [-60]) == [-60]


def test_only_an_approver_puts_a_standard_back_or_undoes_an_entry(standard, client_for, technician, approver):
    set_state(client_for(technician), standard, "quarantined", 0)
    correct = {"url": f"{StandardState.objects.get().pk}/correct", "mistake": "The wrong standard"}
    for more in ({}, correct):
        assert "Only an approver" in set_state(client_for(technician), standard, "in_use", 0, **more).text
    client_for(technician).post(
        f"/instruments/{standard.pk}/edit/", {"name": "Blocks", "is_standard": "on", "is_retired": "on"}
    )
    assert set_state(client_for(approver), standard, "retired", 1).context["form"].errors == {
        "since": ["This is in the future."]
    }
    assert standard.state == "quarantined"
    set_state(client_for(approver), standard, "in_use", 0, **correct)
    assert standard.state == "in_use"


def test_a_finding_lists_the_affected_certificates_for_a_decision(
    profile, technician, approver, client_for, stand_in_pdf
):
    block = add_standard(technician)["20 mm"]
    standard, budget, client = block.certificate.standard, add_budget(technician, lw=block), client_for(approver)
    before, first, second, withdrawn = (
        calibrations.issued(technician, approver, budget=budget, performed_on=str(day(x))) for x in (-70, -60, -20, -10)
    )
    calibrations.issued(technician, approver)  # against other blocks
    work.withdraw(withdrawn, by=approver, reason="Wrong item")

    url = set_state(client_for(technician), standard, "quarantined", 0, doubted_from=-60).url
    assert list(client.get(url).context["page"]) == [first, second, withdrawn]
    assert "2 affected certificates need a decision" in client.get("/").text
    decision = {"action": "stands", "reason": "The drift is a tenth of U", "certificates": [first.pk, second.pk]}
    assert client_for(technician).post(url, decision).status_code == 403
    assert client.post(url, decision | {"certificates": [before.pk]}).status_code == 200
    client.post(url, decision)
    client.post(url, {"action": "recall", "reason": "Near its limit", "certificates": [second.pk]})

    correct = {"url": f"{StandardState.objects.get().pk}/correct", "mistake": "The day"}
    url = set_state(client, standard, "quarantined", 0, doubted_from=-65, **correct).url
    rows = csv.DictReader(io.StringIO(client.get(f"{url}?format=csv").content.decode("utf-8-sig")))
    assert [row["Reason"] for row in rows] == ["The drift is a tenth of U", "Near its limit", ""]
    assert "a decision" not in client.get("/").text
    assert (ImpactDecision.objects.count(), damage()) == (3, [])


@pytest.mark.parametrize("status", ["valid", "withdrawn"])
def test_an_instrument_calibrated_here_becomes_a_standard_that_falls_with_its_certificate(
    profile, technician, approver, client_for, stand_in_pdf, status
):
    own = calibrations.add_instrument(technician, customer=None, interval_months=12)
    certificate, client = calibrations.issued(technician, approver, instrument=own), client_for(technician)
    url = f"/certificates/{certificate.pk}/as-standard/"
    assert client.post(url, shown_form(client.get(url))).status_code == 302
    own.refresh_from_db()
    entry = certificate_on(own, day())
    # The published micrometer reads 20.001 mm with an error of (0.8 ± 1.2) µm.
    middle = entry.figures.points[1]
    assert (own.is_standard, entry.figures.way, middle.correction, middle.U) == (True, "table", "-0.8 µm", "1.2 µm")
    if status == "withdrawn":
        work.withdraw(certificate, by=approver, reason="Wrong item")
    assert ("has been withdrawn" in unfit(entry, day(), day())) == (status == "withdrawn")
