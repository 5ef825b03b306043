from django.db import migrations

# Invoices of the first release stay as they are. Those that are now priced differently come up for correction.
MARK_ALL = """
INSERT INTO invoices_replaymark (customer_id, checked_at, relies_until, stale_from)
SELECT DISTINCT customer_id, TIMESTAMPTZ '1970-01-01 00:00+00', DATE '2199-12-31', DATE '1950-01-01'
FROM invoices_invoice
"""


class Migration(migrations.Migration):
    dependencies = [("invoices", "0002_replay")]
    operations = [migrations.RunSQL(MARK_ALL, "DELETE FROM invoices_replaymark")]
