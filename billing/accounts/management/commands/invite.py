"""The `invite` command."""

from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.utils import timezone

from billing.accounts.invitations import invite_customers
from billing.accounts.models import Customer
from common.messages import Refusal
from decisions import commands
from decisions.access.invitations import mail


class Command(commands.Command):
    help = "Prints, and mails where mail is set up, a link on which the customer with this address sets a password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email", metavar="EMAIL")

    def handle(self, email: str, **_: Any) -> None:
        customers = Customer.objects.filter(email=email.strip().lower()).exclude(email="")
        if not customers:
            raise Refusal("No customer has the address “%(email)s”.", email=email)
        [link] = invite_customers(customers, None, timezone.now())
        self.stdout.write(link.url)
        if settings.MAIL_IS_SET_UP:
            self.progress("The link was mailed." if mail(link) else "Warning: the link could not be mailed.")
