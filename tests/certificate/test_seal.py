"""The seal, checked by Poppler's pdfsig, and PDF/A, checked by veraPDF."""

import hashlib
import io
import os
import shutil
import subprocess
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.core.files.uploadedfile import SimpleUploadedFile
from playwright.sync_api import expect
from pypdf import PdfReader

from labcalc.lab.models import AuditEntry
from reports import calibration as work
from reports.certificate import certificate_pdf, seal
from reports.certificate.seal_key import SealError, SealKey, make_key, read_key
from reports.models import Certificate
from reports.verification import damage
from tests.certificate.sections import whole
from tests.certificate.test_characters import MAPPED, UNASSIGNED
from tests.support import calibrations
from tests.support.browser import assert_accessible
from tests.support.contents import content, grid, micrometer
from tests.support.needs import absent
from tests.support.pdf import pdf_text
from tests.support.processes import ROOT

PEM, LOCKED = serialization.Encoding.PEM, serialization.BestAvailableEncryption("hasło ".encode())


@pytest.fixture(autouse=True)
def key_file(tmp_path, monkeypatch):
    monkeypatch.setenv("LABCALC_SEAL_KEY", str(tmp_path / "keys" / "seal.pem"))
    return seal.key_file()


def from_an_authority(key=None, days=(-1, 365), signs=True):
    key, authority = key or ec.generate_private_key(ec.SECP384R1()), make_key("Example Authority")
    start, end = (datetime.now(UTC) + timedelta(days=n) for n in days)
    name = x509.Name.from_rfc4514_string("CN=Example Laboratory")
    builder = x509.CertificateBuilder(authority.certificate.subject, name, key.public_key(), 1, start, end)
    builder = builder.add_extension(x509.KeyUsage(signs, False, True, *[False] * 6), critical=True)
    return SealKey(key, builder.sign(authority.private_key, hashes.SHA256()), [authority.certificate])


def as_p12(key):
    return pkcs12.serialize_key_and_certificates(b"lab", key.private_key, key.certificate, key.issuers, LOCKED)


def pdfsig(pdf, folder):
    if not shutil.which("pdfsig"):
        absent("poppler-utils is not installed")
    (folder / "checked.pdf").write_bytes(pdf)
    command = ["pdfsig", "-nocert", "-no-ocsp", folder / "checked.pdf"]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | {"HOME": str(folder)}).stdout


def test_a_loaded_key_seals_before_the_hash_is_taken(
    profile, admin, technician, approver, client, client_for, tmp_path
):
    key, page = from_an_authority(rsa.generate_private_key(65537, 2048)), client_for(admin)
    wrong, right = (
        page.post("/lab/seal/", {"action": "load", "file": SimpleUploadedFile("k.p12", as_p12(key)), "password": typed})
        for typed in ("wrong one", "hasło ")
    )
    assert "The password is wrong" in wrong.text and "wrong one" not in wrong.text and right.status_code == 302
    assert "Example Authority" in page.get("/lab/seal/").text

    certificate = calibrations.issued(technician, approver)
    pdf = bytes(certificate.file.pdf)
    report = pdfsig(pdf, tmp_path)
    for line in ("Signature is Valid.", "- Total document signed", "Name: Example Laboratory", "ETSI.CAdES.detached"):
        assert line in report
    assert "Digest Mismatch" in pdfsig(pdf.replace(b"%PDF-1.7", b"%PDF-1.6", 1), tmp_path)
    assert "Not total document signed" in pdfsig(pdf + b"% more\n", tmp_path)
    assert hashlib.sha256(pdf).hexdigest() == certificate.sha256 and "digital seal" in pdf_text(pdf)
    assert PdfReader(io.BytesIO(pdf)).attachments["dcc.xml"] == [bytes(certificate.file.xml)]
    check = client.get(f"/check/{certificate.token}/").text
    assert key.certificate.fingerprint(hashes.SHA256()).hex() in check and "pdfsig" in check
    assert not list(damage()) and page.get("/audit/").status_code == 200


