"""The command `serve`, which runs the site, the workers and the scheduler."""

import socket
from argparse import ArgumentParser
from contextlib import suppress
from http.client import HTTPConnection
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError
from django.db import connection
from django.utils import timezone

from billing.invoices.tasks import sweep
from config.celery import app
from config.demo import loading as demo
from config.operations import processes
from config.operations.agreement import disagreement
from decisions import commands
from decisions.audit.guards import is_migrated
from decisions.history.chain import seal_own
from decisions.models import User


class Command(commands.Command):
    help = "Runs the site, the Celery workers and the scheduler until Ctrl-C. PORT sets the port."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
        parser.add_argument("--demo", action="store_true", help="first load the demo, if the installation is empty")

    def handle(self, host: str, **options: Any) -> None:
        port = settings.PORT
        _check_free(host, port)
        if not is_migrated():
            raise CommandError("The database is not ready. Run `migrate` first.")
        processes.check_broker()
        processes.check_storage()
        if not settings.EMBEDDED_BROKER:
            cause = disagreement(app.control, seconds=1)
            if cause:
                self.progress(f"Warning: {cause}")  # One stray worker must not keep the site down.
        with suppress(KeyboardInterrupt), processes.Children() as children:
            if options["demo"] and demo.is_empty():
                self.progress("Loading the demo…")
                demo.load(timezone.now())
                seal_own()
            sweep()
            greeting = self._greeting(options["demo"])
            connection.close()
            children.start(processes.web_command(f"{host}:{port}"))
            children.start(processes.worker_command())
            children.start(processes.scheduler_command())
            while not _answers(host, port):
                children.watch()
            self.stdout.write(greeting)
            self.stdout.flush()
            while True:
                children.watch()

    def _greeting(self, with_demo: bool) -> str:
        lines = ["", "Taryfa is running. Ctrl-C stops it.", ""]
        lines += [f"  Staff:     {settings.SITE_URL}/admin/", f"  Customers: {settings.SITE_URL}/portal/", ""]
        logins = demo.logins() if with_demo else []
        if logins:
            lines += ["Demo logins (role, e-mail, password):", ""]
            lines += [f"  {role:<14} {email:<27} {password}" for role, email, password in logins]
        elif not User.objects.exists():
            lines.append("There is no login yet. Make the first with the command `createsuperuser`.")
        return "\n".join([*lines, ""])


def _check_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port)).close()
    except OSError as error:
        raise CommandError(f"Cannot listen on {host}:{port} ({error}). Set PORT to a free port.") from None


def _answers(host: str, port: int) -> bool:
    site = HTTPConnection(host, port, timeout=30)
    try:
        site.request("GET", "/healthz", headers={"Host": "localhost"})
        site.getresponse().read()
    except OSError:
        return False
    finally:
        site.close()
    return True
