import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import billing.accounts.models.contracts
import common.web.fields


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0004_open_charges"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="contractterms",
            name="area",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="Where the tariff has different rates for its areas.",
                max_length=50,
                verbose_name="area",
            ),
        ),
        migrations.AddField(
            model_name="contractterms",
            name="base_annual_kwh",
            field=common.web.fields.ExactDecimalField(
                blank=True,
                decimal_places=8,
                help_text="For a group such as G12as, where the year before joining it is not stored here.",
                max_digits=19,
                null=True,
                verbose_name="use in the base year (kWh)",
            ),
        ),
        migrations.AddField(
            model_name="contractterms",
            name="connections",
            field=models.PositiveSmallIntegerField(
                blank=True,
                help_text="The delivery point then holds the sum of their meters' data.",
                null=True,
                validators=[django.core.validators.MinValueValidator(1)],
                verbose_name="metered places that share the power",
            ),
        ),
        migrations.AddField(
            model_name="contractterms",
            name="mean_power_kw",
            field=common.web.fields.ExactDecimalField(
                blank=True,
                decimal_places=8,
                help_text="For a charging station, until a year of its use is stored here.",
                max_digits=15,
                null=True,
                validators=[billing.accounts.models.contracts.validate_above_zero],
                verbose_name="mean contracted power of the last year (kW)",
            ),
        ),
        migrations.AddField(
            model_name="contractterms",
            name="prepaid",
            field=models.BooleanField(db_default=False, default=False, verbose_name="prepaid meter"),
        ),
        migrations.AddField(
            model_name="contractterms",
            name="storage",
            field=models.BooleanField(db_default=False, default=False, verbose_name="energy storage"),
        ),
        migrations.AddField(
            model_name="contractterms",
            name="supplies_others",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="Its statements of their energy go under the contract's circumstances.",
                verbose_name="a network or a generator that supplies end users",
            ),
        ),
        migrations.AddField(
            model_name="historicalcontractterms",
            name="area",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="Where the tariff has different rates for its areas.",
                max_length=50,
                verbose_name="area",
            ),
        ),
        migrations.AddField(
            model_name="historicalcontractterms",
            name="base_annual_kwh",
            field=common.web.fields.ExactDecimalField(
                blank=True,
                decimal_places=8,
                help_text="For a group such as G12as, where the year before joining it is not stored here.",
                max_digits=19,
                null=True,
                verbose_name="use in the base year (kWh)",
            ),
        ),
        migrations.AddField(
            model_name="historicalcontractterms",
            name="connections",
            field=models.PositiveSmallIntegerField(
                blank=True,
                help_text="The delivery point then holds the sum of their meters' data.",
                null=True,
                validators=[django.core.validators.MinValueValidator(1)],
                verbose_name="metered places that share the power",
            ),
        ),
        migrations.AddField(
            model_name="historicalcontractterms",
            name="mean_power_kw",
            field=common.web.fields.ExactDecimalField(
                blank=True,
                decimal_places=8,
                help_text="For a charging station, until a year of its use is stored here.",
                max_digits=15,
                null=True,
                validators=[billing.accounts.models.contracts.validate_above_zero],
                verbose_name="mean contracted power of the last year (kW)",
            ),
        ),
        migrations.AddField(
            model_name="historicalcontractterms",
            name="prepaid",
            field=models.BooleanField(db_default=False, default=False, verbose_name="prepaid meter"),
        ),
        migrations.AddField(
            model_name="historicalcontractterms",
            name="storage",
            field=models.BooleanField(db_default=False, default=False, verbose_name="energy storage"),
        ),
        migrations.AddField(
            model_name="historicalcontractterms",
            name="supplies_others",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="Its statements of their energy go under the contract's circumstances.",
                verbose_name="a network or a generator that supplies end users",
            ),
        ),
        migrations.CreateModel(
            name="Circumstance",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("operator_order", "an order of the system operator"),
                            ("network_fault", "a fault in the network moved load to this point"),
                            ("peak_meter_fault", "the customer's peak meter is faulty"),
                            ("end_users", "a statement of the end users' energy"),
                        ],
                        max_length=30,
                        verbose_name="kind",
                    ),
                ),
                ("valid_from", common.web.fields.DayField(verbose_name="first day")),
                ("valid_to", common.web.fields.DayField(blank=True, null=True, verbose_name="last day")),
                (
                    "hours",
                    models.CharField(
                        blank=True, help_text="Such as 10-14. Empty: all day.", max_length=100, verbose_name="hours"
                    ),
                ),
                (
                    "power_kw",
                    common.web.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        help_text="After a fault: the total power of the customer's places. For a faulty meter: the connection power.",
                        max_digits=15,
                        null=True,
                        validators=[billing.accounts.models.contracts.validate_above_zero],
                        verbose_name="power (kW)",
                    ),
                ),
                (
                    "kwh",
                    common.web.fields.ExactDecimalField(
                        blank=True, decimal_places=8, max_digits=19, null=True, verbose_name="energy (kWh)"
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="circumstances",
                        to="accounts.contract",
                        verbose_name="contract",
                    ),
                ),
            ],
            options={
                "verbose_name": "circumstance",
                "verbose_name_plural": "circumstances",
                "ordering": ["valid_from", "pk"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalCircumstance",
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
                            ("operator_order", "an order of the system operator"),
                            ("network_fault", "a fault in the network moved load to this point"),
                            ("peak_meter_fault", "the customer's peak meter is faulty"),
                            ("end_users", "a statement of the end users' energy"),
                        ],
                        max_length=30,
                        verbose_name="kind",
                    ),
                ),
                ("valid_from", common.web.fields.DayField(verbose_name="first day")),
                ("valid_to", common.web.fields.DayField(blank=True, null=True, verbose_name="last day")),
                (
                    "hours",
                    models.CharField(
                        blank=True, help_text="Such as 10-14. Empty: all day.", max_length=100, verbose_name="hours"
                    ),
                ),
                (
                    "power_kw",
                    common.web.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        help_text="After a fault: the total power of the customer's places. For a faulty meter: the connection power.",
                        max_digits=15,
                        null=True,
                        validators=[billing.accounts.models.contracts.validate_above_zero],
                        verbose_name="power (kW)",
                    ),
                ),
                (
                    "kwh",
                    common.web.fields.ExactDecimalField(
                        blank=True, decimal_places=8, max_digits=19, null=True, verbose_name="energy (kWh)"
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
                "verbose_name": "historical circumstance",
                "verbose_name_plural": "historical circumstances",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
    ]
