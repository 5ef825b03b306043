import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import common.web.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0006_reported_changes"),
        ("decisions", "0002_append_only"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="CustomerInformation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "complaints",
                    models.TextField(
                        blank=True,
                        help_text="Where a complaint goes, who settles a dispute, and where consumers can read their rights.",
                        max_length=600,
                        verbose_name="how to complain and settle disputes",
                    ),
                ),
                (
                    "typical_use",
                    models.CharField(
                        blank=True,
                        help_text="Such as the address of a page with the average use in each tariff group.",
                        max_length=200,
                        verbose_name="where to find typical use",
                    ),
                ),
                (
                    "is_default_seller",
                    models.BooleanField(
                        default=False,
                        help_text="It must show households a cost breakdown. The first page then says when one is missing.",
                        verbose_name="default seller",
                    ),
                ),
                (
                    "utility",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="decisions.utility",
                        verbose_name="utility",
                    ),
                ),
            ],
            options={
                "verbose_name": "information for customers",
                "verbose_name_plural": "information for customers",
                "ordering": ["utility__slug"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalCostBreakdown",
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
                        help_text="It holds until the next one, or to the end of that year.", verbose_name="valid from"
                    ),
                ),
                (
                    "certificates",
                    models.PositiveSmallIntegerField(
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="certificates and substitution fees",
                    ),
                ),
                (
                    "trading",
                    models.PositiveSmallIntegerField(
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="the seller's own costs",
                    ),
                ),
                (
                    "margin",
                    models.PositiveSmallIntegerField(
                        validators=[django.core.validators.MaxValueValidator(100)], verbose_name="margin"
                    ),
                ),
                (
                    "excise",
                    models.PositiveSmallIntegerField(
                        validators=[django.core.validators.MaxValueValidator(100)], verbose_name="excise"
                    ),
                ),
                (
                    "other",
                    models.PositiveSmallIntegerField(
                        validators=[django.core.validators.MaxValueValidator(100)], verbose_name="other costs"
                    ),
                ),
                (
                    "allowances",
                    models.PositiveSmallIntegerField(
                        help_text="Their estimated share of the wholesale price. It is not part of the sum.",
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="emission allowances",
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
                "verbose_name": "historical cost breakdown",
                "verbose_name_plural": "historical cost breakdowns",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalCustomerInformation",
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
                    "complaints",
                    models.TextField(
                        blank=True,
                        help_text="Where a complaint goes, who settles a dispute, and where consumers can read their rights.",
                        max_length=600,
                        verbose_name="how to complain and settle disputes",
                    ),
                ),
                (
                    "typical_use",
                    models.CharField(
                        blank=True,
                        help_text="Such as the address of a page with the average use in each tariff group.",
                        max_length=200,
                        verbose_name="where to find typical use",
                    ),
                ),
                (
                    "is_default_seller",
                    models.BooleanField(
                        default=False,
                        help_text="It must show households a cost breakdown. The first page then says when one is missing.",
                        verbose_name="default seller",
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
                "verbose_name": "historical information for customers",
                "verbose_name_plural": "historical information for customers",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalFuelMix",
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
                    "year",
                    models.PositiveSmallIntegerField(
                        help_text="In which the energy was sold. Invoices and the public page show it once that year is over.",
                        validators=[
                            django.core.validators.MinValueValidator(1950),
                            django.core.validators.MaxValueValidator(2199),
                        ],
                        verbose_name="year",
                    ),
                ),
                (
                    "biomass",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2, default=0, max_digits=5, verbose_name="biomass and biogas"
                    ),
                ),
                (
                    "geothermal",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2, default=0, max_digits=5, verbose_name="geothermal"
                    ),
                ),
                (
                    "wind",
                    common.web.fields.ExactDecimalField(decimal_places=2, default=0, max_digits=5, verbose_name="wind"),
                ),
                (
                    "solar",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2, default=0, max_digits=5, verbose_name="solar"
                    ),
                ),
                (
                    "large_hydro",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2, default=0, max_digits=5, verbose_name="large hydro"
                    ),
                ),
                (
                    "small_hydro",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2, default=0, max_digits=5, verbose_name="small hydro"
                    ),
                ),
                (
                    "hard_coal",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2, default=0, max_digits=5, verbose_name="hard coal"
                    ),
                ),
                (
                    "lignite",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2, default=0, max_digits=5, verbose_name="lignite"
                    ),
                ),
                (
                    "natural_gas",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2, default=0, max_digits=5, verbose_name="natural gas"
                    ),
                ),
                (
                    "nuclear",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2, default=0, max_digits=5, verbose_name="nuclear"
                    ),
                ),
                (
                    "other",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2, default=0, max_digits=5, verbose_name="other sources"
                    ),
                ),
                (
                    "further_reading",
                    models.CharField(
                        help_text="About this energy's emissions, about saving energy, and about efficient appliances.",
                        max_length=200,
                        verbose_name="where to read more",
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
                "verbose_name": "historical fuel mix",
                "verbose_name_plural": "historical fuel mixes",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalOutageTimes",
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
                    "voltage",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("low", "IV and V: low voltage"),
                            ("medium", "III: medium voltage"),
                            ("high", "I and II: high voltage"),
                        ],
                        help_text="A contract belongs to them by its tariff group's voltage. A group that names none is low.",
                        max_length=10,
                        verbose_name="connection groups",
                    ),
                ),
                (
                    "planned_once",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2,
                        max_digits=6,
                        validators=[django.core.validators.MaxValueValidator(8784)],
                        verbose_name="one planned outage (h)",
                    ),
                ),
                (
                    "unplanned_once",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2,
                        max_digits=6,
                        validators=[django.core.validators.MaxValueValidator(8784)],
                        verbose_name="one unplanned outage (h)",
                    ),
                ),
                (
                    "planned_yearly",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2,
                        max_digits=6,
                        validators=[django.core.validators.MaxValueValidator(8784)],
                        verbose_name="planned outages in a year (h)",
                    ),
                ),
                (
                    "unplanned_yearly",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2,
                        max_digits=6,
                        validators=[django.core.validators.MaxValueValidator(8784)],
                        verbose_name="unplanned outages in a year (h)",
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
                        help_text="Instead of connection groups, for a contract that agrees its own times.",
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
                "verbose_name": "historical permitted outage times",
                "verbose_name_plural": "historical permitted outage times",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="CostBreakdown",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "valid_from",
                    common.web.fields.DayField(
                        help_text="It holds until the next one, or to the end of that year.", verbose_name="valid from"
                    ),
                ),
                (
                    "certificates",
                    models.PositiveSmallIntegerField(
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="certificates and substitution fees",
                    ),
                ),
                (
                    "trading",
                    models.PositiveSmallIntegerField(
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="the seller's own costs",
                    ),
                ),
                (
                    "margin",
                    models.PositiveSmallIntegerField(
                        validators=[django.core.validators.MaxValueValidator(100)], verbose_name="margin"
                    ),
                ),
                (
                    "excise",
                    models.PositiveSmallIntegerField(
                        validators=[django.core.validators.MaxValueValidator(100)], verbose_name="excise"
                    ),
                ),
                (
                    "other",
                    models.PositiveSmallIntegerField(
                        validators=[django.core.validators.MaxValueValidator(100)], verbose_name="other costs"
                    ),
                ),
                (
                    "allowances",
                    models.PositiveSmallIntegerField(
                        help_text="Their estimated share of the wholesale price. It is not part of the sum.",
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="emission allowances",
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
                "verbose_name": "cost breakdown",
                "verbose_name_plural": "cost breakdowns",
                "ordering": ["-valid_from", "pk"],
                "constraints": [models.UniqueConstraint(fields=("utility", "valid_from"), name="cost_breakdown_once")],
            },
        ),
        migrations.CreateModel(
            name="FuelMix",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "year",
                    models.PositiveSmallIntegerField(
                        help_text="In which the energy was sold. Invoices and the public page show it once that year is over.",
                        validators=[
                            django.core.validators.MinValueValidator(1950),
                            django.core.validators.MaxValueValidator(2199),
                        ],
                        verbose_name="year",
                    ),
                ),
                (
                    "biomass",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2, default=0, max_digits=5, verbose_name="biomass and biogas"
                    ),
                ),
                (
                    "geothermal",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2, default=0, max_digits=5, verbose_name="geothermal"
                    ),
                ),
                (
                    "wind",
                    common.web.fields.ExactDecimalField(decimal_places=2, default=0, max_digits=5, verbose_name="wind"),
                ),
                (
                    "solar",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2, default=0, max_digits=5, verbose_name="solar"
                    ),
                ),
                (
                    "large_hydro",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2, default=0, max_digits=5, verbose_name="large hydro"
                    ),
                ),
                (
                    "small_hydro",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2, default=0, max_digits=5, verbose_name="small hydro"
                    ),
                ),
                (
                    "hard_coal",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2, default=0, max_digits=5, verbose_name="hard coal"
                    ),
                ),
                (
                    "lignite",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2, default=0, max_digits=5, verbose_name="lignite"
                    ),
                ),
                (
                    "natural_gas",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2, default=0, max_digits=5, verbose_name="natural gas"
                    ),
                ),
                (
                    "nuclear",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2, default=0, max_digits=5, verbose_name="nuclear"
                    ),
                ),
                (
                    "other",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2, default=0, max_digits=5, verbose_name="other sources"
                    ),
                ),
                (
                    "further_reading",
                    models.CharField(
                        help_text="About this energy's emissions, about saving energy, and about efficient appliances.",
                        max_length=200,
                        verbose_name="where to read more",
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
                "verbose_name": "fuel mix",
                "verbose_name_plural": "fuel mixes",
                "ordering": ["-year", "pk"],
                "constraints": [models.UniqueConstraint(fields=("utility", "year"), name="fuel_mix_once")],
            },
        ),
        migrations.CreateModel(
            name="OutageTimes",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "voltage",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("low", "IV and V: low voltage"),
                            ("medium", "III: medium voltage"),
                            ("high", "I and II: high voltage"),
                        ],
                        help_text="A contract belongs to them by its tariff group's voltage. A group that names none is low.",
                        max_length=10,
                        verbose_name="connection groups",
                    ),
                ),
                (
                    "planned_once",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2,
                        max_digits=6,
                        validators=[django.core.validators.MaxValueValidator(8784)],
                        verbose_name="one planned outage (h)",
                    ),
                ),
                (
                    "unplanned_once",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2,
                        max_digits=6,
                        validators=[django.core.validators.MaxValueValidator(8784)],
                        verbose_name="one unplanned outage (h)",
                    ),
                ),
                (
                    "planned_yearly",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2,
                        max_digits=6,
                        validators=[django.core.validators.MaxValueValidator(8784)],
                        verbose_name="planned outages in a year (h)",
                    ),
                ),
                (
                    "unplanned_yearly",
                    common.web.fields.ExactDecimalField(
                        decimal_places=2,
                        max_digits=6,
                        validators=[django.core.validators.MaxValueValidator(8784)],
                        verbose_name="unplanned outages in a year (h)",
                    ),
                ),
                (
                    "contract",
                    models.OneToOneField(
                        blank=True,
                        help_text="Instead of connection groups, for a contract that agrees its own times.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="outage_times",
                        to="accounts.contract",
                        verbose_name="contract",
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
                "verbose_name": "permitted outage times",
                "verbose_name_plural": "permitted outage times",
                "ordering": ["-voltage", "pk"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("voltage", ""), ("contract", None), _connector="XOR"),
                        name="outage_times_have_one_subject",
                        violation_error_message="Choose either connection groups or a contract.",
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("voltage", ""), _negated=True),
                        fields=("utility", "voltage"),
                        name="outage_times_once",
                        violation_error_message="These connection groups already have their times. Change those.",
                    ),
                ],
            },
        ),
    ]
