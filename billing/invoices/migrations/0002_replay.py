import django.db.models.deletion
from django.db import migrations, models

import tariffs.models.parts


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_joint_billing"),
        ("invoices", "0001_initial"),
    ]

    operations = [
        migrations.RemoveField(
            model_name="billeddays",
            name="checked_at",
        ),
        migrations.AddField(
            model_name="billeddays",
            name="closing",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="billeddays",
            name="relies_until",
            field=models.DateField(null=True),
        ),
        migrations.AlterField(
            model_name="line",
            name="charge",
            field=models.CharField(choices=tariffs.models.parts.charge_choices, max_length=30),
        ),
        migrations.CreateModel(
            name="ReplayMark",
            fields=[
                (
                    "customer",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="accounts.customer",
                    ),
                ),
                ("checked_at", models.DateTimeField()),
                ("relies_until", models.DateField()),
                ("stale_from", models.DateField(null=True)),
            ],
            options={
                "indexes": [
                    models.Index(
                        condition=models.Q(("stale_from__isnull", False)), fields=["customer"], name="stale_customers"
                    )
                ],
            },
        ),
    ]
