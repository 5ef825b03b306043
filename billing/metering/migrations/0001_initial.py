from decimal import Decimal

import django.contrib.postgres.fields
import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import billing.accounts.models.contracts
import billing.metering.models.meter_data
import decisions.fields
from decisions.migrating import ManyTables


class Migration(ManyTables):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("decisions", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="ColumnMapping",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                (
                    "header",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), size=None, verbose_name="header"
                    ),
                ),
                ("columns", models.JSONField(verbose_name="columns")),
                (
                    "marks",
                    models.CharField(
                        choices=[
                            ("start", "the start of the interval"),
                            ("end", "its end; a day closes with 24:00, or 00:00 of the next date"),
                            ("end_same_date", "its end; 00:00 closes the date that it carries"),
                            ("day", "a whole day"),
                        ],
                        max_length=20,
                        verbose_name="a stamp marks",
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        choices=[("kWh", "kWh"), ("Wh", "Wh"), ("MWh", "MWh"), ("kW", "kW"), ("W", "W"), ("MW", "MW")],
                        help_text="Power is the mean of its interval. Reactive values are in the matching unit.",
                        max_length=5,
                        verbose_name="the values are in",
                    ),
                ),
                (
                    "clock",
                    models.CharField(
                        choices=[("warsaw", "Polish time"), ("winter", "winter time all year"), ("utc", "UTC")],
                        default="warsaw",
                        max_length=10,
                        verbose_name="times without an offset are",
                    ),
                ),
                (
                    "date_order",
                    models.CharField(
                        blank=True,
                        choices=[("dmy", "day/month/year"), ("mdy", "month/day/year")],
                        max_length=5,
                        verbose_name="dates with slashes are",
                    ),
                ),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="decisions.utility",
                        verbose_name="utility",
                    ),
                ),
            ],
            options={
                "verbose_name": "column mapping",
                "verbose_name_plural": "column mappings",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Finding",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("goes_down", "a state goes down"),
                            ("no_reading", "a reading is missing"),
                            ("gap", "a gap in interval data"),
                            ("spike", "a spike"),
                            ("zeros", "a run of zeros"),
                            ("ahead", "data for days still to come"),
                        ],
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("first_date", models.DateField(verbose_name="first day")),
                ("last_date", models.DateField(verbose_name="last day")),
                ("date", models.DateField(verbose_name="date")),
                ("register", models.CharField(blank=True, max_length=50, verbose_name="register")),
                ("message", models.JSONField(verbose_name="description")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "open"),
                            ("accepted", "accepted as it is"),
                            ("corrected", "corrected"),
                            ("estimated", "estimated"),
                        ],
                        default="open",
                        max_length=20,
                        verbose_name="status",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="findings",
                        to="accounts.contract",
                        verbose_name="contract",
                    ),
                ),
            ],
            options={
                "verbose_name": "doubt about meter data",
                "verbose_name_plural": "meter data to check",
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalColumnMapping",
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
                ("name", models.CharField(max_length=100, verbose_name="name")),
                (
                    "header",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), size=None, verbose_name="header"
                    ),
                ),
                ("columns", models.JSONField(verbose_name="columns")),
                (
                    "marks",
                    models.CharField(
                        choices=[
                            ("start", "the start of the interval"),
                            ("end", "its end; a day closes with 24:00, or 00:00 of the next date"),
                            ("end_same_date", "its end; 00:00 closes the date that it carries"),
                            ("day", "a whole day"),
                        ],
                        max_length=20,
                        verbose_name="a stamp marks",
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        choices=[("kWh", "kWh"), ("Wh", "Wh"), ("MWh", "MWh"), ("kW", "kW"), ("W", "W"), ("MW", "MW")],
                        help_text="Power is the mean of its interval. Reactive values are in the matching unit.",
                        max_length=5,
                        verbose_name="the values are in",
                    ),
                ),
                (
                    "clock",
                    models.CharField(
                        choices=[("warsaw", "Polish time"), ("winter", "winter time all year"), ("utc", "UTC")],
                        default="warsaw",
                        max_length=10,
                        verbose_name="times without an offset are",
                    ),
                ),
                (
                    "date_order",
                    models.CharField(
                        blank=True,
                        choices=[("dmy", "day/month/year"), ("mdy", "month/day/year")],
                        max_length=5,
                        verbose_name="dates with slashes are",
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
                "verbose_name": "historical column mapping",
                "verbose_name_plural": "historical column mappings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalFinding",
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
                            ("goes_down", "a state goes down"),
                            ("no_reading", "a reading is missing"),
                            ("gap", "a gap in interval data"),
                            ("spike", "a spike"),
                            ("zeros", "a run of zeros"),
                            ("ahead", "data for days still to come"),
                        ],
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("first_date", models.DateField(verbose_name="first day")),
                ("last_date", models.DateField(verbose_name="last day")),
                ("date", models.DateField(verbose_name="date")),
                ("register", models.CharField(blank=True, max_length=50, verbose_name="register")),
                ("message", models.JSONField(verbose_name="description")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "open"),
                            ("accepted", "accepted as it is"),
                            ("corrected", "corrected"),
                            ("estimated", "estimated"),
                        ],
                        default="open",
                        max_length=20,
                        verbose_name="status",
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
                "verbose_name": "historical doubt about meter data",
                "verbose_name_plural": "historical meter data to check",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalIntervalDay",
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
                ("date", decisions.fields.DayField(verbose_name="date")),
                (
                    "minutes",
                    models.PositiveSmallIntegerField(
                        choices=[(15, "15"), (60, "60"), (1440, "a whole day")], verbose_name="minutes in an interval"
                    ),
                ),
                ("kwh", models.BinaryField(null=True)),
                ("export_kwh", models.BinaryField(null=True)),
                ("inductive_kvarh", models.BinaryField(null=True)),
                ("capacitive_kvarh", models.BinaryField(null=True)),
                (
                    "total_kwh",
                    decisions.fields.ExactDecimalField(decimal_places=8, max_digits=19, verbose_name="energy (kWh)"),
                ),
                ("missing", models.PositiveSmallIntegerField(verbose_name="missing intervals")),
                ("estimated", models.PositiveSmallIntegerField(default=0, verbose_name="estimated intervals")),
                ("origins", models.JSONField(blank=True, default=dict, verbose_name="origins of values")),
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
                    "point",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.deliverypoint",
                        verbose_name="delivery point",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.importedfile",
                        verbose_name="file",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical day of interval data",
                "verbose_name_plural": "historical interval data",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalMeter",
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
                ("number", models.CharField(max_length=50, verbose_name="meter's number")),
                (
                    "digits",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Before the decimal mark. With it, a register can roll over.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(3),
                            django.core.validators.MaxValueValidator(11),
                        ],
                        verbose_name="digits",
                    ),
                ),
                (
                    "multiplier",
                    decisions.fields.ExactDecimalField(
                        decimal_places=8,
                        default=Decimal("1"),
                        help_text="It multiplies readings, the highest power too, but not interval data.",
                        max_digits=15,
                        validators=[billing.accounts.models.contracts.validate_above_zero],
                        verbose_name="multiplier",
                    ),
                ),
                ("installed_date", decisions.fields.DayField(blank=True, null=True, verbose_name="installed on")),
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
                    "point",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.deliverypoint",
                        verbose_name="delivery point",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical meter",
                "verbose_name_plural": "historical meters",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalReading",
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
                ("date", decisions.fields.DayField(help_text="The state at the end of this day.", verbose_name="date")),
                (
                    "register",
                    models.CharField(
                        choices=billing.metering.models.meter_data.register_choices,
                        max_length=50,
                        verbose_name="register",
                    ),
                ),
                (
                    "value",
                    decisions.fields.ExactDecimalField(decimal_places=8, max_digits=19, verbose_name="meter state"),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("physical", "physical"),
                            ("remote", "remote"),
                            ("customer", "given by the customer"),
                            ("estimated", "estimated"),
                        ],
                        default="physical",
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("is_initial", models.BooleanField(default=False, verbose_name="a new meter's first state")),
                ("rolled_over", models.BooleanField(default=False, verbose_name="the register rolled over")),
                ("basis", models.JSONField(blank=True, null=True, verbose_name="basis of the estimate")),
                (
                    "estimate",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        max_digits=19,
                        null=True,
                        verbose_name="the estimate that it replaced",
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.deliverypoint",
                        verbose_name="delivery point",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.importedfile",
                        verbose_name="file",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical reading",
                "verbose_name_plural": "historical readings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="IntervalDay",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", decisions.fields.DayField(verbose_name="date")),
                (
                    "minutes",
                    models.PositiveSmallIntegerField(
                        choices=[(15, "15"), (60, "60"), (1440, "a whole day")], verbose_name="minutes in an interval"
                    ),
                ),
                ("kwh", models.BinaryField(null=True)),
                ("export_kwh", models.BinaryField(null=True)),
                ("inductive_kvarh", models.BinaryField(null=True)),
                ("capacitive_kvarh", models.BinaryField(null=True)),
                (
                    "total_kwh",
                    decisions.fields.ExactDecimalField(decimal_places=8, max_digits=19, verbose_name="energy (kWh)"),
                ),
                ("missing", models.PositiveSmallIntegerField(verbose_name="missing intervals")),
                ("estimated", models.PositiveSmallIntegerField(default=0, verbose_name="estimated intervals")),
                ("origins", models.JSONField(blank=True, default=dict, verbose_name="origins of values")),
                (
                    "point",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="interval_days",
                        to="accounts.deliverypoint",
                        verbose_name="delivery point",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.importedfile",
                        verbose_name="file",
                    ),
                ),
            ],
            options={
                "verbose_name": "day of interval data",
                "verbose_name_plural": "interval data",
                "ordering": ["-date", "point_id"],
                "indexes": [models.Index(fields=["-date", "point"], name="metering_in_date_9e08f3_idx")],
                "constraints": [models.UniqueConstraint(fields=("point", "date"), name="interval_day_once")],
            },
        ),
        migrations.CreateModel(
            name="Meter",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.CharField(max_length=50, verbose_name="meter's number")),
                (
                    "digits",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Before the decimal mark. With it, a register can roll over.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(3),
                            django.core.validators.MaxValueValidator(11),
                        ],
                        verbose_name="digits",
                    ),
                ),
                (
                    "multiplier",
                    decisions.fields.ExactDecimalField(
                        decimal_places=8,
                        default=Decimal("1"),
                        help_text="It multiplies readings, the highest power too, but not interval data.",
                        max_digits=15,
                        validators=[billing.accounts.models.contracts.validate_above_zero],
                        verbose_name="multiplier",
                    ),
                ),
                ("installed_date", decisions.fields.DayField(blank=True, null=True, verbose_name="installed on")),
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="meters",
                        to="accounts.deliverypoint",
                        verbose_name="delivery point",
                    ),
                ),
            ],
            options={
                "verbose_name": "meter",
                "verbose_name_plural": "meters",
                "ordering": ["point_id", "pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("point", "installed_date"),
                        name="one_meter_at_a_time",
                        nulls_distinct=False,
                        violation_error_message="The point already has a meter. Use “Exchange the meter” on its page.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Reading",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", decisions.fields.DayField(help_text="The state at the end of this day.", verbose_name="date")),
                (
                    "register",
                    models.CharField(
                        choices=billing.metering.models.meter_data.register_choices,
                        max_length=50,
                        verbose_name="register",
                    ),
                ),
                (
                    "value",
                    decisions.fields.ExactDecimalField(decimal_places=8, max_digits=19, verbose_name="meter state"),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("physical", "physical"),
                            ("remote", "remote"),
                            ("customer", "given by the customer"),
                            ("estimated", "estimated"),
                        ],
                        default="physical",
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("is_initial", models.BooleanField(default=False, verbose_name="a new meter's first state")),
                ("rolled_over", models.BooleanField(default=False, verbose_name="the register rolled over")),
                ("basis", models.JSONField(blank=True, null=True, verbose_name="basis of the estimate")),
                (
                    "estimate",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        max_digits=19,
                        null=True,
                        verbose_name="the estimate that it replaced",
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="readings",
                        to="accounts.deliverypoint",
                        verbose_name="delivery point",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.importedfile",
                        verbose_name="file",
                    ),
                ),
            ],
            options={
                "verbose_name": "reading",
                "verbose_name_plural": "readings",
                "ordering": ["-date", "point_id", "register"],
                "indexes": [models.Index(fields=["-date", "point"], name="metering_re_date_71bd96_idx")],
                "constraints": [
                    models.UniqueConstraint(fields=("point", "date", "register", "is_initial"), name="reading_once"),
                    models.CheckConstraint(condition=models.Q(("value__gte", 0)), name="reading_not_negative"),
                ],
            },
        ),
    ]
