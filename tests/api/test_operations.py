import hashlib
import io
import json
from typing import get_args

import pytest
from django.test import Client
from pypdf import PdfReader

import budgets.api
import reports.api
from budgets.jobs import run_job
from budgets.models import Budget, Instrument, Job
from labcalc.lab import audit
from labcalc.lab.accounts import revoke_token
from labcalc.lab.models import AuditEntry
from reports import calibration as work
from reports.models import Calibration, Certificate
from tests.results.budgets import case
from tests.support.calibrations import MICROMETER, POINTS, add_budget, add_instrument, draft, issued

HUGE = 10**30


def refused(response, status=422):
    """The paths of the errors, which must have the one shape."""
    assert response.status_code == status, response.content
    assert list(response.json()) == ["errors"]
    assert all(list(error) == ["path", "message"] and error["message"] for error in response.json()["errors"])
    return [error["path"] for error in response.json()["errors"]]


def with_trials(trials):
    return MICROMETER | {"monte_carlo": {"trials": trials, "seed": 1}}


def test_a_viewer_evaluates_a_default_budget_at_once_and_nothing_is_stored(script_for, viewer):
    script = script_for(viewer)
    entries = AuditEntry.objects.count()
    document = {key: value for key, value in MICROMETER.items() if key != "monte_carlo"}
    result = script.post("/api/evaluate", document).json()
    assert result["outputs"]["e"]["reported"]["U"] == pytest.approx(1.19552, abs=1e-5)
    assert result["outputs"]["e"]["methods"]["monte_carlo"]["trials"] == 10**6
    assert [item["name"] for item in result["inputs"]] == ["l", "dl", "lw", "dlt"]
    assert AuditEntry.objects.count() == entries


@pytest.mark.parametrize("address", ["/api/evaluate", "/api/budgets", "/api/jobs"])
def test_a_refused_budget_names_the_place(script, address):
    document = case("paper-micrometer")
    del document["inputs"][2]["sources"][0]["k"]
    assert refused(script.post(address, document)) == ["inputs[2].sources[0].k"]
    assert not Budget.objects.exists() and not Job.objects.exists()


def test_a_long_simulation_is_refused_or_stopped(script, monkeypatch):
    assert refused(script.post("/api/evaluate", with_trials(10**9))) == ["monte_carlo.trials"]
    monkeypatch.setattr(budgets.api, "PATIENCE", -1)
    assert refused(script.post("/api/evaluate", with_trials("adaptive"))) == ["monte_carlo.trials"]


@pytest.mark.parametrize("address", ["evaluate", "budgets", "jobs", "instruments", "calibrations"])
def test_bodies_that_no_database_could_keep(script, address, settings):
    address = f"/api/{address}"
    for field in ('"a\\u0000"', '"\\ud800"', "NaN", "-Infinity", "1e999", '"a", "name": "b"'):
        assert refused(script.post(address, f'{{"name": {field}}}')) == ["name"]
    for body in (b"", b"[]", b"null", b"{", b'{"name": "\xff"}', b'{"a":' * 5000, b'{"a": ' + b"9" * 5000 + b"}"):
        refused(script.generic("POST", address, body, "application/json"))
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 100
    refused(script.post(address, {"name": "x" * 200}), 413)


def test_tokens_and_roles(script, script_for, viewer, technician, client_for):
    for stranger in (Client(), client_for(technician), Client(headers={"Authorization": "Bearer lc_wrong"})):
        response = stranger.get("/api/instruments")
        refused(response, 401)
        assert response["WWW-Authenticate"] == "Bearer"
    reader = script_for(viewer)
    assert reader.get("/api/instruments").status_code == 200
    for address in ("instruments", "budgets", "jobs", "jobs/1/cancel", "calibrations"):
        refused(reader.post(f"/api/{address}", {}), 403)
    revoke_token(technician.tokens.get(), by=technician)
    refused(script.get("/api/instruments"), 401)


