"""Tells the clerk when an edit has turned a submitted tariff back into a draft."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.http import HttpRequest
from django.utils.translation import gettext as _

from tariffs.editing import versions
from tariffs.models import Tariff


def _warn_of_reopening(request: HttpRequest) -> None:
    messages.warning(request, _("The tariff had been submitted, so it is a draft again. Submit it anew."))


def open_for_editing(request: HttpRequest, version: Tariff) -> None:
    if versions.open_for_editing(version):
        _warn_of_reopening(request)


@contextmanager
def telling_of_reopening(request: HttpRequest, version: Tariff) -> Iterator[None]:
    """Warn if the block, which calls a service that opens the version itself, has made it a draft again."""
    yield
    if not version.is_draft and Tariff.objects.get(pk=version.pk).is_draft:
        _warn_of_reopening(request)
