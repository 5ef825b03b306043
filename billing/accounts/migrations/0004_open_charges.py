from django.db import migrations, models

import tariffs.models.parts


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_inherited_terms"),
    ]

    operations = [
        migrations.AlterField(
            model_name="historicalspecialrate",
            name="charge",
            field=models.CharField(
                choices=tariffs.models.parts.rated_charge_choices, max_length=30, verbose_name="charge"
            ),
        ),
        migrations.AlterField(
            model_name="specialrate",
            name="charge",
            field=models.CharField(
                choices=tariffs.models.parts.rated_charge_choices, max_length=30, verbose_name="charge"
            ),
        ),
    ]
