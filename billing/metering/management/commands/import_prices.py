"""The `import_prices` command."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.validators import slug_re

from billing.metering.price_file import import_prices
from common.messages import Refusal
from common.tables.decoding import opened
from common.tables.reader import MAX_BYTES
from decisions import commands
from decisions.models import Utility


class Command(commands.Command):
    help = "Imports market prices in zł/MWh: columns start,price or month,price."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", metavar="FILE", type=Path)
        parser.add_argument("--utility", metavar="SLUG", required=True)
        parser.add_argument("--series", metavar="NAME", required=True, help="as the tariff's rule names it")

    def handle(self, path: Path, utility: str, series: str, **_: Any) -> None:
        if not slug_re.match(series) or len(series) > 50:
            raise Refusal("A series is named by up to 50 letters, digits and dashes.")
        with opened(path, MAX_BYTES) as file:
            outcome = import_prices(path.name, file, Utility.named(utility), series)
        self.warn(outcome.warnings)
        self.stdout.write(str(outcome.summary))
