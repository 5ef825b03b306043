"""A backup's files go into the storage, which has no transactions."""

import hashlib
import json
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress

from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management.base import CommandError

from config.operations.backup.archive import BLOCK, Member


@contextmanager
def storing() -> Iterator[Callable[[str, Member], None]]:
    """Yield a function that stores one file. If the block fails, remove every file that it stored."""
    with tempfile.TemporaryFile("w+") as stored:  # There may be millions of names.

        def store(name: str, member: Member) -> None:
            if default_storage.exists(name):
                _require_same(name, member)
                return
            print(json.dumps(name), file=stored)
            with tempfile.SpooledTemporaryFile(8 * BLOCK) as content:  # S3 must be able to send it twice.
                for chunk in member.chunks():
                    content.write(chunk)
                if default_storage.save(name, File(content)) != name:
                    raise CommandError(f"The storage cannot keep a file under the name {name!r}.")

        try:
            yield store
        except BaseException:
            stored.seek(0)
            with suppress(OSError):  # The storage may be the very thing that failed.
                for line in stored:
                    default_storage.delete(json.loads(line))
            raise


def _require_same(name: str, member: Member) -> None:
    """Refuse if the file that the storage already holds differs from the backup's.

    It may be there because only the database is moving, or because an earlier restore was killed.
    """
    with default_storage.open(name) as file:
        if _digest(file.chunks()) != _digest(member.chunks()):
            raise CommandError(f"The storage already holds a different {name}. Remove it, or restore elsewhere.")


def _digest(chunks: Iterable[bytes]) -> bytes:
    digest = hashlib.sha256()
    for chunk in chunks:
        digest.update(chunk)
    return digest.digest()
