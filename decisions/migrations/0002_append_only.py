"""The chain's own tables are append-only. `decisions.audit.guards` puts the same functions on every chained table."""

from django.db import migrations

GUARDS = """
CREATE FUNCTION audit_refuse() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE integrity_constraint_violation USING
        MESSAGE = TG_TABLE_NAME || ' is append-only: history, like an issued invoice, never changes.';
END $$;

CREATE FUNCTION audit_is_blank(jsonb) RETURNS boolean LANGUAGE sql IMMUTABLE AS $$ SELECT $1 <@ '["", null, {}, []]' $$;

-- Its arguments are the personal columns.
CREATE FUNCTION audit_only_erasure() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF current_setting('taryfa.erasing', true) = 'on' AND to_jsonb(NEW) - TG_ARGV = to_jsonb(OLD) - TG_ARGV
        AND audit_is_blank((SELECT jsonb_agg(to_jsonb(NEW) -> name) FROM unnest(TG_ARGV) name))
    THEN
        RETURN NEW;
    END IF;
    RAISE integrity_constraint_violation USING
        MESSAGE = TG_TABLE_NAME || ' is append-only: history, like an issued invoice, never changes.';
END $$;

CREATE TRIGGER kept BEFORE UPDATE OR DELETE OR TRUNCATE ON decisions_layout EXECUTE FUNCTION audit_refuse();
CREATE TRIGGER kept BEFORE UPDATE OR DELETE OR TRUNCATE ON decisions_link EXECUTE FUNCTION audit_refuse();
CREATE TRIGGER kept BEFORE UPDATE OF id, chain, layout, row_id, subject_id, digest, personal_digest OR DELETE OR TRUNCATE
ON decisions_entry EXECUTE FUNCTION audit_refuse();
CREATE TRIGGER sealed_once BEFORE UPDATE OF link ON decisions_entry
FOR EACH ROW WHEN (OLD.link IS NOT NULL) EXECUTE FUNCTION audit_refuse();
CREATE TRIGGER unchanged BEFORE UPDATE OF salt ON decisions_entry
FOR EACH ROW EXECUTE FUNCTION audit_only_erasure('salt');
"""


class Migration(migrations.Migration):
    dependencies = [("decisions", "0001_initial")]

    operations = [migrations.RunSQL([GUARDS], "DROP FUNCTION audit_refuse, audit_is_blank, audit_only_erasure CASCADE")]
