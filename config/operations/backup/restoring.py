"""Fills an empty installation from a backup."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from django.conf import settings
from django.core.files.storage import storages
from django.core.management import call_command
from django.core.management.base import CommandError
from django.db import transaction

from config.home import replace_secret_key
from config.operations.backup import archive, schema, tables
from config.operations.backup.emptiness import require_empty
from config.operations.backup.unpacking import storing
from config.operations.readiness import check_database

_RESTORING_LOCK = 7390


def restore(path: Path, progress: Callable[[str], None]) -> archive.Manifest:
    """Restore the backup in one transaction, migrations included. If that fails, remove the files stored so far."""
    if not path.is_file():
        raise CommandError(f"{path} does not exist, or is not a plain file.")
    with path.open("rb") as file:
        manifest, key = archive.check(file)
        schema.check_known(manifest.migrations)
        if os.environ.get("TARYFA_SECRET_KEY", "") not in ("", key):
            raise CommandError(
                "TARYFA_SECRET_KEY is not the backup's key. Unset it, and `restore` writes that key to the home."
            )
        with storing() as store, transaction.atomic():
            _make_room()
            with _secret_key(key):
                progress("Building the tables…")
                _build_tables(manifest)
                progress("Loading rows and files…")
                _load(file, manifest, store)
                call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    return manifest


def _make_room() -> None:
    check_database()
    tables.prepare_transaction()
    tables.run("SELECT pg_advisory_xact_lock(%s, 0)", [_RESTORING_LOCK])
    # A table with checks still pending cannot be altered, and migrations share this transaction.
    tables.run("SET CONSTRAINTS ALL IMMEDIATE")
    present = set(tables.columns())
    require_empty(present)  # Before the lock too, which would halt an installation that is in use.
    tables.lock(sorted(present), "ACCESS EXCLUSIVE")
    require_empty(present)
    tables.clear(present)


def _build_tables(manifest: archive.Manifest) -> None:
    schema.move_to(manifest.migrations)
    built = tables.columns()
    for table, names in manifest.tables.items():
        if sorted(names) != sorted(built.get(table, ())):
            raise CommandError(f"The backup's table {table} is not the one that this release's migrations build.")
    tables.clear(manifest.tables)  # A migration may have put rows there.


def _load(file: IO[bytes], manifest: archive.Manifest, store: Callable[[str, archive.Member], None]) -> None:
    with tables.without_triggers(manifest.tables), tables.without_foreign_keys(manifest.tables):
        for member in archive.members(file):
            if table := archive.table_of(member):
                tables.load(table, manifest.tables[table], member.chunks())
            elif member.name.startswith(archive.FILES):
                store(member.name.removeprefix(archive.FILES), member)
    tables.set_sequences(manifest.sequences)
    tables.run(f"ANALYZE {', '.join(map(tables.quoted, manifest.tables))}")  # Or the first queries would crawl.
    storages["default"].flush()  # type: ignore[attr-defined]


@contextmanager
def _secret_key(key: str) -> Iterator[None]:
    """Use the backup's secret key inside this block, and write it to the home at the end.

    That comes before the commit, so that no restored database is without its key.
    """
    former = settings.SECRET_KEY
    is_in_home = not os.environ.get("TARYFA_SECRET_KEY")
    settings.SECRET_KEY = key  # A later migration may have to decrypt something.
    try:
        yield
        if is_in_home:
            replace_secret_key(settings.TARYFA_HOME, key)
    finally:
        settings.SECRET_KEY = former
