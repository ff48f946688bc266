from budgets.models.budgets import Budget, Result, Revision
from budgets.models.instruments import Customer, Instrument, StandardCertificate, StandardValue
from budgets.models.jobs import Job

__all__ = ["Budget", "Customer", "Instrument", "Job", "Result", "Revision", "StandardCertificate", "StandardValue"]
