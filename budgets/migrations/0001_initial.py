import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import labcalc.lab.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Customer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("search_text", models.TextField(default="", editable=False)),
                ("name", models.CharField(max_length=200)),
                ("address", models.TextField(blank=True, help_text="Printed on certificates.", max_length=500)),
                (
                    "contact",
                    models.CharField(
                        blank=True, help_text="A person, telephone number or e-mail address.", max_length=200
                    ),
                ),
            ],
            options={
                "ordering": ["name", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Result",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("data", labcalc.lab.fields.DocumentField()),
                ("charts", labcalc.lab.fields.DocumentField()),
                ("statement", models.TextField()),
                ("seed", models.CharField(max_length=40)),
                ("engine_version", models.CharField(max_length=40)),
                ("numpy_version", models.CharField(max_length=40)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Instrument",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("search_text", models.TextField(default="", editable=False)),
                ("name", models.CharField(help_text="What it is, such as “Outside micrometer”.", max_length=200)),
                ("maker", models.CharField(blank=True, max_length=100)),
                ("model", models.CharField(blank=True, max_length=100)),
                ("serial_number", models.CharField(blank=True, max_length=100)),
                (
                    "asset_number",
                    models.CharField(blank=True, help_text="The owner's own number for it.", max_length=100),
                ),
                ("range", models.CharField(blank=True, help_text="Such as “0 to 25 mm”.", max_length=100)),
                ("resolution", models.CharField(blank=True, help_text="Such as “0.001 mm”.", max_length=100)),
                (
                    "tolerance",
                    models.CharField(
                        blank=True,
                        help_text="The largest permitted error, such as “4 µm”, “0.5 %” of the nominal value, or “0.05 % + 2 mV”.",
                        max_length=100,
                    ),
                ),
                (
                    "is_standard",
                    models.BooleanField(
                        default=False,
                        help_text="Budgets can take their values from its certificate.",
                        verbose_name="reference standard",
                    ),
                ),
                (
                    "is_retired",
                    models.BooleanField(
                        default=False, help_text="Out of use: it no longer falls due.", verbose_name="retired"
                    ),
                ),
                ("notes", models.TextField(blank=True, max_length=5000)),
                (
                    "customer",
                    models.ForeignKey(
                        blank=True,
                        help_text="Leave empty for the lab's own equipment.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="instruments",
                        to="budgets.customer",
                    ),
                ),
            ],
            options={
                "ordering": ["name", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Budget",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("search_text", models.TextField(default="", editable=False)),
                ("title", models.CharField(max_length=200)),
                ("updated_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                (
                    "instrument",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="budgets",
                        to="budgets.instrument",
                    ),
                ),
            ],
            options={
                "ordering": ["-updated_at", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="Job",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("title", models.CharField(max_length=300)),
                ("document", labcalc.lab.fields.DocumentField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                        ],
                        db_index=True,
                        default="queued",
                        max_length=20,
                    ),
                ),
                ("error", models.TextField(blank=True)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("ended_at", models.DateTimeField(null=True)),
                (
                    "created_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "result",
                    models.OneToOneField(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="job", to="budgets.result"
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="JobOutcome",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("data", labcalc.lab.fields.DocumentField()),
                ("simulation", models.BinaryField()),
                ("statement", models.TextField()),
                ("seed", models.CharField(max_length=40)),
                ("engine_version", models.CharField(max_length=40)),
                ("numpy_version", models.CharField(max_length=40)),
                (
                    "job",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="outcome", to="budgets.job"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="JobRun",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("attempt", models.PositiveIntegerField(default=0)),
                ("strikes", models.PositiveIntegerField(default=0)),
                ("lease_until", models.DateTimeField(null=True)),
                ("error", models.TextField(blank=True)),
                ("versions", models.CharField(max_length=100)),
                ("work_left", models.FloatField()),
                ("done", models.BigIntegerField(default=0)),
                ("expected", models.BigIntegerField(default=0)),
                ("pace", labcalc.lab.fields.DocumentField(default=list)),
                ("course", labcalc.lab.fields.DocumentField(default=dict)),
                ("state", models.BinaryField(default=b"")),
                (
                    "job",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="run", to="budgets.job"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="JobChunk",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("attempt", models.PositiveIntegerField(default=0)),
                ("strikes", models.PositiveIntegerField(default=0)),
                ("lease_until", models.DateTimeField(null=True)),
                ("error", models.TextField(blank=True)),
                ("first", models.PositiveIntegerField()),
                ("batches", models.PositiveIntegerField()),
                ("computed", models.BooleanField(default=False)),
                ("data", models.BinaryField(default=b"")),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="chunks", to="budgets.jobrun"
                    ),
                ),
            ],
            options={
                "ordering": ["first"],
            },
        ),
        migrations.CreateModel(
            name="Revision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.PositiveIntegerField()),
                ("document", labcalc.lab.fields.DocumentField()),
                ("reason", models.TextField(blank=True)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "budget",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="revisions", to="budgets.budget"
                    ),
                ),
            ],
            options={
                "ordering": ["-number"],
            },
        ),
        migrations.AddField(
            model_name="result",
            name="revision",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="results", to="budgets.revision"
            ),
        ),
        migrations.AddField(
            model_name="job",
            name="revision",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="jobs", to="budgets.revision"
            ),
        ),
        migrations.CreateModel(
            name="StandardCertificate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.CharField(max_length=100, verbose_name="certificate number")),
                ("issuer", models.CharField(max_length=200, verbose_name="issued by")),
                ("calibrated_on", models.DateField()),
                (
                    "expires_on",
                    models.DateField(
                        help_text="The last day on which the standard may be used.", verbose_name="valid until"
                    ),
                ),
                (
                    "replaces",
                    models.OneToOneField(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="correction",
                        to="budgets.standardcertificate",
                    ),
                ),
                (
                    "standard",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="standard_certificates",
                        to="budgets.instrument",
                    ),
                ),
            ],
            options={
                "ordering": ["-calibrated_on", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="StandardValue",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("label", models.CharField(max_length=100)),
                ("value", models.FloatField()),
                ("unit", models.CharField(blank=True, max_length=40)),
                ("U", models.CharField(max_length=60, verbose_name="U")),
                ("k", models.FloatField(verbose_name="k")),
                ("drift", models.CharField(blank=True, max_length=60)),
                (
                    "certificate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="values",
                        to="budgets.standardcertificate",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(fields=["name", "id"], name="budgets_ins_name_d1cd65_idx"),
        ),
        migrations.AddConstraint(
            model_name="jobchunk",
            constraint=models.UniqueConstraint(fields=("run", "first"), name="budgets_chunk_once"),
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(fields=("budget", "number"), name="budgets_revision_number"),
        ),
    ]
