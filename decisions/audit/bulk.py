"""Stores many rows with their history and chain entries, at the database's own speed."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import connection, transaction
from django.utils import timezone

from decisions.audit import chain
from decisions.audit.chain import quoted
from decisions.audit.context import current
from decisions.audit.history import Audited

Labelled = tuple[Mapping[str, Any], str, int]  # Every column but the id; the history's label; the utility's id.


@transaction.atomic(savepoint=False)
def upsert(model: type[Audited], key: Sequence[str], rows: Sequence[Labelled]) -> None:
    """`key` names the columns of a unique constraint. The caller has checked the values."""
    if not rows:
        return
    names, author = list(rows[0][0]), current()
    table, history = quoted(model._meta.db_table), model.history.model
    columns, key_columns = (", ".join(map(quoted, each)) for each in (names, key))
    new_values = ", ".join(f"EXCLUDED.{quoted(name)}" for name in names)
    with connection.cursor() as cursor:
        cursor.execute(
            f"""CREATE TEMPORARY TABLE incoming AS
            SELECT {columns}, ''::text AS label, 0::bigint AS chain FROM {table} WITH NO DATA"""
        )
        cursor.execute(
            "SELECT atttypid FROM pg_attribute WHERE attrelid = 'incoming'::regclass AND attnum > 0 ORDER BY attnum"
        )
        types = [type_id for (type_id,) in cursor.fetchall()]
        with cursor.copy("COPY incoming FROM STDIN (FORMAT BINARY)") as copy:
            copy.set_types(types)
            for values, label, utility_id in rows:
                copy.write_row((*values.values(), label, utility_id))
        cursor.execute(
            f"""
            WITH stored AS (
                INSERT INTO {table} ({columns}) SELECT {columns} FROM incoming
                ON CONFLICT ({key_columns}) DO UPDATE SET ({columns}) = ({new_values})
                RETURNING id, {key_columns}, xmax = 0 AS is_new)
            INSERT INTO {quoted(history._meta.db_table)} (id, {columns}, history_type, history_label,
                history_utility_id, history_date, history_user_id, history_source, history_change_reason)
            SELECT id, {columns}, CASE WHEN is_new THEN '+' ELSE '~' END, label, chain, %s, %s, %s, %s
            FROM stored JOIN incoming USING ({key_columns})
            RETURNING history_id, id, history_utility_id
            """,
            [timezone.now(), author.user_id, str(author.source), author.reason],
        )
        chain.enter_ids(history, cursor.fetchall())
        cursor.execute("DROP TABLE incoming")
