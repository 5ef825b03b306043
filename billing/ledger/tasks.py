from celery import shared_task

from billing.ledger import notices
from decisions import clock
from decisions.audit.context import Source, recorded_as
from decisions.models import Utility
from tariffs.catalogue import Catalogue


@shared_task
def issue_reminders() -> None:
    for utility in Utility.objects.exclude(reminder_days=None):
        with recorded_as(source=Source.TASK):
            notices.issue_due_reminders(utility, clock.today(), Catalogue().national)
