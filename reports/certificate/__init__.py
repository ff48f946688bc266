"""A certificate's frozen content, and the PDF and XML that are made from it."""

from reports.certificate.dcc import certificate_xml
from reports.certificate.pdf import certificate_pdf

__all__ = ["certificate_pdf", "certificate_xml"]
