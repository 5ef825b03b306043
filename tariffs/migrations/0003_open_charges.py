from django.db import migrations, models

import tariffs.models.parts


class Migration(migrations.Migration):
    dependencies = [
        ("tariffs", "0002_frozen_after_approval"),
    ]

    operations = [
        migrations.AlterField(
            model_name="historicalrate",
            name="charge",
            field=models.CharField(
                choices=tariffs.models.parts.rated_charge_choices, max_length=30, verbose_name="charge"
            ),
        ),
        migrations.AlterField(
            model_name="historicalrate",
            name="national",
            field=models.CharField(
                blank=True,
                choices=tariffs.models.parts.followed_rate_choices,
                max_length=30,
                verbose_name="or a national rate",
            ),
        ),
        migrations.AlterField(
            model_name="rate",
            name="charge",
            field=models.CharField(
                choices=tariffs.models.parts.rated_charge_choices, max_length=30, verbose_name="charge"
            ),
        ),
        migrations.AlterField(
            model_name="rate",
            name="national",
            field=models.CharField(
                blank=True,
                choices=tariffs.models.parts.followed_rate_choices,
                max_length=30,
                verbose_name="or a national rate",
            ),
        ),
    ]
