"""The author, source and reason that changes made inside a block are recorded under."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any

from django.db import models
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _


class Source(models.TextChoices):
    FORM = "form", _("form")
    IMPORT = "import", _("import")
    COMMAND = "command", _("command")
    TASK = "task", _("task")


@dataclass(frozen=True)
class Authorship:
    user_id: int | None = None
    source: str = Source.COMMAND
    reason: str = ""


_authorship: ContextVar[Authorship] = ContextVar("authorship")


def current() -> Authorship:
    return _authorship.get(Authorship())


@contextmanager
def recorded_as(**changes: Any) -> Iterator[None]:
    """Set the author, source or reason for this block. What is not given stays as the enclosing block set it."""
    token = _authorship.set(replace(current(), **changes))
    try:
        yield
    finally:
        _authorship.reset(token)


def record_requests(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        if request.method != "POST" and not request.path.startswith("/admin/"):  # There, a download is logged too.
            return get_response(request)
        with recorded_as(user_id=request.user.pk, source=Source.FORM):
            return get_response(request)

    return middleware