def test_an_admin_makes_a_key_and_stops_sealing(open_page, profile, admin, technician, approver, key_file, tmp_path):
    page = open_page(admin)
    page.goto("/lab/")
    page.get_by_role("link", name="Seal").click()
    page.get_by_role("button", name="Make a key").click()
    expect(page.locator(".facts")).to_contain_text("The lab itself")
    assert_accessible(page)
    assert os.name == "nt" or key_file.stat().st_mode & 0o077 == 0
    secret = key_file.read_text().splitlines()[1]
    assert secret not in page.content() and secret not in str(list(AuditEntry.objects.values()))
    sealed = calibrations.issued(technician, approver)
    assert "Signature is Valid." in pdfsig(bytes(sealed.file.pdf), tmp_path)

    page.get_by_text("Stop sealing").click()
    page.get_by_role("button", name="Delete the key").click()
    expect(page.get_by_text("There is none")).to_be_visible()
    plain = calibrations.issued(technician, approver)
    assert "does not contain any signatures" in pdfsig(bytes(plain.file.pdf), tmp_path)
    assert not key_file.exists() and "digital seal" not in pdf_text(plain.file.pdf)
    page.goto(f"/check/{sealed.token}/")
    expect(page.get_by_text("The file is also sealed")).to_be_visible()
    assert_accessible(page)


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda path: path.write_bytes(from_an_authority(days=(-9, -1)).as_pem()), "expired on"),
        (lambda path: path.write_bytes(path.read_bytes()[:100]), "cannot be read"),
        (lambda path: (path.unlink(), path.mkdir()), "cannot be read"),
        (Path.unlink, "not on this server"),  # as after restoring a backup on another computer
    ],
)
def test_a_key_that_cannot_seal_blocks_issuing(spoil, said, profile, admin, technician, approver, key_file, client_for):
    seal.set_key(make_key("Ż" * 200), by=admin)
    calibration = calibrations.submitted(technician)
    assert seal.obstacle(content()) == ""
    spoil(key_file)
    assert said in seal.obstacle(content()) and said in client_for(admin).get("/lab/seal/").text
    assert seal.obstacle(content(example=True)) == ""
    assert any(said in blocker.message for blocker in work.review(calibration.latest).blockers)
    with pytest.raises(work.Refused, match=said):
        work.issue(calibration, by=approver, revision=1)
    assert not Certificate.objects.exists()


def test_a_refused_key_leaves_the_one_in_use(profile, admin):
    seal.set_key(old := make_key("Example"), by=admin)
    for days, said in (((-9, -1), "expired"), ((2, 9), "not valid before")):
        with pytest.raises(SealError, match=said):
            seal.set_key(from_an_authority(days=days), by=admin)
    assert seal.stored_key().fingerprint == seal.recorded_fingerprint() == old.fingerprint


def test_the_forms_of_a_key_file():
    key = from_an_authority()
    certificates = b"".join(x.public_bytes(PEM) for x in (*key.issuers, key.certificate))
    locked = certificates + key.private_key.private_bytes(PEM, serialization.PrivateFormat.PKCS8, LOCKED)
    windows = key.as_pem().decode().replace("\n", "\r\n")
    for data in (as_p12(key), locked, key.as_pem(), windows.encode("utf-8-sig"), windows.encode("utf-16")):
        found = read_key(data, "hasło ")
        assert (found.certificate, found.issuers) == (key.certificate, key.issuers)
    bare = key.as_pem().partition(b"-----BEGIN CERT")[0]
    for data, said in (
        (locked, "password is wrong"),
        (b"", "empty"),
        (b"%PDF", "not a .p12"),
        (certificates, "no private key"),
        (bare, "no certificate that belongs"),
        (bare + key.issuers[0].public_bytes(PEM), "no certificate that belongs"),
        (bare + b"-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n", "damaged"),
        (from_an_authority(signs=False).as_pem(), "does not allow it to sign"),
        (from_an_authority(rsa.generate_private_key(65537, 1024)).as_pem(), "too weak"),
        (from_an_authority(ed25519.Ed25519PrivateKey.generate()).as_pem(), "RSA or an ECDSA"),
        (b"x" * 200_000, "too large"),
    ):
        with pytest.raises(SealError, match=said):
            read_key(data)


@pytest.mark.slow
def test_verapdf_accepts_sealed_and_unsealed_certificates(tmp_path):
    if not (shutil.which("javac") and Path("/usr/share/java/jaxb-runtime.jar").exists()):
        absent("veraPDF needs default-jdk-headless, libjaxb-java and libactivation-java")
    plain = {
        "sections": certificate_pdf(whole(remarks=f"{MAPPED} שגיאה", language="pl", decimal_mark=",")),
        "annex": certificate_pdf(micrometer(example=True)),
        "long": certificate_pdf(grid(41, stages=("",))),
    }
    files = plain | {f"{name}-sealed": seal.sealed(pdf, from_an_authority()) for name, pdf in plain.items()}
    files["box"] = certificate_pdf(content(remarks=UNASSIGNED))  # so the check is seen to fail
    for name, pdf in files.items():
        (tmp_path / name).write_bytes(pdf)
    done = subprocess.run([ROOT / "scripts/check-pdfa", *files], cwd=tmp_path, capture_output=True, text=True)
    *accepted, box = done.stdout.split("\n", len(files) - 1)
    assert accepted == [f"{name}: passes" for name in list(files)[:-1]], done.stderr
    assert ".notdef" in box and done.returncode == 1
