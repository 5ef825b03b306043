"""The file locks through which processes share an embedded server."""

import fcntl
from typing import IO

from config.operations.embedded.servers import Server


def take(server: Server, purpose: str, mode: int) -> IO[str]:
    """Wait for one of the server's locks, and return its file. The lock is held until that file is closed."""
    file = (server.run_folder / f"{server.name}.{purpose}.lock").open("a")
    try:
        fcntl.flock(file, mode)
    except BaseException:
        file.close()
        raise
    return file


def is_held(server: Server, purpose: str, exclusively: bool = False) -> bool:
    try:
        take(server, purpose, (fcntl.LOCK_SH if exclusively else fcntl.LOCK_EX) | fcntl.LOCK_NB).close()
    except BlockingIOError:
        return True
    return False
