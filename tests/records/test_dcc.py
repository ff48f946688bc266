import io
import lzma
import sqlite3
from contextlib import closing
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from pypdf import PdfWriter

from budgets.models import Attachment, StandardCertificate
from labcalc.formats import FileError
from labcalc.formats.dcc import proposed_roles, read_dcc, standard_rows
from labcalc.formats.dcc.units import unit_symbol
from reports.certificate import certificate_xml
from reports.certificate.dcc.dsi import digital_unit
from tests.certificate.test_shipped import certificate
from tests.records.entering import certify, looked_up, shown_form
from tests.support.processes import ROOT


def quantity(ref_type, values, unit, U=""):
    """In the elements of D-SI 2.1, which most DCCs have."""
    stated = f"<si:uncertaintyXMLList>{U}</si:uncertaintyXMLList><si:coverageFactorXMLList>2</si:coverageFactorXMLList>"
    real = f"<si:valueXMLList>{values}</si:valueXMLList><si:unitXMLList>{unit}</si:unitXMLList>"
    real += f"<si:expandedUncXMLList>{stated}</si:expandedUncXMLList>" * bool(U)
    return f'<quantity refType="basic_{ref_type}"><si:realListXMLList>{real}</si:realListXMLList></quantity>'


def dcc(*quantities):
    return f"""<?xml version="1.0" encoding="utf-8"?>
    <digitalCalibrationCertificate xmlns="https://ptb.de/dcc" xmlns:si="https://ptb.de/si">
    <administrativeData>
      <coreData><uniqueIdentifier>EX-7</uniqueIdentifier><endPerformanceDate>2026-01-05</endPerformanceDate></coreData>
      <items><item><identifications><identification><value>T-9</value></identification></identifications></item></items>
      <calibrationLaboratory><contact><name>
        <content lang="de">Beispiellabor</content><content lang="en">Example Institute</content>
      </name></contact></calibrationLaboratory>
    </administrativeData>
    <measurementResults><measurementResult><results><result>
      <name><content>Results</content></name><data><list>{"".join(quantities)}</list></data>
    </result></results></measurementResult></measurementResults>
    </digitalCalibrationCertificate>""".encode()


READINGS = quantity("measuredValue", "0.01 100.05", r"\degreecelsius")
THERMOMETER = dcc(READINGS, quantity("measurementError", "10 50", r"\milli\kelvin", "20"))
WEIGHT = dcc(quantity("nominalValue", "1", r"\kilogram"), quantity("measurementError", "0.3", r"\milli\gram", "0.1"))


def rows_of(data, table=0):
    found = read_dcc(data).tables[table]
    return standard_rows(found, proposed_roles(found))


def pdf_with(*attached):
    writer, file = PdfWriter(), io.BytesIO()
    writer.add_blank_page(100, 100)
    for i, content in enumerate(attached):
        writer.add_attachment(f"{i}.xml", content)
    writer.write(file)
    return file.getvalue()


@pytest.mark.parametrize(
    ("name", "way", "count", "last"),
    [
        ("thermometer", "table", 4, {"nominal": "150.282 °C", "error": "0.235 °C"}),
        ("pipette", "points", 3, {"nominal": "1000 µL", "value": "998.9 µL"}),
        ("multimeter", "table", 4, {"nominal": "901 V", "error": "1.00 V"}),
    ],
)
def test_our_own_certificates(name, way, count, last):
    content = certificate(name)
    found, rows = rows_of(certificate_xml(content))
    assert (found, len(rows), rows[-1]["U"].split()[0]) == (way, count, content.points[count - 1].U)
    assert rows[-1].items() >= last.items()


def test_sections_stay_apart_and_a_weights_deviation_gets_its_sign_from_its_mass():
    assert len(read_dcc(certificate_xml(certificate("calliper"))).tables) == 3
    content = certificate("weight")
    assert rows_of(certificate_xml(content))[1][0]["correction"] == f"{content.points[0].value} mg"


