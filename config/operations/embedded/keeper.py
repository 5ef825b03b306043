"""Runs one embedded server until its last user has gone, and restarts it if it dies before."""

import fcntl
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import IO

import psutil

from config.operations.embedded import locks
from config.operations.embedded.servers import SERVERS, Server

RESTART_PAUSE_SECONDS = 1


def keep(server: Server, keeper_lock: int) -> None:
    stop = threading.Event()
    held: list[IO[str]] = []

    def wait_for_users_to_leave() -> None:
        held.append(locks.take(server, "users", fcntl.LOCK_EX))  # Held to the end: newcomers wait, then start anew.
        stop.set()

    signal.signal(signal.SIGTERM, lambda *_: stop.set())
    _stop_orphan(server)
    command = server.prepare()
    threading.Thread(target=wait_for_users_to_leave, daemon=True).start()
    with locks.take(server, "running", fcntl.LOCK_EX):
        _run(server, command, stop)
    if server.socket_folder != server.run_folder:
        with suppress(OSError):
            server.socket_folder.rmdir()
    os.close(keeper_lock)


def _run(server: Server, command: list[str], stop: threading.Event) -> None:
    has_worked = False
    while not stop.is_set():
        process = subprocess.Popen(command, cwd=server.run_folder)
        _pid_file(server).write_text(f"{process.pid} {psutil.Process(process.pid).create_time()}")
        while process.poll() is None and not stop.wait(0.2):
            has_worked = has_worked or server.is_ready()
        process.send_signal(server.stop_signal)
        process.wait()
        _pid_file(server).unlink(missing_ok=True)
        if not stop.is_set():
            if not has_worked:
                raise SystemExit(f"{server.name} ended with status {process.returncode}.")
            time.sleep(RESTART_PAUSE_SECONDS)


def _pid_file(server: Server) -> Path:
    return server.run_folder / f"{server.name}.pid"


def _stop_orphan(server: Server) -> None:
    """Stop the server that a killed keeper left running."""
    with suppress(OSError, ValueError, psutil.Error):
        pid, created = _pid_file(server).read_text().split()
        orphan = psutil.Process(int(pid))
        # A copied home names a live server of the original, and a pid may have been reused.
        if orphan.create_time() == float(created) and Path(orphan.cwd()).is_relative_to(server.home):
            orphan.send_signal(server.stop_signal)
            orphan.wait(30)


if __name__ == "__main__":
    keep(SERVERS[sys.argv[1]](Path(sys.argv[2])), int(sys.argv[3]))
