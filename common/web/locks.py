from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

from django.db import Error, connection, models

Row = TypeVar("Row", bound=models.Model)


def locked(model: type[Row], pk: int) -> Row:
    """The row as it stands now, held until the transaction ends. Others may still point new rows at it."""
    return model._default_manager.select_for_update(no_key=True, of=["self"]).get(pk=pk)


@contextmanager
def claim(kind: int, pk: int) -> Iterator[bool]:
    """Says whether the job is ours. It spans transactions, never waits, and ends with a killed process."""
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
