import hashlib
import re

import pytest
from lxml import html
from playwright.sync_api import expect

from labcalc.lab import audit
from reports import calibration as work
from tests.certificate.reading import column, numbers, page_rows
from tests.support import calibrations
from tests.support.browser import TABLET, assert_accessible
from tests.support.pdf import flat, pdf_text

MARKUP = "<script>alert(1)</script> =1+1 {{7*7}}"


@pytest.fixture
def certificate(profile, technician, approver):
    return calibrations.issued(technician, approver)


def shown(response):
    return flat(html.fromstring(response.content).xpath("//main")[0].text_content())


def test_the_page_and_the_stored_files_agree_and_never_change(certificate, viewer, profile, client_for):
    client, url = client_for(viewer), certificate.get_absolute_url()
    before = [client.get(url + part) for part in ("", "pdf/", "dcc/")]
    page, pdf, xml = (response.content for response in before)
    assert hashlib.sha256(pdf).hexdigest() == certificate.sha256 and certificate.sha256 in shown(before[0])
    rows = page_rows(page)
    assert all(" ".join(row) in pdf_text(pdf) for row in rows)
    assert [numbers(row[4])[0] for row in rows] == column(xml, "labcalc_result") == ["0.5", "0.8", "1.7"]
    assert re.fullmatch(r'attachment; filename="certificate-\d{4}-0001\.pdf"', before[1]["Content-Disposition"])

    for row in (profile, certificate.instrument, certificate.customer):
        row.name, row.decimal_mark = "Renamed", ","
        audit.save(row, by=None)
    assert [client.get(url + part).content for part in ("pdf/", "dcc/")] == [pdf, xml]
    after = client.get(url)
    assert page_rows(after.content) == rows and "Renamed" not in shown(after)


def test_the_check_page_shows_number_status_and_hash_only(certificate, approver, client, client_for):
    url = f"/check/{certificate.token}/"
    assert f"http://testserver{url}" == certificate.file.content["check_url"]
    response = client.get(url)
    values = [flat(value.text_content()) for value in html.fromstring(response.content).xpath("//dd")]
    assert values == [certificate.number, "Valid Ważne", certificate.sha256]
    assert not re.search("Example|micrometer|M-1", response.text) and not response.cookies
    assert client_for(approver).get(url).content == response.content

    work.withdraw(certificate, by=approver, reason="A private reason.")
    assert "Withdrawn" in client.get(url).text and "private" not in client.get(url).text
    assert client.get(f"/check/{certificate.pk}/").status_code == 404
    assert client.get(certificate.get_absolute_url() + "pdf/").status_code == 302


def test_a_draft_pdf_of_any_revision(technician, viewer, client_for):
    draft = calibrations.draft(technician, remarks="First thoughts")
    work.save(draft, draft.latest.sheet | {"remarks": "Second thoughts"}, by=technician, base=1)
    client, url = client_for(viewer), f"/calibrations/{draft.pk}/draft/"
    latest = pdf_text(client.get(url).content)
    assert "Second thoughts" in latest and "DRAFT" in latest
    assert "First thoughts" in pdf_text(client.get(url + "?revision=1").content)
    assert {client.get(f"{url}?revision={wrong}").status_code for wrong in ("3", "x", "-1", "²", "9" * 30)} == {404}


def test_an_issued_calibration_has_no_draft_any_more(certificate, viewer, client_for):
    response = client_for(viewer).get(f"/calibrations/{certificate.calibration_id}/draft/")
    assert response.url == f"/certificates/{certificate.pk}/pdf/"


def test_a_hostile_number_gives_a_plain_download_name(profile, technician, approver, client_for):
    profile.number_pattern = '../"<b>;Ś {number}'
    audit.save(profile, by=None)
    url = calibrations.issued(technician, approver).get_absolute_url()
    client = client_for(approver)
    name = client.get(url + "dcc/")["Content-Disposition"]
    assert re.fullmatch(r"attachment; filename\*=utf-8''[\w.%-]+\.xml", name)
    assert not html.fromstring(client.get(url).content).xpath("//h1//b")


def test_each_role_sees_only_its_own_forms(certificate, viewer, technician, approver, client_for):
    for person, count in ((viewer, 0), (technician, 1), (approver, 2)):
        page = html.fromstring(client_for(person).get(certificate.get_absolute_url()).content)
        assert len(page.xpath("//main//form")) == count


def test_replacing_and_withdrawing_in_the_browser(open_page, profile, technician, approver):
    item = calibrations.add_instrument(technician, name=MARKUP, maker=MARKUP)
    old = calibrations.issued(technician, approver, instrument=item, remarks=MARKUP, method=MARKUP)
    page = open_page(technician)
    page.goto(old.get_absolute_url())
    expect(page.get_by_role("link", name=MARKUP)).to_be_visible()
    page.get_by_text("Replace it with a corrected certificate").click()
    assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download PDF").click()
    assert hashlib.sha256(download.value.path().read_bytes()).hexdigest() == old.sha256
    page.get_by_label("Reason for the change").fill(MARKUP)
    page.get_by_role("button", name="Start the correction").click()
    page.wait_for_url("**/calibrations/**")

    correction = old.amendments.get()
    work.save(correction, correction.latest.sheet | {"place": "Hall 3"}, by=technician, base=1)
    page.goto(correction.get_absolute_url())
    expect(page.locator(".changes tbody tr")).to_have_text([re.compile(r"Place of calibration.*Hall 3")])
    work.submit(correction, by=technician, revision=2)
    new = work.issue(correction, by=approver, revision=2)
    assert flat(f"replaces certificate {old.number} of {old.issued_on}. Reason for the change: {MARKUP}") in pdf_text(
        new.file.pdf
    )
    page = open_page(approver, TABLET)
    page.goto(old.get_absolute_url())
    expect(page.locator("h1")).to_contain_text("Replaced")
    page.get_by_role("link", name=f"certificate {new.number}").click()
    page.get_by_text("Withdraw it").click()
    page.get_by_label("Reason for withdrawing").fill(MARKUP)
    page.get_by_role("button", name="Withdraw the certificate").click()
    expect(page.locator(".notice.error")).to_contain_text(MARKUP)
    assert_accessible(page)
    page.get_by_role("link", name="Public check page").click()
    expect(page.locator(".badge")).to_have_text("Withdrawn")
    assert_accessible(page)
