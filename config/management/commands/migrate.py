"""Django's `migrate`, after a check that the database is fit for Taryfa."""

from typing import Any

from django.core.management.commands import migrate

from config.operations.readiness import check_database


class Command(migrate.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        check_database()
        super().handle(*args, **options)
