"""Reading a Digital Calibration Certificate (DCC), or a PDF that holds one."""

from labcalc.formats.dcc.document import DigitalCertificate, read_dcc
from labcalc.formats.dcc.roles import ROLES, proposed_roles, standard_rows
from labcalc.formats.dcc.tables import DccTable

__all__ = ["ROLES", "DccTable", "DigitalCertificate", "proposed_roles", "read_dcc", "standard_rows"]
