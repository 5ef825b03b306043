import django.core.validators
from django.db import migrations, models

import tariffs.models.tariff


class Migration(migrations.Migration):
    dependencies = [
        ("tariffs", "0003_open_charges"),
    ]

    operations = [
        migrations.AddField(
            model_name="fee",
            name="divisor",
            field=models.PositiveSmallIntegerField(
                blank=True,
                help_text="For a share of the average wage: 1/15 is the value 1, divided by 15.",
                null=True,
                validators=[django.core.validators.MinValueValidator(1)],
                verbose_name="divided by",
            ),
        ),
        migrations.AddField(
            model_name="group",
            name="reserved_for",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="Such as fire brigades. Staff judge who qualifies, and advice never offers the group.",
                max_length=200,
                verbose_name="reserved for",
            ),
        ),
        migrations.AddField(
            model_name="historicalfee",
            name="divisor",
            field=models.PositiveSmallIntegerField(
                blank=True,
                help_text="For a share of the average wage: 1/15 is the value 1, divided by 15.",
                null=True,
                validators=[django.core.validators.MinValueValidator(1)],
                verbose_name="divided by",
            ),
        ),
        migrations.AddField(
            model_name="historicalgroup",
            name="reserved_for",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="Such as fire brigades. Staff judge who qualifies, and advice never offers the group.",
                max_length=200,
                verbose_name="reserved for",
            ),
        ),
        migrations.AddField(
            model_name="historicalrate",
            name="area",
            field=models.CharField(blank=True, db_default="", default="", max_length=50, verbose_name="area"),
        ),
        migrations.AddField(
            model_name="historicalrate",
            name="months",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="10-3",
                max_length=40,
                validators=[tariffs.models.tariff.validate_months],
                verbose_name="months",
            ),
        ),
        migrations.AddField(
            model_name="historicalrate",
            name="prepaid",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="With a prepaid meter, this rate takes the place of the charge's other rates.",
                verbose_name="prepaid meter",
            ),
        ),
        migrations.AddField(
            model_name="historicalrate",
            name="utilisation",
            field=models.CharField(
                blank=True,
                choices=[("low", "low use of power"), ("high", "high use of power")],
                db_default="",
                default="",
                max_length=10,
                verbose_name="use of contracted power",
            ),
        ),
        migrations.AddField(
            model_name="rate",
            name="area",
            field=models.CharField(blank=True, db_default="", default="", max_length=50, verbose_name="area"),
        ),
        migrations.AddField(
            model_name="rate",
            name="months",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="10-3",
                max_length=40,
                validators=[tariffs.models.tariff.validate_months],
                verbose_name="months",
            ),
        ),
        migrations.AddField(
            model_name="rate",
            name="prepaid",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="With a prepaid meter, this rate takes the place of the charge's other rates.",
                verbose_name="prepaid meter",
            ),
        ),
        migrations.AddField(
            model_name="rate",
            name="utilisation",
            field=models.CharField(
                blank=True,
                choices=[("low", "low use of power"), ("high", "high use of power")],
                db_default="",
                default="",
                max_length=10,
                verbose_name="use of contracted power",
            ),
        ),
        migrations.AlterField(
            model_name="historicalnationalrate",
            name="kind",
            field=models.CharField(
                choices=[
                    ("vat", "VAT on electricity, percent"),
                    ("excise", "excise, zł/MWh"),
                    ("quality_low", "quality fee at low voltage, zł/MWh"),
                    ("quality_high", "quality fee at medium and high voltage, zł/MWh"),
                    ("oze", "OZE fee, zł/MWh"),
                    ("cogeneration", "cogeneration fee, zł/MWh"),
                    ("capacity_kwh", "capacity fee, zł/MWh"),
                    ("capacity_flat", "flat capacity fee, zł/month"),
                    ("energy_price", "URE's price of energy, zł/MWh"),
                    ("interest_civil", "statutory interest for delay, percent a year"),
                    ("interest_commercial", "interest in commercial transactions, percent a year"),
                ],
                default="vat",
                max_length=30,
                verbose_name="kind",
            ),
        ),
        migrations.AlterField(
            model_name="nationalrate",
            name="kind",
            field=models.CharField(
                choices=[
                    ("vat", "VAT on electricity, percent"),
                    ("excise", "excise, zł/MWh"),
                    ("quality_low", "quality fee at low voltage, zł/MWh"),
                    ("quality_high", "quality fee at medium and high voltage, zł/MWh"),
                    ("oze", "OZE fee, zł/MWh"),
                    ("cogeneration", "cogeneration fee, zł/MWh"),
                    ("capacity_kwh", "capacity fee, zł/MWh"),
                    ("capacity_flat", "flat capacity fee, zł/month"),
                    ("energy_price", "URE's price of energy, zł/MWh"),
                    ("interest_civil", "statutory interest for delay, percent a year"),
                    ("interest_commercial", "interest in commercial transactions, percent a year"),
                ],
                default="vat",
                max_length=30,
                verbose_name="kind",
            ),
        ),
    ]
