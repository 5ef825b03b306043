"""The hash chain. A row is entered in the transaction that writes it; entries are sealed into links in batches.

Each utility has a chain of its own, and what belongs to none has chain 0.
"""

import hashlib
import json
import logging
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from functools import cache, cached_property
from typing import Any, ClassVar

from django.apps import apps
from django.db import Error, connection, models, transaction
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from common.web.queries import array_text

NATIONAL = 0
ENTRIES_A_LINK = 20_000
CONTENT_OF_LINK = """sha256(string_agg(
    int8send(layout) || int8send(row_id) || int8send(subject_id) || digest || personal_digest, '' ORDER BY id))"""
_SEALING_LOCK = 7301
_written = threading.local()
logger = logging.getLogger(__name__)


class Chained(models.Model):
    """Its table is append-only, and each of its rows has an entry in the chain."""

    unfinished: ClassVar[Mapping[str, str]] = {}  # While a row holds these values, it may change and has no entry.

    class Meta:
        abstract = True

    @classmethod
    def personal_columns(cls) -> tuple[str, ...]:
        """Return the columns with personal data. They are chained as a salted hash, so that they can be erased."""
        return ()

    @classmethod
    def subject_model(cls) -> type[models.Model]:
        """Return the kind of record that a row is about."""
        return cls

    @classmethod
    def chain_path(cls) -> str:
        """Return the lookup that leads from a row to the id of its utility, which is also that of its chain."""
        raise NotImplementedError

    @property
    def subject_id(self) -> int:
        return int(self.pk)


def chained_models() -> list[type[Chained]]:
    return [model for model in apps.get_models() if issubclass(model, Chained)]


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""').replace("%", "%%") + '"'


def as_array(alias: str, columns: tuple[str, ...]) -> str:
    return f"jsonb_build_array({', '.join(f'{alias}.{quoted(column)}' for column in columns)})"


@dataclass(frozen=True)
class Columns:
    """The columns that an entry hashes. They are stored, so that old entries still check after a table gains one."""

    table: str
    public: tuple[str, ...]
    personal: tuple[str, ...]

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Columns":
        return cls(data["table"], tuple(data["public"]), tuple(data["personal"]))

    @cached_property
    def key(self) -> int:
        return int.from_bytes(hashlib.sha256(json.dumps(asdict(self)).encode()).digest()[:7])

    def digest(self, alias: str) -> str:
        return f"sha256(convert_to({as_array(alias, self.public)}::text, 'UTF8'))"

    def personal_digest(self, alias: str, salt: str) -> str:
        return f"sha256({salt} || convert_to({as_array(alias, self.personal)}::text, 'UTF8'))"


@cache
def columns_of(model: type[Chained]) -> Columns:
    every = sorted(str(field.column) for field in model._meta.concrete_fields)
    personal = model.personal_columns()
    return Columns(model._meta.db_table, tuple(name for name in every if name not in personal), personal)


def key_column(model: type[models.Model]) -> str:
    return quoted(str(model._meta.pk.column))


def enter(rows: Mapping[Any, int | None]) -> None:
    """Enter stored rows of one model in the chain. `rows` maps each to its utility's id."""
    if rows:
        enter_ids(type(next(iter(rows))), [(row.pk, row.subject_id, chain) for row, chain in rows.items()])


def enter_ids(model: Any, rows: Sequence[tuple[int, int, int | None]]) -> None:
    """Enter stored rows in the chain, each given as its own id, its subject's id and its utility's id."""
    columns = columns_of(model)
    with connection.cursor() as cursor:
        cursor.execute(
            f"""
            WITH new AS MATERIALIZED (
                SELECT *, uuid_send(gen_random_uuid()) AS salt
                FROM unnest(%s::bigint[], %s::bigint[], %s::bigint[]) AS given (row_id, subject_id, chain))
            INSERT INTO decisions_entry (chain, layout, row_id, subject_id, salt, digest, personal_digest)
            SELECT new.chain, %s, new.row_id, new.subject_id, new.salt,
                {columns.digest("t")}, {columns.personal_digest("t", "new.salt")}
            FROM new JOIN {quoted(columns.table)} t ON t.{key_column(model)} = new.row_id
            """,
            [
                array_text(row_id for row_id, _, _ in rows),
                array_text(subject_id for _, subject_id, _ in rows),
                array_text(chain or NATIONAL for _, _, chain in rows),
                columns.key,
            ],
        )
    _written.since_sealing = True


def link_hash(previous: str, chain: int, number: int, sealed_at: datetime, content: bytes) -> str:
    head = f"{previous} {chain} {number} {sealed_at.astimezone(UTC).isoformat()} "
    return hashlib.sha256(head.encode() + content).hexdigest()


def seal() -> None:
    """Put every waiting entry into a link, including those of a process that was killed before it could."""
    _written.since_sealing = False
    with connection.cursor() as cursor:
        cursor.execute("SELECT DISTINCT chain FROM decisions_entry WHERE link IS NULL ORDER BY chain")
        for (chain,) in cursor.fetchall():
            while _add_link(cursor, chain) == ENTRIES_A_LINK:
                pass


@transaction.atomic
def _add_link(cursor: Any, chain: int) -> int:
    """Seal one batch of the chain's waiting entries, and return how many there were."""
    cursor.execute("SELECT pg_advisory_xact_lock(%s, %s)", [_SEALING_LOCK, chain % 2**31])
    cursor.execute("SELECT number + 1, hash FROM decisions_link WHERE chain = %s ORDER BY number DESC LIMIT 1", [chain])
    number, previous = cursor.fetchone() or (1, "")
    cursor.execute(
        f"""
        WITH taken AS (
            UPDATE decisions_entry SET link = %s WHERE id = ANY(ARRAY(
                SELECT id FROM decisions_entry WHERE chain = %s AND link IS NULL LIMIT %s))
            RETURNING *)
        SELECT count(*), {CONTENT_OF_LINK} FROM taken
        """,
        [number, chain, ENTRIES_A_LINK],
    )
    count, content = cursor.fetchone()
    if count:
        now = timezone.now()
        cursor.execute(
            "INSERT INTO decisions_link (chain, number, sealed_at, hash) VALUES (%s, %s, %s, %s)",
            [chain, number, now, link_hash(previous, chain, number, now, content)],
        )
    return int(count)


def seal_own(**_: Any) -> None:
    """Seal the chain at the end of a request, task or command, if this thread has written to it.

    A failure is only logged: the work is already stored, and its entries wait for the next sealing.
    """
    if getattr(_written, "since_sealing", False):
        try:
            seal()
        except Error as error:
            logger.warning("The history could not be sealed now: %s", type(error).__name__)


def seal_requests(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        seal_own()
        return response

    return middleware
