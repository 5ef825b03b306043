from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("desk", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="historicalrequest",
            name="annual_kwh",
            field=models.PositiveIntegerField(null=True, verbose_name="expected yearly use (kWh)"),
        ),
        migrations.AddField(
            model_name="request",
            name="annual_kwh",
            field=models.PositiveIntegerField(null=True, verbose_name="expected yearly use (kWh)"),
        ),
        migrations.AlterField(
            model_name="historicalrequest",
            name="kind",
            field=models.CharField(
                choices=[
                    ("reading", "a meter reading"),
                    ("terms", "another group or power"),
                    ("use", "a change of use"),
                    ("refund", "a refund of an overpayment"),
                    ("complaint", "a complaint about a bill"),
                    ("bonus", "a claim for a bonus"),
                ],
                max_length=20,
                verbose_name="kind",
            ),
        ),
        migrations.AlterField(
            model_name="request",
            name="kind",
            field=models.CharField(
                choices=[
                    ("reading", "a meter reading"),
                    ("terms", "another group or power"),
                    ("use", "a change of use"),
                    ("refund", "a refund of an overpayment"),
                    ("complaint", "a complaint about a bill"),
                    ("bonus", "a claim for a bonus"),
                ],
                max_length=20,
                verbose_name="kind",
            ),
        ),
    ]
