from django.db import migrations

FREEZE = """
CREATE FUNCTION invoices_frozen() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE integrity_constraint_violation USING MESSAGE = 'An issued invoice never changes.';
END $$;
CREATE TRIGGER frozen BEFORE UPDATE OR DELETE ON invoices_invoice FOR EACH ROW EXECUTE FUNCTION invoices_frozen();
CREATE TRIGGER frozen BEFORE UPDATE OR DELETE ON invoices_section FOR EACH ROW EXECUTE FUNCTION invoices_frozen();
CREATE TRIGGER frozen BEFORE UPDATE OR DELETE ON invoices_line FOR EACH ROW EXECUTE FUNCTION invoices_frozen();
CREATE TRIGGER frozen BEFORE UPDATE ON invoices_invoicepdf
FOR EACH ROW WHEN (OLD.sha256 <> '') EXECUTE FUNCTION invoices_frozen();
CREATE TRIGGER kept BEFORE DELETE ON invoices_invoicepdf FOR EACH ROW EXECUTE FUNCTION invoices_frozen();
"""


class Migration(migrations.Migration):
    dependencies = [("invoices", "0001_initial")]

    operations = [migrations.RunSQL([FREEZE], "DROP FUNCTION invoices_frozen CASCADE")]
