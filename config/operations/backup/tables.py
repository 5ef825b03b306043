"""Rows out of PostgreSQL and into it. Nothing here needs a superuser, or knows a model."""

from collections.abc import Collection, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from django.db import connection

from config.operations.backup.archive import BLOCK

PART_BYTES = 4 * BLOCK
quoted = connection.ops.quote_name


def run(statement: str, values: Sequence[Any] | None = None) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(statement, values)
        return list(cursor.fetchall()) if cursor.description else []


def prepare_transaction() -> None:
    """Make values read the same on every server, and lift time limits that were meant for short requests."""
    run("SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = postgres; SET LOCAL extra_float_digits = 3")
    run("SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0")


def columns() -> dict[str, list[str]]:
    """Return the columns of each table in our schema, except Django's list of migrations and extensions' tables."""
    return dict(
        run("""
            SELECT relname::text, array_agg(attname::text ORDER BY attnum)
            FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
            WHERE relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema())
                AND relkind IN ('r', 'p') AND NOT relispartition AND relname <> 'django_migrations'
                AND attnum > 0 AND NOT attisdropped AND attgenerated = '' AND NOT EXISTS (
                    SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = attrelid AND deptype = 'e')
            GROUP BY relname ORDER BY relname""")
    )


def sequences() -> dict[str, int | None]:
    return dict(run("SELECT sequencename::text, last_value FROM pg_sequences WHERE schemaname = current_schema()"))


def set_sequences(values: Mapping[str, int]) -> None:
    # The table of migrations is not restored, so its counter must not be wound back.
    for name in values.keys() & sequences().keys() - {"django_migrations_id_seq"}:
        run("SELECT setval(%s, %s)", [quoted(name), values[name]])


def lock(tables: Collection[str], mode: str) -> None:
    if tables:
        run(f"LOCK {', '.join(map(quoted, tables))} IN {mode} MODE")


def parts(table: str, names: Sequence[str]) -> Generator[bytes]:
    """Yield the table as COPY text, in parts that each end with a whole row."""
    part = bytearray()
    statement = f"COPY (SELECT {', '.join(map(quoted, names))} FROM {quoted(table)}) TO STDOUT"
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(statement) as rows:
        for row in rows:
            part += row
            if len(part) >= PART_BYTES:
                yield bytes(part)
                part.clear()
    if part:
        yield bytes(part)


def load(table: str, names: Sequence[str], chunks: Iterable[bytes]) -> None:
    statement = f"COPY {quoted(table)} ({', '.join(map(quoted, names))}) FROM STDIN"
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(statement) as rows:
        for chunk in chunks:
            rows.write(chunk)


def clear(tables: Collection[str]) -> None:
    if tables:
        with without_triggers(tables):
            run(f"TRUNCATE {', '.join(map(quoted, tables))} RESTART IDENTITY")


@contextmanager
def without_triggers(tables: Collection[str]) -> Iterator[None]:
    """Disable the tables' triggers in this block.

    Use it only inside a transaction: after a failure, the rollback is what enables them again.
    """
    run(";".join(f"ALTER TABLE {quoted(table)} DISABLE TRIGGER USER" for table in tables))
    yield
    run(";".join(f"ALTER TABLE {quoted(table)} ENABLE TRIGGER USER" for table in tables))


@contextmanager
def without_foreign_keys(tables: Collection[str]) -> Iterator[None]:
    """Drop the tables' foreign keys in this block, and add them again after it.

    Each is then checked in one query. Left in place, they would queue a check for every row.
    """
    keys = run(
        """SELECT conrelid::regclass::text, quote_ident(conname), pg_get_constraintdef(oid) FROM pg_constraint
        WHERE contype = 'f' AND conparentid = 0 AND conrelid = ANY(%s::regclass[])""",
        [list(map(quoted, tables))],
    )
    for table, name, _ in keys:
        run(f"ALTER TABLE {table} DROP CONSTRAINT {name}")
    yield
    for table, name, definition in keys:
        run(f"ALTER TABLE {table} ADD CONSTRAINT {name} {definition}")
