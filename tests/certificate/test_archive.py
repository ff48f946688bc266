import io
from zipfile import ZipFile

from lxml import html

from labcalc.lab import audit
from reports import calibration as work
from reports.views import certificates
from tests.support import calibrations


def test_a_customers_certificates_as_one_archive(
    profile, technician, approver, viewer, client_for, stand_in_pdf, monkeypatch
):
    def issued(pattern, **options):
        profile.number_pattern = pattern
        audit.save(profile, by=None)
        return calibrations.issued(technician, approver, **options)

    first = issued("../A/{number:2}")
    second, third = (issued(pattern, instrument=first.instrument) for pattern in ("a-{number:2}", "C:\\{number:2}"))
    issued("OTHER-{number}", instrument=calibrations.add_instrument(technician, customer=None))
    work.withdraw(third, by=approver, reason="A slip")
    correction = work.amend(first, by=technician, reason="A slip")
    work.submit(correction, by=technician, revision=1)
    work.issue(correction, by=approver, revision=1)

    client = client_for(viewer)
    (link,) = html.fromstring(client.get(first.customer.get_absolute_url()).content).xpath(
        "//a[.='Download all']/@href"
    )
    response = client.get(link)
    zipped = ZipFile(io.BytesIO(b"".join(response.streaming_content)))
    names = ["A-01.REPLACED", f"a-01_{second.pk}", "C-01.WITHDRAWN", "OTHER-2"]
    assert zipped.namelist() == [f"certificate-{name}.{kind}" for name in names for kind in ("pdf", "xml")]
    assert [zipped.read(name) for name in zipped.namelist()[:2]] == [bytes(first.file.pdf), bytes(first.file.xml)]
    assert response["Content-Disposition"] == 'attachment; filename="certificates.zip"'

    monkeypatch.setattr(certificates, "MOST_CERTIFICATES", 3)
    for query, said in (("", "at most 3"), ("?q=nothing", "No certificate"), ("?status=x", "No certificate")):
        assert said in client.get(f"/certificates/archive/{query}", follow=True).text
    assert client.get("/certificates/archive/?status=withdrawn").streaming
