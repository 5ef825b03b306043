"""Rate limits, counted in the database so that all the site's processes share them."""

import ipaddress
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import timedelta
from functools import wraps
from typing import Any

from django.conf import settings
from django.db import connection
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.crypto import salted_hmac

WINDOW = timedelta(minutes=5)


def client_of(request: HttpRequest) -> str:
    """Return the client's network address. One IPv6 network counts as one client.

    The header X-Real-IP is believed only behind a proxy, which sets it.
    """
    address = (settings.SECURE_PROXY_SSL_HEADER and request.headers.get("X-Real-IP")) or request.META["REMOTE_ADDR"]
    if "." not in address:
        with suppress(ValueError):
            return str(ipaddress.IPv6Network(f"{address}/64", strict=False))
    return str(address)


def allows(what: str, who: str, most: int) -> bool:
    """Count one more try, and return whether it is within the limit."""
    now = timezone.now()
    with connection.cursor() as cursor:
        cursor.execute(
            """INSERT INTO decisions_tally AS t (key, until, count) VALUES (%(key)s, %(until)s, 1)
            ON CONFLICT (key) DO UPDATE SET count = CASE WHEN t.until > %(now)s THEN t.count + 1 ELSE 1 END,
                until = CASE WHEN t.until > %(now)s THEN t.until ELSE %(until)s END
            RETURNING count""",
            {"key": salted_hmac(what, who).hexdigest(), "now": now, "until": now + WINDOW},
        )
        return bool(cursor.fetchone()[0] <= most)


def limited(what: str, most: int, methods: Sequence[str] = ("POST",)) -> Callable[[Any], Any]:
    """Limit a view to so many requests from one client in five minutes."""

    def decorate(view: Any) -> Any:
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
            if request.method in methods and not allows(what, client_of(request), most):
                response = render(request, "portal/too_many.html", status=429)
                response["Retry-After"] = WINDOW.seconds
                return response
            return view(request, *args, **options)  # type: ignore[no-any-return]

        return guarded

    return decorate
