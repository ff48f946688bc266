"""Sealing a certificate's PDF (PAdES) with the lab's key.

The key is a file, so that no database and no backup holds it. The audit trail says whether the lab seals: a lab that
was restored without its key must not go on unsealed and unaware.
"""

import io
import os
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from pathlib import Path

from cryptography.hazmat.primitives import serialization
from django.conf import settings

from labcalc.lab import audit
from labcalc.lab.models import AuditEntry, LabProfile, User
from reports.certificate.content import Content
from reports.certificate.seal_key import SealError, SealKey, read_key

_KEY_SET, _KEY_REMOVED = "seal set", "seal removed"
_REMEDY = "An admin must load or make a key under Lab, Seal."


def key_file() -> Path:
    return Path(os.environ.get("LABCALC_SEAL_KEY") or settings.DATA_FOLDER / "keys" / "seal.pem")


def stored_key() -> SealKey | None:
    """None if the lab does not seal. Raises SealError if it does and the key cannot be read."""
    try:
        return _parsed(key_file().read_bytes())
    except FileNotFoundError:
        if recorded_fingerprint():
            raise SealError("The lab seals its certificates, but the key is not on this server.") from None
        return None
    except OSError as error:
        raise SealError(f"The seal's key cannot be read: {error.strerror}.") from None
    except SealError as error:
        raise SealError(f"The seal's key cannot be read. {error}") from None


_parsed = lru_cache(maxsize=1)(read_key)  # checking an RSA key takes a tenth of a second


def recorded_fingerprint() -> str:
    """That of the key that the audit trail says is in use."""
    entries = AuditEntry.objects.filter(record=audit.record_key(LabProfile.current()))
    last = entries.filter(action__in=(_KEY_SET, _KEY_REMOVED)).order_by("-id").first()
    return last.changes["seal"][1] if last else ""


def set_key(key: SealKey | None, *, by: User) -> None:
    """Seal with this key from now on, or stop sealing. Raises SealError."""
    path, profile = key_file(), LabProfile.current()
    if key:
        key.check_dates()
    with audit.writing():
        changes = {"seal": [recorded_fingerprint(), key.fingerprint if key else ""]}
        audit.log(profile, _KEY_SET if key else _KEY_REMOVED, by=by, changes=changes)
        try:
            _write(path, key.as_pem()) if key else path.unlink(missing_ok=True)
        except OSError as error:
            raise SealError(f"The file {path} cannot be changed: {error.strerror}.") from None


def _write(path: Path, content: bytes) -> None:
    """Whole or not at all, and readable only by the server's own account."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    handle, draft = tempfile.mkstemp(dir=path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(handle)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)


def key_for(content: Content) -> SealKey | None:
    """The key that seals this certificate, if any. Raises SealError. An example names another lab, so it has none."""
    try:
        key = None if content.example else stored_key()
        if key:
            key.check_dates()
    except SealError as error:
        raise SealError(f"{error} {_REMEDY}") from None
    return key


def obstacle(content: Content) -> str:
    """Why this certificate cannot be sealed, though it must be; otherwise nothing."""
    try:
        key_for(content)
    except SealError as error:
        return str(error)
    return ""


def sealed(pdf: bytes, key: SealKey) -> bytes:
    """The bytes differ each time, so take the hash afterwards."""
    # Imported here, since it takes half a second and many labs do not seal.
    from pyhanko.keys import load_certs_from_pemder_data, load_private_key_from_pemder_data
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers
    from pyhanko_certvalidator.registry import SimpleCertificateStore

    own, *issuers = (
        next(load_certs_from_pemder_data(certificate.public_bytes(serialization.Encoding.DER)))
        for certificate in (key.certificate, *key.issuers)
    )
    private_key = load_private_key_from_pemder_data(key.as_pem(), None)
    signer = signers.SimpleSigner(own, private_key, SimpleCertificateStore.from_certs(issuers))
    # With no visible stamp, whose font would not be embedded and would break PDF/A.
    signature = signers.PdfSignatureMetadata(
        field_name="Seal",
        subfilter=fields.SigSeedSubFilter.PADES,
        certify=True,
        docmdp_permissions=fields.MDPPerm.NO_CHANGES,
    )
    output = io.BytesIO()
    with ThreadPoolExecutor(1) as thread:  # pyHanko starts an event loop, and the caller's thread may have one
        writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
        thread.submit(signers.sign_pdf, writer, signature, signer, output=output).result()
    return output.getvalue()
