import io
import re
from datetime import date

import pytest
from pypdf import PdfReader

from labcalc.procedures.printed import Basis
from reports.certificate import certificate_pdf, certificate_xml
from reports.certificate.content import Lab, Replaced, Rule
from tests.support import contents
from tests.support.cases import case
from tests.support.contents import content, grid, micrometer, point
from tests.support.pdf import flat, pages, pdf_text


@pytest.fixture(scope="module")
def published():
    return certificate_pdf(micrometer())


def test_the_published_micrometer(published):
    text = pages(published)[1]
    for stated in ("e = (0.8 ± 1.2) µm", "U = 1.2 µm", "k = 2.23", "p = 95 %", "Coverage interval [−0.4, 2.0] µm"):
        assert stated in text
    assert "convolving the distributions" in text


def test_what_iso_17025_asks_for(published):
    text = pdf_text(published)
    for stated in (
        "Calibration certificate No. 2026/0042",
        "Example Calibration Laboratory 1 Example Street",
        "Place of calibration The laboratory",
        "Customer Example Engineering Ltd 2 Sample Road",
        "Item calibrated Outside micrometer",
        "Serial number 70412",
        "Condition on receipt Clean and undamaged",
        "Method Comparison with gauge blocks",
        "Date of receipt 2026-03-02",
        "Date of calibration 2026-03-04",
        "Date of issue 2026-03-06",
        "Temperature: (20.0 ± 0.5) °C",
        "metrologically traceable",
        "Gauge block set GB-47 EX-L-1187 Example National Institute 2025-05-12 2027-05-11",
        "Authorised by Example approver Head of laboratory",
        "The results relate only to the item calibrated.",
    ):
        assert stated in text
    for absent in ("Next calibration", "conformity", "DRAFT", "EXAMPLE", "replaces"):
        assert absent not in text
    assert len(PdfReader(io.BytesIO(published)).pages[0].images) == 1


def test_the_annex_has_the_papers_budget(published):
    annex = pages(published)[2]
    # 0.32, 0.41, 0.05 and 0.14 µm in the paper, combined to 0.54 µm
    for stated in ("0.316", "0.408", "−0.0500", "−0.139", "0.537", "triangular", "End of certificate"):
        assert stated in annex


def test_it_is_pdf_a3_with_the_xml_inside(published):
    reader = PdfReader(io.BytesIO(published))
    root = reader.trailer["/Root"]
    metadata = root["/Metadata"].get_data().decode()
    assert re.search(r'part(="|>)3', metadata) and re.search(r'conformance(="|>)B', metadata)
    assert root["/OutputIntents"][0]["/S"] == "/GTS_PDFA1"
    assert root["/AF"][0]["/AFRelationship"] == "/Alternative"
    assert reader.attachments["dcc.xml"] == [certificate_xml(micrometer())]
    logo = reader.pages[0].images[0].indirect_reference.get_object()
    assert not logo["/Interpolate"].value and not logo["/SMask"]["/Interpolate"].value  # PDF/A forbids it
    links = [note.get_object()["/A"]["/URI"] for note in reader.pages[0]["/Annots"]]
    assert set(links) == {contents.CHECK_URL}


def test_every_page_of_200_points_is_numbered_and_headed():
    found = pages(certificate_pdf(grid(200, stages=("as_left",))))
    for number, text in enumerate(found, 1):
        assert "Calibration certificate 2026/0042" in text
        assert f"Page {number} of {len(found)}" in text
        assert ("End of certificate" in text) == (number == len(found))
        if "±4" in text:
            assert "As left No. Nominal value" in text
    assert re.findall(r"(\d+) [\d.]+ \d+\.\d{4} ", " ".join(found)) == [str(n) for n in range(1, 201)]


def test_a_draft_is_watermarked_on_every_page_and_holds_no_xml():
    pdf = certificate_pdf(content(number="", issued_on=None, authorised_by=None, check_url=""))
    assert all(text.replace(" ", "").count("DRAFT") >= 2 for text in pages(pdf))
    assert "it is not a certificate" in pdf_text(pdf) and "authorised electronically" not in pdf_text(pdf)
    assert not PdfReader(io.BytesIO(pdf)).attachments


def test_an_empty_draft_renders():
    assert "End of certificate" in pdf_text(certificate_pdf(type(content())()))


