"""Chooses between an outside PostgreSQL server and the embedded one."""

from pathlib import Path
from typing import Any

from psycopg import ProgrammingError
from psycopg.conninfo import conninfo_to_dict

from config.operations.embedded.servers import Postgres

_KEYS = {"dbname": "NAME", "user": "USER", "password": "PASSWORD", "host": "HOST", "port": "PORT"}


def database(url: str | None, home: Path) -> dict[str, Any]:
    """Return Django's settings for the server at this address, or for the embedded one if there is no address.

    The address is read as psql would read it.
    """
    reuse = {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
    if not url:
        address: dict[str, Any] = {"HOST": str(Postgres(home).socket_folder), "PORT": Postgres.PORT}
        return {
            "ENGINE": "config.operations.embedded",
            "USER": Postgres.USER,
            "NAME": Postgres.DATABASE,
            **address,
            **reuse,
        }
    try:
        options = conninfo_to_dict(url)
    except ProgrammingError:
        options = {}
    if not options.get("dbname"):
        raise SystemExit("Taryfa needs PostgreSQL: write DATABASE_URL as postgresql://user:password@host/database.")
    address = {setting: options.pop(key, "") for key, setting in _KEYS.items()}
    return {
        "ENGINE": "django.db.backends.postgresql",
        "OPTIONS": {"connect_timeout": 10, **options},
        **address,
        **reuse,
    }
