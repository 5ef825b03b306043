"""The backup file: a gzipped tar, written and read as a stream.

manifest.json    always first: the format, the migrations, each table's columns, the sequences
secret-key
tables/NAME/N    COPY text in parts, because tar needs a member's size before its content
files/NAME
checksum         always last: SHA-256 over the name, size and content of all members before it
"""

import gzip
import hashlib
import io
import json
import re
import tarfile
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from django.core.management.base import CommandError
from pydantic import BaseModel, ValidationError

FORMAT = 1
MANIFEST = "manifest.json"
SECRET_KEY = "secret-key"  # noqa: S105 (A file's name.)
TABLES = "tables/"
FILES = "files/"
CHECKSUM = "checksum"
BLOCK = 1024 * 1024
_PRODUCT = "taryfa"
_FOREIGN = "This is not a backup of Taryfa, or its beginning is damaged."
_DAMAGED = "The backup is damaged or cut short."
_READING_ERRORS = (tarfile.TarError, gzip.BadGzipFile, zlib.error, EOFError)


class Manifest(BaseModel):
    product: str = _PRODUCT
    format: int = FORMAT
    made_at: str
    migrations: list[tuple[str, str]]
    tables: dict[str, list[str]]
    sequences: dict[str, int]


class Member:
    """A member's content, which enters the checksum as it is read."""

    def __init__(self, name: str, size: int, file: IO[bytes], update: Callable[[bytes], None]) -> None:
        self.name = name
        self.size = size
        self._file = file
        self._update = update
        update(f"{name}\0{size}\0".encode(errors="surrogateescape"))

    def read(self, size: int = BLOCK) -> bytes:
        data = self._file.read(size)
        self._update(data)
        return data

    def chunks(self) -> Iterator[bytes]:
        return iter(self.read, b"")


class Writer:
    def __init__(self, tar: Any) -> None:
        self._tar = tar
        self.digest = hashlib.sha256()

    def add(self, name: str, file: IO[bytes], size: int) -> None:
        if not _stays_inside(name):
            raise CommandError(f"{name!r} could not be restored under that name. Rename or remove it.")
        header = tarfile.TarInfo(name)
        header.size = size
        header.mode = 0o600
        header.mtime = int(time.time())
        self._tar.addfile(header, Member(name, size, file, self.digest.update))
        self._tar.members.clear()  # tarfile would remember every member, and has no documented way to forget them.

    def add_bytes(self, name: str, content: bytes) -> None:
        self.add(name, io.BytesIO(content), len(content))


@contextmanager
def writing(file: IO[bytes]) -> Iterator[Writer]:
    with gzip.GzipFile("", "wb", 4, file) as packed, tarfile.open(fileobj=packed, mode="w|") as tar:
        writer = Writer(tar)
        yield writer
        writer.add_bytes(CHECKSUM, writer.digest.hexdigest().encode())


def check(file: IO[bytes]) -> tuple[Manifest, str]:
    """Read the backup to its end to find any damage, and return its manifest and secret key."""
    found = members(file)
    manifest, key = _head(found)
    for member in found:
        if not (member.name.startswith(FILES) or table_of(member) in manifest.tables):
            raise CommandError(f"The backup holds {member.name!r}, which belongs in none.")
    return manifest, key


def head_of(path: Path) -> tuple[Manifest, str] | None:
    """Return the file's manifest and secret key, or None if it does not begin like a backup."""
    with path.open("rb") as file:
        try:
            return _head(members(file))
        except CommandError:
            return None


def _head(found: Iterator[Member]) -> tuple[Manifest, str]:
    try:
        first = next(found)
    except (CommandError, StopIteration):
        raise CommandError(_FOREIGN) from None
    try:
        manifest = _manifest(first)
        second = next(found, None)
        if second is None or second.name != SECRET_KEY:
            raise CommandError(_DAMAGED)
        key = second.read().decode()
        if not key:
            raise CommandError(_DAMAGED)
    except (*_READING_ERRORS, UnicodeError):
        raise CommandError(_DAMAGED) from None
    return manifest, key


def table_of(member: Member) -> str | None:
    return member.name.split("/")[1] if member.name.startswith(TABLES) else None


def members(file: IO[bytes]) -> Iterator[Member]:
    """Yield the backup's members from its start. Damage may be reported only after the last one."""
    digest = hashlib.sha256()
    is_whole = False
    file.seek(0)
    try:
        with gzip.GzipFile(fileobj=file, mode="rb") as packed, tarfile.open(fileobj=packed, mode="r|") as tar:
            while header := tar.next():
                tar.members.clear()  # type: ignore[attr-defined]  # As in `Writer.add`.
                is_allowed = header.isreg() and _stays_inside(header.name)
                content = tar.extractfile(header) if is_allowed else None
                if not content:
                    raise CommandError(f"The backup holds {header.name!r}, which belongs in none.")
                if header.name == CHECKSUM:
                    is_whole = content.read(BLOCK) == digest.hexdigest().encode() and tar.next() is None
                    break
                member = Member(header.name, header.size, content, digest.update)
                yield member
                while member.read():  # What the caller left unread must enter the checksum too.
                    pass
            while packed.read(BLOCK):  # gzip's own checksum comes last.
                pass
    except _READING_ERRORS:
        raise CommandError(_DAMAGED) from None
    if not is_whole:
        raise CommandError(_DAMAGED)


def _stays_inside(name: str) -> bool:
    return "\0" not in name and {"", ".", ".."}.isdisjoint(re.split(r"[/\\]", name))


def _manifest(member: Member) -> Manifest:
    try:
        data = json.loads(member.read(16 * BLOCK)) if member.name == MANIFEST else None
    except (ValueError, RecursionError):
        data = None
    if not (isinstance(data, dict) and data.get("product") == _PRODUCT):
        raise CommandError(_FOREIGN)
    number = data.get("format")
    if isinstance(number, int) and number > FORMAT:
        raise CommandError(f"The backup has format {number}, from a newer release of Taryfa. Upgrade first.")
    try:
        return Manifest.model_validate(data)
    except ValidationError:
        raise CommandError(_DAMAGED) from None
