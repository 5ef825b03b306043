"""Each task takes whatever work the database still shows, so one that comes twice or late does no harm."""

from collections.abc import Iterable

from celery import shared_task
from django.conf import settings
from django.db import transaction
from django.utils import timezone

from billing.invoices import delivery
from billing.invoices.corrections import correcting, review
from billing.invoices.documents import pdfs
from billing.invoices.models import BillRun
from billing.invoices.runs import bill_runs, schedule
from common.web import clock
from decisions.models import Utility

CONTRACTS_A_TASK = 1000
PDFS_A_TASK = 100
PDF_SECONDS_A_TASK = 2
PDF_TURNS = 60
MAILS_A_TASK = 20
CUSTOMERS_A_TASK = 20


@shared_task
def bill_contracts(run_id: int) -> None:
    run = BillRun.objects.filter(pk=run_id).first()
    if not run:
        return
    count = bill_runs.bill_some(run, CONTRACTS_A_TASK)
    if count == CONTRACTS_A_TASK:
        bill_contracts.delay(run_id)
    if count:
        _queue_pdfs(run.utility_id)


@shared_task(soft_time_limit=settings.PDF_SECONDS, time_limit=settings.PDF_SECONDS + 5)
def make_pdfs(utility_id: int, turns: int = PDF_TURNS) -> None:
    """Make some of a utility's PDFs, and queue this task again at most `turns` times.

    The sweep keeps adding such tasks, so without that limit they would crowd out other utilities' PDFs.
    """
    if pdfs.make_some(utility_id, PDFS_A_TASK, PDF_SECONDS_A_TASK) and turns:
        make_pdfs.delay(utility_id, turns - 1)
    if delivery.due(timezone.now()).exists():
        mail_invoices.delay()


@shared_task
def mail_invoices() -> None:
    if delivery.mail_some(timezone.now(), MAILS_A_TASK) == MAILS_A_TASK:
        mail_invoices.delay()


@shared_task
def review_invoices(after: int = 0) -> None:
    if last := review.review_some(CUSTOMERS_A_TASK * 10, after):
        review_invoices.delay(last)


@shared_task
def issue_corrections() -> None:
    if correcting.issue_requested(clock.today(), CUSTOMERS_A_TASK):
        issue_corrections.delay()
    _queue_waiting_pdfs(Utility.objects.all())


@shared_task
def sweep() -> None:
    """Start scheduled runs, and resume those whose tasks were lost with a worker or with the broker."""
    schedule.start_due_runs(clock.today())
    queue_unfinished(Utility.objects.all())
    for task in (mail_invoices, review_invoices, issue_corrections):
        task.apply_async(expires=55)


def queue_unfinished(utilities: Iterable[Utility]) -> None:
    for run in bill_runs.unfinished_runs().filter(utility__in=utilities).order_by("pk"):
        queue(run)
    _queue_waiting_pdfs(utilities)


def _queue_waiting_pdfs(utilities: Iterable[Utility]) -> None:
    for utility in utilities:
        if pdfs.waiting().filter(invoice__utility=utility).exists():
            _queue_pdfs(utility.pk)


def _queue_pdfs(utility_id: int) -> None:
    for _ in range(settings.CELERY_WORKER_CONCURRENCY):
        make_pdfs.delay(utility_id)


def queue(run: BillRun) -> None:
    # If the broker is away, the run is stored all the same, and the sweep finds it.
    for _ in range(settings.CELERY_WORKER_CONCURRENCY):
        transaction.on_commit(lambda: bill_contracts.delay(run.pk), robust=True)


def follow_up(utility_id: int) -> None:
    """Queue the PDFs, and then the mail, of invoices that were issued outside a run."""
    transaction.on_commit(lambda: make_pdfs.delay(utility_id), robust=True)
