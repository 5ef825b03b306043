"""The command `unlock`, which ends a login's lock-out."""

from argparse import ArgumentParser
from typing import Any

from axes.utils import reset

from common.messages import Message, Refusal
from decisions import commands
from decisions.access import second_factor
from decisions.audit import events
from decisions.models import Event, User


class Command(commands.Command):
    help = "Ends a login's lock-out after wrong passwords."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email", metavar="EMAIL")
        parser.add_argument("--forget-app", action="store_true", help="also turn its sign-in codes off")

    def handle(self, email: str, forget_app: bool, **_: Any) -> None:
        user = User.objects.filter(email=email.strip().lower()).first()
        if not user:
            raise Refusal("There is no login “%(email)s”.", email=email[:100])
        reset(username=user.email)
        events.log_about(user, Event.Kind.SECURITY, Message("%(login)s was unlocked.", login=user))
        if forget_app:
            second_factor.remove(user)
        self.stdout.write(f"{user} can sign in again.")
