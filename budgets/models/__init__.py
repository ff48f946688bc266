from budgets.models.budgets import Budget, Result, Revision
from budgets.models.instruments import Customer, Instrument, StandardCertificate, StandardValue
from budgets.models.jobs import Job, JobChunk, JobOutcome, JobRun
from budgets.models.procedures import ProcedureApproval, ProcedureRevision, StoredProcedure

__all__ = [
    "Budget",
    "Customer",
    "Instrument",
    "Job",
    "JobChunk",
    "JobOutcome",
    "JobRun",
    "ProcedureApproval",
    "ProcedureRevision",
    "Result",
    "Revision",
    "StandardCertificate",
    "StandardValue",
    "StoredProcedure",
]
