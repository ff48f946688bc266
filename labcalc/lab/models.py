"""People, their tokens, the lab's profile and the audit trail."""

from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.hashers import check_password, make_password
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils import timezone

from labcalc.lab.fields import DocumentField
from labcalc.lab.numbering import validate_pattern

OWN_APPS = ("lab", "budgets", "reports")


class AppendOnly(models.Model):
    """A row that the database refuses to update or delete (see protection.py). Write it with `audit.save`."""

    class Meta:
        abstract = True


class Role(models.TextChoices):
    """Each role may do all that the ones before it may."""

    VIEWER = "viewer"
    TECHNICIAN = "technician"
    APPROVER = "approver"
    ADMIN = "admin"


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(username__iexact=username)

    def create_superuser(self, username: str, full_name: str, password: str | None = None) -> "User":
        from labcalc.lab import audit

        user = User(username=username, full_name=full_name, role=Role.ADMIN)
        user.set_password(password)
        return audit.save(user, by=None)


class User(AbstractBaseUser):
    username = models.CharField(
        "sign-in name",
        max_length=150,
        unique=True,
        validators=[UnicodeUsernameValidator()],
        error_messages={"unique": "Somebody already signs in with this name."},
    )
    full_name = models.CharField(max_length=150, help_text="As printed on certificates.")
    job_title = models.CharField(max_length=150, blank=True, help_text="Printed beside the name on certificates.")
    role = models.CharField(max_length=20, choices=Role, default=Role.TECHNICIAN)
    is_active = models.BooleanField(
        "active", default=True, help_text="An inactive person cannot sign in or use tokens. Their records stay."
    )
    # Sessions and password links are signed with this, so those from before it no longer work.
    access_ended_at = models.DateTimeField(null=True, editable=False)

    USERNAME_FIELD = "username"
    REQUIRED_FIELDS = ["full_name"]
    objects: ClassVar[UserManager] = UserManager()

    class Meta:
        verbose_name = "person"
        ordering = ["-is_active", "full_name"]
        constraints = [
            models.UniqueConstraint(
                Lower("username"),
                name="lab_user_name_any_case",
                violation_error_message="Somebody already signs in with this name.",
            )
        ]

    def __str__(self) -> str:
        return self.full_name or self.username

    def get_absolute_url(self) -> str:
        return reverse("person", args=[self.pk])

    def _get_session_auth_hash(self, secret: str | None = None) -> str:
        usual = super()._get_session_auth_hash(secret)  # type: ignore[misc]
        return f"{usual} {self.access_ended_at.timestamp()}" if self.access_ended_at else usual

    def check_password(self, raw_password: str | None) -> bool:
        """Django would store a stronger hash here without an audit entry, which `labcalc verify` takes for damage."""
        from labcalc.lab import audit

        def strengthen(password: str) -> None:
            with audit.writing():
                stored = User.objects.get(pk=self.pk)
                if stored.password == self.password:
                    stored.password = self.password = make_password(password)
                    audit.save(stored, by=None, action="renewed the password's hash of")

        return check_password(raw_password, self.password, strengthen)

    def has_role(self, role: str) -> bool:
        return self.is_active and Role.values.index(self.role) >= Role.values.index(role)

    @property
    def can_edit(self) -> bool:
        return self.has_role(Role.TECHNICIAN)

    @property
    def can_approve(self) -> bool:
        return self.has_role(Role.APPROVER)

    @property
    def is_admin(self) -> bool:
        return self.has_role(Role.ADMIN)

    def clean(self) -> None:
        super().clean()
        admins = User.objects.filter(role=Role.ADMIN, is_active=True).exclude(password__startswith="!")
        if not self.is_admin and list(admins.values_list("pk", flat=True)) == [self.pk]:
            raise ValidationError("This is the only admin who can sign in. Make somebody else an admin first.")


