from datetime import date, datetime, timedelta

from django.db import connection
from django.utils import timezone

from common import warsaw


def today() -> date:
    """For views and commands. Services are told the date."""
    return warsaw.date_of(timezone.now())


def settled_until() -> datetime:
    """A change is dated when it is made, but seen when its transaction ends. All that is dated earlier is seen."""
    now = timezone.now()
    with connection.cursor() as cursor:
        cursor.execute(
            """SELECT max(clock_timestamp() - xact_start) FROM pg_stat_activity
            WHERE datname = current_database() AND backend_xid IS NOT NULL AND pid <> pg_backend_pid()"""
        )
        oldest: timedelta | None = cursor.fetchone()[0]
    return now - (oldest or timedelta())
