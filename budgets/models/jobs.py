"""Long simulations. The rows are the truth; a message only says that it is worth looking at them."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from budgets.models.budgets import Result, Revision
from labcalc.lab.fields import DocumentField
from labcalc.lab.models import AppendOnly, User


class Job(models.Model):
    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"

    title = models.CharField(max_length=300)
    document = DocumentField()  # with its seed
    revision = models.ForeignKey(Revision, models.PROTECT, null=True, related_name="jobs")
    status = models.CharField(max_length=20, choices=Status, default=Status.QUEUED, db_index=True)
    result = models.OneToOneField(Result, models.PROTECT, null=True, related_name="job")  # the revision's
    error = models.TextField(blank=True)  # why it failed, or who cancelled it
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    ended_at = models.DateTimeField(null=True)

    unaudited_fields = ("status",)  # a worker moves it from queued to running without an audit entry

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Simulation {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("job", args=[self.pk])

    @property
    def active(self) -> bool:
        return self.status in (self.Status.QUEUED, self.Status.RUNNING)


class JobOutcome(AppendOnly):
    """What a finished job gave, whether or not it belongs to a revision."""

    job = models.OneToOneField(Job, models.PROTECT, related_name="outcome")
    data = DocumentField()  # the engine's result
    simulation = models.BinaryField()  # its final counts, from which any probability can be read
    statement = models.TextField()
    seed = models.CharField(max_length=40)
    engine_version = models.CharField(max_length=40)
    numpy_version = models.CharField(max_length=40)

    def __str__(self) -> str:
        return self.statement


class Leased(models.Model):
    """Work that one process holds at a time. Such rows are deleted when the job ends."""

    audited = False

    attempt = models.PositiveIntegerField(default=0)  # only the latest may store its work
    strikes = models.PositiveIntegerField(default=0)  # attempts in a row that have not succeeded
    lease_until = models.DateTimeField(null=True)
    error = models.TextField(blank=True)  # of the latest attempt, if it lived to tell

    class Meta:
        abstract = True


class JobRun(Leased):
    """An unfinished job's running totals. Its holder adds the computed chunks to them."""

    job = models.OneToOneField(Job, models.PROTECT, related_name="run")
    versions = models.CharField(max_length=100)
    work_left = models.FloatField()  # rough seconds on one core
    done = models.BigIntegerField(default=0)  # trials
    expected = models.BigIntegerField(default=0)
    pace = DocumentField(default=list)  # the latest [time, trials]
    course = DocumentField(default=dict)  # {output: {"unit", "points": [[trials, low, high], …]}}
    state = models.BinaryField(default=b"")

    def __str__(self) -> str:
        return f"Totals of simulation {self.job_id}"


class JobChunk(Leased):
    """Some batches of trials, which any worker may compute."""

    run = models.ForeignKey(JobRun, models.CASCADE, related_name="chunks")
    first = models.PositiveIntegerField()
    batches = models.PositiveIntegerField()
    computed = models.BooleanField(default=False)
    data = models.BinaryField(default=b"")

    class Meta:
        ordering = ["first"]
        constraints = [models.UniqueConstraint(fields=["run", "first"], name="budgets_chunk_once")]

    def __str__(self) -> str:
        return f"Batches from {self.first}"
