import django.contrib.postgres.fields
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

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
            name="CustomerAccount",
            fields=[],
            options={
                "verbose_name": "customer's account",
                "verbose_name_plural": "customers' accounts",
                "proxy": True,
                "indexes": [],
                "constraints": [],
            },
            bases=("accounts.customer",),
        ),
        migrations.CreateModel(
            name="Entry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("opening", "opening balance"),
                            ("invoice", "invoice"),
                            ("correction", "correcting invoice"),
                            ("payment", "payment"),
                            ("refund", "refund"),
                            ("interest", "interest"),
                            ("reversal", "reversal"),
                        ],
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("date", models.DateField(verbose_name="date")),
                ("due_date", models.DateField(null=True, verbose_name="due date")),
                ("amount", models.DecimalField(decimal_places=2, max_digits=22, verbose_name="amount")),
                ("balance", models.DecimalField(decimal_places=2, max_digits=22, verbose_name="balance")),
                ("reference", models.CharField(blank=True, max_length=100, verbose_name="document")),
                ("reference_key", models.CharField(blank=True, db_index=True, max_length=100)),
                ("invoice_id", models.BigIntegerField(null=True, unique=True)),
                (
                    "settles",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.BigIntegerField(), default=list, size=None
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                ("entered_at", models.DateTimeField(auto_now_add=True)),
                (
                    "customer",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="accounts.customer",
                        verbose_name="customer",
                    ),
                ),
                (
                    "entered_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="entered by",
                    ),
                ),
                (
                    "reverses",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reversal",
                        to="ledger.entry",
                    ),
                ),
            ],
            options={
                "verbose_name": "ledger entry",
                "verbose_name_plural": "ledger entries",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalTransfer",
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
                ("date", models.DateField(db_index=True, verbose_name="date")),
                ("amount", models.DecimalField(decimal_places=2, max_digits=22, verbose_name="amount")),
                ("currency", models.CharField(max_length=3, verbose_name="currency")),
                ("payer", models.TextField(blank=True, verbose_name="payer")),
                ("payer_account", models.TextField(blank=True, verbose_name="payer's account")),
                ("virtual_account", models.TextField(blank=True, verbose_name="virtual account")),
                ("title", models.TextField(blank=True, verbose_name="transfer's title")),
                ("reference", models.TextField(blank=True, db_index=True, verbose_name="bank's reference")),
                ("layout", models.CharField(max_length=20, verbose_name="kind of statement")),
                ("statement", models.TextField(blank=True, verbose_name="statement")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "needs a decision"),
                            ("booked", "booked"),
                            ("ignored", "not a customer's payment"),
                        ],
                        default="waiting",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("may_repeat", models.BooleanField(default=False, verbose_name="may repeat another")),
                ("doubt", models.JSONField(null=True, verbose_name="doubt")),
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
                "verbose_name": "historical bank transfer",
                "verbose_name_plural": "historical bank transfers",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[("interest", "interest note"), ("reminder", "reminder")],
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("number", models.CharField(max_length=40, verbose_name="number")),
                ("date", models.DateField(verbose_name="date")),
                ("due_date", models.DateField(verbose_name="due date")),
                ("amount", models.DecimalField(decimal_places=2, max_digits=22, verbose_name="amount")),
                ("seller", models.JSONField()),
                ("buyer", models.JSONField()),
                ("rows", models.JSONField()),
                (
                    "customer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notices",
                        to="accounts.customer",
                        verbose_name="customer",
                    ),
                ),
                (
                    "entry",
                    models.OneToOneField(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="notice", to="ledger.entry"
                    ),
                ),
            ],
            options={
                "verbose_name": "note or reminder",
                "verbose_name_plural": "notes and reminders",
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Transfer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField(db_index=True, verbose_name="date")),
                ("amount", models.DecimalField(decimal_places=2, max_digits=22, verbose_name="amount")),
                ("currency", models.CharField(max_length=3, verbose_name="currency")),
                ("payer", models.TextField(blank=True, verbose_name="payer")),
                ("payer_account", models.TextField(blank=True, verbose_name="payer's account")),
                ("virtual_account", models.TextField(blank=True, verbose_name="virtual account")),
                ("title", models.TextField(blank=True, verbose_name="transfer's title")),
                ("reference", models.TextField(blank=True, db_index=True, verbose_name="bank's reference")),
                ("layout", models.CharField(max_length=20, verbose_name="kind of statement")),
                ("statement", models.TextField(blank=True, verbose_name="statement")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "needs a decision"),
                            ("booked", "booked"),
                            ("ignored", "not a customer's payment"),
                        ],
                        default="waiting",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("may_repeat", models.BooleanField(default=False, verbose_name="may repeat another")),
                ("doubt", models.JSONField(null=True, verbose_name="doubt")),
                (
                    "source",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.importedfile",
                        verbose_name="file",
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
                "verbose_name": "bank transfer",
                "verbose_name_plural": "bank transfers",
                "ordering": ["-date", "-pk"],
            },
        ),
        migrations.AddField(
            model_name="entry",
            name="transfer",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="entries", to="ledger.transfer"
            ),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(fields=["customer", "id"], name="entries_by_customer"),
        ),
        migrations.AddConstraint(
            model_name="entry",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("kind", "payment"), _negated=True), ("amount__lt", 0), _connector="OR"),
                name="a_payment_is_a_credit",
            ),
        ),
    ]
