"""Attaching files to records."""

import hashlib
from dataclasses import dataclass

from django.core.files.uploadedfile import UploadedFile
from django.db import models

from budgets.models import Attachment, AttachmentFile
from labcalc.lab import audit
from labcalc.lab.models import User

MAX_BYTES = 10_000_000
# What can have attachments, by the name in its address.
KINDS = {
    "instrument": "budgets.instrument",
    "standard-certificate": "budgets.standardcertificate",
    "calibration": "reports.calibration",
}


@dataclass(frozen=True)
class SentFile:
    name: str
    content: bytes

    @classmethod
    def of(cls, upload: UploadedFile) -> "SentFile":
        return cls(upload.name or "", upload.read(MAX_BYTES + 1))

    @property
    def fault(self) -> str:
        if len(self.content) > MAX_BYTES:
            return f"“{self.name[:100]}” is over {MAX_BYTES // 10**6} MB. Make it smaller, or split it."
        return "" if self.content else f"“{self.name[:100]}” is empty."


def attachments_of(*records: models.Model) -> models.QuerySet[Attachment]:
    keys = [audit.record_key(record) for record in records]
    return Attachment.objects.filter(record__in=keys).select_related("by", "removal")


def page_record(record: models.Model) -> models.Model:
    """The record on whose page, and in whose audit trail, it is shown."""
    return getattr(record, "standard", record)


def attach(record: models.Model, file: SentFile, *, by: User) -> Attachment:
    """The same file is attached once. Raises ValueError."""
    if file.fault:
        raise ValueError(file.fault)
    name = "".join(x for x in file.name if x.isprintable())[-200:] or "attachment"
    digest = hashlib.sha256(file.content).hexdigest()
    with audit.writing():
        if known := attachments_of(record).filter(sha256=digest, removal=None).first():
            return known
        new = Attachment(record=audit.record_key(record), name=name, size=len(file.content), sha256=digest, by=by)
        audit.save(new, by=by, on=page_record(record))
        audit.save(AttachmentFile(attachment=new, content=file.content), by=by, on=page_record(record))
    return new
