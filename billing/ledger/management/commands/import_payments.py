"""The `import_payments` command."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from billing.ledger import payments
from billing.ledger.statements import MAX_BYTES
from billing.ledger.statements.credits import ZLOTY
from common.tables.decoding import opened
from decisions import commands
from tariffs.rating.lines import NO_MONEY


class Command(commands.Command):
    help = "Imports a bank statement: MT940, MT942, camt.053 or a Pekao Collect report."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", metavar="FILE", type=Path)
        parser.add_argument("--utility", metavar="SLUG", help="where the statement does not tell")
        parser.add_argument("--dry-run", action="store_true", help="print the credits in złoty, and store nothing")

    def handle(self, path: Path, utility: str | None, dry_run: bool, **_: Any) -> None:
        with opened(path, MAX_BYTES) as file:
            if dry_run:
                found = payments.read(path.name, file)
                amounts = [credit.amount for credit in found.credits if credit.currency == ZLOTY]
                self.warn(found.warnings)
                self.print_json({"credits": len(amounts), "amount": sum(amounts, NO_MONEY)})
                return
            outcome = payments.import_payments(path.name, file, commands.utilities_named(utility))
        self.warn(outcome.warnings)
        self.stdout.write(str(outcome.summary))
