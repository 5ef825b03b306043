"""Background tasks that check and import uploaded files."""

from celery import shared_task
from django.db import transaction
from django.utils import timezone

from billing.accounts import uploads
from billing.accounts.models import Upload

SMALL_FILE_BYTES = 30_000  # Such a file is done sooner than a page could show its progress.


@shared_task
def work_on_upload(upload_id: int) -> None:
    with uploads.showing_progress(upload_id):
        uploads.work(upload_id)


@shared_task
def sweep() -> None:
    uploads.discard_old(timezone.now())
    for upload_id in Upload.objects.filter(status__in=Upload.BUSY).values_list("pk", flat=True):
        work_on_upload.delay(upload_id)


def start(upload: Upload) -> None:
    if upload.file.size <= SMALL_FILE_BYTES:
        uploads.work(upload.pk)
    else:
        transaction.on_commit(lambda: work_on_upload.delay(upload.pk), robust=True)
