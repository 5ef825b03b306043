"""What all imports share."""

import hashlib
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import IO, Any, NamedTuple

from django.core.files import File
from django.db import transaction

from billing.accounts.models import ImportedFile
from common.messages import Message
from common.tables.decoding import chunks
from common.tables.reader import Table
from common.tables.sheets import is_workbook
from common.web.locks import locked
from decisions.history.context import Source, current, recorded_as
from decisions.models import Utility

POINT_NAMES = ("punkt", "ppe", "punkt_poboru", "kod_ppe", "nr_ppe", "numer_ppe")
EXAMPLES = 50  # Of each verdict.


class NamedFile(NamedTuple):
    name: str
    file: IO[bytes]


@dataclass
class Outcome:
    name: str
    what: Message
    counts: Counter[str] = field(default_factory=Counter)  # Of "new", "changed" and "same".
    warnings: list[Message] = field(default_factory=list)
    examples: dict[str, list[Message]] = field(default_factory=lambda: {"new": [], "changed": []})

    def has_enough(self, verdict: str) -> bool:
        return verdict not in self.examples or len(self.examples[verdict]) >= EXAMPLES

    def count(self, verdict: str, subject: object, before: object = None, after: object = None) -> None:
        self.counts[verdict] += 1
        if not self.has_enough(verdict):
            text = subject
            if after is not None:
                change = after if before is None else Message("%(before)s → %(after)s", before=before, after=after)
                text = Message("%(place)s: %(cause)s", place=subject, cause=change)
            self.examples[verdict].append(Message("%(text)s", text=text))

    @property
    def changed_something(self) -> bool:
        return bool(self.counts["new"] or self.counts["changed"])

    @property
    def summary(self) -> Message:
        counts = {key: self.counts[key] for key in ("new", "changed", "same")}
        return Message(
            "%(file)s, %(what)s: %(new)s new, %(changed)s changed, %(same)s the same.",
            file=self.name,
            what=self.what,
            **counts,
        )


@contextmanager
def importing(
    table: Table | NamedFile, utility_ids: Collection[int], dry_run: bool = False
) -> Iterator[Callable[[], dict[int, Any]]]:
    """Run an import in one transaction, with its utilities locked and the file's name in the history.

    Yield a function that stores the file and returns the id of its `ImportedFile` for each utility. Calling that
    function again stores nothing more.
    """
    kept: dict[int, ImportedFile] = {}

    def keep() -> dict[int, Any]:
        if not kept and not dry_run:
            for utility_id in utility_ids:
                kept[utility_id] = _record(table, utility_id, with_file=len(utility_ids) == 1)
        return {utility_id: record.pk for utility_id, record in kept.items()}

    try:
        with transaction.atomic(), recorded_as(source=Source.IMPORT, reason=table.name):
            for utility_id in sorted(utility_ids):
                locked(Utility, utility_id)
            yield keep
            transaction.set_rollback(dry_run)
    except BaseException:
        for record in kept.values():
            record.file.delete(save=False)
        raise


def _record(table: Table | NamedFile, utility_id: int, with_file: bool) -> ImportedFile:
    digest = hashlib.sha256()
    for chunk in chunks(table.file):
        digest.update(chunk)
    record = ImportedFile(
        utility_id=utility_id, name=table.name[-255:], sha256=digest.hexdigest(), imported_by_id=current().user_id
    )
    if with_file:
        if is_workbook(table.file):
            suffix = ".xlsx"
        elif isinstance(table, Table):
            suffix = ".csv"
        else:
            suffix = ".txt"
        record.file = File(table.file, name=f"import{suffix}")
    record.save()
    return record
