"""A whole installation in processes of its own, with real servers and workers."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from tests.support import CASES, ROOT

SECONDS = 120


class Installation:
    def __init__(self, home, program=(sys.executable, str(ROOT / "manage.py")), **variables):
        self.home, self.program = Path(home), list(program)
        ours = ("DJANGO_SETTINGS_MODULE", "DATABASE_URL", "REDIS_URL")
        self.environment = {name: value for name, value in os.environ.items() if name not in ours}
        self.environment |= {"TARYFA_HOME": str(home), "TARYFA_WORKERS": "2", **variables}

    def start(self, *arguments, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        arguments = [*self.program, *map(str, arguments)]
        return subprocess.Popen(arguments, env=self.environment, cwd=self.home.parent, text=True, **options)

    def attempt(self, *arguments):
        process = self.start(*arguments)
        try:
            out, errors = process.communicate(timeout=SECONDS)
        finally:
            process.kill()
        return process.returncode, out, errors

    def run(self, *arguments):
        status, out, errors = self.attempt(*arguments)
        assert status == 0, errors
        return out

    def invoices(self, *options):
        return json.loads(self.run("export_invoices", *options))

    def import_run_case(self):
        self.run("import_contracts", CASES / "run/contracts.csv")
        self.run("import_readings", CASES / "run/readings.csv")
        self.run("import_readings", CASES / "run/intervals.csv")

    def processes(self):
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                # Servers overwrite their environment with a title, but work inside the home.
                if process.environ().get("TARYFA_HOME") == str(self.home) or Path(process.cwd()).is_relative_to(
                    self.home
                ):
                    found.append(process)
        return found

    @contextmanager
    def serving(self, *options, may_log_errors=False):
        """Gives the address and what `serve` printed. Ends it as Ctrl-C does."""
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.environment["PORT"] = str(probe.getsockname()[1])
        log = self.home.parent / "serve.log"
        with log.open("w") as file:
            process = self.start("serve", *options, stdout=file, stderr=file, start_new_session=True)
        try:
            wait_until(lambda: "Taryfa is running" in log.read_text() or process.poll() is not None)
            assert process.poll() is None, log.read_text()
            yield f"http://127.0.0.1:{self.environment['PORT']}", log.read_text()
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGINT)
            process.wait(SECONDS)
        assert (process.returncode, "Traceback" in log.read_text() and not may_log_errors) == (0, False), (
            log.read_text()
        )


def wait_until(condition):
    deadline = time.monotonic() + SECONDS
    while not condition():
        assert time.monotonic() < deadline, "It did not happen in time."
        time.sleep(0.1)


def figures(invoices):
    keys = ("point", "from", "to", "net", "vat", "gross")
    return sorted(tuple(invoice[key] for key in keys) for invoice in invoices)


def expected_figures(folder=CASES / "run"):
    return figures(json.loads((folder / "invoices.json").read_text()))
