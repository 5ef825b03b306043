"""One-time links on which staff and customers set a password and receive their access."""

import hashlib
import logging
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation

from decisions.history.context import recorded_as
from decisions.models import Invitation, StaffInvitation, User

VALIDITY = timedelta(days=14)
logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Link:
    email: str
    url: str
    host_name: str


def _hashed(token: str) -> bytes:
    return hashlib.sha256(token.encode()).digest()


@transaction.atomic
def issue(invitations: Sequence[Invitation], now: datetime) -> Link:
    """Store new invitations of one address, and return their one link. Only a hash of its token is stored."""
    token = secrets.token_urlsafe(32)
    for invitation in invitations:
        invitation.email = invitation.email.lower()
        invitation.token_hash = _hashed(token)
        invitation.expires_at = now + VALIDITY
        invitation.save()
    first = invitations[0]
    return Link(first.email, settings.SITE_URL + reverse(first.route, args=[token]), first.host.name)


def withdraw(invitations: QuerySet[Invitation], now: datetime) -> None:
    for invitation in invitations.filter(accepted_at=None, expires_at__gt=now):
        invitation.expires_at = now
        invitation.save()


@transaction.atomic
def invite_staff(invitation: StaffInvitation, now: datetime) -> Link:
    withdraw(StaffInvitation.objects.filter(email=invitation.email.lower(), utility=invitation.utility), now)
    return issue([invitation], now)


def mail(link: Link) -> bool:
    """Mail the link, and return whether it went out. If it did not, staff pass it on themselves."""
    if not settings.MAIL_IS_SET_UP:
        return False
    with translation.override("pl"):
        body = render_to_string("mail/invitation.txt", {"link": link, "days": VALIDITY.days})
    try:
        send_mail(" ".join(f"Zaproszenie / Invitation: {link.host_name}".split()), body, None, [link.email])
    except OSError as error:
        logger.warning("An invitation could not be mailed: %s", type(error).__name__)
        return False
    return True


def open_invitations(model: type[Invitation], token: str, now: datetime) -> list[Invitation]:
    """Return the invitations that the token still opens.

    Call this in a transaction: the rows stay locked, so that a link works only once.
    """
    found = model._default_manager.select_for_update().filter(
        token_hash=_hashed(token), accepted_at=None, expires_at__gt=now
    )
    return [invitation for invitation in found if invitation.still_stands()]


@transaction.atomic
def accept(invitations: Sequence[Invitation], user: User, now: datetime) -> None:
    user.save()
    with recorded_as(user_id=user.pk):
        for invitation in invitations:
            invitation.grant(user)
            invitation.accepted_at = now
            invitation.save()
