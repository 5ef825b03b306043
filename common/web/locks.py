"""Locks in PostgreSQL: on a row for one transaction, and on a job for several."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

from django.db import Error, connection, models

Row = TypeVar("Row", bound=models.Model)


def locked(model: type[Row], pk: int) -> Row:
    """Lock the row until the transaction ends, and return it freshly read. Others may still point new rows at it."""
    return model._default_manager.select_for_update(no_key=True, of=["self"]).get(pk=pk)


@contextmanager
def claim(kind: int, pk: int) -> Iterator[bool]:
    """Try to lock a job for this block, and yield whether that succeeded.

    The lock spans transactions, is never waited for, and is released if the process is killed.
    """
    key = [kind, pk % 2**31]
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s, %s)", key)
        is_ours: bool = cursor.fetchone()[0]
    try:
        yield is_ours
    finally:
        if is_ours:
            with suppress(Error), connection.cursor() as cursor:  # A lost connection has let go by itself.
                cursor.execute("SELECT pg_advisory_unlock(%s, %s)", key)
