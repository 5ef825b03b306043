"""The `import_readings` command."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from billing.metering.imports import MeterFile, import_readings, mappings_of
from common.tables.decoding import opened
from common.tables.reader import MAX_BYTES
from decisions import commands


class Command(commands.Command):
    help = "Imports register readings or interval data from a CSV or XLSX file. The header tells which."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", metavar="FILE", type=Path)
        parser.add_argument("--point", metavar="CODE", help="the delivery point, for a file that names none")
        parser.add_argument("--utility", metavar="SLUG", help="where two utilities use the same code")
        parser.add_argument("--dry-run", action="store_true", help="check the file, print a summary, store nothing")

    def handle(self, path: Path, point: str | None, utility: str | None, dry_run: bool, **_: Any) -> None:
        utilities = commands.utilities_named(utility)
        with opened(path, MAX_BYTES) as content:
            file = MeterFile(path.name, content, point, mappings_of(utilities))
            if dry_run and file.intervals:
                self.print_json(file.interval_summary())
                self.warn(file.table.warnings)
                return
            outcome = import_readings(file, utilities, dry_run)
        if dry_run:
            self.warn(file.table.warnings)
            self.print_json(
                {"readings": len(file.states), **{key: outcome.counts[key] for key in ("new", "changed", "same")}}
            )
        else:
            self.warn(outcome.warnings)
            self.stdout.write(str(outcome.summary))
