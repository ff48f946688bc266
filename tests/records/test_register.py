"""Types, duplicates, attachments and the API."""

import hashlib
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from playwright.sync_api import expect

from budgets.equipment.attachments import MAX_BYTES
from budgets.equipment.worksheets import item_data
from budgets.models import Attachment, Customer, Instrument, InstrumentType
from labcalc.lab import audit
from labcalc.lab.models import AuditEntry
from reports.verification import damage
from tests.api.conftest import Script
from tests.records.entering import certify, shown_form, values
from tests.records.procedures import stored_procedure
from tests.support import calibrations
from tests.support.browser import assert_accessible, paste
from tests.support.calibrations import day

TYPE = {"name": "Multimeter", "maker": "Exampla", "model": "DM 6", "range": "0 to 600 V", "accuracy_class": "0.5"}
RANGE = {"range": "6 V", "resolution": "0.001 V", "tolerance": "0.1 % + 2 digits"}


def test_an_instrument_takes_from_its_type_what_it_does_not_state(client_for, technician):
    client = client_for(technician)
    client.post("/instruments/types/new/", TYPE | values(RANGE, table="ranges"))
    client.post("/instruments/new/", {"type": InstrumentType.objects.get().pk, "range": "0 to 1000 V"})
    instrument = Instrument.objects.get()
    item = item_data(instrument)
    assert (instrument.maker, item.name, item.range, item.accuracy_class) == (
        "Exampla",
        "Multimeter",
        "0 to 1000 V",
        "0.5",
    )
    assert ([dict(line) for line in item.ranges], damage()) == ([RANGE | {"section": ""}], [])


@pytest.mark.parametrize(
    "fault", [{"range": "6"}, {"range": "6000 mV"}, {"resolution": "fine"}, {"tolerance": "1 mikro"}]
)
def test_a_faulty_line_by_range_is_refused_at_its_cell(client_for, technician, fault):
    rows = values(RANGE, RANGE | {"range": "60 V"} | fault, table="ranges")
    response = client_for(technician).post("/instruments/types/new/", TYPE | rows)
    assert [list(errors) for errors in response.context["rows"].errors] == [[], list(fault)]


@pytest.mark.parametrize(
    ("text", "warned"),
    [("0 to 25 mm", False), ("±10 V", False), ("6200 g", False), ("several ranges", True), ("0 to 2,500 psi", True)],
)
def test_a_range_that_a_procedure_cannot_read_is_kept_with_a_warning(client_for, technician, text, warned):
    page = client_for(technician).post("/instruments/new/", {"name": "Gauge", "range": text}, follow=True)
    assert (Instrument.objects.get().range, "cannot work with it" in page.text) == (text, warned)


@pytest.mark.parametrize(
    ("url", "first", "second", "asked"),
    [
        ("/customers/new/", {"name": "Example Works Ltd"}, {"name": "example works ltd."}, True),
        ("/instruments/new/", {"serial_number": "00123", "maker": "Exampla"}, {"serial_number": "123"}, True),
        ("/instruments/new/", {"serial_number": "1", "maker": "A"}, {"serial_number": "1", "maker": "B"}, False),
        ("/instruments/new/", {"asset_number": "QA-1"}, {"asset_number": "qa 1"}, True),
        ("/instruments/new/", {"customer-name": "Works"}, {"customer-name": "WORKS"}, True),
        ("/instruments/new/", {}, {}, False),
        ("/instruments/types/new/", {"model": "DM 6"}, {"model": "dm-6"}, True),
    ],
)
def test_a_duplicate_is_saved_only_once_it_is_confirmed(client_for, technician, url, first, second, asked):
    client, usual = client_for(technician), {"name": "Gauge"} | values(table="ranges")
    assert client.post(url, usual | first).status_code == 302
    page = client.post(url, usual | second)
    assert page.status_code == (200 if asked else 302)
    if asked:
        assert "on record already" in page.text
        assert client.post(url, shown_form(page) | {"is_other": "on", "customer-is_other": "on"}).status_code == 302


def test_a_types_points_are_checked_and_dropped_only_on_request(client_for, technician):
    kind = audit.save(InstrumentType(name="Multimeter", procedure=stored_procedure("multimeter", technician)), by=None)
    client, url = client_for(technician), f"/instruments/types/{kind.pk}/points/"
    version = client.get(url).context["version"]

    def save(**row):
        return client.post(url, {"version": version, "entries": json.dumps({"sections": {"dcv": {"rows": [row]}}})})

    assert "“five”" in save(cells={"applied": "five"}).text
    assert "mikro" in save(cells={"applied": "5"}, tolerance="1 mikro").text
    assert save(cells={"range": "6 V", "applied": "5.000"}).status_code == 302
    assert "Somebody else" in save(cells={"applied": "4"}).text
    kind.refresh_from_db()
    assert (kind.entries["format"], kind.read_entries().sections["dcv"].rows[0].cells["applied"]) == (1, ("5.000",))
    assert "5.000" in client.get(kind.get_absolute_url()).text

    url = f"/instruments/types/{kind.pk}/edit/"
    page = client.post(url, shown_form(client.get(url)) | {"procedure": stored_procedure("calliper", technician).pk})
    assert "former procedure" in page.text
    client.post(url, shown_form(page) | {"drop_points": "on"})
    assert InstrumentType.objects.get().read_entries() is None


