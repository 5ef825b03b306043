import django.contrib.postgres.fields
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_joint_billing"),
    ]

    operations = [
        migrations.AddField(
            model_name="contractterms",
            name="inherited",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.CharField(max_length=30),
                blank=True,
                db_default=[],
                default=list,
                size=None,
                verbose_name="kept from the terms before",
            ),
        ),
        migrations.AddField(
            model_name="historicalcontractterms",
            name="inherited",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.CharField(max_length=30),
                blank=True,
                db_default=[],
                default=list,
                size=None,
                verbose_name="kept from the terms before",
            ),
        ),
    ]
