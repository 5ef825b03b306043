import uuid

import django.contrib.postgres.constraints
import django.contrib.postgres.fields
import django.contrib.postgres.fields.ranges
import django.db.models.deletion
import django.db.models.expressions
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import decisions.fields
from decisions.migrating import ManyTables


class Migration(ManyTables):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("decisions", "0001_initial"),
        ("tariffs", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="ReviewMark",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("searched_at", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="BillRun",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("to_date", decisions.fields.DayField(verbose_name="bill periods that end by")),
                ("issue_date", models.DateField(verbose_name="date of issue")),
                ("is_dry", models.BooleanField(default=False, verbose_name="dry run")),
                ("is_scheduled", models.BooleanField(default=False)),
                ("outcome", models.JSONField(null=True)),
                ("started_at", models.DateTimeField(auto_now_add=True, verbose_name="started on")),
                (
                    "started_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="started by",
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
                "verbose_name": "bill run",
                "verbose_name_plural": "bill runs",
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Invoice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("settlement", "settlement"),
                            ("one_off", "one-off"),
                            ("forecast", "forecast"),
                            ("correction", "correcting invoice"),
                        ],
                        default="settlement",
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("sequence", models.PositiveIntegerField()),
                ("number", models.CharField(max_length=40, verbose_name="number")),
                ("issue_date", models.DateField(verbose_name="date of issue")),
                ("due_date", models.DateField(verbose_name="due date")),
                ("issued_at", models.DateTimeField(auto_now_add=True)),
                ("first_date", models.DateField()),
                ("last_date", models.DateField()),
                ("seller", models.JSONField()),
                ("buyer", models.JSONField()),
                ("is_sample", models.BooleanField()),
                ("prices", models.CharField(choices=[("net", "net"), ("gross", "gross")], max_length=10)),
                ("vat_rows", models.JSONField()),
                ("net", models.DecimalField(decimal_places=2, max_digits=22, verbose_name="net")),
                ("vat", models.DecimalField(decimal_places=2, max_digits=22, verbose_name="VAT")),
                ("gross", models.DecimalField(decimal_places=2, max_digits=22, verbose_name="gross")),
                ("credits", models.JSONField(default=list)),
                ("to_pay", models.DecimalField(decimal_places=2, max_digits=22, verbose_name="to pay")),
                (
                    "balance_before",
                    models.DecimalField(decimal_places=2, max_digits=22, verbose_name="balance brought forward"),
                ),
                ("is_final", models.BooleanField(default=False)),
                ("offers_sign_up", models.BooleanField(default=False)),
                (
                    "correction",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("amounts", "of the amounts"),
                            ("buyer", "of the buyer's details"),
                            ("zero", "to zero"),
                        ],
                        max_length=10,
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                (
                    "corrects",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="corrections",
                        to="invoices.invoice",
                    ),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="invoices",
                        to="accounts.customer",
                        verbose_name="customer",
                    ),
                ),
                (
                    "previous",
                    models.OneToOneField(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="invoices.invoice"
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="invoices",
                        to="invoices.billrun",
                        verbose_name="bill run",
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
                "verbose_name": "invoice",
                "verbose_name_plural": "invoices",
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalOneOff",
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
                ("item", models.CharField(max_length=30, verbose_name="item's key")),
                ("title", models.JSONField(verbose_name="name")),
                ("facts", models.JSONField(verbose_name="facts")),
                ("gross", models.DecimalField(decimal_places=2, max_digits=22, verbose_name="gross")),
                ("note", models.CharField(blank=True, max_length=500, verbose_name="note on the invoice")),
                ("form_key", models.UUIDField(db_index=True, default=uuid.uuid4, verbose_name="form's key")),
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
            ],
            options={
                "verbose_name": "historical charge or bonus",
                "verbose_name_plural": "historical charges and bonuses",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Discrepancy",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("before", models.DecimalField(decimal_places=2, max_digits=22, verbose_name="Before")),
                ("after", models.DecimalField(decimal_places=2, max_digits=22, null=True, verbose_name="After")),
                ("problem", models.JSONField(null=True)),
                ("reason", models.CharField(blank=True, max_length=250)),
                (
                    "requested_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "invoice",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="discrepancy",
                        to="invoices.invoice",
                        verbose_name="invoice",
                    ),
                ),
            ],
            options={
                "verbose_name": "invoice to correct",
                "verbose_name_plural": "invoices to correct",
                "ordering": ["invoice_id"],
            },
        ),
        migrations.CreateModel(
            name="Delivery",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("to_print", "to print"),
                            ("printed", "printed"),
                            ("to_mail", "to e-mail"),
                            ("sending", "being sent, or cut off while sending"),
                            ("mailed", "e-mailed"),
                            ("in_folder", "not sent: mail is not set up"),
                            ("failed", "could not be e-mailed"),
                        ],
                        db_index=True,
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("attempts", models.PositiveSmallIntegerField(default=0, verbose_name="attempts")),
                ("next_attempt_at", models.DateTimeField(null=True)),
                ("changed_at", models.DateTimeField(auto_now=True, verbose_name="When")),
                ("error", models.CharField(blank=True, max_length=200, verbose_name="Error")),
                (
                    "invoice",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="delivery",
                        to="invoices.invoice",
                        verbose_name="invoice",
                    ),
                ),
            ],
            options={
                "verbose_name": "delivery",
                "verbose_name_plural": "deliveries",
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="NumberSeries",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("prefix", models.CharField(max_length=16)),
                ("year", models.PositiveSmallIntegerField(null=True)),
                ("first_number", models.PositiveIntegerField()),
                ("next_number", models.PositiveIntegerField()),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="decisions.utility"
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="invoice",
            name="series",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="invoices", to="invoices.numberseries"
            ),
        ),
        migrations.CreateModel(
            name="OneOff",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", decisions.fields.DayField(verbose_name="date")),
                ("item", models.CharField(max_length=30, verbose_name="item's key")),
                ("title", models.JSONField(verbose_name="name")),
                ("facts", models.JSONField(verbose_name="facts")),
                ("gross", models.DecimalField(decimal_places=2, max_digits=22, verbose_name="gross")),
                ("note", models.CharField(blank=True, max_length=500, verbose_name="note on the invoice")),
                ("form_key", models.UUIDField(default=uuid.uuid4, unique=True, verbose_name="form's key")),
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
                        related_name="one_offs",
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
                    "tariff",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.tariff",
                        verbose_name="tariff",
                    ),
                ),
            ],
            options={
                "verbose_name": "charge or bonus",
                "verbose_name_plural": "charges and bonuses",
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="RunItem",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "status",
                    models.CharField(
                        choices=[("pending", "Pending"), ("done", "Done"), ("held", "Held")],
                        default="pending",
                        max_length=10,
                    ),
                ),
                ("held_from", models.DateField(null=True)),
                ("held_to", models.DateField(null=True)),
                ("reasons", models.JSONField(default=list)),
                ("due", models.JSONField(default=list)),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="accounts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="items",
                        to="invoices.billrun",
                        verbose_name="bill run",
                    ),
                ),
            ],
            options={
                "verbose_name": "held contract",
                "verbose_name_plural": "held contracts",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Section",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("title", models.TextField(blank=True)),
                ("first_date", models.DateField()),
                ("last_date", models.DateField()),
                ("point_code", models.CharField(max_length=50)),
                ("point_address", models.CharField(max_length=512)),
                ("terms", models.JSONField(default=list)),
                ("basis", models.JSONField()),
                (
                    "metering",
                    models.CharField(
                        choices=[
                            ("registers", "meter readings"),
                            ("quarter_hours", "recorded 15-minute data"),
                            ("hours", "recorded hourly data"),
                            ("days", "recorded daily totals"),
                            ("none", "no meter"),
                        ],
                        max_length=20,
                    ),
                ),
                ("readings", models.JSONField(default=list)),
                ("kwh", models.JSONField(default=dict)),
                ("monthly_kwh", models.JSONField(default=list)),
                ("notes", models.JSONField(default=list)),
                ("closing", models.JSONField(default=list)),
                (
                    "contract",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sections",
                        to="accounts.contract",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="sections", to="invoices.invoice"
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.deliverypoint",
                    ),
                ),
            ],
            options={
                "verbose_name": "invoice section",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Line",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField()),
                (
                    "charge",
                    models.CharField(
                        choices=[
                            ("energy", "Active energy"),
                            ("excise", "Excise"),
                            ("trade", "Trade fee"),
                            ("network_variable", "Variable network charge"),
                            ("system", "System charge"),
                            ("quality", "Quality fee"),
                            ("oze", "OZE fee"),
                            ("cogeneration", "Cogeneration fee"),
                            ("network_fixed", "Fixed network charge"),
                            ("transition", "Transition fee"),
                            ("capacity", "Capacity fee"),
                            ("capacity_kwh", "Capacity fee per kWh"),
                            ("subscription", "Subscription"),
                            ("excess_power", "Excess power"),
                            ("reactive", "Inductive reactive energy"),
                            ("capacitive", "Capacitive reactive energy"),
                            ("connection", "Connection fee"),
                            ("discount", "Discount"),
                            ("service", "Service fee"),
                            ("bonus", "Bonus"),
                            ("forecast", "Forecast instalment"),
                        ],
                        max_length=30,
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
                    ),
                ),
                ("name", models.TextField()),
                ("first_date", models.DateField()),
                ("last_date", models.DateField()),
                ("quantity", decisions.fields.ExactDecimalField(decimal_places=8, max_digits=15)),
                (
                    "unit",
                    models.CharField(
                        choices=[
                            ("kWh", "kWh"),
                            ("MWh", "MWh"),
                            ("kvarh", "kvarh"),
                            ("Mvarh", "Mvarh"),
                            ("kW", "kW"),
                            ("MW", "MW"),
                            ("kW-month", "kW·month"),
                            ("MW-month", "MW·month"),
                            ("month", "mo."),
                            ("item", "item"),
                            ("m", "m"),
                            ("km", "km"),
                            ("hour", "h"),
                            ("day", "days"),
                            ("PLN", "zł"),
                        ],
                        max_length=20,
                    ),
                ),
                ("rate", decisions.fields.ExactDecimalField(decimal_places=8, max_digits=15)),
                ("amount", models.DecimalField(decimal_places=2, max_digits=22)),
                ("vat_percent", decisions.fields.ExactDecimalField(decimal_places=8, max_digits=15, null=True)),
                ("clause", models.TextField()),
                ("explanation", models.JSONField(null=True)),
                ("rate_ids", django.contrib.postgres.fields.ArrayField(base_field=models.BigIntegerField(), size=None)),
                (
                    "section",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="lines", to="invoices.section"
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
            },
        ),
        migrations.CreateModel(
            name="BilledDays",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first_date", models.DateField()),
                ("last_date", models.DateField()),
                ("checked_at", models.DateTimeField()),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="billed", to="accounts.contract"
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.deliverypoint"
                    ),
                ),
                (
                    "section",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="billed", to="invoices.section"
                    ),
                ),
            ],
            options={
                "verbose_name": "invoice section",
            },
        ),
        migrations.CreateModel(
            name="InvoicePdf",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("file", models.FileField(blank=True, max_length=250, upload_to="")),
                ("sha256", models.CharField(blank=True, max_length=64)),
                ("error", models.TextField(blank=True)),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("awaits_ksef", models.BooleanField(default=False)),
                ("ksef_number", models.CharField(blank=True, max_length=40)),
                ("ksef_link", models.TextField(blank=True)),
                (
                    "invoice",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="pdf", to="invoices.invoice"
                    ),
                ),
            ],
            options={
                "indexes": [models.Index(condition=models.Q(("sha256", "")), fields=["id"], name="unmade_pdfs")],
            },
        ),
        migrations.AddConstraint(
            model_name="numberseries",
            constraint=models.UniqueConstraint(
                fields=("utility", "prefix", "year"), name="series_once", nulls_distinct=False
            ),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(fields=["sequence"], name="invoices_in_sequenc_17498c_idx"),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(fields=["issue_date"], name="invoices_in_issue_d_588fba_idx"),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(
                condition=models.Q(("kind", "settlement"), _negated=True), fields=["kind", "id"], name="rarer_invoices"
            ),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.UniqueConstraint(fields=("series", "sequence"), name="invoice_sequence_once"),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.UniqueConstraint(fields=("utility", "number"), name="invoice_number_once"),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("gross", django.db.models.expressions.CombinedExpression(models.F("net"), "+", models.F("vat")))
                ),
                name="invoice_adds_up",
            ),
        ),
        migrations.AddIndex(
            model_name="runitem",
            index=models.Index(
                condition=models.Q(("status", "pending")), fields=["run", "id"], name="pending_run_items"
            ),
        ),
        migrations.AddIndex(
            model_name="runitem",
            index=models.Index(condition=models.Q(("status", "held")), fields=["id"], name="held_run_items"),
        ),
        migrations.AddConstraint(
            model_name="runitem",
            constraint=models.UniqueConstraint(fields=("run", "contract"), name="run_item_once"),
        ),
        migrations.AddConstraint(
            model_name="billeddays",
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
                            "first_date",
                            "last_date",
                            models.Value("[]"),
                            function="daterange",
                            output_field=django.contrib.postgres.fields.ranges.DateRangeField(),
                        ),
                        "&&",
                    ),
                ],
                name="no_day_billed_twice",
            ),
        ),
    ]
