"""A throwaway installation on the embedded servers."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

MANAGE = Path(__file__).resolve().parent.parent / "manage.py"


@dataclass
class Installation:
    home: Path

    def start(self, *arguments: str, **options: Any) -> "subprocess.Popen[str]":
        environment = {name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "REDIS_URL")}
        environment["TARYFA_HOME"] = str(self.home)
        return subprocess.Popen([sys.executable, str(MANAGE), *arguments], env=environment, text=True, **options)

    def run(self, *arguments: str) -> str:
        process = self.start(*arguments, stdout=subprocess.PIPE)
        out, _ = process.communicate()
        if process.returncode:
            raise SystemExit(f"{arguments[0]} failed.")
        return out

    def python(self, code: str) -> str:
        return self.run("shell", "--verbosity", "0", "--command", code)

    def add_points(self, count: int) -> None:
        self.python(
            "from decisions.audit.history import save_many; demo = Utility.named('demo');"
            f"save_many([DeliveryPoint(utility=demo, code=f'P{{n}}', address='-') for n in range({count})])"
        )


@contextmanager
def scratch() -> Iterator[Installation]:
    """Its database stays up between commands, as it would while the site is served."""
    with tempfile.TemporaryDirectory(prefix="taryfa-bench-", ignore_cleanup_errors=True) as folder:
        installation = Installation(Path(folder))
        installation.run("migrate", "--verbosity", "0")
        holder = installation.start("shell", "-v0", "-c", "Utility.objects.count(); input()", stdin=subprocess.PIPE)
        try:
            installation.run("load_tariffs")
            yield installation
        finally:
            holder.communicate("\n")
