"""The certificate as a Digital Calibration Certificate (DCC), in version 3.3.0 of PTB's schema."""

from reports.certificate.dcc.document import certificate_xml

__all__ = ["certificate_xml"]
