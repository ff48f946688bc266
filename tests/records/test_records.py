import pytest
from playwright.sync_api import expect

from budgets.models import Customer, Instrument, StandardCertificate
from labcalc.lab import audit
from labcalc.lab.models import LabProfile
from tests.records.entering import CERTIFICATE, values
from tests.support.browser import LAPTOP, TABLET, assert_accessible, paste


def test_an_instrument_is_registered_with_its_new_customer(client_for, technician):
    form = {"name": "Micrometer", "tolerance": "4 µm", "customer-name": "Example Works"}
    client_for(technician).post("/instruments/new/", form)
    assert Instrument.objects.get().customer.name == "Example Works"


def test_a_faulty_tolerance_is_refused_at_its_field_and_nothing_is_lost(client_for, technician):
    form = {"name": "Micrometer", "tolerance": "4 mikro", "customer-name": "Example Works"}
    response = client_for(technician).post("/instruments/new/", form)
    assert "mikro" in response.context["form"].errors["tolerance"][0]
    assert 'value="Example Works"' in response.text
    assert not Customer.objects.exists()


def test_search_ignores_case_and_accents_and_follows_a_renamed_customer(client_for, viewer):
    customer = audit.save(Customer(name="Example Works"), by=None)
    audit.save(Instrument(name="Suwmiarka", customer=customer), by=None)
    audit.save(Instrument(name="Suwmiarka"), by=None)
    customer.name = "Przykład ŁÓDŹ"
    audit.save(customer, by=None)
    found = client_for(viewer).get("/instruments/", {"q": "lodz SUWM"}).context["page"]
    assert [instrument.customer for instrument in found] == [customer]


def test_a_standards_values_are_read_with_commas_and_units(client_for, technician, standard):
    row = {"value": "20,0002 mm", "U": "0,1 µm", "k": "2", "drift": "30 nm"}
    client_for(technician).post(f"/standards/{standard.pk}/certificates/new/", CERTIFICATE | values(row, {"k": "2"}))
    (value,) = StandardCertificate.objects.get().values.all()
    assert (value.value, value.unit, value.k) == (20.0002, "mm", 2)


@pytest.mark.parametrize(
    "fault", [{"value": "twenty"}, {"U": "0.1 V"}, {"U": "-1 µm"}, {"k": "0"}, {"k": ""}, {"drift": "1 kg"}]
)
def test_a_faulty_value_is_refused_at_its_cell(client_for, technician, standard, fault):
    row = {"value": "20 mm", "U": "0.1 µm", "k": "2"} | fault
    response = client_for(technician).post(f"/standards/{standard.pk}/certificates/new/", CERTIFICATE | values(row))
    assert list(response.context["rows"].errors[0]) == list(fault)
    assert not StandardCertificate.objects.exists()


@pytest.mark.parametrize(
    ("mark", "cells", "refused"),
    [
        (".", {"value": "1,000 Ω"}, ["value"]),
        (".", {"U": "1,500 ppm"}, ["U"]),
        (",", {"value": "1.000 Ω"}, ["value"]),
        (",", {"value": "1,000 Ω"}, []),
        (".", {"value": "1.000 Ω", "U": "0,015 Ω"}, []),
        (".", {"value": "20.01 C"}, ["value"]),
        (".", {"value": "0 F", "U": "0.1"}, ["value"]),
        (".", {"value": "20.01 degC"}, []),
        (".", {"value": "1e-9 F"}, []),
    ],
)
def test_a_value_that_reads_two_ways_is_not_guessed(client_for, technician, standard, mark, cells, refused):
    audit.save(LabProfile(name="Example Laboratory", decimal_mark=mark), by=None)
    row = {"value": "1 kΩ", "U": "20 ppm", "k": "2"} | cells
    response = client_for(technician).post(f"/standards/{standard.pk}/certificates/new/", CERTIFICATE | values(row))
    assert StandardCertificate.objects.exists() == (not refused)
    if refused:
        assert list(response.context["rows"].errors[0]) == refused


