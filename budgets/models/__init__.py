from budgets.models.attachments import Attachment, AttachmentFile, AttachmentRemoval
from budgets.models.budgets import Budget, Result, Revision
from budgets.models.instruments import Customer, Instrument, InstrumentType
from budgets.models.jobs import Job, JobChunk, JobOutcome, JobRun
from budgets.models.mappings import ColumnMapping
from budgets.models.procedures import ProcedureApproval, ProcedureRevision, StoredProcedure
from budgets.models.standards import StandardCertificate, StandardState, StandardValue, State

__all__ = [
    "Attachment",
    "AttachmentFile",
    "AttachmentRemoval",
    "Budget",
    "ColumnMapping",
    "Customer",
    "Instrument",
    "InstrumentType",
    "Job",
    "JobChunk",
    "JobOutcome",
    "JobRun",
    "ProcedureApproval",
    "ProcedureRevision",
    "Result",
    "Revision",
    "StandardCertificate",
    "StandardState",
    "StandardValue",
    "State",
    "StoredProcedure",
]
