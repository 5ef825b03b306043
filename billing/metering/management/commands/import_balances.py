"""The `import_balances` command."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from billing.metering.balance_file import import_balances
from common.tables.decoding import opened
from common.tables.reader import MAX_BYTES
from decisions import commands


class Command(commands.Command):
    help = "Imports prosumers' opening deposits and stores."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", metavar="FILE", type=Path)
        parser.add_argument("--utility", metavar="SLUG", help="where two utilities use the same code")

    def handle(self, path: Path, utility: str | None, **_: Any) -> None:
        with opened(path, MAX_BYTES) as file:
            outcome = import_balances(path.name, file, commands.utilities_named(utility))
        self.warn(outcome.warnings)
        self.stdout.write(str(outcome.summary))
