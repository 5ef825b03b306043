"""Each task takes whatever work the database still shows, so one that comes twice or late does no harm."""

from collections.abc import Iterable

from celery import shared_task
from django.conf import settings
from django.db import transaction

from billing.invoices import pdfs, runs
from billing.invoices.models import BillRun
from decisions.models import Utility

CONTRACTS_A_TASK = 50
PDFS_A_TASK = 10


@shared_task
def bill_contracts(run_id: int) -> None:
    if not (run := BillRun.objects.filter(pk=run_id).first()):
        return
    if runs.bill_some(run, CONTRACTS_A_TASK) == CONTRACTS_A_TASK:
        bill_contracts.delay(run_id)
    for _ in range(settings.CELERY_WORKER_CONCURRENCY):
        make_pdfs.delay(run.utility_id)


@shared_task
def make_pdfs(utility_id: int) -> None:
    if pdfs.make_some(utility_id, PDFS_A_TASK) == PDFS_A_TASK:
        make_pdfs.delay(utility_id)


@shared_task
def sweep() -> None:
    """Takes up runs whose tasks were lost with a worker or with the broker."""
    queue_unfinished(Utility.objects.all())


def queue_unfinished(utilities: Iterable[Utility]) -> None:
    for run in runs.unfinished_runs().filter(utility__in=utilities).order_by("pk"):
        bill_contracts.delay(run.pk)
    without_run = pdfs.waiting().filter(invoice__utility__in=utilities, invoice__run=None)
    for utility_id in set(without_run.values_list("invoice__utility", flat=True)):
        make_pdfs.delay(utility_id)


def queue(run: BillRun) -> None:
    # If the broker is away, the run is stored all the same, and the sweep finds it.
    transaction.on_commit(lambda: bill_contracts.delay(run.pk), robust=True)
