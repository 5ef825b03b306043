"""Today's date, and the moment up to which all changes in the database can be seen."""

from datetime import date, datetime, timedelta

from django.db import connection
from django.utils import timezone

from common import warsaw


def today() -> date:
    """Return today's date in Warsaw. Only views and commands call this: services are told the date."""
    return warsaw.date_of(timezone.now())


def settled_until() -> datetime:
    """Return the moment before which every change has been committed.

    A change is dated when it is made, but others see it only when its transaction ends. So this is the start of the
    oldest open transaction that has written something.
    """
    now = timezone.now()
    with connection.cursor() as cursor:
        cursor.execute(
            """SELECT max(clock_timestamp() - xact_start) FROM pg_stat_activity
            WHERE datname = current_database() AND backend_xid IS NOT NULL AND pid <> pg_backend_pid()"""
        )
        oldest: timedelta | None = cursor.fetchone()[0]
    return now - (oldest or timedelta())
