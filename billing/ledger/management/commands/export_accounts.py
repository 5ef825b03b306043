"""The `export_accounts` command."""

from argparse import ArgumentParser
from datetime import date
from typing import Any

from billing.ledger.exports import export_accounts
from common.messages import Message
from common.tables.cells import parse_date
from common.web import clock
from decisions import commands
from decisions.audit import events
from tariffs.catalogue import Catalogue


class Command(commands.Command):
    help = "Prints each customer's balance and interest as a JSON array."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--on", metavar="DATE", help="as at the end of this day; default: all entries, and today")

    def handle(self, on: str | None, **_: Any) -> None:
        day = None if on is None else parse_date(on)
        export = export_accounts(day or date.max, day or clock.today(), Catalogue().national)
        events.log_export(Message("all customers' accounts"), *export.utility_ids)
        self.warn(export.warnings)
        self.print_json(export.rows)
