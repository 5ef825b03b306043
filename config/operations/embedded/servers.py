"""How each embedded server is prepared, started and asked whether it is ready."""

import hashlib
import os
import pwd
import re
import shutil
import signal
import socket
import subprocess
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from config.operations.embedded import programs

_USABLE_SOCKET_FOLDER = re.compile(r"[\w./-]{1,80}", re.ASCII)


@dataclass(frozen=True)
class Server(ABC):
    home: Path
    name: ClassVar[str]
    stop_signal: ClassVar[signal.Signals]

    @property
    def run_folder(self) -> Path:
        return self.home / "run"

    @property
    def log(self) -> Path:
        return self.run_folder / f"{self.name}.log"

    @property
    def socket_folder(self) -> Path:
        """Return the folder for sockets: in the home if that path is short and plain enough, or else in /tmp."""
        if _USABLE_SOCKET_FOLDER.fullmatch(str(self.run_folder)):
            return self.run_folder
        return Path(f"/tmp/taryfa-{os.geteuid()}-{hashlib.sha256(bytes(self.home)).hexdigest()[:16]}")  # noqa: S108

    def make_folders(self) -> None:
        for folder in (self.run_folder, self.socket_folder):
            folder.mkdir(mode=0o700, exist_ok=True)
            if folder.lstat().st_uid != os.geteuid():
                raise OSError(f"{folder} belongs to another user. Run Taryfa as the user who owns {self.home}.")
            folder.chmod(0o700)

    @abstractmethod
    def prepare(self) -> list[str]:
        """Make the data folder ready, and return the command that runs the server."""

    @abstractmethod
    def is_ready(self) -> bool: ...


class Postgres(Server):
    name = "postgres"
    stop_signal = signal.SIGINT
    USER = "taryfa"
    DATABASE = "postgres"
    PORT = 5432  # It only names the socket's file: no TCP port is opened.

    def prepare(self) -> list[str]:
        data = self.home / "postgres"
        if not data.exists():
            self._create(data)
        if os.geteuid() == 0:
            self._hand_to_nobody(data)
        installed = programs.postgres(int((data / "PG_VERSION").read_text()))
        listening = ["-k", str(self.socket_folder), "-p", str(self.PORT), "-c", "listen_addresses="]
        # Compiling a query takes longer than any of ours runs.
        return [*self._command(installed.folder / "postgres"), "-D", str(data), *listening, "-c", "jit=off"]

    def _create(self, data: Path) -> None:
        draft = data.with_suffix(".new")  # So that an interrupted initdb leaves no half of a database.
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(mode=0o700)
        if os.geteuid() == 0:
            self._hand_to_nobody(draft)
        installed = programs.postgres()
        # Either way, text sorts by code point and Polish letters fold their case.
        locale = ["--encoding=UTF8", "--locale=C"]
        if installed.major >= 17:
            locale += ["--locale-provider=builtin", "--builtin-locale=C.UTF-8"]
        else:
            locale += ["--lc-ctype=C.UTF-8"]
        initdb = self._command(installed.folder / "initdb")
        subprocess.run([*initdb, "-D", str(draft), "-U", self.USER, "--auth=trust", *locale], check=True)
        draft.rename(data)

    def _hand_to_nobody(self, data: Path) -> None:
        nobody = pwd.getpwnam("nobody")
        if data.stat().st_uid != nobody.pw_uid:  # New, or copied by root.
            for path in [*data.rglob("*"), data]:
                os.lchown(path, nobody.pw_uid, nobody.pw_gid)

    def _command(self, program: Path) -> list[str]:
        if os.geteuid() != 0:
            return [str(program)]
        # PostgreSQL refuses root. As nobody, it keeps the one capability that lets it below root's folders.
        nobody = pwd.getpwnam("nobody")
        identity = [f"--reuid={nobody.pw_uid}", f"--regid={nobody.pw_gid}", "--clear-groups"]
        capability = ["--securebits=+no_setuid_fixup", "--inh-caps=+dac_override", "--ambient-caps=+dac_override"]
        return ["setpriv", *identity, *capability, str(program)]

    def is_ready(self) -> bool:
        from psycopg import pq

        address = f"host={self.socket_folder} port={self.PORT} user={self.USER} dbname={self.DATABASE}"
        return pq.PGconn.ping(address.encode()) == pq.Ping.OK


class Valkey(Server):
    """The broker. It keeps nothing on disk: a run's state is in PostgreSQL, and lost tasks are queued again."""

    name = "redis"
    stop_signal = signal.SIGTERM

    @property
    def socket(self) -> Path:
        return self.socket_folder / "redis.sock"

    def prepare(self) -> list[str]:
        listening = ["--port", "0", "--unixsocket", str(self.socket), "--unixsocketperm", "700"]
        # The server exits if it does not know the locale.
        return ["env", "LC_ALL=C", str(programs.redis()), *listening, "--save", ""]

    def is_ready(self) -> bool:
        with socket.socket(socket.AF_UNIX) as probe:
            return probe.connect_ex(str(self.socket)) == 0


SERVERS: dict[str, type[Server]] = {Postgres.name: Postgres, Valkey.name: Valkey}
