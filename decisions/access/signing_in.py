"""Logs sign-ins, and tells django-axes whose attempts to count."""

from typing import Any

from django.conf import settings
from django.contrib.auth.signals import user_logged_in, user_login_failed
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from common.messages import Message
from decisions.audit import events
from decisions.history import chain
from decisions.models import Event, User
from decisions.models.people import superuser_made


def login_name(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """Return the typed address in a normal form, so that one address has one count of wrong passwords."""
    given = credentials or request.POST
    return str(given.get("username") or given.get("email") or "").strip().lower().replace("\0", "")


def locked_out(request: HttpRequest, *_: Any) -> HttpResponse:
    minutes = settings.AXES_COOLOFF_TIME.seconds // 60
    return render(request, "portal/locked_out.html", {"minutes": minutes}, status=429)


@receiver(user_logged_in)
def _log_sign_in(user: User, **_: Any) -> None:
    events.log_about(user, Event.Kind.SIGN_IN, Message("Signed in."), history_user_id=user.pk)


@receiver(user_login_failed)
def _log_failure(credentials: dict[str, Any], request: HttpRequest | None = None, **_: Any) -> None:
    """Log a failed sign-in to a known login.

    An unknown address is not kept: it may be a password typed into the wrong field.
    """
    if not request:
        return
    if user := User.objects.filter(email=login_name(request, credentials)).first():
        is_locked = getattr(request, "axes_locked_out", False)
        what = Message("Sign-in refused: too many wrong passwords.") if is_locked else Message("Wrong password.")
        events.log_about(user, Event.Kind.SIGN_IN, what, history_user_id=user.pk)


@receiver(superuser_made)
def _log_superuser(user: User, **_: Any) -> None:
    events.log_about(user, Event.Kind.SECURITY, Message("%(login)s was made a superuser.", login=user))
    chain.seal_own()
