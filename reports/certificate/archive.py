"""Issued certificates as one ZIP archive, which is sent as it is written, one certificate at a time."""

import io
import re
from collections.abc import Iterator, Sequence
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from reports.models import Certificate, CertificateFile

MOST_CERTIFICATES = 2000


class _Pipe(io.RawIOBase):
    """It cannot seek, so the archive's writer never goes back to bytes that have been sent."""

    def __init__(self) -> None:
        self.unsent = bytearray()

    def write(self, data: bytes) -> int:  # type: ignore[override]
        self.unsent += data
        return len(data)

    def take(self) -> bytes:
        taken, self.unsent = bytes(self.unsent), bytearray()
        return taken


def archive(certificates: Sequence[Certificate]) -> Iterator[bytes]:
    """Each one's stored PDF and XML."""
    pipe, taken = _Pipe(), set[str]()
    with ZipFile(pipe, "w") as zipped:
        for certificate in certificates:
            files = CertificateFile.objects.only("pdf", "xml").get(certificate=certificate)
            name, day = _name(certificate, taken), max(certificate.issued_on.timetuple()[:6], (1980, 1, 1, 0, 0, 0))
            zipped.writestr(ZipInfo(f"{name}.pdf", day), bytes(files.pdf))
            zipped.writestr(ZipInfo(f"{name}.xml", day), bytes(files.xml), ZIP_DEFLATED)
            yield pipe.take()
    yield pipe.take()


def _name(certificate: Certificate, taken: set[str]) -> str:
    """Safe in any folder, and distinct even where 2026/1 and 2026-1 are both numbers."""
    name = "certificate-" + re.sub(r"[^\w()-]+", "-", certificate.number).strip("-")[:50]
    while name.casefold() in taken:
        name += f"_{certificate.pk}"
    taken.add(name.casefold())
    return name if certificate.status == Certificate.Status.VALID else f"{name}.{certificate.status.upper()}"
