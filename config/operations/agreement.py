"""Processes that share a broker must share these settings too, or some PDFs and mails would go astray."""

import os
from typing import Any

from celery.worker.control import inspect_command
from django.conf import settings
from django.utils.crypto import salted_hmac

from config.environment import LOCAL_SITE


@inspect_command()
def shared_settings(_state: Any = None) -> dict[str, object]:
    """Return the settings that must agree, with no secret among them. A running worker answers with this."""
    return {
        "TARYFA_SECRET_KEY": salted_hmac(__name__, "", algorithm="sha256").hexdigest(),
        "TARYFA_S3_BUCKET": os.environ.get("TARYFA_S3_BUCKET", "").strip().strip("/"),
        "TARYFA_URL": "" if settings.SITE_URL.startswith(LOCAL_SITE) else settings.SITE_URL,  # `bill` needs no PORT.
        "EMAIL_URL": settings.MAIL_IS_SET_UP,  # Each machine may have a relay of its own.
        "TARYFA_MAIL_FROM": settings.DEFAULT_FROM_EMAIL,
    }


def disagreement(control: Any, seconds: float) -> str:
    """Return a sentence that names the settings in which the first worker to answer differs from this process.

    It is empty if they agree, or if no worker runs.
    """
    replies = control.broadcast(shared_settings.__name__, reply=True, timeout=seconds, limit=1)
    answers = [answer for reply in replies or () for answer in reply.values()]
    names = [name for name, own in shared_settings().items() if any(each.get(name, own) != own for each in answers)]
    if not names:
        return ""
    return f"The running workers have another {', '.join(names)}. Use the same here, or stop them all to change it."
