import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import common.web.fields


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0005_regulation_terms"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="contract",
            name="changes_seller",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="The last invoice then refunds a prosumer's deposit up to its cap, if the tariff's rule allows it.",
                verbose_name="ends by a change of seller",
            ),
        ),
        migrations.AddField(
            model_name="historicalcontract",
            name="changes_seller",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="The last invoice then refunds a prosumer's deposit up to its cap, if the tariff's rule allows it.",
                verbose_name="ends by a change of seller",
            ),
        ),
        migrations.CreateModel(
            name="HistoricalReportedChange",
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
                    "valid_from",
                    common.web.fields.DayField(
                        help_text="Instalments that have been issued stay as they are.", verbose_name="use changes from"
                    ),
                ),
                (
                    "percent",
                    models.SmallIntegerField(
                        blank=True,
                        help_text="50 is half as much again, and -50 is half. The forecast keeps last year's seasons.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="change, percent",
                    ),
                ),
                (
                    "annual_kwh",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Instead of a percentage. The forecast spreads it evenly over the year.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(1000000000)],
                        verbose_name="expected yearly use (kWh)",
                    ),
                ),
                ("history_id", models.BigAutoField(editable=False, primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical reported change of use",
                "verbose_name_plural": "historical reported changes of use",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="ReportedChange",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "valid_from",
                    common.web.fields.DayField(
                        help_text="Instalments that have been issued stay as they are.", verbose_name="use changes from"
                    ),
                ),
                (
                    "percent",
                    models.SmallIntegerField(
                        blank=True,
                        help_text="50 is half as much again, and -50 is half. The forecast keeps last year's seasons.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="change, percent",
                    ),
                ),
                (
                    "annual_kwh",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Instead of a percentage. The forecast spreads it evenly over the year.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(1000000000)],
                        verbose_name="expected yearly use (kWh)",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="reported_changes",
                        to="accounts.contract",
                        verbose_name="contract",
                    ),
                ),
            ],
            options={
                "verbose_name": "reported change of use",
                "verbose_name_plural": "reported changes of use",
                "ordering": ["valid_from", "pk"],
                "constraints": [
                    models.UniqueConstraint(fields=("contract", "valid_from"), name="reported_change_date_once"),
                    models.CheckConstraint(
                        condition=models.Q(("percent", None), ("annual_kwh", None), _connector="XOR"),
                        name="reported_change_has_one_figure",
                        violation_error_message="Give either the percentage or the yearly use.",
                    ),
                ],
            },
        ),
    ]
