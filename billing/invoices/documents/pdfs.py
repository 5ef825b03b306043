"""Each invoice's PDF is made once, stored with its hash, and from then on only read."""

import hashlib
import logging
import math
import os
import time
from contextlib import suppress

from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, default_storage
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import F, QuerySet

from billing.invoices.models import Invoice, InvoicePdf
from common.messages import Refusal
from common.web.locks import claim
from decisions.history import chain

MOST_ATTEMPTS = 3
_MOST_WORKERS = 500
_CLAIMS = 7303
_FOLDER = "invoices"

logger = logging.getLogger(__name__)


def waiting() -> QuerySet[InvoicePdf]:
    return InvoicePdf.objects.filter(sha256="", error="", awaits_ksef=False)


def stored() -> QuerySet[InvoicePdf]:
    """Return the PDFs that must be in the storage: those that were made, and not erased with their customer."""
    return InvoicePdf.objects.exclude(sha256="").exclude(invoice__buyer={})


def check_right_storage() -> None:
    """Refuse a storage that lacks the latest invoices: PDFs written to another bucket or folder would be lost."""
    latest = stored().order_by("-pk").values_list("file", flat=True)[:20]
    if latest and not any(map(default_storage.exists, [*latest, _FOLDER])):
        raise Refusal("The latest invoices are not in this storage. Check TARYFA_S3_BUCKET and TARYFA_HOME.")


def make_some(utility_id: int, limit: int, seconds: float = math.inf) -> int:
    """Make PDFs that no other worker has claimed, until the limit or the time is up. Return how many were tried."""
    queue = waiting().filter(invoice__utility=utility_id).order_by("pk").values_list("pk", flat=True)
    done = 0
    deadline = time.monotonic() + seconds
    for pk in list(queue[: limit + _MOST_WORKERS]):
        if done == limit or time.monotonic() > deadline:
            break
        with claim(_CLAIMS, pk) as is_ours:
            # Counted first, so that an invoice that hangs or kills the renderer is not tried for ever.
            if is_ours and waiting().filter(pk=pk).update(attempts=F("attempts") + 1):
                _make(InvoicePdf.objects.select_related("invoice__utility").get(pk=pk), may_give_up=True)
                done += 1
    return done


def _make(pdf: InvoicePdf, may_give_up: bool = False) -> None:
    """Render and store one PDF, or record why that failed.

    No row is locked during rendering. If two workers render the same PDF, the first to finish stores it.
    """
    invoice = pdf.invoice
    unmade = InvoicePdf.objects.filter(pk=pdf.pk, sha256="")
    invoice.pdf = pdf
    try:
        if may_give_up and pdf.attempts > MOST_ATTEMPTS:
            raise TimeoutError("The renderer hung or was killed on this invoice, again and again.")
        from billing.invoices.documents.document import render_pdf  # WeasyPrint is slow to import, and needs Pango.

        content = render_pdf(invoice)
        name = _name(invoice)
        with transaction.atomic():
            is_first = unmade.update(sha256=hashlib.sha256(content).hexdigest(), error="", file=name)
            if is_first:
                _store(name, content)
                chain.enter({pdf: invoice.utility_id})
    except (OperationalError, InterfaceError):
        raise
    except Exception as error:  # One invoice must not stop the rest.
        logger.exception("The PDF of invoice %s, of run %s, could not be made.", invoice.pk, invoice.run_id)
        unmade.update(error=f"{type(error).__name__}: {error}"[:500])


def _name(invoice: Invoice) -> str:
    return f"{_FOLDER}/{invoice.issued_at:%Y/%m/%d%H%M%S}_{invoice.file_name}"


def _store(name: str, content: bytes) -> None:
    default_storage.delete(name)  # What a worker that died before its commit may have left.
    try:
        saved = default_storage.save(name, ContentFile(content))
    except OSError:
        with suppress(OSError):
            default_storage.delete(name)  # A full disk leaves a stub.
        raise
    if saved != name:
        raise OSError("The storage would not take the file under its name.")
    if isinstance(default_storage, FileSystemStorage):
        with open(default_storage.path(name), "rb") as file:
            os.fsync(file.fileno())  # The hash must not outlive the file in a power cut.


def stored_content(pdf: InvoicePdf) -> bytes:
    number = pdf.invoice.number
    if pdf.invoice.is_erased:
        raise Refusal("Invoice %(number)s was erased when its customer was anonymised.", number=number)
    if not pdf.sha256:
        raise Refusal("Invoice %(number)s has no PDF yet. The next bill run makes it.", number=number)
    try:
        with default_storage.open(str(pdf.file)) as file:
            content: bytes = file.read()
    except OSError:
        raise Refusal("The PDF of invoice %(number)s is missing from storage.", number=number) from None
    if hashlib.sha256(content).hexdigest() != pdf.sha256:
        raise Refusal("The PDF of invoice %(number)s has changed since it was issued.", number=number)
    return content


def content_of(invoice: Invoice) -> bytes:
    """Return the stored PDF, making it first if no worker has come to it yet."""
    pdf = invoice.pdf
    if pdf.awaits_ksef:
        raise Refusal("Invoice %(number)s is awaiting KSeF.", number=invoice.number)
    if not (pdf.sha256 or invoice.is_erased):
        _make(pdf)
        pdf.refresh_from_db()
    return stored_content(pdf)
