"""Finding a DCC's XML in a file, and parsing it with no entities and nothing fetched."""

import io
import logging
import re
from collections.abc import Iterator
from itertools import islice
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from labcalc.formats.options import MAX_FILE_BYTES, FileError

_ROOT = "digitalCalibrationCertificate"
_MOST_ATTACHMENTS = 20
logging.getLogger("pypdf").setLevel(logging.ERROR)  # it reports each flaw that it mends


class NoDcc(FileError):
    """A file that may be a good scan or PDF, but holds no digital certificate."""


def dcc_root(data: bytes) -> Element:
    """With the namespaces taken off its tags, since they differ between versions. Raises FileError."""
    if len(data) > MAX_FILE_BYTES:
        raise FileError(f"The file is over {MAX_FILE_BYTES // 10**6} MB.")
    if b"%PDF-" not in data[:1024]:
        return _parsed(data)
    found = [root for root in map(_attached, _attachments(data)) if root is not None]
    if len(found) > 1:
        raise FileError(
            f"This PDF holds {len(found)} digital certificates. Save the right one from it, and choose that."
        )
    if not found:
        raise NoDcc("This PDF holds no digital certificate (DCC). Type or paste its figures.")
    return found[0]


def _attached(data: bytes) -> Element | None:
    try:
        return _parsed(data) if len(data) <= MAX_FILE_BYTES else None
    except NoDcc:
        return None


def _parsed(data: bytes) -> Element:
    start = data[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if not start.startswith(b"<"):
        raise NoDcc("This is neither a digital certificate (DCC) in XML nor a PDF.")
    try:
        root = fromstring(_text(data), forbid_dtd=True)
    except DefusedXmlException:
        raise FileError("This XML has a document type declaration, which a DCC does not have.") from None
    except (ParseError, ValueError, LookupError) as error:
        raise FileError(f"This XML is damaged: {error}.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != _ROOT:
        raise NoDcc(f"This XML is no digital calibration certificate: it begins with “{root.tag[:60]}”.")
    return root


def _text(data: bytes) -> bytes | str:
    """Python's XML parser takes no space before the declaration, and no Asian code page."""
    data = re.sub(rb"\A(?:\xef\xbb\xbf)?\s+(?=<)", b"", data)
    declared = re.match(rb"<\?xml[^>]*encoding=.([\w-]+)", data)
    return data.decode(declared[1].decode()) if declared else data


def _attachments(data: bytes) -> Iterator[bytes]:
    from pypdf import PdfReader

    try:
        contents = (each.content for each in islice(PdfReader(io.BytesIO(data)).attachment_list, _MOST_ATTACHMENTS))
        yield from dict.fromkeys(contents)
    except Exception as error:  # a damaged PDF raises errors of many kinds
        raise FileError(f"This PDF cannot be opened: {str(error)[:200] or 'it is damaged'}.") from None