def test_wrong_addresses_methods_and_parameters(script):
    for kind in ("instruments", "budgets", "jobs", "calibrations", "certificates"):
        for key in (7, HUGE, "9" * 5000, "x", -1):
            refused(script.get(f"/api/{kind}/{key}"), 404)
        for query in ({"limit": 501}, {"offset": HUGE}, {"instrument": HUGE}, {"status": "\0"}, {"serial": "M-1"}):
            assert refused(script.get(f"/api/{kind}", query)) == list(query)
    for address in ("", f"certificates/{HUGE}/pdf", f"certificates/{HUGE}/dcc", f"calibrations/{HUGE}/pdf"):
        refused(script.get(f"/api/{address}"), 404)
    assert script.get("/api/instruments", {"q": "\0"}).status_code == 200
    refused(script.get("/api/instruments", {"serial_number": "\0"}))
    response = script.delete("/api/evaluate")
    refused(response, 405)
    assert response["Allow"] == "POST"


def test_a_failure_of_the_server_has_the_same_shape(script, monkeypatch):
    monkeypatch.setattr(budgets.api, "prepare", lambda document: 1 / 0)
    script.raise_request_exception = False
    refused(script.post("/api/evaluate", MICROMETER), 500)


def test_instruments_are_checked_audited_and_paged(script, technician, django_assert_max_num_queries):
    assert refused(script.post("/api/instruments", {"name": " ", "tolerance": "a lot", "customer": 9})) == [
        *("name", "customer", "tolerance")
    ]
    assert refused(script.post("/api/instruments", {"colour": "red"})) == ["name", "colour"]
    made = script.post("/api/instruments", {"name": "Suwmiarka łukowa", "serial_number": "1"})
    assert made.status_code == 201 and script.get(f"/api/instruments/{made.json()['id']}").json() == made.json()
    assert (AuditEntry.objects.first().user, AuditEntry.objects.first().action) == (technician, "created")
    for number in range(10, 16):
        audit.save(Instrument(name="Calliper", serial_number=str(number)), by=None)

    def serials(**query):
        page = script.get("/api/instruments", query).json()
        return [item["serial_number"] for item in page["items"]], page["count"]

    with django_assert_max_num_queries(3):
        assert serials(limit=2, offset=1) == (["10", "11"], 7)
    assert serials(q="LUKOWA") == serials(serial_number="1") == (["1"], 1)


def test_a_budget_is_saved_with_its_result(script, technician):
    instrument = add_instrument(technician)
    assert refused(script.post(f"/api/budgets?instrument={instrument.pk + 1}", MICROMETER)) == ["instrument"]
    made = script.post(f"/api/budgets?instrument={instrument.pk}", MICROMETER)
    body = made.json()
    assert (made.status_code, body["document"], body["revision"], body["job"]) == (201, MICROMETER, 1, None)
    assert body["statement"] == body["result"]["outputs"]["e"]["reported"]["text"] == "e = (0.8 ± 1.2) µm"
    assert body["url"] == f"http://testserver/budgets/{body['id']}/"
    long = script.post("/api/budgets", with_trials(10**9)).json()
    assert long["result"] is None and script.get(f"/api/jobs/{long['job']}").json()["status"] == "queued"
    assert [item["id"] for item in script.get("/api/budgets", {"instrument": instrument.pk}).json()["items"]] == [
        body["id"]
    ]


def test_a_job_gives_what_evaluating_at_once_gives(script):
    made = script.post("/api/jobs", MICROMETER)
    assert (made.status_code, made.json()["result"], made.json()["progress"]["done"]) == (202, None, 0)
    run_job(made.json()["id"])
    done = script.get(f"/api/jobs/{made.json()['id']}").json()
    assert (done["status"], done["progress"]) == ("done", None)
    assert done["result"] == script.post("/api/evaluate", MICROMETER).json()
    other = script.post("/api/jobs", with_trials(10**9)).json()["id"]
    assert script.post(f"/api/jobs/{other}/cancel").json()["status"] == "cancelled"
    assert [item["id"] for item in script.get("/api/jobs", {"status": "cancelled"}).json()["items"]] == [other]


