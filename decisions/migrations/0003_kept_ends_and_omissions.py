from django.db import migrations, models

import common.web.fields


class Migration(migrations.Migration):
    dependencies = [
        ("decisions", "0002_append_only"),
    ]

    operations = [
        migrations.AddField(
            model_name="decision",
            name="is_open_ended",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="Only for an amendment or a correction that makes the tariff hold until further notice.",
                verbose_name="lifts the earlier decision's end",
            ),
        ),
        migrations.AddField(
            model_name="historicaldecision",
            name="is_open_ended",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="Only for an amendment or a correction that makes the tariff hold until further notice.",
                verbose_name="lifts the earlier decision's end",
            ),
        ),
        migrations.AlterField(
            model_name="decision",
            name="expiry_date",
            field=common.web.fields.DayField(
                blank=True,
                help_text="The last day; for an extension, the new one. Empty: an amendment or a correction keeps the earlier decision's end, and any other has none.",
                null=True,
                verbose_name="date of expiry",
            ),
        ),
        migrations.AlterField(
            model_name="event",
            name="kind",
            field=models.CharField(
                choices=[
                    ("sign_in", "sign-in"),
                    ("security", "security of a login"),
                    ("export", "export"),
                    ("run", "bill run"),
                    ("omission", "accepted omission of a fee"),
                    ("erasure", "erasure of personal data"),
                ],
                max_length=20,
            ),
        ),
        migrations.AlterField(
            model_name="historicaldecision",
            name="expiry_date",
            field=common.web.fields.DayField(
                blank=True,
                help_text="The last day; for an extension, the new one. Empty: an amendment or a correction keeps the earlier decision's end, and any other has none.",
                null=True,
                verbose_name="date of expiry",
            ),
        ),
    ]
