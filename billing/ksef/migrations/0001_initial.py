import django.contrib.postgres.fields
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

from decisions.migrating import ManyTables


class Migration(ManyTables):
    initial = True

    dependencies = [
        ("decisions", "0001_initial"),
        ("invoices", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Connection",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "environment",
                    models.CharField(
                        choices=[("test", "test"), ("demo", "pre-production (demo)"), ("production", "production")],
                        default="test",
                        max_length=20,
                        verbose_name="environment",
                    ),
                ),
                (
                    "is_on",
                    models.BooleanField(
                        default=False, help_text="Those issued from now on.", verbose_name="send business invoices"
                    ),
                ),
                ("encrypted_token", models.BinaryField(default=bytes)),
                (
                    "utility",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="ksef",
                        to="decisions.utility",
                        verbose_name="utility",
                    ),
                ),
            ],
            options={
                "verbose_name": "KSeF connection",
                "verbose_name_plural": "KSeF connections",
                "ordering": ["utility__slug"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalConnection",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "history_source",
                    models.CharField(
                        choices=[("form", "form"), ("import", "import"), ("command", "command"), ("task", "task")],
                        max_length=10,
                    ),
                ),
                ("history_utility_id", models.BigIntegerField(db_index=True, null=True)),
                ("history_label", models.TextField()),
                (
                    "environment",
                    models.CharField(
                        choices=[("test", "test"), ("demo", "pre-production (demo)"), ("production", "production")],
                        default="test",
                        max_length=20,
                        verbose_name="environment",
                    ),
                ),
                (
                    "is_on",
                    models.BooleanField(
                        default=False, help_text="Those issued from now on.", verbose_name="send business invoices"
                    ),
                ),
                ("encrypted_token", models.BinaryField(default=bytes)),
                ("history_id", models.BigAutoField(editable=False, primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "utility",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="decisions.utility",
                        verbose_name="utility",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical KSeF connection",
                "verbose_name_plural": "historical KSeF connections",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Pace",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("not_before", models.DateTimeField()),
                (
                    "sent_at",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.DateTimeField(), default=list, size=None
                    ),
                ),
                (
                    "utility",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="decisions.utility"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Submission",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "to be sent"),
                            ("sent", "sent, awaiting an answer"),
                            ("accepted", "accepted by KSeF"),
                            ("rejected", "rejected by KSeF"),
                            ("withheld", "issued outside KSeF"),
                        ],
                        db_index=True,
                        default="waiting",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("xml", models.BinaryField(default=bytes)),
                (
                    "sessions",
                    django.contrib.postgres.fields.ArrayField(base_field=models.TextField(), default=list, size=None),
                ),
                ("reference", models.TextField(blank=True)),
                ("ksef_number", models.CharField(blank=True, max_length=40, verbose_name="KSeF number")),
                ("receipt", models.BinaryField(default=bytes)),
                ("error", models.TextField(blank=True, verbose_name="Error")),
                (
                    "invoice",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="submission",
                        to="invoices.invoice",
                        verbose_name="invoice",
                    ),
                ),
            ],
            options={
                "verbose_name": "invoice in KSeF",
                "verbose_name_plural": "invoices in KSeF",
                "ordering": ["-pk"],
            },
        ),
    ]
