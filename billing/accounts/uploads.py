"""A file's way through the admin: checked, previewed, and only then stored."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import IO, Any

from django.db import InterfaceError, OperationalError, connection, connections, transaction

from billing.accounts.contract_file import import_contracts
from billing.accounts.imports import Outcome
from billing.accounts.models import Upload
from common import progress
from common.messages import Message, Refusal
from common.tables.reader import UnknownLayout
from decisions.access.roles import visible
from decisions.history.context import recorded_as
from decisions.models import Role, Utility

KEPT_FOR = timedelta(days=2)
MOST_WARNINGS = 200
_LOCK = 7302
logger = logging.getLogger(__name__)

# Each takes the file's name and content, the utilities that it may touch, the form's options, and `dry_run`.
Importer = Callable[[str, IO[bytes], list[Utility], dict[str, Any], bool], Outcome]
IMPORTERS: dict[str, Importer] = {
    "contracts": lambda name, file, utilities, _, dry_run: import_contracts(name, file, utilities, dry_run)
}


def utilities_of(upload: Upload) -> list[Utility]:
    """Return the utilities that the upload may touch. Call it at each step: a role can be taken away in between."""
    own = visible(Utility.objects.all(), upload.user, Role.CLERK)
    if chosen := upload.options.get("utility"):
        own = own.filter(pk=chosen)
    return list(own)


@transaction.atomic
def work(upload_id: int) -> None:
    """Check the upload or store it, whichever is next. Do nothing if another worker has it."""
    with connection.cursor() as cursor:
        # Not a row lock: the progress is written to that row from another connection.
        cursor.execute("SELECT pg_try_advisory_xact_lock(%s, %s)", [_LOCK, upload_id % 2**31])
        is_ours = cursor.fetchone()[0]
    if not is_ours:
        return
    upload = Upload.objects.filter(pk=upload_id, status__in=Upload.BUSY).first()
    if not upload:
        return
    dry_run = upload.status == Upload.Status.CHECKING
    try:
        with transaction.atomic(), upload.file.open("rb") as file, recorded_as(user_id=upload.user_id):
            outcome = IMPORTERS[upload.kind](upload.name, file, utilities_of(upload), upload.options, dry_run)
    except Refusal as refusal:
        status = Upload.Status.REFUSED
        result = _refused(refusal)
    except (OperationalError, InterfaceError):
        raise
    except Exception as error:  # Or the sweep would try it for ever.
        logger.exception("Upload %s failed.", upload_id)
        status = Upload.Status.REFUSED
        result = _refused(Refusal("An unexpected error (%(error)s).", error=type(error).__name__))
    else:
        status = Upload.Status.READY if dry_run else Upload.Status.DONE
        result = _accepted(outcome)
    Upload.objects.filter(pk=upload_id).update(status=status, result=result, percent=0)
    if status == Upload.Status.DONE:
        transaction.on_commit(lambda: upload.file.delete(save=False))


def _as_json(messages: list[Message]) -> list[dict[str, Any]]:
    return [message.to_json() for message in messages]


def _refused(refusal: Refusal) -> dict[str, Any]:
    return {"problems": _as_json(refusal.messages), "is_unknown": isinstance(refusal, UnknownLayout)}


def _accepted(outcome: Outcome) -> dict[str, Any]:
    return {
        "summary": outcome.summary.to_json(),
        "what": outcome.what.to_json(),
        "counts": {key: outcome.counts[key] for key in ("new", "changed", "same")},
        "warnings": _as_json(outcome.warnings[:MOST_WARNINGS]),
        "examples": {verdict: _as_json(each) for verdict, each in outcome.examples.items()},
    }


@contextmanager
def showing_progress(upload_id: int) -> Iterator[None]:
    """Write the import's progress to the upload, on a second connection because the import is one transaction."""
    other = connections.create_connection("default")
    shown = 0

    def show(percent: int) -> None:
        nonlocal shown
        if percent > shown:
            shown = percent
            with other.cursor() as cursor:
                cursor.execute("UPDATE accounts_upload SET percent = %s WHERE id = %s", [percent, upload_id])

    try:
        with progress.listening(show):
            yield
    finally:
        other.close()


def discard(upload: Upload) -> None:
    upload.file.delete(save=False)
    upload.delete()


def discard_old(now: datetime) -> None:
    for upload in Upload.objects.filter(uploaded_at__lt=now - KEPT_FOR).exclude(status__in=Upload.BUSY):
        discard(upload)
