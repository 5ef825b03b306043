"""Bill runs that start by themselves."""

from datetime import date

from django.db import transaction

from billing.invoices.models import BillRun
from billing.invoices.runs import bill_runs
from common.period import month_end
from common.web.locks import locked
from decisions.history.context import Source, recorded_as
from decisions.models import Utility


def start_due_runs(today: date) -> list[BillRun]:
    """Start this month's run for each utility whose billing day has come, even if that day was missed.

    The run bills periods that ended by the end of the month before.
    """
    to_date = month_end(today, -1)
    started = []
    done = BillRun.objects.filter(is_scheduled=True, to_date=to_date)
    for utility in Utility.objects.filter(billing_day__lte=today.day).exclude(pk__in=done.values("utility")):
        with transaction.atomic(), recorded_as(source=Source.TASK):
            if not done.filter(utility=locked(Utility, utility.pk)).exists():
                started.append(bill_runs.create_run(utility, to_date, today, is_scheduled=True))
    return started
