import django.contrib.auth.validators
import django.core.validators
import django.db.models.deletion
import django.db.models.functions.text
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import labcalc.lab.fields
import labcalc.lab.numbering


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="LabProfile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200, verbose_name="name of the lab")),
                ("address", models.TextField(blank=True, max_length=500)),
                (
                    "country",
                    models.CharField(
                        blank=True,
                        help_text="Two letters, such as PL or GB. The digital certificate states it.",
                        max_length=2,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Za-z]{2}\\Z", "Give the country's two letters, such as PL or GB."
                            )
                        ],
                    ),
                ),
                (
                    "contact",
                    models.CharField(blank=True, help_text="Telephone, e-mail or web address.", max_length=200),
                ),
                (
                    "accreditation",
                    models.CharField(
                        blank=True,
                        help_text="A line for the certificate's head, if the lab is accredited.",
                        max_length=300,
                    ),
                ),
                ("logo", models.BinaryField(default=b"")),
                (
                    "language",
                    models.CharField(
                        choices=[("en", "English"), ("pl", "Polish")],
                        default="en",
                        max_length=2,
                        verbose_name="language of certificates",
                    ),
                ),
                (
                    "decimal_mark",
                    models.CharField(choices=[(".", "Point: 1.25"), (",", "Comma: 1,25")], default=".", max_length=1),
                ),
                (
                    "number_pattern",
                    models.CharField(
                        default="{year}/{number:4}",
                        help_text="{number} counts up, and {number:4} pads it to four digits. With {year}, {yy} or {month} in the pattern, it starts again when they change.",
                        max_length=60,
                        validators=[labcalc.lab.numbering.validate_pattern],
                        verbose_name="pattern of certificate numbers",
                    ),
                ),
                (
                    "allow_self_approval",
                    models.BooleanField(
                        default=False,
                        help_text="An approver may approve and issue their own calibrations.",
                        verbose_name="one-person work",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="User",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                ("last_login", models.DateTimeField(blank=True, null=True, verbose_name="last login")),
                (
                    "username",
                    models.CharField(
                        error_messages={"unique": "Somebody already signs in with this name."},
                        max_length=150,
                        unique=True,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                        verbose_name="sign-in name",
                    ),
                ),
                ("full_name", models.CharField(help_text="As printed on certificates.", max_length=150)),
                (
                    "job_title",
                    models.CharField(blank=True, help_text="Printed beside the name on certificates.", max_length=150),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("viewer", "Viewer"),
                            ("technician", "Technician"),
                            ("approver", "Approver"),
                            ("admin", "Admin"),
                        ],
                        default="technician",
                        max_length=20,
                    ),
                ),
                (
                    "is_active",
                    models.BooleanField(
                        default=True,
                        help_text="An inactive person cannot sign in or use tokens. Their records stay.",
                        verbose_name="active",
                    ),
                ),
            ],
            options={
                "verbose_name": "person",
                "ordering": ["-is_active", "full_name"],
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Lower("username"),
                        name="lab_user_name_any_case",
                        violation_error_message="Somebody already signs in with this name.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Token",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("label", models.CharField(help_text="Where it is used, such as “Bench 2 script”.", max_length=100)),
                ("digest", models.CharField(editable=False, max_length=64, unique=True)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("revoked_at", models.DateTimeField(editable=False, null=True)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="tokens", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="AuditEntry",
            fields=[
                ("id", models.BigIntegerField(primary_key=True, serialize=False)),
                ("at", models.DateTimeField()),
                ("who", models.CharField(max_length=320)),
                ("action", models.CharField(max_length=40)),
                ("model", models.CharField(max_length=60)),
                ("row_id", models.BigIntegerField()),
                ("label", models.TextField()),
                ("record", models.CharField(db_index=True, max_length=80)),
                ("changes", labcalc.lab.fields.DocumentField()),
                ("reason", models.TextField(blank=True)),
                ("hash", models.CharField(max_length=64)),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "indexes": [models.Index(fields=["model", "row_id"], name="lab_auditen_model_9fd923_idx")],
            },
        ),
    ]
