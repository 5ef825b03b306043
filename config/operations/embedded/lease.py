"""A process's claim on an embedded server."""

import atexit
import fcntl
import os
import subprocess
import sys
import threading
import time
from typing import IO

from config.home import PACKAGE
from config.operations.embedded import locks
from config.operations.embedded.servers import Server

START_SECONDS = 120
STOP_SECONDS = 30
_POLL_SECONDS = 0.02
_leases: dict[Server, IO[str]] = {}
_keepers: dict[Server, subprocess.Popen[bytes]] = {}
_threads = threading.Lock()


class ServerError(Exception):
    pass


def need(server: Server) -> None:
    """Start the server unless it runs, and wait until it answers. It then runs at least as long as this process."""
    with _threads:
        if server in _leases:
            return
        try:
            server.make_folders()
            with locks.take(server, "start", fcntl.LOCK_EX):
                lease = locks.take(server, "users", fcntl.LOCK_SH)
                _start(server)
        except OSError as error:
            raise ServerError(f"The embedded {server.name} cannot start: {error}") from error
        _leases[server] = lease
        atexit.register(_release, server, os.getpid())


def _start(server: Server) -> None:
    if not locks.is_held(server, "keeper"):
        # The keeper inherits its lock, so there is no moment at which it runs without it.
        with locks.take(server, "keeper", fcntl.LOCK_EX) as lock, server.log.open("w") as log:
            _keepers[server] = subprocess.Popen(
                [
                    sys.executable,
                    "-m",
                    "config.operations.embedded.keeper",
                    server.name,
                    str(server.home),
                    str(lock.fileno()),
                ],
                cwd=PACKAGE.parent,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=[lock.fileno()],
                start_new_session=True,
            )
    deadline = time.monotonic() + START_SECONDS
    while not (locks.is_held(server, "running") and server.is_ready()):
        if time.monotonic() > deadline or not locks.is_held(server, "keeper"):
            raise OSError(f"{server.log} ends with:\n{server.log.read_text(errors='replace')[-1500:]}")
        time.sleep(_POLL_SECONDS)


def _release(server: Server, owner_pid: int) -> None:
    """Give up this process's lease. The last user waits for the server to stop, so that it leaves no process."""
    if os.getpid() != owner_pid or not server.run_folder.exists():
        return
    with locks.take(server, "start", fcntl.LOCK_EX):
        _leases.pop(server).close()
        deadline = time.monotonic() + STOP_SECONDS
        while locks.is_held(server, "keeper") and not _has_other_users(server) and time.monotonic() < deadline:
            time.sleep(_POLL_SECONDS)
        keeper = _keepers.pop(server, None)
        if keeper and not locks.is_held(server, "keeper"):
            keeper.wait()


def _has_other_users(server: Server) -> bool:
    """Return whether any process still has a lease. Users share the lock; a stopping keeper holds it alone."""
    return locks.is_held(server, "users") and not locks.is_held(server, "users", exclusively=True)
