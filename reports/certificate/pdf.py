"""The certificate as PDF/A-3, with its XML inside."""

import base64
import io
from datetime import datetime, time
from typing import Any

import segno
from PIL import Image

from labcalc.lab.pdf import render_pdf
from reports.certificate import statements
from reports.certificate.annex import annex_context
from reports.certificate.content import Content
from reports.certificate.dcc import certificate_xml
from reports.certificate.layout import results_context
from reports.certificate.words import words

ATTACHMENT = "dcc.xml"


def certificate_pdf(content: Content) -> bytes:
    """A draft has no XML, since a watermark could not mark it."""
    context = {
        **results_context(content),
        "content": content,
        "pdf": True,
        "logo_width": _logo_width(content.lab.logo) if content.lab.logo else 0,
        "identification": identification(content),
        "dates": dates(content),
        "conditions": [(words(content.language).get(c.kind, ""), c.text) for c in content.conditions if c.text],
        "traceability": statements.traceability(content),
        "replacement": statements.replacement(content),
        "annex": annex_context(content),
        "qr": _qr_code(content.check_url) if content.check_url else "",
    }
    attachments = [] if content.is_draft else [_attachment(content)]
    return render_pdf("certificate/pdf.html", context, pdf_variant="pdf/a-3b", attachments=attachments)


def identification(content: Content) -> list[tuple[str, str]]:
    say = words(content.language)
    fields = ("maker", "model", "serial_number", "asset_number", "range", "resolution", "condition")
    return [(say[field], value) for field in fields if (value := getattr(content.item, field))]


def dates(content: Content) -> list[tuple[str, str]]:
    say, first, last = words(content.language), content.performed_on, content.performed_until
    found = [
        ("received_on", content.received_on),
        ("performed_on", say["span"].format(first, last) if first and last and last != first else first),
        ("due_on", content.due_on and say["as_agreed"].format(content.due_on)),
    ]
    return [(say[key], str(value)) for key, value in found if value]


def _logo_width(logo: str) -> float:
    """In millimetres, for a height of up to 20."""
    with Image.open(io.BytesIO(base64.b64decode(logo))) as picture:
        return round(min(45, 20 * picture.width / picture.height), 1)


def _qr_code(url: str) -> str:
    return segno.make_qr(url, error="m").svg_data_uri(border=0, omitsize=True)


def _attachment(content: Content) -> Any:
    try:
        from weasyprint import Attachment
    except OSError:
        return None  # Pango is missing, which render_pdf explains

    issued = datetime.combine(content.issued_on, time()) if content.issued_on else None
    return Attachment(
        string=certificate_xml(content),
        name=ATTACHMENT,
        description="Digital Calibration Certificate 3.3.0",
        created=issued,
        modified=issued,
        relationship="Alternative",
    )
