"""Gives dates to facts that the first release kept without them, so that its invoices are replayed as they were meant.

It runs after `migrate`, and not in a migration, because these writes need their history and their place in the chain.
"""

from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Count, Max

from billing.accounts.models import Customer, JointBilling
from billing.invoices.models import BilledDays, Invoice, ReplayMark
from billing.metering.models import Reading
from common.period import DAY, EARLIEST_DATE
from decisions.audit.guards import is_migrated
from decisions.history.chain import seal_own
from decisions.history.context import recorded_as

NEVER = datetime(1970, 1, 1, tzinfo=UTC)  # When the upgrade says that its customers were last checked.
_FLAGS = ("joint_invoice", "joint_reactive")
_METER_ERROR = "corrected for a meter error of %(percent)s%%"


def date_released_facts(**_: Any) -> None:
    if not is_migrated():
        return
    with transaction.atomic(), recorded_as(reason="migrate"):
        for reading in Reading.objects.filter(basis__template=_METER_ERROR):
            _restore_shown_state(reading)
        upgraded = ReplayMark.objects.filter(checked_at=NEVER).values("customer")
        versions = Customer.history.filter(id__in=upgraded).order_by().values("id")
        counts = versions.annotate(**{f"{name}s": Count(name, distinct=True) for name in _FLAGS})
        switched = counts.exclude(joint_invoices=1, joint_reactives=1).values_list("id", flat=True)
        for customer in Customer.objects.filter(pk__in=list(switched), joint_billing=None):
            _date_joint_flags(customer)
    seal_own()


def _restore_shown_state(reading: Reading) -> None:
    """Put back the state that the meter showed, from the history, and keep the meter's error beside it.

    The first release overwrote the state with the corrected one, so the next period billed the difference back.
    """
    shown = reading.history.filter(basis__isnull=True).order_by("history_id").last()
    if shown:
        reading.error_percent = Decimal(reading.basis["values"]["percent"]["decimal"])
        reading.value = shown.value
        reading.kind = shown.kind
        reading.basis = None
        reading.save()


def _date_joint_flags(customer: Customer) -> None:
    """Date the joint flags, so that each invoice keeps those it was issued under. The present ones hold afterwards."""
    invoices = customer.invoices.filter(kind=Invoice.Kind.SETTLEMENT).order_by("first_date", "pk")
    by_date = {}
    for invoice in invoices:
        then = customer.history.filter(history_date__lte=invoice.issued_at).order_by("history_id").last() or customer
        by_date[invoice.first_date] = {name: getattr(then, name) for name in _FLAGS}
    billed = BilledDays.objects.filter(contract__customer=customer).aggregate(last=Max("last_date"))
    before = {name: getattr(customer, name) for name in _FLAGS}
    by_date[(billed["last"] or EARLIEST_DATE) + DAY] = before
    for day, flags in sorted(by_date.items()):
        if flags != before:
            JointBilling.objects.create(customer=customer, valid_from=day, **flags)
        before = flags