@pytest.mark.parametrize("kind", ["instrument", "standard-certificate", "calibration"])
def test_an_attachment_is_hashed_audited_limited_and_only_downloaded(client_for, technician, viewer, standard, kind):
    record = {
        "instrument": lambda: standard,
        "standard-certificate": lambda: certify(standard, day(), day(), points=[{"value": "1 V"}]),
        "calibration": lambda: calibrations.draft(technician),
    }[kind]()
    client, content = client_for(technician), b"<h1>Notes</h1>"
    for name, data in [
        ("notes ż.html", content),
        ("again.html", content),
        ("empty", b""),
        ("large", bytes(MAX_BYTES + 1)),
    ]:
        page = client.post(
            f"/attachments/to/{kind}/{record.pk}/", {"file": SimpleUploadedFile(name, data)}, follow=True
        )
    assert "is over 10 MB" in page.text
    file = Attachment.objects.get()
    assert AuditEntry.objects.get(model="budgets.attachmentfile").changes["content"][1] == f"sha256:{file.sha256}"
    assert file.sha256 == hashlib.sha256(content).hexdigest()

    client.post(f"/attachments/{file.pk}/remove/", {"reason": "The wrong file"})
    fetched = client_for(viewer).get(f"/attachments/{file.pk}/")
    assert (fetched.content, fetched["Content-Type"]) == (content, "application/octet-stream")
    assert fetched["Content-Disposition"].startswith("attachment;")
    assert (Attachment.objects.get().removal.reason, damage()) == ("The wrong file", [])


def test_customers_and_standards_through_the_api(technician):
    script = Script(technician)
    customer = script.post("/api/customers", {"name": "Example Works", "address": "2 Example Road"}).json()
    assert script.get("/api/customers?q=works").json() == {"items": [customer], "count": 1}
    assert script.get(f"/api/customers/{customer['id']}").json() == customer
    script.post("/api/instruments", {"name": "Gauge", "customer": customer["id"], "interval_months": 12})
    assert script.get(f"/api/instruments?customer={customer['id']}").json()["items"][0]["interval_months"] == 12
    assert script.post("/api/instruments", {"name": "Gauge", "type": 9}).json()["errors"][0]["path"] == "type"

    made = script.post("/api/standards", {"name": "Resistor", "serial_number": "R-1"}).json()
    certify(Instrument.objects.get(pk=made["id"]), day(-1), day(9), points=[{"value": "1.00 Ω", "U": "1 ppm"}])
    (listed,) = script.get("/api/standards").json()["items"]
    assert (listed["serial_number"], listed["state"], listed["valid_until"]) == ("R-1", "in_use", str(day(9)))
    assert (
        script.get(f"/api/standards/{made['id']}").json()["certificates"][0]["figures"]["points"][0]["value"]
        == "1.00 Ω"
    )


def test_a_lab_moves_in_through_the_browser(open_page, technician, standard):
    page = open_page(technician)
    page.goto("/instruments/")
    page.get_by_role("button", name="Import…").click()
    page.get_by_label("Paste here").fill("Name\tSerial\tCustomer\tLast cal\nGauge\t007\tExample Works\t01/02/2024")
    page.locator(".answers button").first.click()
    expect(page.get_by_text("To be added: 1 instrument and 1 customer.")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_text("Added: 1 instrument and 1 customer.", exact=True)).to_be_visible()
    assert (Instrument.objects.get(name="Gauge").serial_number, Customer.objects.count()) == ("007", 1)

    certify(
        standard,
        day(-400),
        day(-30),
        points=[{"nominal": "1 kg", "correction": "0.1 mg", "U": "0.2 mg", "mpe": "1.6 mg"}],
    )
    page.goto(f"/standards/{standard.pk}/certificates/new/")
    for label, text in {"Certificate number": "E-2", "Calibrated on": str(day(-9)), "Valid until": str(day(9))}.items():
        page.get_by_label(label).fill(text)
    paste(page.get_by_label("Label").first, "Nominal / kg\tDeviation / mg\tU / mg\tk\n1\t0.3\t0.2\t2\n2\t0.5\t0.4\t2\n")
    page.get_by_role("button", name="Use these rows").click()
    page.locator("[name=form-1-drift]").fill("1,500 µg")
    page.get_by_role("button", name="Save").click()
    assert_accessible(page)
    page.get_by_role("button", name="1500 µg").click()
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#own-drift .legendtext").last).to_have_text("MPE")
    assert_accessible(page)
    points = standard.standard_certificates.first().figures.points
    assert [(x.correction, x.drift, x.mpe) for x in points] == [("0.3 mg", "", "1.6 mg"), ("0.5 mg", "1500 µg", "")]

    kind = audit.save(
        InstrumentType(name="Thermometer", procedure=stored_procedure("thermometer", technician)), by=None
    )
    page.goto(f"/instruments/types/{kind.pk}/points/")
    paste(page.locator("#bench tbody").get_by_label("Bath").first, "-20\t0.015\n37\t0.005\n")
    assert_accessible(page)
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("cell", name="0.005", exact=True)).to_be_visible()
