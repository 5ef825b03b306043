"""Writes a backup of a running installation."""

import hashlib
import os
import tempfile
from array import array
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path
from typing import IO, Any

import numpy as np
from django.conf import settings
from django.core.files.storage import storages
from django.core.management.base import CommandError
from django.db import connection, transaction

from billing.invoices.documents import pdfs
from common.tables.decoding import size_of
from config.operations.backup import archive, schema, tables
from decisions.audit import events
from decisions.history import chain
from decisions.models import Utility

_INVOICE_IDS = "invoices_invoice_id_seq"


class Incomplete(CommandError):
    """Some PDFs are missing. The file is kept under another name, so that it never replaces a whole backup."""


def save(path: Path, now: datetime) -> int:
    """Write a backup, and return the number of stored files in it. Work may go on meanwhile."""
    migrations = schema.current()
    with _replacing(path) as file:
        count, lost = _write(file, path, now, migrations)
        if lost:
            raise Incomplete(f"Invoices' PDFs are missing from the storage, or changed: {lost}. `verify` names them.")
    return count


def _write(file: IO[bytes], path: Path, now: datetime, migrations: list[schema.Key]) -> tuple[int, int]:
    """Write the archive. Return how many files it holds, and how many PDFs are missing or changed."""
    with archive.writing(file) as writer:
        # Before the snapshot: no copy exists unlogged, and a restored one knows of it too.
        events.log_export(f"backup {path.name}", *Utility.objects.values_list("pk", flat=True), None)
        chain.seal()
        with _snapshot() as columns:
            # Sequences ignore the snapshot, so they are at least as far as its rows.
            sequences = {name: value for name, value in tables.sequences().items() if value is not None}
            manifest = archive.Manifest(
                made_at=now.isoformat(timespec="seconds"), migrations=migrations, tables=columns, sequences=sequences
            )
            writer.add_bytes(archive.MANIFEST, manifest.model_dump_json().encode())
            writer.add_bytes(archive.SECRET_KEY, settings.SECRET_KEY.encode())
            for table, names in columns.items():
                with closing(tables.parts(table, names)) as parts:  # An open COPY would block the rollback.
                    for number, part in enumerate(parts, start=1):
                        writer.add_bytes(f"{archive.TABLES}{table}/{number}", part)
            # Hashes, since there may be millions of names.
            wanted = array("q", map(hash, pdfs.stored().values_list("file", "sha256").iterator()))
        written = array("q", map(hash, _add_files(writer)))
    return len(written), len(np.setdiff1d(wanted, written))


@contextmanager
def _snapshot() -> Iterator[dict[str, list[str]]]:
    ours = connection.introspection.django_table_names(include_views=False)
    with transaction.atomic():
        tables.run("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        tables.prepare_transaction()
        tables.lock(ours, "ACCESS SHARE")  # Only a migration has to wait.
        yield {table: names for table, names in tables.columns().items() if table in ours}


def _add_files(writer: archive.Writer) -> Iterator[tuple[str, str]]:
    """Add every stored file to the archive, and yield its name and SHA-256.

    A file is stored before its row is committed and never changes, so all that the snapshot names are there.
    """
    storage: Any = storages["default"]
    for name in storage.names():
        try:
            file = storage.open(name)
            size = size_of(file)  # From S3, this is the download.
        except FileNotFoundError:  # An upload that was imported meanwhile.
            continue
        with file:
            digest = hashlib.sha256()
            for chunk in file.chunks():
                digest.update(chunk)
            file.seek(0)
            writer.add(archive.FILES + name, file, size)
        yield name, digest.hexdigest()


def _check_replaceable(path: Path) -> None:
    """Refuse to overwrite anything but an empty file or an earlier backup of this installation."""
    if not path.exists():
        return
    if not path.is_file():
        raise CommandError(f"{path} is not a plain file.")
    if not path.stat().st_size:
        return
    if cause := _reason_to_keep(path):
        raise CommandError(f"{path} {cause}. Remove it, or choose another name.")


def _reason_to_keep(path: Path) -> str | None:
    head = archive.head_of(path)
    if head is None:
        return "exists and is not a backup that this release can read"
    manifest, key = head
    if key != settings.SECRET_KEY:
        return "is a backup with another secret key, perhaps of another installation"
    if manifest.sequences.get(_INVOICE_IDS, 0) > (tables.sequences()[_INVOICE_IDS] or 0):
        return "is a backup with later invoices than this installation has"
    return None


@contextmanager
def _replacing(path: Path) -> Iterator[IO[bytes]]:
    """Yield a file that replaces `path` once it is written whole. Only its owner may read it."""
    path = Path(os.path.realpath(path))
    _check_replaceable(path)
    if path.is_relative_to(os.path.realpath(settings.MEDIA_ROOT)):
        raise CommandError("A backup cannot lie among the files that it holds.")
    handle, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name[:50]}.", suffix=".partial")
    try:
        with open(handle, "wb") as file:
            yield file
            file.flush()
            os.fsync(handle)
        os.replace(draft, path)
    except Incomplete as error:
        aside = Path(f"{path}.incomplete")
        try:
            _check_replaceable(aside)
        except CommandError as taken:
            raise Incomplete(f"{error} Nothing was written: {taken}") from None
        os.replace(draft, aside)
        raise Incomplete(f"{error} All the rest is in {aside}, and {path.name} is left as it was.") from None
    finally:
        Path(draft).unlink(missing_ok=True)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)
