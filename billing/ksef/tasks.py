"""Background tasks that queue invoices for KSeF and send them."""

from collections.abc import Sequence
from typing import Any

from celery import shared_task
from django.db import transaction
from django.utils import timezone

from billing.invoices import tasks
from billing.invoices.models import Invoice, InvoicePdf
from billing.ksef.models import Connection, Submission


def queue_invoices(invoices: Sequence[Invoice], **_: Any) -> None:
    utility_id = invoices[0].utility_id
    ids = [each.pk for each in invoices if each.buyer["nip"] and not each.is_sample]
    if ids and Connection.objects.filter(utility=utility_id, is_on=True).exists():
        Submission.objects.bulk_create(Submission(invoice_id=pk) for pk in ids)
        InvoicePdf.objects.filter(invoice__in=ids).update(awaits_ksef=True)
        transaction.on_commit(lambda: talk_to_ksef.apply_async([utility_id], countdown=5), robust=True)


@shared_task
def talk_to_ksef(utility_id: int) -> None:
    from billing.ksef.sending import take_round  # The client is slow to import.

    for connection in Connection.objects.filter(utility=utility_id, is_on=True):
        take_round(connection, timezone.now())
        tasks.make_pdfs.delay(utility_id)


@shared_task
def sweep() -> None:
    for utility_id in Connection.objects.filter(is_on=True).values_list("utility", flat=True):
        talk_to_ksef.delay(utility_id)
