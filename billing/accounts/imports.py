"""What the imports of contracts and of readings share."""

import hashlib
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from django.core.files.base import ContentFile
from django.db import transaction

from billing.accounts.models import ImportedFile
from decisions.audit.context import Source, current, recorded_as
from decisions.core.messages import Message
from decisions.locks import locked
from decisions.models import Utility

POINT_NAMES = ("punkt", "ppe", "punkt_poboru", "kod_ppe", "nr_ppe", "numer_ppe")


@dataclass
class Outcome:
    name: str
    what: Message
    counts: Counter[str] = field(default_factory=Counter)  # Of "new", "changed" and "same".
    warnings: list[Message] = field(default_factory=list)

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
def importing(name: str, utility_ids: Collection[int]) -> Iterator[None]:
    """All or nothing, one import of a utility at a time, and the history names the file."""
    with transaction.atomic(), recorded_as(source=Source.IMPORT, reason=name):
        for utility_id in sorted(utility_ids):
            locked(Utility, utility_id)
        yield


def keep_file(name: str, content: bytes, utility_ids: Collection[int]) -> dict[int, ImportedFile]:
    """`utility_ids` are all those that the file names."""
    records = {}
    for utility_id in utility_ids:
        record = records[utility_id] = ImportedFile(
            utility_id=utility_id,
            name=name[-255:],
            sha256=hashlib.sha256(content).hexdigest(),
            imported_by_id=current().user_id,
        )
        if len(utility_ids) == 1:
            record.file = ContentFile(content, name=f"import{'.xlsx' if content.startswith(b'PK') else '.csv'}")
        record.save()
    return records
