"""Each invoice's PDF is made once, stored with its hash, and from then on only read."""

import hashlib
import logging
import os

from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, default_storage
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import QuerySet

from billing.invoices.models import Invoice, InvoicePdf
from decisions.audit import chain
from decisions.core.messages import Refusal
from decisions.locks import locked

logger = logging.getLogger(__name__)


def waiting() -> QuerySet[InvoicePdf]:
    return InvoicePdf.objects.filter(sha256="", error="", awaits_ksef=False)


def make_some(utility_id: int, limit: int) -> int:
    queue = waiting().filter(invoice__utility=utility_id).order_by("pk")
    for done in range(limit):
        with transaction.atomic():
            if (pdf := queue.select_for_update(skip_locked=True, of=["self"]).first()) is None:
                return done
            _make(pdf)
    return limit


def _make(pdf: InvoicePdf) -> None:
    invoice = pdf.invoice
    invoice.pdf = pdf
    try:
        from billing.invoices.document import render_pdf  # WeasyPrint is slow to import, and needs Pango.

        content = render_pdf(invoice)
        pdf.file = _store(f"invoices/{invoice.issued_at:%Y/%m/%d%H%M%S}_{invoice.file_name}", content)
        pdf.sha256, pdf.error = hashlib.sha256(content).hexdigest(), ""
    except (OperationalError, InterfaceError):
        raise
    except Exception as error:  # One invoice must not stop the rest.
        logger.exception("The PDF of invoice %s could not be made.", invoice.pk)
        pdf.error = f"{type(error).__name__}: {error}"[:500]
    pdf.save()
    if pdf.sha256:
        chain.enter({pdf: invoice.utility_id})


def _store(name: str, content: bytes) -> str:
    default_storage.delete(name)  # What a worker that died before its commit may have left.
    name = default_storage.save(name, ContentFile(content))
    if isinstance(default_storage, FileSystemStorage):
        with open(default_storage.path(name), "rb") as file:
            os.fsync(file.fileno())  # The hash must not outlive the file in a power cut.
    return name


def stored_content(pdf: InvoicePdf) -> bytes:
    number = pdf.invoice.number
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
    """The stored PDF, made first if no worker has come to it yet."""
    pdf = invoice.pdf
    if pdf.awaits_ksef:
        raise Refusal("Invoice %(number)s is awaiting KSeF.", number=invoice.number)
    if not pdf.sha256:
        with transaction.atomic():
            if not (pdf := locked(InvoicePdf, pdf.pk)).sha256:
                _make(pdf)
    return stored_content(pdf)
