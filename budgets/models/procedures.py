"""The lab's procedures. A revision never changes, and is used only once a second person has approved it."""

from collections.abc import Iterable
from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils import timezone

from labcalc.lab.fields import DocumentField
from labcalc.lab.models import AppendOnly, User
from labcalc.lab.search import Searchable
from labcalc.procedures.worksheet import Worksheet


class ProcedureQuerySet(models.QuerySet["StoredProcedure"]):
    def with_revisions(self) -> "ProcedureQuerySet":
        """Each with the numbers of its `latest_revision` and its `approved_revision`, and its `last_author`."""
        own = ProcedureRevision.objects.filter(procedure=models.OuterRef("pk"))
        return self.annotate(
            latest_revision=models.Subquery(own.values("number")[:1]),
            approved_revision=models.Subquery(own.filter(approval__isnull=False).values("number")[:1]),
            last_author=models.Subquery(own.values("author__full_name")[:1]),
        )

    def in_force(self) -> "ProcedureQuerySet":
        return self.with_revisions().filter(models.Q(approved_revision__isnull=False), is_retired=False)

    def unapproved(self) -> "ProcedureQuerySet":
        """Those in use whose latest revision is not approved."""
        rows = self.with_revisions().filter(is_retired=False)
        return rows.filter(
            models.Q(approved_revision=None) | models.Q(approved_revision__lt=models.F("latest_revision"))
        )

    def awaiting_approval(self) -> "ProcedureQuerySet":
        return self.unapproved().filter(has_faults=False)


class StoredProcedure(Searchable):
    number = models.CharField(max_length=200)  # these three follow the latest revision
    title = models.CharField(max_length=200)
    has_faults = models.BooleanField(default=False)
    is_retired = models.BooleanField("retired", default=False, help_text="No new calibration can use it.")
    updated_at = models.DateTimeField(default=timezone.now)

    objects = ProcedureQuerySet.as_manager()

    class Meta:
        verbose_name = "procedure"
        ordering = ["is_retired", "number", "pk"]

    def __str__(self) -> str:
        return f"{self.number} {self.title}".strip()

    def get_absolute_url(self) -> str:
        return reverse("procedure", args=[self.pk])

    def search_terms(self) -> Iterable[object]:
        return self.number, self.title

    @property
    def latest(self) -> "ProcedureRevision":
        return self.revisions.latest("number")

    @property
    def last_approved(self) -> "ProcedureRevision | None":
        return self.revisions.filter(approval__isnull=False).first()

    @property
    def in_force(self) -> "ProcedureRevision | None":
        return None if self.is_retired else self.last_approved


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

    def get_absolute_url(self) -> str:
        return reverse("procedure-revision", args=[self.procedure_id, self.number])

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