def test_a_correction_keeps_the_old_entry_and_moves_the_expiry(client_for, technician, standard):
    client, row = client_for(technician), values({"value": "20 mm", "U": "0.1 µm", "k": "2"})
    client.post(f"/standards/{standard.pk}/certificates/new/", CERTIFICATE | row)
    wrong = StandardCertificate.objects.get()
    url = f"/standards/{standard.pk}/certificates/{wrong.pk}/correct/"
    correction = CERTIFICATE | row | {"expires_on": "2027-01-05", "reason": "Mistyped year"}
    client.post(url, correction)

    assert str(Instrument.objects.standards().get().valid_until) == "2027-01-05"
    assert "corrected already" in client.post(url, correction).text
    assert StandardCertificate.objects.count() == 2


def test_a_correction_opens_with_the_labs_decimal_mark(client_for, technician, standard):
    audit.save(LabProfile(name="Example Laboratory", decimal_mark=","), by=None)
    client, row = client_for(technician), values({"value": "10,001 mm", "U": "0,1 µm", "k": "2"})
    client.post(f"/standards/{standard.pk}/certificates/new/", CERTIFICATE | row)
    page = client.get(f"/standards/{standard.pk}/certificates/{StandardCertificate.objects.get().pk}/correct/")
    assert page.context["rows"][0]["value"].value() == "10,001 mm"


@pytest.mark.parametrize("viewport", [LAPTOP, TABLET])
def test_a_standard_is_registered_with_values_pasted_from_a_spreadsheet(open_page, technician, viewport):
    page = open_page(technician, viewport)
    page.goto("/standards/new/")
    page.get_by_label("Name").fill("Gauge blocks")
    assert_accessible(page)
    page.get_by_role("button", name="Register").click()
    for label, text in zip(
        ["Certificate number", "Issued by", "Calibrated on", "Valid until"], CERTIFICATE.values(), strict=True
    ):
        page.get_by_label(label).fill(text)
    block = "".join(f"{size} mm\t{size} mm\t{size},0002 mm\t\t0,1 µm\t2\r\n" for size in (5, 10, 15, 20, 25))
    paste(page.get_by_label("Label").first, block)
    assert_accessible(page)
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("cell", name="25.0002 mm")).to_be_visible()
    assert_accessible(page)
    assert StandardCertificate.objects.get().values.count() == 5


def test_a_label_that_is_a_size_is_proposed_as_the_nominal_value(open_page, technician, standard):
    page = open_page(technician)
    page.goto(f"/standards/{standard.pk}/certificates/new/")
    paste(page.get_by_label("Label").first, "20 mm\t\t20.0002 mm\n23 °C\t\t100.01 Ω\n7\t\t25.0003 mm\n")
    nominals = page.locator("input[name^='form-'][name$='-nominal']")
    assert [cell.input_value() for cell in nominals.all()] == ["20 mm", "", ""]
    page.locator("[name=form-2-label]").fill("25 mm")
    page.keyboard.press("Tab")
    expect(nominals.last).to_have_value("25 mm")


def test_an_empty_cell_in_a_pasted_column_keeps_its_row(open_page, technician, standard):
    page = open_page(technician)
    page.goto(f"/standards/{standard.pk}/certificates/new/")
    cells = page.locator("input[name^='form-'][name$='-drift']")
    paste(cells.first, "30 nm\r\n\r\n50 nm\r\n")
    assert [cell.input_value() for cell in cells.all()] == ["30 nm", "", "50 nm"]


def test_a_standard_is_found_by_the_number_of_its_certificate(client_for, technician, standard):
    client = client_for(technician)
    row = {"value": "20,0002 mm", "U": "0,1 µm", "k": "2"}
    page = client.post(f"/standards/{standard.pk}/certificates/new/", CERTIFICATE | values(row), follow=True)
    assert "0.1 µm" in page.text
    assert standard.get_absolute_url() in client.get("/search/?q=e-1").text
