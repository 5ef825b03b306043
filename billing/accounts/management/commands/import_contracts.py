"""The `import_contracts` command."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from billing.accounts.contract_file import import_contracts
from common.tables.decoding import opened
from common.tables.reader import MAX_BYTES
from decisions import commands
from decisions.models import Utility


class Command(commands.Command):
    help = "Imports customers, delivery points and contracts from a CSV or XLSX file."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", metavar="FILE", type=Path)

    def handle(self, path: Path, **_: Any) -> None:
        with opened(path, MAX_BYTES) as file:
            outcome = import_contracts(path.name, file, list(Utility.objects.all()))
        self.warn(outcome.warnings)
        self.stdout.write(str(outcome.summary))
