import django.contrib.postgres.fields
import django.core.validators
import django.db.models.deletion
import django.db.models.functions.text
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import decisions.fields
import decisions.models.utilities
from decisions.migrating import ManyTables


class Migration(ManyTables):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Layout",
            fields=[
                ("id", models.BigIntegerField(primary_key=True, serialize=False)),
                ("columns", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="Tally",
            fields=[
                ("key", models.CharField(max_length=40, primary_key=True, serialize=False)),
                ("until", models.DateTimeField()),
                ("count", models.IntegerField()),
            ],
        ),
        migrations.CreateModel(
            name="Utility",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "slug",
                    models.SlugField(
                        help_text="Files and commands name the utility by this.", unique=True, verbose_name="short name"
                    ),
                ),
                ("name", models.CharField(max_length=250, verbose_name="name")),
                ("address", models.CharField(max_length=250, verbose_name="address")),
                ("nip", decisions.fields.NipField(max_length=10, verbose_name="NIP")),
                ("concession", models.CharField(blank=True, max_length=250, verbose_name="concession")),
                (
                    "contact",
                    models.CharField(
                        blank=True,
                        help_text="A telephone or e-mail address, printed on invoices.",
                        max_length=250,
                        verbose_name="contact",
                    ),
                ),
                ("bank_account", decisions.fields.BankAccountField(max_length=26, verbose_name="bank account")),
                (
                    "logo",
                    models.ImageField(
                        blank=True,
                        help_text="PNG or JPEG, up to 1 MB.",
                        max_length=200,
                        upload_to=decisions.models.utilities.stored_path,
                        validators=[
                            django.core.validators.FileExtensionValidator(["png", "jpg", "jpeg"]),
                            decisions.models.utilities.validate_logo,
                        ],
                        verbose_name="logo",
                    ),
                ),
                (
                    "invoice_prefix",
                    models.CharField(
                        default="FV",
                        help_text="With FV, invoices are numbered FV/2026/00001, FV/2026/00002…",
                        max_length=12,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Za-z][A-Za-z0-9-]*\\Z", "Start with a letter; use letters, digits and -."
                            )
                        ],
                        verbose_name="invoice series",
                    ),
                ),
                ("numbers_restart_yearly", models.BooleanField(default=True, verbose_name="numbers restart each year")),
                (
                    "first_invoice_number",
                    models.PositiveIntegerField(
                        default=1,
                        help_text="The number of the series' first invoice. It has no effect once the series is in use.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="start number",
                    ),
                ),
                (
                    "payment_days",
                    models.PositiveSmallIntegerField(
                        default=14,
                        validators=[django.core.validators.MaxValueValidator(365)],
                        verbose_name="payment term in days",
                    ),
                ),
                (
                    "billing_day",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="For periods that ended by the month before. If the day has passed, this month's run starts now.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(28),
                        ],
                        verbose_name="bill by itself on this day of the month",
                    ),
                ),
                (
                    "reminder_days",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="A customer gets at most one in 30 days.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(365),
                        ],
                        verbose_name="issue reminders this many days after the due date",
                    ),
                ),
                (
                    "requires_code",
                    models.BooleanField(
                        default=False,
                        help_text="From an authenticator app, after the password.",
                        verbose_name="staff must use sign-in codes",
                    ),
                ),
                (
                    "is_sample",
                    models.BooleanField(
                        default=False, help_text="Its invoices are marked WZÓR.", verbose_name="sample"
                    ),
                ),
            ],
            options={
                "verbose_name": "utility",
                "verbose_name_plural": "utilities",
                "ordering": ["slug"],
            },
        ),
        migrations.CreateModel(
            name="User",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                ("last_login", models.DateTimeField(blank=True, null=True, verbose_name="last login")),
                ("email", models.EmailField(max_length=254, unique=True, verbose_name="e-mail address")),
                ("is_active", models.BooleanField(default=True)),
                (
                    "is_superuser",
                    models.BooleanField(default=False, help_text="Runs the installation: every role in every utility."),
                ),
            ],
            options={
                "verbose_name": "login",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("email", django.db.models.functions.text.Lower("email"))),
                        name="user_email_in_lower_case",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Decision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "issuer",
                    models.CharField(
                        choices=[("ure", "President of URE"), ("board", "Management board")],
                        default="ure",
                        max_length=10,
                        verbose_name="issuer",
                    ),
                ),
                ("case_number", models.CharField(max_length=100, verbose_name="case number")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("approves", "approves a tariff"),
                            ("amends", "amends an earlier decision"),
                            ("extends", "extends an earlier decision"),
                            ("corrects", "corrects an earlier decision"),
                            ("revokes", "revokes an earlier decision"),
                        ],
                        default="approves",
                        max_length=10,
                        verbose_name="what it does",
                    ),
                ),
                ("decision_date", decisions.fields.DayField(blank=True, null=True, verbose_name="date of decision")),
                ("delivery_date", decisions.fields.DayField(blank=True, null=True, verbose_name="date of delivery")),
                (
                    "publication_date",
                    decisions.fields.DayField(blank=True, null=True, verbose_name="date of publication"),
                ),
                (
                    "introduction_date",
                    decisions.fields.DayField(
                        help_text="The first day billed under it. For a revocation, the first day that is no longer billed.",
                        verbose_name="date of introduction",
                    ),
                ),
                (
                    "expiry_date",
                    decisions.fields.DayField(
                        blank=True,
                        help_text="The last day. Empty: open-ended. For an extension, the new last day.",
                        null=True,
                        verbose_name="date of expiry",
                    ),
                ),
                (
                    "has_latest_day",
                    models.BooleanField(
                        default=True,
                        help_text="Some older decisions set no such limit.",
                        verbose_name="must be introduced within 45 days",
                    ),
                ),
                ("dates_assumed", models.BooleanField(default=False, verbose_name="some dates are assumed")),
                (
                    "document",
                    models.FileField(
                        blank=True,
                        help_text="Up to 50 MB.",
                        max_length=200,
                        upload_to=decisions.models.utilities.stored_path,
                        validators=[decisions.models.utilities.validate_document],
                        verbose_name="document",
                    ),
                ),
                (
                    "discontinued",
                    models.CharField(
                        blank=True,
                        help_text="What the proceeding was discontinued on.",
                        max_length=500,
                        verbose_name="discontinued part",
                    ),
                ),
                ("appeal_date", decisions.fields.DayField(blank=True, null=True, verbose_name="appeal filed on")),
                (
                    "appeal",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("pending", "pending"),
                            ("dismissed", "dismissed"),
                            ("upheld", "upheld"),
                            ("withdrawn", "withdrawn"),
                        ],
                        help_text="An appeal changes no billing. Enter a ruling that does as a later decision.",
                        max_length=10,
                        verbose_name="state of the appeal",
                    ),
                ),
                ("note", models.TextField(blank=True, max_length=5000, verbose_name="note")),
                ("extended_to", decisions.fields.DayField(blank=True, null=True, verbose_name="extended to")),
                ("revoked_from", decisions.fields.DayField(blank=True, null=True, verbose_name="revoked from")),
                (
                    "confirmed_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="confirmed by",
                    ),
                ),
                (
                    "earlier",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="later",
                        to="decisions.decision",
                        verbose_name="earlier decision",
                    ),
                ),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="decisions",
                        to="decisions.utility",
                        verbose_name="utility",
                    ),
                ),
            ],
            options={
                "verbose_name": "approval decision",
                "verbose_name_plural": "approval decisions",
                "ordering": ["-introduction_date"],
            },
        ),
        migrations.CreateModel(
            name="EfficiencyFactor",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("activity", models.CharField(max_length=200, verbose_name="activity")),
                (
                    "percent",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="percent, if stated",
                    ),
                ),
                (
                    "months",
                    models.PositiveSmallIntegerField(
                        default=12,
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="holds for (months)",
                    ),
                ),
                (
                    "decision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="efficiency_factors",
                        to="decisions.decision",
                        verbose_name="approval decision",
                    ),
                ),
            ],
            options={
                "verbose_name": "efficiency factor",
                "verbose_name_plural": "efficiency factors",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Entry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("chain", models.BigIntegerField()),
                ("layout", models.BigIntegerField()),
                ("row_id", models.BigIntegerField()),
                ("subject_id", models.BigIntegerField()),
                ("link", models.BigIntegerField(null=True)),
                ("digest", models.BinaryField()),
                ("personal_digest", models.BinaryField()),
                ("salt", models.BinaryField(null=True)),
            ],
            options={
                "indexes": [
                    models.Index(condition=models.Q(("link", None)), fields=["chain"], name="unsealed_entries")
                ],
                "constraints": [models.UniqueConstraint(fields=("layout", "row_id"), name="entry_once")],
            },
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "history_source",
                    models.CharField(
                        choices=[("form", "form"), ("import", "import"), ("command", "command"), ("task", "task")],
                        max_length=10,
                    ),
                ),
                ("history_utility_id", models.BigIntegerField(db_index=True, null=True)),
                ("history_label", models.TextField()),
                ("history_id", models.BigAutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(blank=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("sign_in", "sign-in"),
                            ("security", "security of a login"),
                            ("export", "export"),
                            ("run", "bill run"),
                            ("erasure", "erasure of personal data"),
                        ],
                        max_length=20,
                    ),
                ),
                ("what", models.JSONField()),
                (
                    "erased_entries",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.BigIntegerField(), default=list, size=None
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "event",
            },
        ),
        migrations.CreateModel(
            name="HistoricalEfficiencyFactor",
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
                ("activity", models.CharField(max_length=200, verbose_name="activity")),
                (
                    "percent",
                    decisions.fields.ExactDecimalField(
                        blank=True,
                        decimal_places=8,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="percent, if stated",
                    ),
                ),
                (
                    "months",
                    models.PositiveSmallIntegerField(
                        default=12,
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="holds for (months)",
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
            ],
            options={
                "verbose_name": "historical efficiency factor",
                "verbose_name_plural": "historical efficiency factors",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalNationalKeeper",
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
                "verbose_name": "historical keeper of national rates",
                "verbose_name_plural": "historical keepers of national rates",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalUtility",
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
                    "slug",
                    models.SlugField(
                        help_text="Files and commands name the utility by this.", verbose_name="short name"
                    ),
                ),
                ("name", models.CharField(max_length=250, verbose_name="name")),
                ("address", models.CharField(max_length=250, verbose_name="address")),
                ("nip", decisions.fields.NipField(max_length=10, verbose_name="NIP")),
                ("concession", models.CharField(blank=True, max_length=250, verbose_name="concession")),
                (
                    "contact",
                    models.CharField(
                        blank=True,
                        help_text="A telephone or e-mail address, printed on invoices.",
                        max_length=250,
                        verbose_name="contact",
                    ),
                ),
                ("bank_account", decisions.fields.BankAccountField(max_length=26, verbose_name="bank account")),
                (
                    "logo",
                    models.TextField(
                        blank=True,
                        help_text="PNG or JPEG, up to 1 MB.",
                        max_length=200,
                        validators=[
                            django.core.validators.FileExtensionValidator(["png", "jpg", "jpeg"]),
                            decisions.models.utilities.validate_logo,
                        ],
                        verbose_name="logo",
                    ),
                ),
                (
                    "invoice_prefix",
                    models.CharField(
                        default="FV",
                        help_text="With FV, invoices are numbered FV/2026/00001, FV/2026/00002…",
                        max_length=12,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Za-z][A-Za-z0-9-]*\\Z", "Start with a letter; use letters, digits and -."
                            )
                        ],
                        verbose_name="invoice series",
                    ),
                ),
                ("numbers_restart_yearly", models.BooleanField(default=True, verbose_name="numbers restart each year")),
                (
                    "first_invoice_number",
                    models.PositiveIntegerField(
                        default=1,
                        help_text="The number of the series' first invoice. It has no effect once the series is in use.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="start number",
                    ),
                ),
                (
                    "payment_days",
                    models.PositiveSmallIntegerField(
                        default=14,
                        validators=[django.core.validators.MaxValueValidator(365)],
                        verbose_name="payment term in days",
                    ),
                ),
                (
                    "billing_day",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="For periods that ended by the month before. If the day has passed, this month's run starts now.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(28),
                        ],
                        verbose_name="bill by itself on this day of the month",
                    ),
                ),
                (
                    "reminder_days",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="A customer gets at most one in 30 days.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(365),
                        ],
                        verbose_name="issue reminders this many days after the due date",
                    ),
                ),
                (
                    "requires_code",
                    models.BooleanField(
                        default=False,
                        help_text="From an authenticator app, after the password.",
                        verbose_name="staff must use sign-in codes",
                    ),
                ),
                (
                    "is_sample",
                    models.BooleanField(
                        default=False, help_text="Its invoices are marked WZÓR.", verbose_name="sample"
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
            ],
            options={
                "verbose_name": "historical utility",
                "verbose_name_plural": "historical utilities",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Link",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("chain", models.BigIntegerField()),
                ("number", models.BigIntegerField()),
                ("sealed_at", models.DateTimeField()),
                ("hash", models.CharField(max_length=64)),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("chain", "number"), name="link_once")],
            },
        ),
        migrations.CreateModel(
            name="LoginState",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("email", models.TextField()),
                ("is_active", models.BooleanField()),
                ("is_superuser", models.BooleanField()),
                ("utility_id", models.BigIntegerField(null=True)),
                ("recorded_at", models.DateTimeField(auto_now_add=True)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="states", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "verbose_name": "login",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="NationalKeeper",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="login",
                    ),
                ),
            ],
            options={
                "verbose_name": "keeper of national rates",
                "verbose_name_plural": "keepers of national rates",
            },
        ),
        migrations.CreateModel(
            name="StaffInvitation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "is_clerk",
                    models.BooleanField(
                        default=False,
                        help_text="Drafts tariffs, keeps customers and readings, and starts bill runs.",
                        verbose_name="clerk",
                    ),
                ),
                (
                    "is_approver",
                    models.BooleanField(default=False, help_text="Approves tariffs.", verbose_name="approver"),
                ),
                (
                    "is_auditor",
                    models.BooleanField(
                        default=False, help_text="Reads everything, changes nothing.", verbose_name="auditor"
                    ),
                ),
                (
                    "is_administrator",
                    models.BooleanField(
                        default=False,
                        help_text="Keeps the utility's details and its staff.",
                        verbose_name="administrator",
                    ),
                ),
                ("email", models.EmailField(max_length=254, verbose_name="e-mail address")),
                ("token_hash", models.BinaryField(db_index=True)),
                ("expires_at", models.DateTimeField(verbose_name="expires")),
                ("accepted_at", models.DateTimeField(null=True, verbose_name="accepted")),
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
                "verbose_name": "staff invitation",
                "verbose_name_plural": "staff invitations",
                "ordering": ["-expires_at"],
            },
        ),
        migrations.CreateModel(
            name="Inspection",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("started_at", models.DateTimeField(auto_now_add=True, verbose_name="started on")),
                (
                    "noted_heads",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=64), default=list, size=None
                    ),
                ),
                ("finished_at", models.DateTimeField(null=True)),
                ("verdict", models.CharField(blank=True, max_length=10)),
                ("problems", models.JSONField(default=list)),
                ("heads", models.JSONField(default=list)),
                (
                    "started_by",
                    models.ForeignKey(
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
                "verbose_name": "integrity check",
                "verbose_name_plural": "integrity checks",
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalStaffInvitation",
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
                    "is_clerk",
                    models.BooleanField(
                        default=False,
                        help_text="Drafts tariffs, keeps customers and readings, and starts bill runs.",
                        verbose_name="clerk",
                    ),
                ),
                (
                    "is_approver",
                    models.BooleanField(default=False, help_text="Approves tariffs.", verbose_name="approver"),
                ),
                (
                    "is_auditor",
                    models.BooleanField(
                        default=False, help_text="Reads everything, changes nothing.", verbose_name="auditor"
                    ),
                ),
                (
                    "is_administrator",
                    models.BooleanField(
                        default=False,
                        help_text="Keeps the utility's details and its staff.",
                        verbose_name="administrator",
                    ),
                ),
                ("email", models.EmailField(max_length=254, verbose_name="e-mail address")),
                ("token_hash", models.BinaryField(db_index=True)),
                ("expires_at", models.DateTimeField(verbose_name="expires")),
                ("accepted_at", models.DateTimeField(null=True, verbose_name="accepted")),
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
                "verbose_name": "historical staff invitation",
                "verbose_name_plural": "historical staff invitations",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalMembership",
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
                    "is_clerk",
                    models.BooleanField(
                        default=False,
                        help_text="Drafts tariffs, keeps customers and readings, and starts bill runs.",
                        verbose_name="clerk",
                    ),
                ),
                (
                    "is_approver",
                    models.BooleanField(default=False, help_text="Approves tariffs.", verbose_name="approver"),
                ),
                (
                    "is_auditor",
                    models.BooleanField(
                        default=False, help_text="Reads everything, changes nothing.", verbose_name="auditor"
                    ),
                ),
                (
                    "is_administrator",
                    models.BooleanField(
                        default=False,
                        help_text="Keeps the utility's details and its staff.",
                        verbose_name="administrator",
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
                "verbose_name": "historical staff member",
                "verbose_name_plural": "historical staff",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalDecision",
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
                    "issuer",
                    models.CharField(
                        choices=[("ure", "President of URE"), ("board", "Management board")],
                        default="ure",
                        max_length=10,
                        verbose_name="issuer",
                    ),
                ),
                ("case_number", models.CharField(max_length=100, verbose_name="case number")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("approves", "approves a tariff"),
                            ("amends", "amends an earlier decision"),
                            ("extends", "extends an earlier decision"),
                            ("corrects", "corrects an earlier decision"),
                            ("revokes", "revokes an earlier decision"),
                        ],
                        default="approves",
                        max_length=10,
                        verbose_name="what it does",
                    ),
                ),
                ("decision_date", decisions.fields.DayField(blank=True, null=True, verbose_name="date of decision")),
                ("delivery_date", decisions.fields.DayField(blank=True, null=True, verbose_name="date of delivery")),
                (
                    "publication_date",
                    decisions.fields.DayField(blank=True, null=True, verbose_name="date of publication"),
                ),
                (
                    "introduction_date",
                    decisions.fields.DayField(
                        help_text="The first day billed under it. For a revocation, the first day that is no longer billed.",
                        verbose_name="date of introduction",
                    ),
                ),
                (
                    "expiry_date",
                    decisions.fields.DayField(
                        blank=True,
                        help_text="The last day. Empty: open-ended. For an extension, the new last day.",
                        null=True,
                        verbose_name="date of expiry",
                    ),
                ),
                (
                    "has_latest_day",
                    models.BooleanField(
                        default=True,
                        help_text="Some older decisions set no such limit.",
                        verbose_name="must be introduced within 45 days",
                    ),
                ),
                ("dates_assumed", models.BooleanField(default=False, verbose_name="some dates are assumed")),
                (
                    "document",
                    models.TextField(
                        blank=True,
                        help_text="Up to 50 MB.",
                        max_length=200,
                        validators=[decisions.models.utilities.validate_document],
                        verbose_name="document",
                    ),
                ),
                (
                    "discontinued",
                    models.CharField(
                        blank=True,
                        help_text="What the proceeding was discontinued on.",
                        max_length=500,
                        verbose_name="discontinued part",
                    ),
                ),
                ("appeal_date", decisions.fields.DayField(blank=True, null=True, verbose_name="appeal filed on")),
                (
                    "appeal",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("pending", "pending"),
                            ("dismissed", "dismissed"),
                            ("upheld", "upheld"),
                            ("withdrawn", "withdrawn"),
                        ],
                        help_text="An appeal changes no billing. Enter a ruling that does as a later decision.",
                        max_length=10,
                        verbose_name="state of the appeal",
                    ),
                ),
                ("note", models.TextField(blank=True, max_length=5000, verbose_name="note")),
                ("extended_to", decisions.fields.DayField(blank=True, null=True, verbose_name="extended to")),
                ("revoked_from", decisions.fields.DayField(blank=True, null=True, verbose_name="revoked from")),
                ("history_id", models.BigAutoField(editable=False, primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "confirmed_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="confirmed by",
                    ),
                ),
                (
                    "earlier",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="decisions.decision",
                        verbose_name="earlier decision",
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
                "verbose_name": "historical approval decision",
                "verbose_name_plural": "historical approval decisions",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Membership",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "is_clerk",
                    models.BooleanField(
                        default=False,
                        help_text="Drafts tariffs, keeps customers and readings, and starts bill runs.",
                        verbose_name="clerk",
                    ),
                ),
                (
                    "is_approver",
                    models.BooleanField(default=False, help_text="Approves tariffs.", verbose_name="approver"),
                ),
                (
                    "is_auditor",
                    models.BooleanField(
                        default=False, help_text="Reads everything, changes nothing.", verbose_name="auditor"
                    ),
                ),
                (
                    "is_administrator",
                    models.BooleanField(
                        default=False,
                        help_text="Keeps the utility's details and its staff.",
                        verbose_name="administrator",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="memberships",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="login",
                    ),
                ),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="memberships",
                        to="decisions.utility",
                        verbose_name="utility",
                    ),
                ),
            ],
            options={
                "verbose_name": "staff member",
                "verbose_name_plural": "staff",
                "ordering": ["user__email"],
                "constraints": [models.UniqueConstraint(fields=("user", "utility"), name="membership_once")],
            },
        ),
        migrations.AddConstraint(
            model_name="decision",
            constraint=models.UniqueConstraint(fields=("utility", "case_number"), name="decision_case_number_once"),
        ),
        migrations.AddConstraint(
            model_name="decision",
            constraint=models.CheckConstraint(
                condition=models.Q(("expiry_date__gte", models.F("introduction_date"))), name="decision_dates_in_order"
            ),
        ),
    ]
