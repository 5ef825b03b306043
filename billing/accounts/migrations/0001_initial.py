import django.contrib.postgres.constraints
import django.contrib.postgres.fields.ranges
import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import billing.accounts.models.contracts
import decisions.fields
import decisions.models.utilities
from decisions.migrating import ManyTables


class Migration(ManyTables):
    initial = True

    dependencies = [
        ("decisions", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Customer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(db_index=True, max_length=50, verbose_name="customer number")),
                ("name", models.CharField(max_length=512, verbose_name="name")),
                (
                    "nip",
                    decisions.fields.NipField(
                        blank=True, help_text="Empty for a consumer.", max_length=10, verbose_name="NIP"
                    ),
                ),
                (
                    "email",
                    models.EmailField(
                        blank=True,
                        help_text="Invitations to the portal go here.",
                        max_length=254,
                        verbose_name="e-mail address",
                    ),
                ),
                (
                    "phone",
                    models.CharField(
                        blank=True,
                        max_length=30,
                        validators=[django.core.validators.RegexValidator("^\\+?[0-9 ()/,-]{6,}\\Z")],
                        verbose_name="telephone",
                    ),
                ),
                ("address", models.CharField(max_length=512, verbose_name="address")),
                (
                    "postal_address",
                    models.CharField(
                        blank=True,
                        help_text="Only if it differs from the address.",
                        max_length=512,
                        verbose_name="postal address",
                    ),
                ),
                ("email_invoices", models.BooleanField(default=False, verbose_name="has agreed to invoices by e-mail")),
                (
                    "virtual_account",
                    decisions.fields.BankAccountField(
                        blank=True,
                        help_text="If the bank gives each customer one. Invoices then print it.",
                        max_length=26,
                        verbose_name="virtual account",
                    ),
                ),
                (
                    "joint_invoice",
                    models.BooleanField(
                        default=False,
                        help_text="For periods that end on the same day.",
                        verbose_name="one invoice for all points",
                    ),
                ),
                (
                    "joint_reactive",
                    models.BooleanField(
                        default=False,
                        help_text="For points of one group on one invoice.",
                        verbose_name="reactive energy settled jointly",
                    ),
                ),
                ("anonymised_at", models.DateTimeField(blank=True, null=True, verbose_name="anonymised on")),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="customers",
                        to="decisions.utility",
                        verbose_name="utility",
                    ),
                ),
            ],
            options={
                "verbose_name": "customer",
                "verbose_name_plural": "customers",
                "ordering": ["code", "pk"],
            },
        ),
        migrations.CreateModel(
            name="CustomerInvitation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("email", models.EmailField(max_length=254, verbose_name="e-mail address")),
                ("token_hash", models.BinaryField(db_index=True)),
                ("expires_at", models.DateTimeField(verbose_name="expires")),
                ("accepted_at", models.DateTimeField(null=True, verbose_name="accepted")),
                ("code_printed_at", models.DateTimeField(null=True, verbose_name="by a code printed on")),
                (
                    "customer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="invitations",
                        to="accounts.customer",
                        verbose_name="customer",
                    ),
                ),
                (
                    "invited_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="invited by",
                    ),
                ),
            ],
            options={
                "verbose_name": "portal invitation",
                "verbose_name_plural": "portal invitations",
                "ordering": ["-expires_at"],
            },
        ),
        migrations.CreateModel(
            name="CustomerLogin",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "customer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, to="accounts.customer", verbose_name="customer"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="login",
                    ),
                ),
            ],
            options={
                "verbose_name": "portal login",
                "verbose_name_plural": "portal logins",
            },
        ),
        migrations.AddField(
            model_name="customer",
            name="logins",
            field=models.ManyToManyField(
                related_name="customers", through="accounts.CustomerLogin", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.CreateModel(
            name="DeliveryPoint",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "code",
                    decisions.fields.PointCodeField(
                        db_index=True,
                        help_text="The PPE code, or the utility's own.",
                        max_length=50,
                        verbose_name="code",
                    ),
                ),
                ("address", models.CharField(max_length=512, verbose_name="address")),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="points",
                        to="decisions.utility",
                        verbose_name="utility",
                    ),
                ),
            ],
            options={
                "verbose_name": "delivery point",
                "verbose_name_plural": "delivery points",
                "ordering": ["code", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Contract",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("start_date", decisions.fields.DayField(verbose_name="first day")),
                ("end_date", decisions.fields.DayField(blank=True, null=True, verbose_name="last day")),
                (
                    "billed_until",
                    decisions.fields.DayField(
                        blank=True,
                        help_text="Nothing up to and including this day is billed here. Enter the meter's state for that day.",
                        null=True,
                        verbose_name="billed by an earlier system until",
                    ),
                ),
                (
                    "forecast_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Within a longer billing period. The settlement then deducts them.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(12),
                        ],
                        verbose_name="a forecast instalment every (months)",
                    ),
                ),
                (
                    "services",
                    models.CharField(
                        blank=True,
                        choices=[("both", "sale and distribution"), ("sale", "sale"), ("distribution", "distribution")],
                        help_text="Empty: all that the utility's tariffs offer for the group.",
                        max_length=20,
                        verbose_name="services",
                    ),
                ),
                (
                    "distributor",
                    models.ForeignKey(
                        blank=True,
                        help_text="Only if distribution is billed under another utility's tariff.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="decisions.utility",
                        verbose_name="distributor",
                    ),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="contracts",
                        to="accounts.customer",
                        verbose_name="customer",
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="contracts",
                        to="accounts.deliverypoint",
                        verbose_name="delivery point",
                    ),
                ),
            ],
            options={
                "verbose_name": "contract",
                "verbose_name_plural": "contracts",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalContract",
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
                ("start_date", decisions.fields.DayField(verbose_name="first day")),
                ("end_date", decisions.fields.DayField(blank=True, null=True, verbose_name="last day")),
                (
                    "billed_until",
                    decisions.fields.DayField(
                        blank=True,
                        help_text="Nothing up to and including this day is billed here. Enter the meter's state for that day.",
                        null=True,
                        verbose_name="billed by an earlier system until",
                    ),
                ),
                (
                    "forecast_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Within a longer billing period. The settlement then deducts them.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(12),
                        ],
                        verbose_name="a forecast instalment every (months)",
                    ),
                ),
                (
                    "services",
                    models.CharField(
                        blank=True,
                        choices=[("both", "sale and distribution"), ("sale", "sale"), ("distribution", "distribution")],
                        help_text="Empty: all that the utility's tariffs offer for the group.",
                        max_length=20,
                        verbose_name="services",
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
                    "distributor",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Only if distribution is billed under another utility's tariff.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="decisions.utility",
                        verbose_name="distributor",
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
                "verbose_name": "historical contract",
                "verbose_name_plural": "historical contracts",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalContractTerms",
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
                    decisions.fields.DayField(
                        blank=True, help_text="Empty: from the contract's first day.", verbose_name="valid from"
                    ),
                ),
                ("group", models.CharField(db_index=True, max_length=20, verbose_name="tariff group")),
                (
                    "billing_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Empty: as the group has it.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(12),
                        ],
                        verbose_name="billing period in months",
                    ),
                ),
                (
                    "power_kw",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        max_digits=15,
                        null=True,
                        validators=[billing.accounts.models.contracts.validate_above_zero],
                        verbose_name="contracted power (kW)",
                    ),
                ),
                (
                    "fuse_a",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="fuse (A)",
                    ),
                ),
                (
                    "phases",
                    models.PositiveSmallIntegerField(
                        blank=True, choices=[(1, "single-phase"), (3, "three-phase")], null=True, verbose_name="phases"
                    ),
                ),
                (
                    "annual_kwh",
                    decisions.fields.ExactDecimalField(
                        blank=True, decimal_places=8, max_digits=19, null=True, verbose_name="yearly use (kWh)"
                    ),
                ),
                (
                    "clock",
                    models.CharField(
                        blank=True,
                        choices=[("local", "local time"), ("winter", "winter time all year")],
                        help_text="Empty: as the group has it.",
                        max_length=10,
                        verbose_name="meter's clock",
                    ),
                ),
                ("days_off", models.BooleanField(default=True, verbose_name="the meter can tell days off")),
                (
                    "zone_variant",
                    models.CharField(
                        blank=True,
                        help_text="Empty: as the group has it.",
                        max_length=30,
                        verbose_name="variant of the zones' hours",
                    ),
                ),
                (
                    "reactive",
                    models.BooleanField(
                        blank=True,
                        choices=[(None, "as the group has it"), (True, "yes"), (False, "no")],
                        null=True,
                        verbose_name="pays for reactive energy",
                    ),
                ),
                (
                    "tg_phi0",
                    decisions.fields.ExactDecimalField(
                        blank=True, decimal_places=8, max_digits=15, null=True, verbose_name="agreed tg φ₀"
                    ),
                ),
                (
                    "losses",
                    models.CharField(
                        blank=True,
                        choices=[("add", "added"), ("subtract", "subtracted")],
                        max_length=10,
                        verbose_name="losses",
                    ),
                ),
                ("summation", models.BooleanField(default=False, verbose_name="summation metering")),
                ("power_reduced", models.BooleanField(default=False, verbose_name="contracted power was reduced")),
                (
                    "hours",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(745)],
                        verbose_name="hours a month (no meter)",
                    ),
                ),
                (
                    "sirens",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="siren motors (no meter)"),
                ),
                (
                    "voltage_kv",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        max_digits=15,
                        null=True,
                        validators=[billing.accounts.models.contracts.validate_above_zero],
                        verbose_name="voltage (kV)",
                    ),
                ),
                (
                    "household",
                    models.BooleanField(
                        blank=True,
                        choices=[(None, "—"), (True, "yes"), (False, "no")],
                        null=True,
                        verbose_name="household",
                    ),
                ),
                ("remote", models.BooleanField(default=False, verbose_name="read remotely")),
                (
                    "price_set",
                    models.CharField(
                        choices=[("end_user", "for own use"), ("resale", "for resale")],
                        default="end_user",
                        max_length=10,
                        verbose_name="price set",
                    ),
                ),
                (
                    "meter_a",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        max_digits=15,
                        null=True,
                        validators=[billing.accounts.models.contracts.validate_above_zero],
                        verbose_name="meter's rated current (A)",
                    ),
                ),
                (
                    "losses_percent",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="agreed losses, percent",
                    ),
                ),
                (
                    "reliability_percent",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        max_digits=15,
                        null=True,
                        verbose_name="surcharge for higher reliability, percent",
                    ),
                ),
                (
                    "settlement",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("net_billing", "net-billing at monthly prices"),
                            ("net_billing_hourly", "net-billing at hourly prices"),
                            ("net_metering", "net-metering"),
                        ],
                        max_length=20,
                        verbose_name="prosumer's settlement",
                    ),
                ),
                (
                    "installation_kw",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        max_digits=15,
                        null=True,
                        validators=[billing.accounts.models.contracts.validate_above_zero],
                        verbose_name="installation's power (kW)",
                    ),
                ),
                (
                    "requested_date",
                    decisions.fields.DayField(blank=True, null=True, verbose_name="change requested on"),
                ),
                (
                    "override_reason",
                    models.CharField(
                        blank=True,
                        help_text="Needed where the terms go against the tariff's conditions.",
                        max_length=500,
                        verbose_name="reason for an exception",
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
                "verbose_name": "historical contract terms",
                "verbose_name_plural": "historical dated terms",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalCustomer",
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
                ("code", models.CharField(db_index=True, max_length=50, verbose_name="customer number")),
                ("name", models.CharField(max_length=512, verbose_name="name")),
                (
                    "nip",
                    decisions.fields.NipField(
                        blank=True, help_text="Empty for a consumer.", max_length=10, verbose_name="NIP"
                    ),
                ),
                (
                    "email",
                    models.EmailField(
                        blank=True,
                        help_text="Invitations to the portal go here.",
                        max_length=254,
                        verbose_name="e-mail address",
                    ),
                ),
                (
                    "phone",
                    models.CharField(
                        blank=True,
                        max_length=30,
                        validators=[django.core.validators.RegexValidator("^\\+?[0-9 ()/,-]{6,}\\Z")],
                        verbose_name="telephone",
                    ),
                ),
                ("address", models.CharField(max_length=512, verbose_name="address")),
                (
                    "postal_address",
                    models.CharField(
                        blank=True,
                        help_text="Only if it differs from the address.",
                        max_length=512,
                        verbose_name="postal address",
                    ),
                ),
                ("email_invoices", models.BooleanField(default=False, verbose_name="has agreed to invoices by e-mail")),
                (
                    "virtual_account",
                    decisions.fields.BankAccountField(
                        blank=True,
                        help_text="If the bank gives each customer one. Invoices then print it.",
                        max_length=26,
                        verbose_name="virtual account",
                    ),
                ),
                (
                    "joint_invoice",
                    models.BooleanField(
                        default=False,
                        help_text="For periods that end on the same day.",
                        verbose_name="one invoice for all points",
                    ),
                ),
                (
                    "joint_reactive",
                    models.BooleanField(
                        default=False,
                        help_text="For points of one group on one invoice.",
                        verbose_name="reactive energy settled jointly",
                    ),
                ),
                ("anonymised_at", models.DateTimeField(blank=True, null=True, verbose_name="anonymised on")),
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
                "verbose_name": "historical customer",
                "verbose_name_plural": "historical customers",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalCustomerInvitation",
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
                ("email", models.EmailField(max_length=254, verbose_name="e-mail address")),
                ("token_hash", models.BinaryField(db_index=True)),
                ("expires_at", models.DateTimeField(verbose_name="expires")),
                ("accepted_at", models.DateTimeField(null=True, verbose_name="accepted")),
                ("code_printed_at", models.DateTimeField(null=True, verbose_name="by a code printed on")),
                ("history_id", models.BigAutoField(editable=False, primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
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
                    "invited_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="invited by",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical portal invitation",
                "verbose_name_plural": "historical portal invitations",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalCustomerLogin",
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
                ("history_id", models.BigAutoField(editable=False, primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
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
                    "user",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="login",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical portal login",
                "verbose_name_plural": "historical portal logins",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalDeliveryPoint",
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
                    decisions.fields.PointCodeField(
                        db_index=True,
                        help_text="The PPE code, or the utility's own.",
                        max_length=50,
                        verbose_name="code",
                    ),
                ),
                ("address", models.CharField(max_length=512, verbose_name="address")),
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
                "verbose_name": "historical delivery point",
                "verbose_name_plural": "historical delivery points",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalOpeningBalance",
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
                    "date",
                    decisions.fields.DayField(
                        blank=True,
                        help_text="Empty: the first day that is billed here.",
                        verbose_name="balance at the start of",
                    ),
                ),
                (
                    "month",
                    decisions.fields.DayField(
                        help_text="Any day of it. It decides when this expires.", verbose_name="month of export"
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
                        help_text="For a store. Empty for a deposit.",
                        max_length=30,
                        verbose_name="zone",
                    ),
                ),
                (
                    "left",
                    decisions.fields.ExactDecimalField(
                        decimal_places=8, max_digits=15, verbose_name="left (zł of a deposit, or kWh of a store)"
                    ),
                ),
                (
                    "refundable",
                    decisions.fields.ExactDecimalField(
                        decimal_places=8, default=0, max_digits=15, verbose_name="the most that may be refunded (zł)"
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
                "verbose_name": "historical opening balance",
                "verbose_name_plural": "historical prosumers' opening balances",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalSpecialRate",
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
                ("value", decisions.fields.ExactDecimalField(decimal_places=8, max_digits=15, verbose_name="rate")),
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
                ("valid_from", decisions.fields.DayField(verbose_name="valid from")),
                ("valid_to", decisions.fields.DayField(blank=True, null=True, verbose_name="valid to")),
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
                "verbose_name": "historical special rate",
                "verbose_name_plural": "historical rates of a special contract",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="ImportedFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=255, verbose_name="name")),
                ("sha256", models.CharField(max_length=64, verbose_name="SHA-256")),
                (
                    "file",
                    models.FileField(
                        blank=True,
                        max_length=200,
                        upload_to=decisions.models.utilities.stored_path,
                        verbose_name="file",
                    ),
                ),
                ("imported_at", models.DateTimeField(auto_now_add=True, verbose_name="imported on")),
                (
                    "imported_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="imported by",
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
                "verbose_name": "imported file",
                "verbose_name_plural": "imported files",
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="OpeningBalance",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "date",
                    decisions.fields.DayField(
                        blank=True,
                        help_text="Empty: the first day that is billed here.",
                        verbose_name="balance at the start of",
                    ),
                ),
                (
                    "month",
                    decisions.fields.DayField(
                        help_text="Any day of it. It decides when this expires.", verbose_name="month of export"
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
                        help_text="For a store. Empty for a deposit.",
                        max_length=30,
                        verbose_name="zone",
                    ),
                ),
                (
                    "left",
                    decisions.fields.ExactDecimalField(
                        decimal_places=8, max_digits=15, verbose_name="left (zł of a deposit, or kWh of a store)"
                    ),
                ),
                (
                    "refundable",
                    decisions.fields.ExactDecimalField(
                        decimal_places=8, default=0, max_digits=15, verbose_name="the most that may be refunded (zł)"
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="opening_balances",
                        to="accounts.contract",
                        verbose_name="contract",
                    ),
                ),
            ],
            options={
                "verbose_name": "opening balance",
                "verbose_name_plural": "prosumers' opening balances",
                "ordering": ["contract_id", "date", "month"],
            },
        ),
        migrations.CreateModel(
            name="SpecialRate",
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
                ("value", decisions.fields.ExactDecimalField(decimal_places=8, max_digits=15, verbose_name="rate")),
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
                ("valid_from", decisions.fields.DayField(verbose_name="valid from")),
                ("valid_to", decisions.fields.DayField(blank=True, null=True, verbose_name="valid to")),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="special_rates",
                        to="accounts.contract",
                        verbose_name="contract",
                    ),
                ),
            ],
            options={
                "verbose_name": "special rate",
                "verbose_name_plural": "rates of a special contract",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.CharField(max_length=20)),
                ("name", models.CharField(max_length=255)),
                ("file", models.FileField(max_length=200, upload_to=decisions.models.utilities.stored_path)),
                ("options", models.JSONField(default=dict)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("checking", "being checked"),
                            ("refused", "refused"),
                            ("ready", "preview: nothing is stored yet"),
                            ("storing", "being stored"),
                            ("done", "imported"),
                        ],
                        default="checking",
                        max_length=10,
                    ),
                ),
                ("percent", models.PositiveSmallIntegerField(default=0)),
                ("result", models.JSONField(default=dict)),
                ("uploaded_at", models.DateTimeField(auto_now_add=True)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ContractTerms",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "valid_from",
                    decisions.fields.DayField(
                        blank=True, help_text="Empty: from the contract's first day.", verbose_name="valid from"
                    ),
                ),
                ("group", models.CharField(db_index=True, max_length=20, verbose_name="tariff group")),
                (
                    "billing_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Empty: as the group has it.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(12),
                        ],
                        verbose_name="billing period in months",
                    ),
                ),
                (
                    "power_kw",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        max_digits=15,
                        null=True,
                        validators=[billing.accounts.models.contracts.validate_above_zero],
                        verbose_name="contracted power (kW)",
                    ),
                ),
                (
                    "fuse_a",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="fuse (A)",
                    ),
                ),
                (
                    "phases",
                    models.PositiveSmallIntegerField(
                        blank=True, choices=[(1, "single-phase"), (3, "three-phase")], null=True, verbose_name="phases"
                    ),
                ),
                (
                    "annual_kwh",
                    decisions.fields.ExactDecimalField(
                        blank=True, decimal_places=8, max_digits=19, null=True, verbose_name="yearly use (kWh)"
                    ),
                ),
                (
                    "clock",
                    models.CharField(
                        blank=True,
                        choices=[("local", "local time"), ("winter", "winter time all year")],
                        help_text="Empty: as the group has it.",
                        max_length=10,
                        verbose_name="meter's clock",
                    ),
                ),
                ("days_off", models.BooleanField(default=True, verbose_name="the meter can tell days off")),
                (
                    "zone_variant",
                    models.CharField(
                        blank=True,
                        help_text="Empty: as the group has it.",
                        max_length=30,
                        verbose_name="variant of the zones' hours",
                    ),
                ),
                (
                    "reactive",
                    models.BooleanField(
                        blank=True,
                        choices=[(None, "as the group has it"), (True, "yes"), (False, "no")],
                        null=True,
                        verbose_name="pays for reactive energy",
                    ),
                ),
                (
                    "tg_phi0",
                    decisions.fields.ExactDecimalField(
                        blank=True, decimal_places=8, max_digits=15, null=True, verbose_name="agreed tg φ₀"
                    ),
                ),
                (
                    "losses",
                    models.CharField(
                        blank=True,
                        choices=[("add", "added"), ("subtract", "subtracted")],
                        max_length=10,
                        verbose_name="losses",
                    ),
                ),
                ("summation", models.BooleanField(default=False, verbose_name="summation metering")),
                ("power_reduced", models.BooleanField(default=False, verbose_name="contracted power was reduced")),
                (
                    "hours",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(745)],
                        verbose_name="hours a month (no meter)",
                    ),
                ),
                (
                    "sirens",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="siren motors (no meter)"),
                ),
                (
                    "voltage_kv",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        max_digits=15,
                        null=True,
                        validators=[billing.accounts.models.contracts.validate_above_zero],
                        verbose_name="voltage (kV)",
                    ),
                ),
                (
                    "household",
                    models.BooleanField(
                        blank=True,
                        choices=[(None, "—"), (True, "yes"), (False, "no")],
                        null=True,
                        verbose_name="household",
                    ),
                ),
                ("remote", models.BooleanField(default=False, verbose_name="read remotely")),
                (
                    "price_set",
                    models.CharField(
                        choices=[("end_user", "for own use"), ("resale", "for resale")],
                        default="end_user",
                        max_length=10,
                        verbose_name="price set",
                    ),
                ),
                (
                    "meter_a",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        max_digits=15,
                        null=True,
                        validators=[billing.accounts.models.contracts.validate_above_zero],
                        verbose_name="meter's rated current (A)",
                    ),
                ),
                (
                    "losses_percent",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="agreed losses, percent",
                    ),
                ),
                (
                    "reliability_percent",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        max_digits=15,
                        null=True,
                        verbose_name="surcharge for higher reliability, percent",
                    ),
                ),
                (
                    "settlement",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("net_billing", "net-billing at monthly prices"),
                            ("net_billing_hourly", "net-billing at hourly prices"),
                            ("net_metering", "net-metering"),
                        ],
                        max_length=20,
                        verbose_name="prosumer's settlement",
                    ),
                ),
                (
                    "installation_kw",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        max_digits=15,
                        null=True,
                        validators=[billing.accounts.models.contracts.validate_above_zero],
                        verbose_name="installation's power (kW)",
                    ),
                ),
                (
                    "requested_date",
                    decisions.fields.DayField(blank=True, null=True, verbose_name="change requested on"),
                ),
                (
                    "override_reason",
                    models.CharField(
                        blank=True,
                        help_text="Needed where the terms go against the tariff's conditions.",
                        max_length=500,
                        verbose_name="reason for an exception",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="terms",
                        to="accounts.contract",
                        verbose_name="contract",
                    ),
                ),
            ],
            options={
                "verbose_name": "contract terms",
                "verbose_name_plural": "dated terms",
                "ordering": ["valid_from"],
                "constraints": [models.UniqueConstraint(fields=("contract", "valid_from"), name="terms_date_once")],
            },
        ),
        migrations.AddConstraint(
            model_name="customerlogin",
            constraint=models.UniqueConstraint(fields=("customer", "user"), name="customer_login_once"),
        ),
        migrations.AddConstraint(
            model_name="customer",
            constraint=models.UniqueConstraint(fields=("utility", "code"), name="customer_code_once"),
        ),
        migrations.AddConstraint(
            model_name="customer",
            constraint=models.UniqueConstraint(
                condition=models.Q(("virtual_account", ""), _negated=True),
                fields=("utility", "virtual_account"),
                name="virtual_account_once",
                violation_error_message="Another customer has this virtual account.",
            ),
        ),
        migrations.AddConstraint(
            model_name="deliverypoint",
            constraint=models.UniqueConstraint(fields=("utility", "code"), name="point_code_once"),
        ),
        migrations.AddConstraint(
            model_name="contract",
            constraint=models.CheckConstraint(
                condition=models.Q(("end_date__gte", models.F("start_date"))), name="contract_dates_in_order"
            ),
        ),
        migrations.AddConstraint(
            model_name="contract",
            constraint=models.CheckConstraint(
                condition=models.Q(("services", ""), _negated=True), name="contract_names_its_services"
            ),
        ),
        migrations.AddConstraint(
            model_name="contract",
            constraint=django.contrib.postgres.constraints.ExclusionConstraint(
                expressions=[
                    (
                        models.Func(
                            "point",
                            "point",
                            models.Value("[]"),
                            function="int8range",
                            output_field=django.contrib.postgres.fields.ranges.BigIntegerRangeField(),
                        ),
                        "&&",
                    ),
                    (
                        models.Func(
                            "start_date",
                            "end_date",
                            models.Value("[]"),
                            function="daterange",
                            output_field=django.contrib.postgres.fields.ranges.DateRangeField(),
                        ),
                        "&&",
                    ),
                ],
                name="one_contract_a_day_at_a_point",
                violation_error_message="Another contract covers this delivery point on some of these days.",
            ),
        ),
        migrations.AddConstraint(
            model_name="openingbalance",
            constraint=models.UniqueConstraint(
                fields=("contract", "date", "month", "zone"), name="opening_balance_once"
            ),
        ),
    ]
