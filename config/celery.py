"""The Celery application."""

import logging.config
import os
from typing import Any

from celery import Celery
from celery.signals import setup_logging
from kombu import Connection

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")


class TaryfaCelery(Celery):
    """Starts the embedded broker, where there is one, when it is first needed."""

    def connection_for_read(self, url: str | None = None, **options: Any) -> Connection:
        _need_broker()
        return super().connection_for_read(url, **options)

    def connection_for_write(self, url: str | None = None, **options: Any) -> Connection:
        _need_broker()
        return super().connection_for_write(url, **options)


def _need_broker() -> None:
    from django.conf import settings

    from config.operations.embedded.lease import need
    from config.operations.embedded.servers import Valkey

    if settings.EMBEDDED_BROKER:
        need(Valkey(settings.TARYFA_HOME))


@setup_logging.connect
def _log_as_the_site_does(**_: Any) -> None:
    """Give Celery the site's logging. Without a receiver of this signal, it would put its own format in place."""
    from django.conf import settings

    logging.config.dictConfig(settings.LOGGING)
    logging.captureWarnings(True)


app = TaryfaCelery("taryfa")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