class Token(models.Model):
    """An API token. Only its SHA-256 is kept: the token is random, so a slow hash would add nothing."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    label = models.CharField(max_length=100, help_text="Where it is used, such as “Bench 2 script”.")
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    revoked_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.label} ({self.user})"


class Language(models.TextChoices):
    ENGLISH = "en"
    POLISH = "pl"


class LabProfile(models.Model):
    """The one row that says who the lab is and how it works."""

    name = models.CharField("name of the lab", max_length=200)
    address = models.TextField(max_length=500, blank=True)
    country = models.CharField(
        max_length=2,
        blank=True,
        validators=[RegexValidator(r"\A[A-Za-z]{2}\Z", "Give the country's two letters, such as PL or GB.")],
        help_text="Two letters, such as PL or GB. The digital certificate states it.",
    )
    contact = models.CharField(max_length=200, blank=True, help_text="Telephone, e-mail or web address.")
    accreditation = models.CharField(
        max_length=300, blank=True, help_text="A line for the certificate's head, if the lab is accredited."
    )
    logo = models.BinaryField(default=b"")  # PNG
    language = models.CharField("language of certificates", max_length=2, choices=Language, default=Language.ENGLISH)
    decimal_mark = models.CharField(max_length=1, choices=[(".", "Point: 1.25"), (",", "Comma: 1,25")], default=".")
    number_pattern = models.CharField(
        "pattern of certificate numbers",
        max_length=60,
        default="{year}/{number:4}",
        validators=[validate_pattern],
        help_text="{number} counts up, and {number:4} pads it to four digits. "
        "With {year}, {yy} or {month} in the pattern, it starts again when they change.",
    )
    allow_self_approval = models.BooleanField(
        "one-person work", default=False, help_text="An approver may approve and issue their own calibrations."
    )

    def __str__(self) -> str:
        return self.name or "The lab"

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.pk, self.country = 1, self.country.upper()
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("lab-profile")

    @classmethod
    def current(cls) -> "LabProfile":
        return cls.objects.first() or cls()


class SkippedNumbers(AppendOnly):
    """Certificate numbers that were given out, but whose certificates are not here, as after a restore."""

    series = models.CharField(max_length=100)  # labcalc.lab.numbering.series
    first = models.PositiveIntegerField()
    last = models.PositiveIntegerField()

    class Meta:
        verbose_name = "skipped numbers"

    def __str__(self) -> str:
        return self.series.replace("{number}", f"[{self.first} to {self.last}]")

    @property
    def size(self) -> int:
        return self.last - self.first + 1


class EarlierCredential(AppendOnly):
    """The fingerprint of a password or a token that was set before the audit trail recorded those."""

    audited = False  # a migration writes these, and leaves the trail as it is

    record = models.CharField(max_length=80, unique=True)  # as in AuditEntry
    fingerprint = models.CharField(max_length=80)

    def __str__(self) -> str:
        return self.record


class RenderTask(models.Model):
    """A document that the server has handed to a worker. The row lasts only while somebody waits for it."""

    audited = False

    request = models.TextField()  # JSON: the function and its arguments
    large = models.BooleanField()
    version = models.CharField(max_length=40)
    created_at = models.DateTimeField(default=timezone.now)
    heartbeats = models.PositiveIntegerField(default=0)  # 0 until a worker has claimed it
    stage = models.TextField(blank=True)
    file = models.BinaryField(null=True)
    failure = DocumentField(null=True)  # the arguments of RenderingFailed

    def __str__(self) -> str:
        return f"Document {self.pk}"


class AuditEntry(AppendOnly):
    """One change. Entries are numbered from 1 without gaps, and each hash covers the one before."""

    id = models.BigIntegerField(primary_key=True)
    at = models.DateTimeField()
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    who = models.CharField(max_length=320)  # the name at the time
    action = models.CharField(max_length=40)
    model = models.CharField(max_length=60)  # app_label.model_name of the row that was written
    row_id = models.BigIntegerField()
    label = models.TextField()
    record = models.CharField(max_length=80, db_index=True)  # "model:id" of the record whose trail shows it
    changes = DocumentField()  # {field: [before, after]}
    reason = models.TextField(blank=True)
    hash = models.CharField(max_length=64)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["model", "row_id"])]

    def __str__(self) -> str:
        return f"Audit entry {self.pk}"
