"""Files that are attached to a record. They lie in the database, so that every backup holds them."""

from django.db import models
from django.utils import timezone

from labcalc.lab.models import AppendOnly, User


class Attachment(AppendOnly):
    record = models.CharField(max_length=80, db_index=True)  # audit.record_key of what it is attached to
    name = models.CharField(max_length=200)
    size = models.PositiveIntegerField()
    sha256 = models.CharField("SHA-256", max_length=64)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Attachment {self.name}"


class AttachmentFile(AppendOnly):
    """Apart, so that lists do not read it."""

    attachment = models.OneToOneField(Attachment, models.PROTECT, related_name="file")
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"Content of {self.attachment.name}"


class AttachmentRemoval(AppendOnly):
    """The file was attached by mistake. It stays on record."""

    attachment = models.OneToOneField(Attachment, models.PROTECT, related_name="removal")
    reason = models.CharField(max_length=500)

    def __str__(self) -> str:
        return f"Removal of {self.attachment.name}"
