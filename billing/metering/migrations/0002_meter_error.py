import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("metering", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="historicalreading",
            name="error_percent",
            field=models.DecimalField(
                blank=True,
                decimal_places=3,
                help_text="Since the real reading before this one; negative if it counts too little. Enter the state as shown.",
                max_digits=6,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(-90),
                    django.core.validators.MaxValueValidator(900),
                ],
                verbose_name="known error of the meter (percent)",
            ),
        ),
        migrations.AddField(
            model_name="reading",
            name="error_percent",
            field=models.DecimalField(
                blank=True,
                decimal_places=3,
                help_text="Since the real reading before this one; negative if it counts too little. Enter the state as shown.",
                max_digits=6,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(-90),
                    django.core.validators.MaxValueValidator(900),
                ],
                verbose_name="known error of the meter (percent)",
            ),
        ),
    ]