def test_a_released_pdf(tmp_path):
    packed = (ROOT / "tests/files/released/1.0/labcalc.sqlite3.xz").read_bytes()
    (tmp_path / "db").write_bytes(lzma.decompress(packed))
    with closing(sqlite3.connect(tmp_path / "db")) as database:
        (pdf,) = database.execute("SELECT pdf FROM reports_certificatefile ORDER BY id").fetchone()
    found = read_dcc(pdf)
    assert (found.number, found.item_numbers, [x.stage for x in found.tables]) == (
        "2026/0001",
        ["M-1"],
        ["found", "left"],
    )
    assert rows_of(pdf)[1][1] == {"nominal": "20.0010 mm", "error": "0.8 µm", "U": "1.2 µm", "k": "2.23", "label": ""}


@pytest.mark.parametrize(
    "data",
    [
        pdf_with(b"notes", THERMOMETER),
        b"\xef\xbb\xbf\r\n" + THERMOMETER,
        THERMOMETER.decode().replace("utf-8", "utf-16").encode("utf-16"),
    ],
    ids=["PDF", "BOM", "UTF-16"],
)
def test_the_same_certificate_in_other_wrappings(data):
    assert rows_of(data) == rows_of(THERMOMETER)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "neither"),
        (THERMOMETER[:-40], "damaged"),
        (b"<html/>", "begins with “html”"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "document type"),
        (pdf_with(), "holds no digital"),
        (pdf_with(THERMOMETER, WEIGHT), "holds 2"),
        (pdf_with(THERMOMETER)[:200], "cannot be opened"),
        (dcc(READINGS), "no result"),
        (THERMOMETER.replace(b"10 50", b"10,0 50"), "“10,0” is not a number"),
        (THERMOMETER.replace(b">20<", b">20 20 20<"), "differ in number"),
        (THERMOMETER.replace(b"kelvin", b"parsec"), "not known"),
        (WEIGHT, "Say what the result is"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_what_cannot_be_read_is_refused_with_its_cause(data, cause):
    with pytest.raises(FileError, match=cause):
        rows_of(data)


@pytest.mark.parametrize("unit", ["µm", "kg", "mg", "°C", "kg/m³", "N·m", "mV/V", "%", "kΩ", "psi", "°F", ""])
def test_units_come_back_as_they_were_written(unit):
    assert unit_symbol(digital_unit(unit).name) == unit


def test_other_spellings_of_units():
    assert [unit_symbol(x) for x in (r"\metre\per\second\tothe{2}", r"\kilo\gram", r"\degreeCelsius")] == [
        "m/s²",
        "kg",
        "°C",
    ]


def test_a_file_fills_the_form_and_is_attached_when_that_is_saved(client_for, technician, standard):
    client, url = client_for(technician), f"/standards/{standard.pk}/certificates/new/"
    page = client.post(url, {"read": "", "file": SimpleUploadedFile("ex-7.xml", THERMOMETER)})
    assert "Is this the right standard?" in page.text
    page = client.post(url, shown_form(page))
    assert (list(page.context["form"].errors), StandardCertificate.objects.count()) == (["expires_on"], 0)
    client.post(url, shown_form(page) | {"expires_on": "2027-01-05"})
    entry = StandardCertificate.objects.get()
    assert (entry.number, entry.issuer, str(entry.calibrated_on)) == ("EX-7", "Example Institute", "2026-01-05")
    assert float(looked_up(entry, "°C", "50.03 °C").value) == pytest.approx(50)
    assert bytes(Attachment.objects.get().file.content) == THERMOMETER


def test_a_sign_that_the_file_leaves_open_is_asked_and_the_labs_limits_stay(client_for, technician, standard):
    last = [{"nominal": "1 kg", "correction": "0.2", "U": "0.1", "drift": "0.5"}]
    certify(standard, date(2025, 1, 5), date(2026, 1, 5), unit="mg", points=last)
    client, url = client_for(technician), f"/standards/{standard.pk}/certificates/new/"
    page = client.post(url, {"read": "", "file": SimpleUploadedFile("ex-7.xml", WEIGHT), "expires_on": "2027-01-05"})
    assert "Say what the result is" in page.text
    client.post(url, shown_form(client.post(url, shown_form(page) | {"read": "", "dcc-0-1": "correction"})))
    use = looked_up(StandardCertificate.objects.get(number="EX-7"), "g", "1 kg")
    assert (float(use.value), float(use.drift)) == (1000.0003, 0.0005)
