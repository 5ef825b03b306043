"""The database itself freezes an approved version or national rate, and keeps the rows that forbid two prices for one day."""

from django.db import migrations

# Each part of a tariff, with the way from one of its rows to the tariff's id.
PARTS = {
    "group": "{row}.tariff_id",
    "schedule": "{row}.tariff_id",
    "rule": "{row}.tariff_id",
    "fee": "{row}.tariff_id",
    "rate": "(SELECT tariff_id FROM tariffs_group WHERE id = {row}.group_id)",
    "zonehours": "(SELECT tariff_id FROM tariffs_schedule WHERE id = {row}.schedule_id)",
}

TARIFF = """
CREATE FUNCTION tariffs_require_draft(tariff bigint) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    -- The lock makes an edit and an approval wait for each other.
    IF (SELECT status FROM tariffs_tariff WHERE id = tariff FOR SHARE) <> 'draft' THEN
        RAISE integrity_constraint_violation USING MESSAGE = 'A submitted or approved tariff is frozen.';
    END IF;
END $$;

CREATE FUNCTION tariffs_tariff_frozen() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF OLD.status = 'draft' THEN
        RETURN coalesce(NEW, OLD);
    END IF;
    IF OLD.status = 'submitted' AND TG_OP = 'UPDATE'
        AND to_jsonb(NEW) - '{status,approved_by_id,approved_at}'::text[]
            = to_jsonb(OLD) - '{status,approved_by_id,approved_at}'::text[]
    THEN
        RETURN NEW;
    END IF;
    -- It may only end earlier, or be superseded.
    IF OLD.status <> 'submitted' AND TG_OP = 'UPDATE'
        AND to_jsonb(NEW) - 'status' - 'valid_to' = to_jsonb(OLD) - 'status' - 'valid_to'
        AND NEW.status IN (OLD.status, 'superseded')
        AND coalesce(NEW.valid_to, 'infinity') <= coalesce(OLD.valid_to, 'infinity')
    THEN
        RETURN NEW;
    END IF;
    RAISE integrity_constraint_violation USING MESSAGE = 'A submitted or approved tariff is frozen.';
END $$;
CREATE TRIGGER frozen BEFORE UPDATE OR DELETE ON tariffs_tariff FOR EACH ROW EXECUTE FUNCTION tariffs_tariff_frozen();

CREATE TRIGGER frozen BEFORE UPDATE OR DELETE ON tariffs_nationalrate
FOR EACH ROW EXECUTE FUNCTION tariffs_tariff_frozen();

CREATE FUNCTION tariffs_keep_coverage() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    DELETE FROM tariffs_coverage WHERE tariff_id = NEW.id;
    INSERT INTO tariffs_coverage (tariff_id, slot, valid_from, valid_to)
    SELECT NEW.id, concat_ws('/', decision.utility_id, service, grp.code), first_day, last_day
    FROM tariffs_group grp, decisions_decision decision, unnest(ARRAY['sale', 'distribution']) service,
        greatest(NEW.valid_from, decision.introduction_date) first_day,
        least(NEW.valid_to, coalesce(decision.extended_to, decision.expiry_date), decision.revoked_from - 1) last_day
    WHERE NEW.status = 'approved' AND grp.tariff_id = NEW.id AND grp.priced
        AND decision.id = NEW.decision_id AND NEW.services IN ('both', service)
        AND first_day <= coalesce(last_day, 'infinity');
    RETURN NULL;
END $$;
CREATE TRIGGER coverage AFTER UPDATE ON tariffs_tariff FOR EACH ROW EXECUTE FUNCTION tariffs_keep_coverage();

-- A tariff's days follow its decision's.
CREATE FUNCTION tariffs_follow_decision() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    UPDATE tariffs_tariff SET status = status WHERE decision_id = NEW.id AND status = 'approved';
    RETURN NULL;
END $$;
CREATE TRIGGER coverage AFTER UPDATE ON decisions_decision FOR EACH ROW EXECUTE FUNCTION tariffs_follow_decision();
"""

PART = """
CREATE FUNCTION tariffs_{part}_frozen() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM tariffs_require_draft({old}), tariffs_require_draft({new});
    RETURN coalesce(NEW, OLD);
END $$;
CREATE TRIGGER frozen BEFORE INSERT OR UPDATE OR DELETE ON tariffs_{part}
FOR EACH ROW EXECUTE FUNCTION tariffs_{part}_frozen();
"""


class Migration(migrations.Migration):
    dependencies = [("tariffs", "0001_initial")]

    operations = [
        migrations.RunSQL(
            [TARIFF],
            "DROP FUNCTION tariffs_require_draft, tariffs_tariff_frozen, tariffs_keep_coverage, tariffs_follow_decision CASCADE",
        ),
        *(
            migrations.RunSQL(
                [PART.format(part=part, old=path.format(row="OLD"), new=path.format(row="NEW"))],
                f"DROP FUNCTION tariffs_{part}_frozen CASCADE",
            )
            for part, path in PARTS.items()
        ),
    ]
