"""The command `restore`, which fills an empty installation from a backup."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.db import DatabaseError

from config.operations import processes
from config.operations.backup.restoring import restore
from decisions import commands


class Command(commands.Command):
    help = "Fills an empty or brand-new installation from FILE, which `backup` wrote."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)

    def handle(self, file: Path, **_: Any) -> None:
        try:
            with processes.interruptible():
                manifest = restore(file, self.progress)
        except (CommandError, DatabaseError, OSError) as error:
            cause = str(error).partition("\n")[0]  # PostgreSQL goes on to quote the row.
            raise CommandError(f"Nothing was restored from {file}. {cause}") from None
        self.stdout.write(f"Restored the backup of {manifest.made_at}. Run `verify`, then start or restart `serve`.")
