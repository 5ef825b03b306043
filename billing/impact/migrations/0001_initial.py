import django.db.models.deletion
from django.db import migrations, models

from decisions.migrating import ManyTables


class Migration(ManyTables):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("tariffs", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Impact",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("fingerprint", models.CharField(max_length=64)),
                ("first_date", models.DateField()),
                ("last_date", models.DateField()),
                ("started_at", models.DateTimeField(auto_now_add=True)),
                (
                    "tariff",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="impact",
                        to="tariffs.tariff",
                        verbose_name="tariff",
                    ),
                ),
            ],
            options={
                "verbose_name": "impact of a tariff",
                "verbose_name_plural": "impacts of tariffs",
            },
        ),
        migrations.CreateModel(
            name="CustomerImpact",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("is_done", models.BooleanField(default=False)),
                ("amounts", models.JSONField(default=list)),
                ("is_newly_priced", models.BooleanField(default=False)),
                ("problem", models.JSONField(null=True)),
                (
                    "customer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="accounts.customer"
                    ),
                ),
                (
                    "impact",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="customers", to="impact.impact"
                    ),
                ),
            ],
            options={
                "verbose_name": "impact on a customer",
                "verbose_name_plural": "impacts on customers",
                "indexes": [
                    models.Index(
                        condition=models.Q(("is_done", False)), fields=["impact", "id"], name="pending_impacts"
                    )
                ],
            },
        ),
    ]
