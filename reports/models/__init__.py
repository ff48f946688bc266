from reports.models.calibrations import Calibration, CalibrationEvent, CalibrationRevision, Evaluation
from reports.models.capabilities import Capability
from reports.models.certificates import Certificate, CertificateFile, StandardUse, Verdict, Withdrawal
from reports.models.standards import ImpactDecision
from reports.models.validations import Validation

__all__ = [
    "Calibration",
    "CalibrationEvent",
    "CalibrationRevision",
    "Capability",
    "Certificate",
    "CertificateFile",
    "Evaluation",
    "ImpactDecision",
    "StandardUse",
    "Validation",
    "Verdict",
    "Withdrawal",
]
