"""The command `worker`, which adds a further machine's workers to an installation."""

import os
from contextlib import suppress
from typing import Any

from django.core.management.base import CommandError
from django.db import connection

from billing.invoices.documents import pdfs
from config.operations import processes
from decisions import commands
from decisions.audit.guards import is_migrated

# Without any one of these, this machine would use its own home for something that all machines must share.
SHARED = ("DATABASE_URL", "REDIS_URL", "TARYFA_S3_BUCKET", "TARYFA_SECRET_KEY")


class Command(commands.Command):
    help = "Runs only the Celery workers until Ctrl-C, on a further machine of an installation."

    def handle(self, **_: Any) -> None:
        if missing := [name for name in SHARED if not os.environ.get(name)]:
            raise CommandError(f"A further machine needs the installation's {', '.join(missing)}.")
        if not is_migrated():
            raise CommandError("The database is not ready. Run `migrate` first.")
        processes.check_broker()
        processes.check_storage()
        processes.check_agreement(seconds=2)
        pdfs.check_right_storage()
        connection.close()
        with suppress(KeyboardInterrupt), processes.Children() as children:
            children.start(processes.worker_command())
            self.stdout.write("The workers are starting. Ctrl-C stops them.")
            self.stdout.flush()
            while True:
                children.watch()
