"""The command `backup`, which writes the whole installation to one file."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.utils import timezone

from config.operations import processes
from config.operations.backup.saving import save
from decisions import commands


class Command(commands.Command):
    help = "Writes the database, the stored files and the secret key to FILE. Work may go on meanwhile."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)

    def handle(self, file: Path, **_: Any) -> None:
        try:
            with processes.interruptible():
                count = save(file, timezone.now())
        except OSError as error:
            raise CommandError(f"No backup was written to {file}: {error}") from None
        self.stdout.write(f"Backed up to {file}: the database, the secret key, and stored files: {count}.")
