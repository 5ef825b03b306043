"""The processes that `serve`, `worker` and `bill` start, and stop again however they themselves end."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from types import TracebackType
from typing import Any, Self

from django.conf import settings
from django.core.files.storage import storages
from django.core.management.base import CommandError
from kombu.exceptions import OperationalError
from redis import RedisError

from config.celery import app
from config.home import PACKAGE
from config.operations.agreement import disagreement
from config.operations.health import ask_broker

BROKER_ERRORS = (OperationalError, RedisError)  # Kombu wraps only some of the driver's.
STOP_SECONDS = 20
MOST_RESTARTS = 6
RESTARTS_SECONDS = 60
_PR_SET_PDEATHSIG = 1
_CELERY = ["celery", "--quiet", "--app", "config"]


def worker_command() -> list[str]:
    alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    return [*_CELERY, "worker", "--hostname", f"taryfa-{os.getpid()}@%h", "--loglevel", "WARNING", *alone]


def scheduler_command() -> list[str]:
    return [*_CELERY, "beat", "--loglevel", "WARNING"]


def web_command(address: str) -> list[str]:
    capacity = ["--workers", "2", "--threads", "4", "--timeout", "300", "--graceful-timeout", "3"]
    return [
        "gunicorn",
        "config.wsgi",
        "--bind",
        address,
        "--preload",
        "--log-level",
        "warning",
        "--logger-class",
        "config.operations.logs.web.Logger",
        "--no-control-socket",
        *capacity,
    ]


def check_broker() -> None:
    try:
        ask_broker()
    except BROKER_ERRORS as error:
        raise CommandError(f"Redis cannot be reached: {error}") from None


def check_agreement(seconds: float) -> None:
    with suppress(*BROKER_ERRORS):
        if cause := disagreement(app.control, seconds):
            raise CommandError(cause)


def check_storage() -> None:
    storage: Any = storages["default"]
    try:
        next(storage.names(), None)
    except OSError as error:
        raise CommandError(f"The stored files cannot be reached: {error}") from None


@contextmanager
def interruptible() -> Iterator[None]:
    """Make SIGTERM act like Ctrl-C inside this block, so that half-done work is cleared away."""
    former = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, former)


def _end_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)


class Children:
    """Inside this block, SIGTERM and SIGHUP act like Ctrl-C, and leaving it stops every child."""

    _SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)

    def __init__(self) -> None:
        self.running: list[subprocess.Popen[bytes]] = []
        self._ended_at: list[float] = []
        self._commands: dict[subprocess.Popen[bytes], Sequence[str]] = {}

    def __enter__(self) -> Self:
        self._handlers = [signal.signal(number, signal.default_int_handler) for number in self._SIGNALS]
        return self

    def start(self, module_and_arguments: Sequence[str]) -> subprocess.Popen[bytes]:
        process = subprocess.Popen(
            [sys.executable, "-W", "ignore:You're running the worker with superuser", "-m", *module_and_arguments],
            cwd=PACKAGE.parent,
            env={**os.environ, "TARYFA_HOME": str(settings.TARYFA_HOME), "CELERY_SKIP_CHECKS": "1"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,  # Banners. Their logs go to standard error.
            start_new_session=True,  # Ctrl-C reaches only us, so that the children stop once, and in order.
            preexec_fn=_end_with_parent,
        )
        self.running.append(process)
        self._commands[process] = module_and_arguments
        return process

    def watch(self, seconds: float = 0.2) -> None:
        """Wait a moment, then restart each child that has ended. Fail if that happens too often.

        Restarting is needed because Celery can die together with its broker.
        """
        time.sleep(seconds)
        for child in [each for each in self.running if each.poll() is not None]:
            now = time.monotonic()
            self._ended_at = [each for each in self._ended_at if now - each < RESTARTS_SECONDS] + [now]
            if len(self._ended_at) > MOST_RESTARTS:
                raise CommandError(
                    f"A part of Taryfa ended with status {child.returncode}, so the rest was stopped: {child.args!r}"
                )
            with suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGKILL)  # What it had forked.
            self.running.remove(child)
            self.start(self._commands.pop(child))

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        for number in self._SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        for process in self.running:
            process.terminate()
        for process in self.running:
            with suppress(subprocess.TimeoutExpired):
                process.wait(STOP_SECONDS)
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
        for number, handler in zip(self._SIGNALS, self._handlers, strict=True):
            signal.signal(number, handler)
