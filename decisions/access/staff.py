"""Granting roles and removing leavers."""

from datetime import datetime

from django.db import transaction

from common.messages import Refusal
from common.web.locks import locked
from decisions.access.invitations import withdraw
from decisions.models import Membership, StaffInvitation, Utility


def _keep_an_administrator(member: Membership) -> None:
    administrators = locked(Utility, member.utility_id).memberships.filter(is_administrator=True)
    if list(administrators) == [member]:
        raise Refusal("This is the utility's only administrator. Give that role to someone else first.")


@transaction.atomic
def change_roles(member: Membership) -> None:
    if not member.is_administrator:
        _keep_an_administrator(member)
    member.save()


@transaction.atomic
def remove(member: Membership, now: datetime) -> None:
    """Take a person off the utility's staff. Their login stays, because the history names it."""
    _keep_an_administrator(member)
    withdraw(StaffInvitation.objects.filter(email=member.user.email, utility=member.utility), now)
    member.delete()
