"""The command `load_tariffs`, which loads tariff files or the bundled samples."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.db import transaction
from django.utils import timezone

from common.tables.decoding import read_file
from decisions import commands
from tariffs.editing import files


class Command(commands.Command):
    help = "Loads tariff files as drafts; with none, the bundled samples, ready to bill. Repeatable."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("paths", metavar="FILE", nargs="*", type=Path)

    def handle(self, paths: list[Path], **_: Any) -> None:
        with transaction.atomic():
            results = [files.load(path.name, files.read(path.name, read_file(path, files.MAX_BYTES))) for path in paths]
        for loaded in results or files.load_library(timezone.now()):
            self.warn(loaded.warnings)
            version = loaded.version
            outcome = "loaded" if loaded.is_new else "already loaded"
            status = "a draft, to be approved in the admin" if version.is_draft else version.status
            self.stdout.write(f"{version.decision.utility.slug}: {version}: {outcome} ({status})")
