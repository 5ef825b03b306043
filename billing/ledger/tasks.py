"""The background task that books waiting transfers and issues reminders."""

from celery import shared_task

from billing.ledger import notices, payments
from common.web import clock
from decisions.history.context import Source, recorded_as
from decisions.models import Utility
from tariffs.catalogue import Catalogue


@shared_task
def issue_reminders() -> None:
    """Book the waiting transfers that can now be placed, so that nobody who has paid is reminded, and then remind."""
    for utility in Utility.objects.all():
        with recorded_as(source=Source.TASK):
            payments.book_waiting(utility.pk)
            if utility.reminder_days is not None:
                notices.issue_due_reminders(utility, clock.today(), Catalogue().national)
