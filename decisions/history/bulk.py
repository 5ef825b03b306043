"""Stores many rows with their history and chain entries, at the database's own speed."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from operator import itemgetter
from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.db import connection, models, transaction
from django.utils import timezone

from common.web.queries import array_text
from decisions.history import chain
from decisions.history.chain import quoted
from decisions.history.context import current
from decisions.history.records import Audited

Labelled = tuple[Mapping[str, Any], str, int]  # Every column but the id; the history's label; the utility's id.


@transaction.atomic(savepoint=False)
def upsert(model: type[Audited], key: Sequence[str], rows: Sequence[Labelled]) -> None:
    """Insert or update rows, with their history and chain entries.

    `key` names the columns of a unique constraint. The caller must have checked the values.
    """
    if not rows:
        return
    names = list(rows[0][0])
    author = current()
    table = quoted(model._meta.db_table)
    history = model.history.model
    columns = ", ".join(map(quoted, names))
    key_columns = ", ".join(map(quoted, key))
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


def new_ids(model: type[models.Model], count: int) -> list[int]:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT nextval((SELECT pg_get_serial_sequence(%s, 'id')::regclass)) FROM generate_series(1, %s)",
            [model._meta.db_table, count],
        )
        return [pk for (pk,) in cursor.fetchall()]


def give_ids(records: Sequence[models.Model]) -> None:
    if records and records[0].pk is None:
        for record, pk in zip(records, new_ids(type(records[0]), len(records)), strict=True):
            record.pk = pk


def insert(records: Sequence[Any], utility_id: int | None = None) -> None:
    """Insert new records of one model that has no history. Given a utility, enter them in its chain too."""
    if not records:
        return
    give_ids(records)
    model = type(records[0])
    now = timezone.now()
    fields = model._meta.concrete_fields
    stamps = {f.attname: now for f in fields if getattr(f, "auto_now_add", False) or getattr(f, "auto_now", False)}
    for record in records:
        vars(record).update(stamps)
        record._state.adding = False
    names = tuple(field.attname for field in fields)
    copy_rows(model, names, map(itemgetter(*names), map(vars, records)))
    if utility_id:
        chain.enter_ids(model, [(record.pk, record.subject_id, utility_id) for record in records])


@cache
def _converters(model: type[models.Model], names: tuple[str, ...]) -> list[tuple[int, Callable[[Any], str]]]:
    kinds: dict[type, Callable[[Any], str]] = {
        models.JSONField: json.dumps,
        ArrayField: array_text,
        models.FileField: str,
        models.CharField: str,  # The driver would write an enumeration's name.
    }
    fields = map(model._meta.get_field, names)
    return [(index, kinds[kind]) for index, field in enumerate(fields) for kind in kinds if isinstance(field, kind)]


def copy_rows(model: type[models.Model], names: tuple[str, ...], rows: Iterable[Sequence[Any]]) -> None:
    """Insert rows with COPY. Their arrays may hold numbers only."""
    statement = f"COPY {quoted(model._meta.db_table)} ({', '.join(map(quoted, names))}) FROM STDIN"
    converters = _converters(model, names)
    with connection.wrap_database_errors, connection.cursor() as cursor, cursor.copy(statement) as copy:
        for row in map(list, rows):
            for index, convert in converters:
                if row[index] is not None:
                    row[index] = convert(row[index])
            copy.write_row(row)
