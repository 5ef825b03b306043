from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from billing.metering.imports import MeterFile, import_readings
from decisions import commands
from decisions.core.decoding import read_file
from decisions.core.tables import MAX_BYTES


class Command(commands.Command):
    help = "Imports register readings or interval data from a CSV or XLSX file. The header tells which."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", metavar="FILE", type=Path)
        parser.add_argument("--point", metavar="CODE", help="the delivery point, for a file that names none")
        parser.add_argument("--utility", metavar="SLUG", help="where two utilities use the same code")
        parser.add_argument("--dry-run", action="store_true", help="check the file, print a summary, store nothing")

    def handle(self, path: Path, point: str | None, utility: str | None, dry_run: bool, **_: Any) -> None:
        file = MeterFile(path.name, read_file(path, MAX_BYTES), point)
        if dry_run and file.has_intervals:
            self.warn(file.table.warnings)
            self.print_json(file.interval_summary())
            return
        outcome = import_readings(file, commands.utilities_named(utility), dry_run)
        if dry_run:
            self.warn(file.table.warnings)
            self.print_json(
                {"readings": len(file.states), **{key: outcome.counts[key] for key in ("new", "changed", "same")}}
            )
        else:
            self.warn(outcome.warnings)
            self.stdout.write(str(outcome.summary))