def test_a_calibration_with_a_fault_is_not_saved(script, technician):
    body = {"instrument": add_instrument(technician).pk, "budget": add_budget(technician).budget_id}
    for change, path in (
        ({"points": [{"nominal": 20, "found": [20.001, "twenty"]}]}, "points[0].found[1]"),
        ({"points": [{"nominal": 20, "readings": [20.001]}]}, "points[0].readings"),
        ({"performed_on": "yesterday"}, "performed_on"),
        ({"budget": body["budget"] + 1}, "budget"),
        ({"instrument": HUGE}, "instrument"),
    ):
        assert refused(script.post("/api/calibrations", body | change)) == [path]
    assert not Calibration.objects.exists()


def test_a_draft_of_a_budget_as_it_stands_or_of_a_grid(script, technician):
    body = {"instrument": add_instrument(technician).pk, "budget": add_budget(technician).budget_id}
    made = script.post("/api/calibrations", body).json()
    assert [(point["value"], point["U"], point["k"]) for point in made["points"]] == [("0.8", "1.2", "2.23")]
    assert (made["status"], made["certificate"]) == ("draft", None) and made["blockers"]
    grid = script.post("/api/calibrations", body | {"points": POINTS}).json()
    assert [point["value"] for point in grid["points"]] == ["0.4", "1.0", "2.0"]  # the means less the nominal values


def test_calibrations_are_found_by_their_instruments_present_name_as_on_the_page(script, technician, client_for):
    instrument = draft(technician).instrument
    instrument.serial_number = "corrected-7"
    audit.save(instrument, by=technician)
    for query, count in (("corrected-7", 1), ("M-1", 0)):
        assert len(client_for(technician).get("/calibrations/", {"q": query}).context["page"]) == count
        assert script.get("/api/calibrations", {"q": query}).json()["count"] == count


def test_an_issued_certificate_is_given_as_it_was_stored(script, technician, approver, profile):
    certificate = issued(technician, approver)
    address = f"/api/certificates/{certificate.pk}"
    detail = script.get(address).json()
    assert (detail["number"], detail["status"], detail["verdict"]) == (certificate.number, "valid", "pass")
    assert (detail["points"][1]["value"], detail["points"][1]["U"]) == ("0.8", "1.2")
    pdf = script.get(f"{address}/pdf").content
    assert hashlib.sha256(pdf).hexdigest() == detail["sha256"]
    assert [script.get(f"{address}/dcc").content] in PdfReader(io.BytesIO(pdf)).attachments.values()

    calibration = script.get(f"/api/calibrations/{detail['calibration']}").json()
    assert (calibration["certificate"], calibration["points"], calibration["blockers"]) == (
        certificate.pk,
        detail["points"],
        [],
    )
    refused(script.get(f"/api/calibrations/{detail['calibration']}/pdf"), 409)
    work.withdraw(certificate, by=approver, reason="A wrong standard")
    counts = [script.get("/api/certificates", {"status": status}).json()["count"] for status in ("valid", "withdrawn")]
    assert counts == [0, 1]


def test_an_issued_calibration_has_the_warnings_of_its_page(script, technician, approver, profile, client_for):
    calibration = issued(technician, approver).calibration
    calibration.instrument.tolerance = "5 µm"  # which a draft would be warned of
    audit.save(calibration.instrument, by=technician)
    page = client_for(technician).get(calibration.get_absolute_url())
    assert script.get(f"/api/calibrations/{calibration.pk}").json()["warnings"] == page.context["warnings"] == []


def test_the_schema_knows_every_status_and_every_reference_in_it_resolves(client, db):
    assert list(get_args(budgets.api.JobStatus)) == Job.Status.values
    assert list(get_args(reports.api.CalibrationStatus)) == Calibration.Status.values
    assert list(get_args(reports.api.CertificateStatus)) == Certificate.Status.values
    references = set()
    schema = json.loads(
        client.get("/api/openapi.json").content, object_hook=lambda x: references.add(x.get("$ref")) or x
    )
    assert {name.rpartition("/")[2] for name in references if name} <= set(schema["components"]["schemas"])
    assert "sources" in schema["components"]["schemas"]["Input"]["properties"]
