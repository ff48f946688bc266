"""Budgets, their append-only revisions, and results. Nothing is recomputed to show history."""

from collections.abc import Iterable

from django.db import models
from django.urls import reverse
from django.utils import timezone

from budgets.models.instruments import Instrument
from labcalc.lab.fields import DocumentField
from labcalc.lab.models import AppendOnly, User
from labcalc.lab.search import Searchable


class BudgetQuerySet(models.QuerySet["Budget"]):
    def with_latest(self) -> "BudgetQuerySet":
        """Each with the `number`, `author_name` and `statement` of its latest revision, in one query."""
        latest = Revision.objects.filter(budget=models.OuterRef("pk"))
        result = Result.objects.filter(
            revision__budget=models.OuterRef("pk"), revision__number=models.OuterRef("number")
        )
        return self.annotate(
            number=models.Subquery(latest.values("number")[:1]),
            author_name=models.Subquery(latest.values("author__full_name")[:1]),
        ).annotate(statement=models.Subquery(result.values("statement")[:1]))


class Budget(Searchable):
    title = models.CharField(max_length=200)  # that of the latest revision
    instrument = models.ForeignKey(Instrument, models.PROTECT, null=True, blank=True, related_name="budgets")
    updated_at = models.DateTimeField(default=timezone.now, db_index=True)

    objects = BudgetQuerySet.as_manager()

    class Meta:
        ordering = ["-updated_at", "-pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("budget", args=[self.pk])

    def search_terms(self) -> Iterable[object]:
        return self.title, self.instrument

    @property
    def latest(self) -> "Revision":
        return self.revisions.latest("number")


class Revision(AppendOnly):
    budget = models.ForeignKey(Budget, models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField()
    document = DocumentField()
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    reason = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["budget", "number"], name="budgets_revision_number")]

    def __str__(self) -> str:
        return f"{self.budget}, revision {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("revision", args=[self.budget_id, self.number])

    @property
    def title(self) -> str:
        return " ".join((self.document.get("title") or "").split()) or "Untitled budget"


class Result(AppendOnly):
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="results")
    data = DocumentField()  # the engine's result
    charts = DocumentField()
    statement = models.TextField()  # for lists: "e = (0.8 ± 1.2) µm"
    seed = models.CharField(max_length=40)
    engine_version = models.CharField(max_length=40)
    numpy_version = models.CharField(max_length=40)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.statement
