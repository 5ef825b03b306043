import os
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.core.files.storage import storages
from django.core.management.base import CommandError
from django.db import connection, transaction

from config.backup import archive, schema, tables
from decisions.audit import chain, events
from decisions.core.decoding import size_of
from decisions.models import Utility


def save(path: Path, now: datetime) -> int:
    """Gives the number of stored files. Work may go on meanwhile."""
    migrations = schema.current()
    with _replacing(path) as file, archive.writing(file) as writer:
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
        return _add_files(writer)


@contextmanager
def _snapshot() -> Iterator[dict[str, list[str]]]:
    ours = connection.introspection.django_table_names(include_views=False)
    with transaction.atomic():
        tables.run("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        tables.prepare_transaction()
        tables.lock(ours, "ACCESS SHARE")  # Only a migration has to wait.
        yield {table: names for table, names in tables.columns().items() if table in ours}


def _add_files(writer: archive.Writer) -> int:
    """A file is stored before its row is committed and never changes, so those of the snapshot are all there."""
    storage: Any = storages["default"]
    count = 0
    for name in storage.names():
        try:
            size = size_of(file := storage.open(name))  # From S3, this is the download.
        except FileNotFoundError:  # An upload that was imported meanwhile.
            continue
        with file:
            file.seek(0)
            writer.add(archive.FILES + name, file, size)
        count += 1
    return count


@contextmanager
def _replacing(path: Path) -> Iterator[IO[bytes]]:
    """The file appears whole or not at all, and only its owner may read it."""
    path = Path(os.path.realpath(path))
    if path.exists() and not path.is_file():
        raise CommandError(f"{path} is not a plain file.")
    if path.is_relative_to(os.path.realpath(settings.MEDIA_ROOT)):
        raise CommandError("A backup cannot lie among the files that it holds.")
    handle, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name[:50]}.", suffix=".partial")
    try:
        with open(handle, "wb") as file:
            yield file
            file.flush()
            os.fsync(handle)
        os.replace(draft, path)
    finally:
        Path(draft).unlink(missing_ok=True)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)
