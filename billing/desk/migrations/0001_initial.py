import uuid

import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import decisions.fields
from decisions.migrating import ManyTables


class Migration(ManyTables):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("invoices", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="HistoricalRequest",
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
                    "kind",
                    models.CharField(
                        choices=[
                            ("reading", "a meter reading"),
                            ("terms", "another group or power"),
                            ("refund", "a refund of an overpayment"),
                            ("complaint", "a complaint about a bill"),
                            ("bonus", "a claim for a bonus"),
                        ],
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("date", decisions.fields.DayField(null=True, verbose_name="date")),
                ("states", models.JSONField(default=dict, verbose_name="meter state")),
                ("group", models.CharField(blank=True, max_length=20, verbose_name="tariff group")),
                (
                    "power_kw",
                    decisions.fields.ExactDecimalField(
                        decimal_places=8, max_digits=15, null=True, verbose_name="contracted power (kW)"
                    ),
                ),
                ("amount", models.DecimalField(decimal_places=2, max_digits=22, null=True, verbose_name="amount")),
                ("account", decisions.fields.BankAccountField(blank=True, max_length=26, verbose_name="bank account")),
                ("text", models.TextField(blank=True, verbose_name="description")),
                ("form_key", models.UUIDField(db_index=True, default=uuid.uuid4, verbose_name="form's key")),
                ("received_date", models.DateField(verbose_name="received")),
                ("deadline", models.DateField(verbose_name="answer by")),
                (
                    "status",
                    models.CharField(
                        choices=[("open", "awaits an answer"), ("accepted", "granted"), ("declined", "declined")],
                        default="open",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("answer", models.TextField(blank=True, verbose_name="answer")),
                ("answered_date", models.DateField(null=True, verbose_name="answered")),
                ("history_id", models.BigAutoField(editable=False, primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "bonus",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="invoices.oneoff",
                        verbose_name="Bonus",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.customer",
                        verbose_name="customer",
                    ),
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
                    "invoice",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="invoices.invoice",
                        verbose_name="invoice",
                    ),
                ),
                (
                    "late_bonus",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="invoices.oneoff",
                        verbose_name="the bonus for a late answer",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical customer's request",
                "verbose_name_plural": "historical customers' requests",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Request",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("reading", "a meter reading"),
                            ("terms", "another group or power"),
                            ("refund", "a refund of an overpayment"),
                            ("complaint", "a complaint about a bill"),
                            ("bonus", "a claim for a bonus"),
                        ],
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("date", decisions.fields.DayField(null=True, verbose_name="date")),
                ("states", models.JSONField(default=dict, verbose_name="meter state")),
                ("group", models.CharField(blank=True, max_length=20, verbose_name="tariff group")),
                (
                    "power_kw",
                    decisions.fields.ExactDecimalField(
                        decimal_places=8, max_digits=15, null=True, verbose_name="contracted power (kW)"
                    ),
                ),
                ("amount", models.DecimalField(decimal_places=2, max_digits=22, null=True, verbose_name="amount")),
                ("account", decisions.fields.BankAccountField(blank=True, max_length=26, verbose_name="bank account")),
                ("text", models.TextField(blank=True, verbose_name="description")),
                ("form_key", models.UUIDField(default=uuid.uuid4, unique=True, verbose_name="form's key")),
                ("received_date", models.DateField(verbose_name="received")),
                ("deadline", models.DateField(verbose_name="answer by")),
                (
                    "status",
                    models.CharField(
                        choices=[("open", "awaits an answer"), ("accepted", "granted"), ("declined", "declined")],
                        default="open",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("answer", models.TextField(blank=True, verbose_name="answer")),
                ("answered_date", models.DateField(null=True, verbose_name="answered")),
                (
                    "bonus",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="invoices.oneoff",
                        verbose_name="Bonus",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="requests",
                        to="accounts.customer",
                        verbose_name="customer",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="invoices.invoice",
                        verbose_name="invoice",
                    ),
                ),
                (
                    "late_bonus",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="invoices.oneoff",
                        verbose_name="the bonus for a late answer",
                    ),
                ),
            ],
            options={
                "verbose_name": "customer's request",
                "verbose_name_plural": "customers' requests",
                "ordering": ["-status", "deadline", "pk"],
            },
        ),
    ]
