"""What every management command shares."""

import json
from collections.abc import Iterable
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import ProgrammingError
from django.utils import translation
from psycopg.errors import UndefinedColumn, UndefinedTable

from common.messages import Message, Refusal, plain_value
from decisions.history.chain import seal_own
from decisions.history.context import Source, recorded_as
from decisions.models import Utility


class Command(BaseCommand):
    """Speaks English, names itself in the history, and turns a refusal into a plain error."""

    requires_system_checks = ()

    def execute(self, *args: Any, **options: Any) -> Any:
        name = type(self).__module__.rpartition(".")[2]
        try:
            with translation.override("en"), recorded_as(source=Source.COMMAND, reason=name):
                return super().execute(*args, **options)
        except Refusal as refusal:
            raise CommandError("\n".join(self.say(refusal.messages))) from None
        except ProgrammingError as error:
            if isinstance(error.__cause__, UndefinedTable | UndefinedColumn):
                raise CommandError("The database is not ready. Run `migrate` first.") from None
            raise
        finally:
            seal_own()

    @staticmethod
    def say(messages: Iterable[Message]) -> list[str]:
        return [str(message) for message in messages]

    def progress(self, text: str) -> None:
        self.stderr.write(text, style_func=str)

    def warn(self, messages: Iterable[Message]) -> None:
        for message in messages:
            self.progress(f"Warning: {message}")

    def print_json(self, data: object) -> None:
        self.stdout.write(json.dumps(data, indent=2, default=plain_value))


def utilities_named(slug: str | None) -> list[Utility]:
    """Return the utility that the option --utility names, or without it all of them."""
    return list(Utility.objects.all()) if slug is None else [Utility.named(slug)]
