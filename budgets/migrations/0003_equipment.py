import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import labcalc.lab.fields


class Migration(migrations.Migration):
    dependencies = [
        ("budgets", "0002_procedures"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="instrument",
            name="accuracy_class",
            field=models.CharField(blank=True, help_text="Such as “0.25” or “F1”.", max_length=100),
        ),
        migrations.AddField(
            model_name="instrument",
            name="interval_months",
            field=models.PositiveSmallIntegerField(
                blank=True,
                help_text="Between calibrations. It makes the instrument fall due, and is not printed.",
                null=True,
                validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(600)],
                verbose_name="interval in months",
            ),
        ),
        migrations.AddField(
            model_name="instrument",
            name="last_calibrated_on",
            field=models.DateField(
                blank=True,
                help_text="Or before labcalc. Later certificates count.",
                null=True,
                verbose_name="last calibrated elsewhere",
            ),
        ),
        migrations.AddField(
            model_name="instrument",
            name="next_due_on",
            field=models.DateField(
                blank=True,
                help_text="Only if it does not follow from the interval.",
                null=True,
                verbose_name="due after that",
            ),
        ),
        migrations.AddField(
            model_name="standardcertificate",
            name="document",
            field=labcalc.lab.fields.DocumentField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="standardcertificate",
            name="was_adjusted",
            field=models.BooleanField(
                default=False,
                help_text="Earlier certificates then say nothing of its drift.",
                verbose_name="adjusted or repaired before these values were measured",
            ),
        ),
        migrations.AlterField(
            model_name="instrument",
            name="is_standard",
            field=models.BooleanField(
                default=False,
                help_text="Calibrations and budgets take values from its certificate.",
                verbose_name="reference standard",
            ),
        ),
        migrations.CreateModel(
            name="Attachment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("record", models.CharField(db_index=True, max_length=80)),
                ("name", models.CharField(max_length=200)),
                ("size", models.PositiveIntegerField()),
                ("sha256", models.CharField(max_length=64, verbose_name="SHA-256")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="AttachmentFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("content", models.BinaryField()),
                (
                    "attachment",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="file", to="budgets.attachment"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="AttachmentRemoval",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("reason", models.CharField(max_length=500)),
                (
                    "attachment",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="removal", to="budgets.attachment"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="InstrumentType",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("search_text", models.TextField(default="", editable=False)),
                ("name", models.CharField(help_text="What it is, such as “Outside micrometer”.", max_length=200)),
                ("maker", models.CharField(blank=True, max_length=100)),
                ("model", models.CharField(blank=True, max_length=100)),
                ("range", models.CharField(blank=True, help_text="Such as “0 to 25 mm”.", max_length=100)),
                ("resolution", models.CharField(blank=True, help_text="Such as “0.001 mm”.", max_length=100)),
                ("accuracy_class", models.CharField(blank=True, help_text="Such as “0.25” or “F1”.", max_length=100)),
                (
                    "tolerance",
                    models.CharField(
                        blank=True,
                        help_text="The largest permitted error, such as “4 µm”, “0.5 %” of the nominal value, or “0.05 % + 2 mV”.",
                        max_length=100,
                    ),
                ),
                (
                    "interval_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Between calibrations. It makes the instrument fall due, and is not printed.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(600),
                        ],
                        verbose_name="interval in months",
                    ),
                ),
                ("notes", models.TextField(blank=True, max_length=5000)),
                ("entries", labcalc.lab.fields.DocumentField(editable=False, null=True)),
                ("ranges", labcalc.lab.fields.DocumentField(editable=False, null=True)),
                (
                    "procedure",
                    models.ForeignKey(
                        blank=True,
                        help_text="A first calibration of such an instrument starts with it.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="instrument_types",
                        to="budgets.storedprocedure",
                    ),
                ),
            ],
            options={
                "ordering": ["maker", "model", "pk"],
            },
        ),
        migrations.AddField(
            model_name="instrument",
            name="type",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="instruments",
                to="budgets.instrumenttype",
            ),
        ),
        migrations.CreateModel(
            name="StandardState",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "state",
                    models.CharField(
                        choices=[("in_use", "In use"), ("quarantined", "Quarantined"), ("retired", "Retired")],
                        max_length=20,
                    ),
                ),
                ("since", models.DateField()),
                ("reason", models.TextField(max_length=2000)),
                ("doubted_from", models.DateField(blank=True, null=True, verbose_name="work in doubt from")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "replaces",
                    models.OneToOneField(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="correction",
                        to="budgets.standardstate",
                    ),
                ),
                (
                    "standard",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="states", to="budgets.instrument"
                    ),
                ),
            ],
            options={
                "ordering": ["-since", "-pk"],
            },
        ),
        migrations.AddField(
            model_name="standardcertificate",
            name="allows_for",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="budgets.standardstate",
            ),
        ),
    ]
