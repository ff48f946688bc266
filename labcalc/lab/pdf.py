"""HTML templates to PDF."""

import threading
from typing import Any

from django.template.loader import render_to_string

# Pango and fontconfig are not safe to use from several threads at once.
_rendering = threading.Lock()


class PdfUnavailable(Exception):
    """The system libraries that WeasyPrint needs are missing."""


def render_pdf(template: str, context: dict[str, Any], **options: Any) -> bytes:
    """`options` go to WeasyPrint. Only data: URLs load, so no text in a record can reach a file or an address."""
    # Imported here, so that the pages work and can explain themselves where Pango is missing.
    try:
        from weasyprint import HTML
        from weasyprint.urls import URLFetcher
    except OSError as error:
        raise PdfUnavailable(
            "PDFs need the system library Pango, which this computer lacks. On Debian or Ubuntu: sudo apt-get install "
            "libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core fonts-liberation"
        ) from error

    html = render_to_string(template, context)
    with _rendering:
        return HTML(string=html, url_fetcher=URLFetcher(allowed_protocols={"data"})).write_pdf(**options)
