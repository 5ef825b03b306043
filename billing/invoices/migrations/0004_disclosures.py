from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("invoices", "0003_review_released_invoices"),
    ]

    operations = [
        migrations.AddField(
            model_name="invoice",
            name="disclosures",
            field=models.JSONField(db_default=[], default=list),
        ),
    ]
