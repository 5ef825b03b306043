import django.contrib.postgres.constraints
import django.contrib.postgres.fields
import django.contrib.postgres.fields.ranges
import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import decisions.fields
import tariffs.models.parts
import tariffs.models.tariff
from decisions.migrating import ManyTables


class Migration(ManyTables):
    initial = True

    dependencies = [
        ("decisions", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Group",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "code",
                    models.CharField(
                        max_length=20,
                        validators=[
                            django.core.validators.RegexValidator("^[\\w.+-]+\\Z", "Write it without spaces, as C22a.")
                        ],
                        verbose_name="symbol",
                    ),
                ),
                ("description", models.CharField(blank=True, max_length=250, verbose_name="description")),
                (
                    "priced",
                    models.BooleanField(
                        default=True, help_text="An unpriced group's contracts are held.", verbose_name="priced"
                    ),
                ),
                (
                    "metered",
                    models.BooleanField(
                        default=True, help_text="Off for flat-rate groups, such as R.", verbose_name="metered"
                    ),
                ),
                (
                    "billing_months",
                    models.PositiveSmallIntegerField(
                        default=1,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(12),
                        ],
                        verbose_name="billing period in months",
                    ),
                ),
                (
                    "longest_billing_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(12),
                        ],
                        verbose_name="longest billing period in months",
                    ),
                ),
                (
                    "voltage",
                    models.CharField(
                        blank=True,
                        choices=[("low", "low (up to 1 kV)"), ("medium", "medium"), ("high", "high")],
                        max_length=10,
                        verbose_name="voltage",
                    ),
                ),
                ("households_only", models.BooleanField(default=False, verbose_name="households only")),
                (
                    "power_up_to_kw",
                    decisions.fields.ExactDecimalField(
                        blank=True, decimal_places=8, max_digits=15, null=True, verbose_name="power up to (kW)"
                    ),
                ),
                (
                    "fuse_up_to_a",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="fuse up to (A)"),
                ),
                (
                    "power_above_kw",
                    decisions.fields.ExactDecimalField(
                        blank=True, decimal_places=8, max_digits=15, null=True, verbose_name="power above (kW)"
                    ),
                ),
                (
                    "fuse_above_a",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="fuse above (A)"),
                ),
                (
                    "annual_kwh_above",
                    models.PositiveIntegerField(blank=True, null=True, verbose_name="yearly use above (kWh)"),
                ),
                ("clause", models.CharField(blank=True, max_length=100, verbose_name="clause")),
            ],
            options={
                "verbose_name": "tariff group",
                "verbose_name_plural": "tariff groups",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Schedule",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                (
                    "other_hours",
                    models.CharField(
                        choices=[
                            ("all_day", "all day"),
                            ("peak", "peak"),
                            ("off_peak", "off-peak"),
                            ("day", "daytime"),
                            ("night", "night"),
                            ("morning_peak", "morning peak"),
                            ("afternoon_peak", "afternoon peak"),
                            ("rest", "rest of the day"),
                            ("midday", "midday"),
                            ("day_off_midday", "midday of a day off"),
                            ("day_off_day", "daytime of a day off"),
                        ],
                        help_text="Every hour that the rows below do not list falls in this zone.",
                        max_length=30,
                        verbose_name="zone of the other hours",
                    ),
                ),
                (
                    "clock",
                    models.CharField(
                        choices=[("local", "local time"), ("winter", "winter time all year")],
                        default="local",
                        max_length=10,
                        verbose_name="meter's clock",
                    ),
                ),
                (
                    "days_off",
                    models.CharField(
                        choices=[
                            ("none", "none"),
                            ("weekends", "Saturdays and Sundays"),
                            ("weekends_and_holidays", "Saturdays, Sundays and public holidays"),
                        ],
                        default="none",
                        help_text="On these days only the rows for days off apply.",
                        max_length=30,
                        verbose_name="days off",
                    ),
                ),
                (
                    "days_off_need_meter",
                    models.BooleanField(default=False, verbose_name="only where the meter can tell days off"),
                ),
                ("clause", models.CharField(max_length=100, verbose_name="clause")),
            ],
            options={
                "verbose_name": "zone schedule",
                "verbose_name_plural": "zone schedules",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalMarketPrices",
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
                ("series", models.SlugField(verbose_name="price series")),
                ("is_monthly", models.BooleanField(verbose_name="monthly")),
                ("date", decisions.fields.DayField(verbose_name="date")),
                (
                    "prices",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=decisions.fields.ExactDecimalField(decimal_places=8, max_digits=15, null=True),
                        size=None,
                        verbose_name="prices",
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
                "verbose_name": "historical market price",
                "verbose_name_plural": "historical market prices",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalNationalRate",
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
                            ("vat", "VAT on electricity, percent"),
                            ("excise", "excise, zł/MWh"),
                            ("quality_low", "quality fee at low voltage, zł/MWh"),
                            ("quality_high", "quality fee at medium and high voltage, zł/MWh"),
                            ("oze", "OZE fee, zł/MWh"),
                            ("cogeneration", "cogeneration fee, zł/MWh"),
                            ("capacity_kwh", "capacity fee, zł/MWh"),
                            ("capacity_flat", "flat capacity fee, zł/month"),
                            ("interest_civil", "statutory interest for delay, percent a year"),
                            ("interest_commercial", "interest in commercial transactions, percent a year"),
                        ],
                        default="vat",
                        max_length=30,
                        verbose_name="kind",
                    ),
                ),
                (
                    "annual_kwh_from",
                    models.PositiveIntegerField(
                        default=0,
                        help_text="For the flat capacity fee: add one rate for each bracket.",
                        verbose_name="yearly use from (kWh)",
                    ),
                ),
                ("value", decisions.fields.ExactDecimalField(decimal_places=8, max_digits=15, verbose_name="value")),
                ("valid_from", decisions.fields.DayField(verbose_name="valid from")),
                (
                    "valid_to",
                    decisions.fields.DayField(
                        blank=True, help_text="The last day. Empty: open-ended.", null=True, verbose_name="valid to"
                    ),
                ),
                ("basis", models.CharField(blank=True, max_length=250, verbose_name="legal basis")),
                (
                    "status",
                    models.CharField(
                        choices=[("draft", "draft"), ("approved", "approved"), ("superseded", "superseded")],
                        default="draft",
                        max_length=20,
                        verbose_name="status",
                    ),
                ),
                ("approved_at", models.DateTimeField(blank=True, null=True, verbose_name="approved on")),
                ("history_id", models.BigAutoField(editable=False, primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "approved_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="approved by",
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
                "verbose_name": "historical national rate",
                "verbose_name_plural": "historical national rates",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalRate",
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
                    "charge",
                    models.CharField(
                        choices=[
                            ("energy", "Active energy"),
                            ("network_variable", "Variable network charge"),
                            ("system", "System charge"),
                            ("network_fixed", "Fixed network charge"),
                            ("subscription", "Subscription"),
                            ("excise", "Excise"),
                            ("trade", "Trade fee"),
                            ("quality", "Quality fee"),
                            ("oze", "OZE fee"),
                            ("cogeneration", "Cogeneration fee"),
                            ("transition", "Transition fee"),
                            ("capacity", "Capacity fee"),
                            ("capacity_kwh", "Capacity fee per kWh"),
                        ],
                        max_length=30,
                        verbose_name="charge",
                    ),
                ),
                (
                    "zone",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("all_day", "all day"),
                            ("peak", "peak"),
                            ("off_peak", "off-peak"),
                            ("day", "daytime"),
                            ("night", "night"),
                            ("morning_peak", "morning peak"),
                            ("afternoon_peak", "afternoon peak"),
                            ("rest", "rest of the day"),
                            ("midday", "midday"),
                            ("day_off_midday", "midday of a day off"),
                            ("day_off_day", "daytime of a day off"),
                        ],
                        max_length=30,
                        verbose_name="zone",
                    ),
                ),
                (
                    "season",
                    models.CharField(
                        blank=True,
                        choices=[("summer", "summer"), ("winter", "winter")],
                        max_length=10,
                        verbose_name="season",
                    ),
                ),
                (
                    "phases",
                    models.PositiveSmallIntegerField(
                        blank=True, choices=[(1, "single-phase"), (3, "three-phase")], null=True, verbose_name="phases"
                    ),
                ),
                (
                    "billing_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(12),
                        ],
                        verbose_name="billing period in months",
                    ),
                ),
                (
                    "remote",
                    models.BooleanField(
                        blank=True,
                        choices=[(None, "—"), (True, "yes"), (False, "no")],
                        null=True,
                        verbose_name="read remotely",
                    ),
                ),
                (
                    "price_set",
                    models.CharField(
                        blank=True,
                        choices=[("end_user", "for own use"), ("resale", "for resale")],
                        max_length=10,
                        verbose_name="price set",
                    ),
                ),
                ("annual_kwh_from", models.PositiveIntegerField(default=0, verbose_name="yearly use from (kWh)")),
                (
                    "value",
                    decisions.fields.ExactDecimalField(
                        blank=True, decimal_places=8, max_digits=15, null=True, verbose_name="rate"
                    ),
                ),
                (
                    "national",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("excise", "excise, zł/MWh"),
                            ("quality_low", "quality fee at low voltage, zł/MWh"),
                            ("quality_high", "quality fee at medium and high voltage, zł/MWh"),
                            ("oze", "OZE fee, zł/MWh"),
                            ("cogeneration", "cogeneration fee, zł/MWh"),
                            ("capacity_kwh", "capacity fee, zł/MWh"),
                            ("capacity_flat", "flat capacity fee, zł/month"),
                        ],
                        max_length=30,
                        verbose_name="or a national rate",
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        choices=[
                            ("zł/kWh", "zł/kWh"),
                            ("zł/MWh", "zł/MWh"),
                            ("zł/kW/month", "zł/kW/month"),
                            ("zł/MW/month", "zł/MW/month"),
                            ("zł/month", "zł/month"),
                            ("zł/invoice", "zł/invoice"),
                        ],
                        max_length=20,
                        verbose_name="unit",
                    ),
                ),
                ("clause", models.CharField(max_length=100, verbose_name="clause")),
                ("history_id", models.BigAutoField(editable=False, primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "group",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.group",
                        verbose_name="tariff group",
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
                "verbose_name": "historical rate",
                "verbose_name_plural": "historical rates",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalZoneHours",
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
                    "zone",
                    models.CharField(
                        choices=[
                            ("all_day", "all day"),
                            ("peak", "peak"),
                            ("off_peak", "off-peak"),
                            ("day", "daytime"),
                            ("night", "night"),
                            ("morning_peak", "morning peak"),
                            ("afternoon_peak", "afternoon peak"),
                            ("rest", "rest of the day"),
                            ("midday", "midday"),
                            ("day_off_midday", "midday of a day off"),
                            ("day_off_day", "daytime of a day off"),
                        ],
                        max_length=30,
                        verbose_name="zone",
                    ),
                ),
                (
                    "hours",
                    models.CharField(
                        help_text="7-13, 15:30-22",
                        max_length=200,
                        validators=[tariffs.models.parts.validate_hours],
                        verbose_name="hours",
                    ),
                ),
                (
                    "months",
                    models.CharField(
                        default="1-12",
                        help_text="10-3",
                        max_length=40,
                        validators=[tariffs.models.tariff.validate_months],
                        verbose_name="months",
                    ),
                ),
                (
                    "days",
                    models.CharField(
                        choices=[("ordinary", "ordinary days"), ("off", "days off")],
                        default="ordinary",
                        max_length=10,
                        verbose_name="days",
                    ),
                ),
                (
                    "variant",
                    models.CharField(
                        blank=True,
                        help_text="Where contracts choose. The first is the default.",
                        max_length=30,
                        verbose_name="variant",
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
                    "schedule",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.schedule",
                        verbose_name="zone schedule",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical hours of a zone",
                "verbose_name_plural": "historical hours of zones",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.AddField(
            model_name="group",
            name="schedule",
            field=models.ForeignKey(
                blank=True,
                help_text="Empty: one zone.",
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="+",
                to="tariffs.schedule",
                verbose_name="zone schedule",
            ),
        ),
        migrations.CreateModel(
            name="Tariff",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=150, verbose_name="name")),
                ("version", models.PositiveIntegerField(default=1, verbose_name="version")),
                (
                    "services",
                    models.CharField(
                        choices=[("both", "sale and distribution"), ("sale", "sale"), ("distribution", "distribution")],
                        default="both",
                        max_length=20,
                        verbose_name="services",
                    ),
                ),
                (
                    "prices",
                    models.CharField(
                        choices=[("net", "net"), ("gross", "gross")],
                        default="net",
                        max_length=10,
                        verbose_name="prices",
                    ),
                ),
                (
                    "vat_included",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="VAT inside gross prices, percent",
                    ),
                ),
                ("valid_from", decisions.fields.DayField(verbose_name="valid from")),
                (
                    "valid_to",
                    decisions.fields.DayField(
                        blank=True,
                        help_text="The last day. Empty: as long as the decision is valid.",
                        null=True,
                        verbose_name="valid to",
                    ),
                ),
                (
                    "summer_months",
                    models.CharField(
                        default="4-9",
                        max_length=40,
                        validators=[tariffs.models.tariff.validate_months],
                        verbose_name="months of summer prices",
                    ),
                ),
                (
                    "month_places",
                    models.PositiveSmallIntegerField(
                        default=4,
                        validators=[django.core.validators.MaxValueValidator(6)],
                        verbose_name="decimal places of a part month",
                    ),
                ),
                (
                    "subscription_service",
                    models.CharField(
                        choices=[("sale", "sale"), ("distribution", "distribution")],
                        default="sale",
                        help_text="Matters when a customer takes only one of this tariff's two services.",
                        max_length=20,
                        verbose_name="the subscription belongs to",
                    ),
                ),
                (
                    "medium_voltage_up_to_kv",
                    models.PositiveSmallIntegerField(default=109, verbose_name="medium voltage is up to (kV)"),
                ),
                (
                    "average_wage",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        help_text="Of the year before the approval. Bonuses may be shares of it.",
                        max_digits=15,
                        null=True,
                        verbose_name="average wage (zł)",
                    ),
                ),
                ("note", models.TextField(blank=True, max_length=5000, verbose_name="note")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "draft"),
                            ("submitted", "submitted"),
                            ("approved", "approved"),
                            ("superseded", "superseded"),
                        ],
                        default="draft",
                        max_length=20,
                        verbose_name="status",
                    ),
                ),
                ("approved_at", models.DateTimeField(blank=True, null=True, verbose_name="approved on")),
                ("file_digest", models.BinaryField(default=bytes)),
                (
                    "approved_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="approved by",
                    ),
                ),
                (
                    "decision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tariffs",
                        to="decisions.decision",
                        verbose_name="approval decision",
                    ),
                ),
                (
                    "replaces",
                    models.ForeignKey(
                        blank=True,
                        help_text="On approval, that version is closed the day before this one starts, or superseded whole.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="successors",
                        to="tariffs.tariff",
                        verbose_name="replaces",
                    ),
                ),
            ],
            options={
                "verbose_name": "tariff",
                "verbose_name_plural": "tariffs",
                "ordering": ["-valid_from", "-pk"],
            },
        ),
        migrations.AddField(
            model_name="schedule",
            name="tariff",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="schedules",
                to="tariffs.tariff",
                verbose_name="tariff",
            ),
        ),
        migrations.CreateModel(
            name="Rule",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.CharField(choices=tariffs.models.parts.rule_kinds, max_length=40, verbose_name="kind")),
                ("clause", models.CharField(max_length=100, verbose_name="clause")),
                (
                    "groups",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=20),
                        blank=True,
                        default=list,
                        help_text="Symbols with commas between them. Empty: every group.",
                        size=None,
                        verbose_name="groups",
                    ),
                ),
                ("parameters", models.JSONField(blank=True, default=dict, verbose_name="parameters")),
                (
                    "tariff",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rules",
                        to="tariffs.tariff",
                        verbose_name="tariff",
                    ),
                ),
            ],
            options={
                "verbose_name": "billing rule",
                "verbose_name_plural": "billing rules",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalTariff",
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
                ("name", models.CharField(max_length=150, verbose_name="name")),
                ("version", models.PositiveIntegerField(default=1, verbose_name="version")),
                (
                    "services",
                    models.CharField(
                        choices=[("both", "sale and distribution"), ("sale", "sale"), ("distribution", "distribution")],
                        default="both",
                        max_length=20,
                        verbose_name="services",
                    ),
                ),
                (
                    "prices",
                    models.CharField(
                        choices=[("net", "net"), ("gross", "gross")],
                        default="net",
                        max_length=10,
                        verbose_name="prices",
                    ),
                ),
                (
                    "vat_included",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="VAT inside gross prices, percent",
                    ),
                ),
                ("valid_from", decisions.fields.DayField(verbose_name="valid from")),
                (
                    "valid_to",
                    decisions.fields.DayField(
                        blank=True,
                        help_text="The last day. Empty: as long as the decision is valid.",
                        null=True,
                        verbose_name="valid to",
                    ),
                ),
                (
                    "summer_months",
                    models.CharField(
                        default="4-9",
                        max_length=40,
                        validators=[tariffs.models.tariff.validate_months],
                        verbose_name="months of summer prices",
                    ),
                ),
                (
                    "month_places",
                    models.PositiveSmallIntegerField(
                        default=4,
                        validators=[django.core.validators.MaxValueValidator(6)],
                        verbose_name="decimal places of a part month",
                    ),
                ),
                (
                    "subscription_service",
                    models.CharField(
                        choices=[("sale", "sale"), ("distribution", "distribution")],
                        default="sale",
                        help_text="Matters when a customer takes only one of this tariff's two services.",
                        max_length=20,
                        verbose_name="the subscription belongs to",
                    ),
                ),
                (
                    "medium_voltage_up_to_kv",
                    models.PositiveSmallIntegerField(default=109, verbose_name="medium voltage is up to (kV)"),
                ),
                (
                    "average_wage",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        help_text="Of the year before the approval. Bonuses may be shares of it.",
                        max_digits=15,
                        null=True,
                        verbose_name="average wage (zł)",
                    ),
                ),
                ("note", models.TextField(blank=True, max_length=5000, verbose_name="note")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "draft"),
                            ("submitted", "submitted"),
                            ("approved", "approved"),
                            ("superseded", "superseded"),
                        ],
                        default="draft",
                        max_length=20,
                        verbose_name="status",
                    ),
                ),
                ("approved_at", models.DateTimeField(blank=True, null=True, verbose_name="approved on")),
                ("file_digest", models.BinaryField(default=bytes)),
                ("history_id", models.BigAutoField(editable=False, primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "approved_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="approved by",
                    ),
                ),
                (
                    "decision",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="decisions.decision",
                        verbose_name="approval decision",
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
                    "replaces",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="On approval, that version is closed the day before this one starts, or superseded whole.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.tariff",
                        verbose_name="replaces",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical tariff",
                "verbose_name_plural": "historical tariffs",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalSchedule",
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
                    "other_hours",
                    models.CharField(
                        choices=[
                            ("all_day", "all day"),
                            ("peak", "peak"),
                            ("off_peak", "off-peak"),
                            ("day", "daytime"),
                            ("night", "night"),
                            ("morning_peak", "morning peak"),
                            ("afternoon_peak", "afternoon peak"),
                            ("rest", "rest of the day"),
                            ("midday", "midday"),
                            ("day_off_midday", "midday of a day off"),
                            ("day_off_day", "daytime of a day off"),
                        ],
                        help_text="Every hour that the rows below do not list falls in this zone.",
                        max_length=30,
                        verbose_name="zone of the other hours",
                    ),
                ),
                (
                    "clock",
                    models.CharField(
                        choices=[("local", "local time"), ("winter", "winter time all year")],
                        default="local",
                        max_length=10,
                        verbose_name="meter's clock",
                    ),
                ),
                (
                    "days_off",
                    models.CharField(
                        choices=[
                            ("none", "none"),
                            ("weekends", "Saturdays and Sundays"),
                            ("weekends_and_holidays", "Saturdays, Sundays and public holidays"),
                        ],
                        default="none",
                        help_text="On these days only the rows for days off apply.",
                        max_length=30,
                        verbose_name="days off",
                    ),
                ),
                (
                    "days_off_need_meter",
                    models.BooleanField(default=False, verbose_name="only where the meter can tell days off"),
                ),
                ("clause", models.CharField(max_length=100, verbose_name="clause")),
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
                    "tariff",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.tariff",
                        verbose_name="tariff",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical zone schedule",
                "verbose_name_plural": "historical zone schedules",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalRule",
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
                ("kind", models.CharField(choices=tariffs.models.parts.rule_kinds, max_length=40, verbose_name="kind")),
                ("clause", models.CharField(max_length=100, verbose_name="clause")),
                (
                    "groups",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=20),
                        blank=True,
                        default=list,
                        help_text="Symbols with commas between them. Empty: every group.",
                        size=None,
                        verbose_name="groups",
                    ),
                ),
                ("parameters", models.JSONField(blank=True, default=dict, verbose_name="parameters")),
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
                    "tariff",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.tariff",
                        verbose_name="tariff",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical billing rule",
                "verbose_name_plural": "historical billing rules",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalGroup",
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
                    "code",
                    models.CharField(
                        max_length=20,
                        validators=[
                            django.core.validators.RegexValidator("^[\\w.+-]+\\Z", "Write it without spaces, as C22a.")
                        ],
                        verbose_name="symbol",
                    ),
                ),
                ("description", models.CharField(blank=True, max_length=250, verbose_name="description")),
                (
                    "priced",
                    models.BooleanField(
                        default=True, help_text="An unpriced group's contracts are held.", verbose_name="priced"
                    ),
                ),
                (
                    "metered",
                    models.BooleanField(
                        default=True, help_text="Off for flat-rate groups, such as R.", verbose_name="metered"
                    ),
                ),
                (
                    "billing_months",
                    models.PositiveSmallIntegerField(
                        default=1,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(12),
                        ],
                        verbose_name="billing period in months",
                    ),
                ),
                (
                    "longest_billing_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(12),
                        ],
                        verbose_name="longest billing period in months",
                    ),
                ),
                (
                    "voltage",
                    models.CharField(
                        blank=True,
                        choices=[("low", "low (up to 1 kV)"), ("medium", "medium"), ("high", "high")],
                        max_length=10,
                        verbose_name="voltage",
                    ),
                ),
                ("households_only", models.BooleanField(default=False, verbose_name="households only")),
                (
                    "power_up_to_kw",
                    decisions.fields.ExactDecimalField(
                        blank=True, decimal_places=8, max_digits=15, null=True, verbose_name="power up to (kW)"
                    ),
                ),
                (
                    "fuse_up_to_a",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="fuse up to (A)"),
                ),
                (
                    "power_above_kw",
                    decisions.fields.ExactDecimalField(
                        blank=True, decimal_places=8, max_digits=15, null=True, verbose_name="power above (kW)"
                    ),
                ),
                (
                    "fuse_above_a",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="fuse above (A)"),
                ),
                (
                    "annual_kwh_above",
                    models.PositiveIntegerField(blank=True, null=True, verbose_name="yearly use above (kWh)"),
                ),
                ("clause", models.CharField(blank=True, max_length=100, verbose_name="clause")),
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
                    "schedule",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Empty: one zone.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.schedule",
                        verbose_name="zone schedule",
                    ),
                ),
                (
                    "tariff",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.tariff",
                        verbose_name="tariff",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical tariff group",
                "verbose_name_plural": "historical tariff groups",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalFee",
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
                            ("service", "service fee"),
                            ("bonus", "bonus"),
                            ("connection_element", "connection element"),
                        ],
                        max_length=30,
                        verbose_name="kind",
                    ),
                ),
                ("name", models.CharField(max_length=250, verbose_name="name")),
                ("value", decisions.fields.ExactDecimalField(decimal_places=8, max_digits=15, verbose_name="value")),
                (
                    "unit",
                    models.CharField(
                        choices=[
                            ("zł", "zł"),
                            ("zł/hour", "zł/hour"),
                            ("zł/day", "zł/day"),
                            ("zł/km", "zł/km"),
                            ("zł+cost", "zł, plus the actual cost"),
                            ("%fixed", "percent of the fixed network charge"),
                            ("wage", "of the average wage"),
                            ("wage/day", "of the average wage, per day"),
                        ],
                        default="zł",
                        max_length=20,
                        verbose_name="unit",
                    ),
                ),
                ("outside_vat", models.BooleanField(default=False, verbose_name="outside VAT")),
                ("late_answer", models.BooleanField(default=False, verbose_name="the bonus for a late answer")),
                ("clause", models.CharField(max_length=100, verbose_name="clause")),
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
                    "tariff",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.tariff",
                        verbose_name="tariff",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical fee or bonus",
                "verbose_name_plural": "historical fees and bonuses",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.AddField(
            model_name="group",
            name="tariff",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="groups",
                to="tariffs.tariff",
                verbose_name="tariff",
            ),
        ),
        migrations.CreateModel(
            name="Fee",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("service", "service fee"),
                            ("bonus", "bonus"),
                            ("connection_element", "connection element"),
                        ],
                        max_length=30,
                        verbose_name="kind",
                    ),
                ),
                ("name", models.CharField(max_length=250, verbose_name="name")),
                ("value", decisions.fields.ExactDecimalField(decimal_places=8, max_digits=15, verbose_name="value")),
                (
                    "unit",
                    models.CharField(
                        choices=[
                            ("zł", "zł"),
                            ("zł/hour", "zł/hour"),
                            ("zł/day", "zł/day"),
                            ("zł/km", "zł/km"),
                            ("zł+cost", "zł, plus the actual cost"),
                            ("%fixed", "percent of the fixed network charge"),
                            ("wage", "of the average wage"),
                            ("wage/day", "of the average wage, per day"),
                        ],
                        default="zł",
                        max_length=20,
                        verbose_name="unit",
                    ),
                ),
                ("outside_vat", models.BooleanField(default=False, verbose_name="outside VAT")),
                ("late_answer", models.BooleanField(default=False, verbose_name="the bonus for a late answer")),
                ("clause", models.CharField(max_length=100, verbose_name="clause")),
                (
                    "tariff",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="fees",
                        to="tariffs.tariff",
                        verbose_name="tariff",
                    ),
                ),
            ],
            options={
                "verbose_name": "fee or bonus",
                "verbose_name_plural": "fees and bonuses",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Coverage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("slot", models.TextField()),
                ("valid_from", models.DateField()),
                ("valid_to", models.DateField(null=True)),
                (
                    "tariff",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.DO_NOTHING, related_name="+", to="tariffs.tariff"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ZoneHours",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "zone",
                    models.CharField(
                        choices=[
                            ("all_day", "all day"),
                            ("peak", "peak"),
                            ("off_peak", "off-peak"),
                            ("day", "daytime"),
                            ("night", "night"),
                            ("morning_peak", "morning peak"),
                            ("afternoon_peak", "afternoon peak"),
                            ("rest", "rest of the day"),
                            ("midday", "midday"),
                            ("day_off_midday", "midday of a day off"),
                            ("day_off_day", "daytime of a day off"),
                        ],
                        max_length=30,
                        verbose_name="zone",
                    ),
                ),
                (
                    "hours",
                    models.CharField(
                        help_text="7-13, 15:30-22",
                        max_length=200,
                        validators=[tariffs.models.parts.validate_hours],
                        verbose_name="hours",
                    ),
                ),
                (
                    "months",
                    models.CharField(
                        default="1-12",
                        help_text="10-3",
                        max_length=40,
                        validators=[tariffs.models.tariff.validate_months],
                        verbose_name="months",
                    ),
                ),
                (
                    "days",
                    models.CharField(
                        choices=[("ordinary", "ordinary days"), ("off", "days off")],
                        default="ordinary",
                        max_length=10,
                        verbose_name="days",
                    ),
                ),
                (
                    "variant",
                    models.CharField(
                        blank=True,
                        help_text="Where contracts choose. The first is the default.",
                        max_length=30,
                        verbose_name="variant",
                    ),
                ),
                (
                    "schedule",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="hours",
                        to="tariffs.schedule",
                        verbose_name="zone schedule",
                    ),
                ),
            ],
            options={
                "verbose_name": "hours of a zone",
                "verbose_name_plural": "hours of zones",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="MarketPrices",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("series", models.SlugField(verbose_name="price series")),
                ("is_monthly", models.BooleanField(verbose_name="monthly")),
                ("date", decisions.fields.DayField(verbose_name="date")),
                (
                    "prices",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=decisions.fields.ExactDecimalField(decimal_places=8, max_digits=15, null=True),
                        size=None,
                        verbose_name="prices",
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
                "verbose_name": "market price",
                "verbose_name_plural": "market prices",
                "ordering": ["-date", "series"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("utility", "date", "series", "is_monthly"), name="market_prices_once"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="NationalRate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("vat", "VAT on electricity, percent"),
                            ("excise", "excise, zł/MWh"),
                            ("quality_low", "quality fee at low voltage, zł/MWh"),
                            ("quality_high", "quality fee at medium and high voltage, zł/MWh"),
                            ("oze", "OZE fee, zł/MWh"),
                            ("cogeneration", "cogeneration fee, zł/MWh"),
                            ("capacity_kwh", "capacity fee, zł/MWh"),
                            ("capacity_flat", "flat capacity fee, zł/month"),
                            ("interest_civil", "statutory interest for delay, percent a year"),
                            ("interest_commercial", "interest in commercial transactions, percent a year"),
                        ],
                        default="vat",
                        max_length=30,
                        verbose_name="kind",
                    ),
                ),
                (
                    "annual_kwh_from",
                    models.PositiveIntegerField(
                        default=0,
                        help_text="For the flat capacity fee: add one rate for each bracket.",
                        verbose_name="yearly use from (kWh)",
                    ),
                ),
                ("value", decisions.fields.ExactDecimalField(decimal_places=8, max_digits=15, verbose_name="value")),
                ("valid_from", decisions.fields.DayField(verbose_name="valid from")),
                (
                    "valid_to",
                    decisions.fields.DayField(
                        blank=True, help_text="The last day. Empty: open-ended.", null=True, verbose_name="valid to"
                    ),
                ),
                ("basis", models.CharField(blank=True, max_length=250, verbose_name="legal basis")),
                (
                    "status",
                    models.CharField(
                        choices=[("draft", "draft"), ("approved", "approved"), ("superseded", "superseded")],
                        default="draft",
                        max_length=20,
                        verbose_name="status",
                    ),
                ),
                ("approved_at", models.DateTimeField(blank=True, null=True, verbose_name="approved on")),
                (
                    "approved_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="approved by",
                    ),
                ),
            ],
            options={
                "verbose_name": "national rate",
                "verbose_name_plural": "national rates",
                "ordering": ["kind", "-valid_from", "annual_kwh_from"],
                "constraints": [
                    django.contrib.postgres.constraints.ExclusionConstraint(
                        condition=models.Q(("status", "approved")),
                        expressions=[
                            (
                                models.Func(
                                    models.Func(
                                        "kind",
                                        models.Value(0),
                                        function="hashtextextended",
                                        output_field=models.BigIntegerField(),
                                    ),
                                    models.Func(
                                        "kind",
                                        models.Value(0),
                                        function="hashtextextended",
                                        output_field=models.BigIntegerField(),
                                    ),
                                    models.Value("[]"),
                                    function="int8range",
                                    output_field=django.contrib.postgres.fields.ranges.BigIntegerRangeField(),
                                ),
                                "&&",
                            ),
                            (
                                models.Func(
                                    "annual_kwh_from",
                                    "annual_kwh_from",
                                    models.Value("[]"),
                                    function="int8range",
                                    output_field=django.contrib.postgres.fields.ranges.BigIntegerRangeField(),
                                ),
                                "&&",
                            ),
                            (
                                models.Func(
                                    "valid_from",
                                    "valid_to",
                                    models.Value("[]"),
                                    function="daterange",
                                    output_field=django.contrib.postgres.fields.ranges.DateRangeField(),
                                ),
                                "&&",
                            ),
                        ],
                        name="one_national_rate_a_day",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Rate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "charge",
                    models.CharField(
                        choices=[
                            ("energy", "Active energy"),
                            ("network_variable", "Variable network charge"),
                            ("system", "System charge"),
                            ("network_fixed", "Fixed network charge"),
                            ("subscription", "Subscription"),
                            ("excise", "Excise"),
                            ("trade", "Trade fee"),
                            ("quality", "Quality fee"),
                            ("oze", "OZE fee"),
                            ("cogeneration", "Cogeneration fee"),
                            ("transition", "Transition fee"),
                            ("capacity", "Capacity fee"),
                            ("capacity_kwh", "Capacity fee per kWh"),
                        ],
                        max_length=30,
                        verbose_name="charge",
                    ),
                ),
                (
                    "zone",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("all_day", "all day"),
                            ("peak", "peak"),
                            ("off_peak", "off-peak"),
                            ("day", "daytime"),
                            ("night", "night"),
                            ("morning_peak", "morning peak"),
                            ("afternoon_peak", "afternoon peak"),
                            ("rest", "rest of the day"),
                            ("midday", "midday"),
                            ("day_off_midday", "midday of a day off"),
                            ("day_off_day", "daytime of a day off"),
                        ],
                        max_length=30,
                        verbose_name="zone",
                    ),
                ),
                (
                    "season",
                    models.CharField(
                        blank=True,
                        choices=[("summer", "summer"), ("winter", "winter")],
                        max_length=10,
                        verbose_name="season",
                    ),
                ),
                (
                    "phases",
                    models.PositiveSmallIntegerField(
                        blank=True, choices=[(1, "single-phase"), (3, "three-phase")], null=True, verbose_name="phases"
                    ),
                ),
                (
                    "billing_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(12),
                        ],
                        verbose_name="billing period in months",
                    ),
                ),
                (
                    "remote",
                    models.BooleanField(
                        blank=True,
                        choices=[(None, "—"), (True, "yes"), (False, "no")],
                        null=True,
                        verbose_name="read remotely",
                    ),
                ),
                (
                    "price_set",
                    models.CharField(
                        blank=True,
                        choices=[("end_user", "for own use"), ("resale", "for resale")],
                        max_length=10,
                        verbose_name="price set",
                    ),
                ),
                ("annual_kwh_from", models.PositiveIntegerField(default=0, verbose_name="yearly use from (kWh)")),
                (
                    "value",
                    decisions.fields.ExactDecimalField(
                        blank=True, decimal_places=8, max_digits=15, null=True, verbose_name="rate"
                    ),
                ),
                (
                    "national",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("excise", "excise, zł/MWh"),
                            ("quality_low", "quality fee at low voltage, zł/MWh"),
                            ("quality_high", "quality fee at medium and high voltage, zł/MWh"),
                            ("oze", "OZE fee, zł/MWh"),
                            ("cogeneration", "cogeneration fee, zł/MWh"),
                            ("capacity_kwh", "capacity fee, zł/MWh"),
                            ("capacity_flat", "flat capacity fee, zł/month"),
                        ],
                        max_length=30,
                        verbose_name="or a national rate",
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        choices=[
                            ("zł/kWh", "zł/kWh"),
                            ("zł/MWh", "zł/MWh"),
                            ("zł/kW/month", "zł/kW/month"),
                            ("zł/MW/month", "zł/MW/month"),
                            ("zł/month", "zł/month"),
                            ("zł/invoice", "zł/invoice"),
                        ],
                        max_length=20,
                        verbose_name="unit",
                    ),
                ),
                ("clause", models.CharField(max_length=100, verbose_name="clause")),
                (
                    "group",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rates",
                        to="tariffs.group",
                        verbose_name="tariff group",
                    ),
                ),
            ],
            options={
                "verbose_name": "rate",
                "verbose_name_plural": "rates",
                "ordering": ["pk"],
                "constraints": [
                    models.CheckConstraint(condition=models.Q(("value__gte", 0)), name="rate_not_negative")
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="tariff",
            constraint=models.CheckConstraint(
                condition=models.Q(("valid_to__gte", models.F("valid_from"))), name="tariff_dates_in_order"
            ),
        ),
        migrations.AddConstraint(
            model_name="tariff",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("prices", "net"), ("vat_included", None)),
                    models.Q(("prices", "gross"), ("vat_included__isnull", False)),
                    _connector="OR",
                ),
                name="tariff_gross_prices_name_their_vat",
                violation_error_message="Give the VAT inside the prices if they are gross, and only then.",
            ),
        ),
        migrations.AddConstraint(
            model_name="schedule",
            constraint=models.UniqueConstraint(fields=("tariff", "name"), name="schedule_name_once"),
        ),
        migrations.AddConstraint(
            model_name="group",
            constraint=models.UniqueConstraint(fields=("tariff", "code"), name="group_code_once"),
        ),
        migrations.AddConstraint(
            model_name="coverage",
            constraint=django.contrib.postgres.constraints.ExclusionConstraint(
                expressions=[
                    (
                        models.Func(
                            models.Func(
                                "slot",
                                models.Value(0),
                                function="hashtextextended",
                                output_field=models.BigIntegerField(),
                            ),
                            models.Func(
                                "slot",
                                models.Value(0),
                                function="hashtextextended",
                                output_field=models.BigIntegerField(),
                            ),
                            models.Value("[]"),
                            function="int8range",
                            output_field=django.contrib.postgres.fields.ranges.BigIntegerRangeField(),
                        ),
                        "&&",
                    ),
                    (
                        models.Func(
                            "valid_from",
                            "valid_to",
                            models.Value("[]"),
                            function="daterange",
                            output_field=django.contrib.postgres.fields.ranges.DateRangeField(),
                        ),
                        "&&",
                    ),
                ],
                name="one_price_for_a_day",
            ),
        ),
    ]
