"""A throwaway installation on the embedded servers, which this process uses too."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import django
from django.core.management import call_command

MANAGE = Path(__file__).resolve().parent.parent / "manage.py"


@contextmanager
def scratch() -> Iterator[Path]:
    """Set up a temporary installation and yield its home. Import Django's models only inside this block."""
    with tempfile.TemporaryDirectory(prefix="taryfa-bench-", ignore_cleanup_errors=True) as folder:
        for name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "TARYFA_URL", "TARYFA_S3_BUCKET"):
            os.environ.pop(name, None)
        os.environ.update(TARYFA_HOME=folder, TARYFA_WORKERS="2", DJANGO_SETTINGS_MODULE="config.settings")
        django.setup()
        call_command("migrate", verbosity=0)
        yield Path(folder)


def start(*arguments: str, **options: Any) -> "subprocess.Popen[str]":
    return subprocess.Popen([sys.executable, str(MANAGE), *arguments], text=True, **options)


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """Run the work so many times, and return its shortest time."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def report(what: str, ratio: float, target: str, figures: str) -> None:
    print(f"{what}: {ratio:.1f} × (target {target}); {figures}", flush=True)
