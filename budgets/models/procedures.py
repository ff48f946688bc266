"""The lab's procedures. A revision never changes, and is used only once a second person has approved it."""

from collections.abc import Iterable
from functools import cached_property

from django.db import models
from django.utils import timezone

from labcalc.lab.fields import DocumentField
from labcalc.lab.models import AppendOnly, User
from labcalc.lab.search import Searchable
from labcalc.procedures.worksheet import Worksheet


class StoredProcedure(Searchable):
    number = models.CharField(max_length=200)  # these two follow the latest revision
    title = models.CharField(max_length=200)
    is_retired = models.BooleanField("retired", default=False, help_text="No new calibration can use it.")
    updated_at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name = "procedure"
        ordering = ["is_retired", "number", "pk"]

    def __str__(self) -> str:
        return f"{self.number} {self.title}".strip()

    def search_terms(self) -> Iterable[object]:
        return self.number, self.title

    @property
    def latest(self) -> "ProcedureRevision":
        return self.revisions.latest("number")

    @property
    def in_force(self) -> "ProcedureRevision | None":
        """The latest approved revision, unless the procedure is retired."""
        return None if self.is_retired else self.revisions.filter(approval__isnull=False).first()


class ProcedureRevision(AppendOnly):
    procedure = models.ForeignKey(StoredProcedure, models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField()
    document = DocumentField()  # a worksheet: the procedure, with the sample readings that it was tried on
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    reason = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["procedure", "number"], name="budgets_procedure_revision")]

    def __str__(self) -> str:
        stated = self.document["procedure"]
        return f"{stated.get('number', '')} {stated.get('title', '')}, revision {self.number}".strip()

    @cached_property
    def worksheet(self) -> Worksheet:
        return Worksheet.model_validate(self.document)


class ProcedureApproval(AppendOnly):
    revision = models.OneToOneField(ProcedureRevision, models.PROTECT, related_name="approval")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    comment = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Approval of {self.revision}"
