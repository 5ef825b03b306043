"""What an outside database must offer, asked before anything is built in it."""

from django.core.management.base import CommandError
from django.db import connection


def check_database() -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT current_setting('server_encoding'), has_schema_privilege(current_schema(), 'CREATE')")
        encoding, may_create = cursor.fetchone()
    if encoding != "UTF8":
        raise CommandError(f"The database's encoding is {encoding}. Create it with ENCODING 'UTF8'.")
    if not may_create:
        raise CommandError("The user in DATABASE_URL may not create tables. Make it the database's owner.")
