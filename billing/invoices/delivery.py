"""Invoices go out by e-mail where the customer has agreed, and otherwise on paper."""

import io
from collections.abc import Sequence
from datetime import datetime, timedelta

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.db.models import Q, QuerySet
from django.template.loader import render_to_string
from django.utils import translation

from billing.invoices.documents import pdfs
from billing.invoices.models import Delivery, Invoice
from common.messages import Refusal

Status = Delivery.Status
PAUSES = [timedelta(minutes=minutes) for minutes in (1, 10, 60, 360)]  # After each failed attempt; then it is given up.


def may_be_mailed(invoice: Invoice) -> bool:
    return invoice.customer.takes_mail and not invoice.is_sample


def due(now: datetime) -> QuerySet[Delivery]:
    waiting = Delivery.objects.filter(Q(next_attempt_at=None) | Q(next_attempt_at__lte=now), status=Status.TO_MAIL)
    return waiting.exclude(invoice__pdf__sha256="").order_by("pk")


def mail_some(now: datetime, limit: int) -> int:
    """E-mail up to `limit` invoices that are due, and return how many were dealt with.

    Each is marked before it is sent. After a crash it shows as cut off, and is sent again only if staff ask.
    """
    for done in range(limit):
        with transaction.atomic():
            delivery = due(now).select_for_update(skip_locked=True, of=["self"]).first()
            if not delivery:
                return done
            delivery.status = Status.SENDING if may_be_mailed(delivery.invoice) else Status.TO_PRINT
            delivery.attempts += 1
            delivery.save()
        if delivery.status == Status.SENDING:
            _mail(delivery, now)
    return limit


def _mail(delivery: Delivery, now: datetime) -> None:
    invoice = delivery.invoice
    try:
        with translation.override("pl"):
            body = render_to_string("mail/invoice.txt", {"invoice": invoice})
        subject = " ".join(f"Faktura {invoice.number}: {invoice.seller['name']}".split())
        message = EmailMessage(subject, body, to=[invoice.customer.email])
        message.attach(invoice.file_name, pdfs.stored_content(invoice.pdf), "application/pdf")
        message.send()
    except (OSError, ValueError, Refusal) as error:
        delivery.error = f"{type(error).__name__} {getattr(error, 'smtp_code', '')}".strip()
        may_retry = delivery.attempts <= len(PAUSES)
        delivery.status = Status.TO_MAIL if may_retry else Status.FAILED
        delivery.next_attempt_at = now + PAUSES[delivery.attempts - 1] if may_retry else None
    else:
        delivery.status = Status.MAILED if settings.MAIL_IS_SET_UP else Status.IN_FOLDER
        delivery.error = ""
    delivery.save()


def printed(deliveries: Sequence[Delivery]) -> bytes:
    """Join the invoices into one PDF, and mark them as printed.

    Each starts on a sheet of its own, even when printed on both sides.
    """
    from pypdf import PdfWriter

    writer = PdfWriter()
    for each in deliveries:
        writer.append(io.BytesIO(pdfs.content_of(each.invoice)), import_outline=False)
        if len(writer.pages) % 2:
            writer.add_blank_page()
    file = io.BytesIO()
    writer.write(file)
    Delivery.objects.filter(pk__in=[each.pk for each in deliveries]).exclude(status=Status.MAILED).update(
        status=Status.PRINTED
    )
    return file.getvalue()
