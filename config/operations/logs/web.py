"""The web server's own log."""

from typing import Any

from gunicorn import glogging

from config.operations.logs.formatter import PrivateFormatter


class Logger(glogging.Logger):
    """Gives gunicorn's log our format, because it does not go through Django's settings."""

    def setup(self, cfg: Any) -> None:
        super().setup(cfg)
        for handler in self.error_log.handlers:
            handler.setFormatter(PrivateFormatter())
