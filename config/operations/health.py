"""The health check: whether the database and the broker answer."""

from collections.abc import Callable

from django.db import connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from config.celery import app


def ask_database() -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1")


def ask_broker() -> None:
    with app.connection_for_write() as broker:
        broker.ensure_connection(max_retries=0)


def _state(ask: Callable[[], None]) -> str:
    try:
        ask()
    except Exception:  # Whatever the driver raises, the answer is the same, and gives nothing away.
        return "down"
    return "ok"


@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    states = {"database": _state(ask_database), "broker": _state(ask_broker)}
    return JsonResponse(states, status=503 if "down" in states.values() else 200)
