import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import decisions.fields


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="contract",
            name="by_readings",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="A period then ends on the day when the meter is read, and not with a calendar month.",
                verbose_name="billed from reading to reading",
            ),
        ),
        migrations.AddField(
            model_name="historicalcontract",
            name="by_readings",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="A period then ends on the day when the meter is read, and not with a calendar month.",
                verbose_name="billed from reading to reading",
            ),
        ),
        migrations.CreateModel(
            name="HistoricalJointBilling",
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
                ("valid_from", decisions.fields.DayField(verbose_name="valid from")),
                (
                    "joint_invoice",
                    models.BooleanField(
                        blank=True,
                        choices=[(None, "as before"), (True, "yes"), (False, "no")],
                        null=True,
                        verbose_name="one invoice for all points",
                    ),
                ),
                (
                    "joint_reactive",
                    models.BooleanField(
                        blank=True,
                        choices=[(None, "as before"), (True, "yes"), (False, "no")],
                        null=True,
                        verbose_name="reactive energy settled jointly",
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
                "verbose_name": "historical change of joint billing",
                "verbose_name_plural": "historical changes of joint billing",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="JointBilling",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("valid_from", decisions.fields.DayField(verbose_name="valid from")),
                (
                    "joint_invoice",
                    models.BooleanField(
                        blank=True,
                        choices=[(None, "as before"), (True, "yes"), (False, "no")],
                        null=True,
                        verbose_name="one invoice for all points",
                    ),
                ),
                (
                    "joint_reactive",
                    models.BooleanField(
                        blank=True,
                        choices=[(None, "as before"), (True, "yes"), (False, "no")],
                        null=True,
                        verbose_name="reactive energy settled jointly",
                    ),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="joint_billing",
                        to="accounts.customer",
                        verbose_name="customer",
                    ),
                ),
            ],
            options={
                "verbose_name": "change of joint billing",
                "verbose_name_plural": "changes of joint billing",
                "ordering": ["valid_from"],
                "constraints": [
                    models.UniqueConstraint(fields=("customer", "valid_from"), name="joint_billing_date_once")
                ],
            },
        ),
    ]