def test_an_example_a_replacement_and_an_agreed_due_date():
    old = Replaced(number="2026/0031", issued_on=date(2026, 3, 5), reason="The serial number was mistyped.")
    found = pages(certificate_pdf(content(example=True, replaces=old, due_on=date(2027, 3, 4), place="Hall 3")))
    assert all("EXAMPLE" in text.replace(" ", "") for text in found)
    for stated in (
        "This is an example.",
        "This certificate replaces certificate 2026/0031 of 2026-03-05.",
        "Reason for the change: The serial number was mistyped.",
        "Next calibration 2027-03-04, as agreed with the customer",
        "Place of calibration Hall 3",
    ):
        assert stated in found[0]


def test_polish_with_a_decimal_comma():
    limited = point(lower=-4.5, upper=4.5, decision="pass", probability=0.9987)
    polish = micrometer(language="pl", decimal_mark=",", points=[limited], rule=Rule(tolerance="4.5 µm"))
    found = pages(certificate_pdf(polish))
    assert "Świadectwo wzorcowania Nr 2026/0042" in found[0] and "Strona 2 z 3" in found[1]
    for stated in ("e = (0,8 ± 1,2) µm", "k = 2,21", "[−0,4; 2,0] µm", "±4,5 µm", "99,9 %", "Prosta akceptacja"):
        assert stated in found[1]
    assert "Rozrzut wskazań" in found[2] and "trójkątny" in found[2] and "Koniec świadectwa" in found[2]
    assert not re.search(r"\d\.\d", found[1] + found[2])
    assert not re.search(r"\b(the|readings|Combined|Constant|Coverage)\b", found[1] + found[2])


def test_users_text_stays_text_and_none_is_lost():
    hostile, tags = contents.with_text(contents.HOSTILE)
    text = pdf_text(certificate_pdf(hostile)).replace(" ", "")
    for tag in tags:
        assert tag + "".join(contents.HOSTILE_PRINTED.split()) in text


def test_users_text_stays_text_in_the_annex():
    document = case("paper-micrometer")
    document["inputs"][0]["description"] = document["inputs"][0]["sources"][0]["name"] = "<b>x</b> {0}"
    document["inputs"][0]["sources"][0]["note"] = "For the lab only"
    found, result = contents.evaluated(document)
    annex = pages(certificate_pdf(content(points=[found], annex=contents.annex(document, result))))[2]
    assert annex.count("<b>x</b> {0}") == 2 and "For the lab only" not in annex


@pytest.mark.parametrize("name", ["gum-h2-impedance", "jcgm101-comparison-loss-0.010-r0.9", "jcgm101-mass"])
def test_an_annex_for_correlated_and_nonlinear_budgets(name):
    document = case(name) | {"monte_carlo": {"trials": 20_000, "seed": 1}}
    found, result = contents.evaluated(document)
    annexed = content(points=[found], quantity=next(iter(result["outputs"])), annex=contents.annex(document, result))
    text = pdf_text(certificate_pdf(annexed)).partition("Annex")[2]
    assert ("Read together: V, I" in text) == bool(document.get("simultaneous"))
    assert ("Correlation coefficients" in text) == bool(document.get("correlations"))
    assert f"U = {found.U}" in text


def test_nothing_leaves_the_page_when_names_and_numbers_are_long():
    wide = [
        point(
            label=f"Range {n} " + "W" * 40,
            nominal=10_000_000 + n,
            reference="10000000.00000123",
            indication="10000000.00004567",
            nominal_unit="Hz",
            indication_unit="Hz",
            value=-10_000_000.0000444,
            U=1.2e-5,
            p=(0.95, 0.9973)[n % 2],
            basis=Basis(method=("gum", "pn")[n % 2]),
            lower=-10_000_000.5,
            upper=-9_999_999.25,
            decision="conditional_fail",
            probability=0.3,
        )
        for n in range(5)
    ]
    lab = Lab(name="W" * 200, address="W" * 500, logo=contents.logo((900, 90)))
    reader = PdfReader(io.BytesIO(certificate_pdf(content(points=wide, rule=Rule(), lab=lab, remarks="W" * 5000))))
    starts = []

    def note(text, matrix, within, *_):
        starts.extend([within[4] * matrix[0] + matrix[4]] * bool(text.strip() and within[4]))

    text = flat(" ".join(page.extract_text(visitor_text=note) for page in reader.pages))
    assert min(starts) > 55 and max(starts) < 550
    assert text.count("[−10000000.000056, −10000000.000032]") == 5
