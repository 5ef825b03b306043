"""Formats log records without the personal data and secrets that they may hold."""

import logging
import re
from collections.abc import Mapping
from datetime import UTC, datetime

from django.conf import settings
from django.db.models import Model
from django.http import HttpRequest

from config.operations.logs.errors import summary, trace
from config.operations.logs.masking import MASK, masked

# Celery hands these to the log already turned into text.
_TASK_VALUES = ("exc", "traceback", "args", "kwargs", "return_value")
# gunicorn and Celery go on to quote the request or the message that they failed on.
_QUOTING = re.compile(
    r"(?s)^(Invalid request|Error handling request|Task handler raised error|Unrecoverable error"
    r"|Can't decode message body|Received and deleted unknown message"
    r"|Received invalid task message|Received unregistered task of type \S+).*"
)


class PrivateFormatter(logging.Formatter):
    """Writes time, level, logger and message. It leaves the record as it is, since other handlers share it."""

    def format(self, record: logging.LogRecord) -> str:
        error = record.exc_info[1] if record.exc_info else None
        if settings.DEBUG:
            text = super().format(record)
        else:
            text = masked(_message(record, error)).replace("\r", " ").replace("\n", "\n  ")  # No forged entries.
            if isinstance(error, BaseException) and not record.name.startswith("django.security."):  # Not our fault.
                text += f"\n{trace(error)}"
        time = datetime.fromtimestamp(record.created, UTC).astimezone().isoformat(timespec="seconds")
        return f"{time} {record.levelname} {record.name}: {text}"


def _message(record: logging.LogRecord, error: BaseException | None) -> str:
    request = getattr(record, "request", None)
    if isinstance(request, HttpRequest):
        # The route, not the path, which may hold a token or a file's name.
        route = f"/{request.resolver_match.route}" if request.resolver_match else "(no route)"
        return f"{getattr(record, 'status_code', '')} {request.method} {route}".strip()
    template = str(_shown(record.msg))
    if record.name.partition(".")[0] == "axes":  # Its values are logins and addresses.
        return template.replace("%s", MASK)
    values: object
    if isinstance(record.args, Mapping):
        values = {name: MASK if name in _TASK_VALUES else _shown(value) for name, value in record.args.items()}
    else:
        values = tuple(map(_shown, record.args or ()))
    try:
        text = template % values if values else template
    except (TypeError, ValueError, KeyError):  # Or `logging` would print the raw values in its complaint.
        text = template
    if error is not None and len(str(error)) > len(MASK):
        text = text.replace(repr(error), MASK).replace(str(error), MASK)
    return _QUOTING.sub(rf"\1 {MASK}", text)


def _shown(value: object) -> object:
    if isinstance(value, BaseException):
        return summary(value)
    if isinstance(value, Model):  # Its name may be a person's.
        return f"{value._meta.label} {value.pk}"
    return value
