"""Invites customers to the portal."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime

from django.db import transaction

from billing.accounts.models import Customer, CustomerInvitation
from decisions.access import invitations
from decisions.models import User


@transaction.atomic
def invite_customers(customers: Iterable[Customer], inviter: User | None, now: datetime) -> list[invitations.Link]:
    """Return one new link for each e-mail address, however many customers share it, and withdraw earlier links."""
    by_email: dict[str, list[CustomerInvitation]] = defaultdict(list)
    for customer in customers:
        invitations.withdraw(customer.invitations.all(), now)
        by_email[customer.email].append(CustomerInvitation(customer=customer, email=customer.email, invited_by=inviter))
    return [invitations.issue(shared, now) for shared in by_email.values()]
