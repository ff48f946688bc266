"""HTML templates to PDF."""

import threading
from typing import Any

from django.template.loader import render_to_string

# Pango and fontconfig are not safe to use from several threads at once.
_rendering = threading.Lock()


def render_pdf(template: str, context: dict[str, Any], **options: Any) -> bytes:
    """`options` go to WeasyPrint. Only data: URLs load, so no text in a record can reach a file or an address."""
    # Imported here, so that the pages work and can explain themselves where Pango is missing.
    from weasyprint import HTML
    from weasyprint.urls import URLFetcher

    html = render_to_string(template, context)
    with _rendering:
        return HTML(string=html, url_fetcher=URLFetcher(allowed_protocols={"data"})).write_pdf(**options)
