"""The certificate as PDF/A-3, with its XML inside."""

import base64
import io
from datetime import datetime, time
from typing import Any

import segno
from PIL import Image

from labcalc.lab.pdf import render_pdf
from reports.certificate.annex import annex_context
from reports.certificate.characters import with_substitutes
from reports.certificate.content import Content
from reports.certificate.dcc import certificate_xml
from reports.certificate.layout import results_context
from reports.certificate.particulars import particulars

ATTACHMENT = "dcc.xml"


def certificate_pdf(content: Content) -> bytes:
    """A draft has no XML, since a watermark could not mark it."""
    attachments = [] if content.is_draft else [_attachment(content)]
    content = with_substitutes(content)
    context = {
        **results_context(content, pdf=True),
        **particulars(content),
        "content": content,
        "logo_width": _logo_width(content.lab.logo) if content.lab.logo else 0,
        "annex": annex_context(content),
        "qr": _qr_code(content.check_url) if content.check_url else "",
    }
    return render_pdf("certificate/pdf.html", context, pdf_variant="pdf/a-3b", attachments=attachments)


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
