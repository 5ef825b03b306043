"""Django's PostgreSQL backend, starting the embedded server at the first connection."""

from typing import Any

from django.conf import settings
from django.db.backends.postgresql import base

from config.operations.embedded.lease import need
from config.operations.embedded.servers import Postgres


class DatabaseWrapper(base.DatabaseWrapper):
    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        need(Postgres(settings.TARYFA_HOME))
        return super().get_new_connection(conn_params)
