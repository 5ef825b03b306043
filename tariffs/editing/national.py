"""The life of national rates: those that an installation starts with, and the approval of new ones."""

import csv
from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet

from common.messages import Message, Refusal
from common.period import DAY, LATEST_DATE
from decisions.audit.guards import is_migrated
from decisions.history.chain import seal_own
from decisions.history.context import recorded_as
from decisions.models import User
from tariffs.editing.differences import SUSPICIOUS_FACTOR
from tariffs.editing.files import LIBRARY
from tariffs.models import NationalRate, Tariff


@transaction.atomic
def load_bundled_rates(**_: Any) -> None:
    """Store the bundled rates after `migrate`. A kind that already has any history is left to the keepers."""
    if not is_migrated():
        return
    known = set(NationalRate.history.values_list("kind", flat=True))
    with recorded_as(reason="migrate"), (LIBRARY / "national-rates.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if row["kind"] not in known:
                rate = NationalRate(status=Tariff.Status.APPROVED, **{key: value or None for key, value in row.items()})
                rate.clean_fields()
                rate.save()
    seal_own()


def approved_together(rate: NationalRate) -> QuerySet[NationalRate]:
    """Return the drafts of this rate's kind and first day.

    A fee's brackets are approved together: with one missing, its customers would fall into the bracket below.
    """
    return NationalRate.objects.filter(kind=rate.kind, valid_from=rate.valid_from, status=Tariff.Status.DRAFT)


def displaced(rate: NationalRate) -> QuerySet[NationalRate]:
    approved = NationalRate.objects.filter(kind=rate.kind, status=Tariff.Status.APPROVED)
    return approved.filter(
        Q(valid_to=None) | Q(valid_to__gte=rate.valid_from), valid_from__lte=rate.valid_to or LATEST_DATE
    )


def doubts(rate: NationalRate, today: date) -> Iterator[Message]:
    approved = NationalRate.objects.filter(kind=rate.kind, status=Tariff.Status.APPROVED).order_by("valid_from")
    for draft in approved_together(rate):
        old = approved.filter(annual_kwh_from=draft.annual_kwh_from).last()
        if old and old.value and not old.value / SUSPICIOUS_FACTOR < draft.value < old.value * SUSPICIOUS_FACTOR:
            yield Message(
                "%(new)s is far from the last rate, %(old)s. Is the unit right?", new=draft.value, old=old.value
            )
    if rate.valid_from < today:
        yield Message("It reaches back to %(day)s. Issued invoices stay as they are.", day=rate.valid_from)


@transaction.atomic
def approve(rate: NationalRate, approver: User, now: datetime) -> None:
    """Approve the rate together with its other brackets.

    Earlier rates of its kind end the day before it starts; those that start within it are superseded.
    """
    list(NationalRate.objects.filter(kind=rate.kind).select_for_update())  # Read only to lock them.
    drafts = list(approved_together(rate))
    brackets = [draft.annual_kwh_from for draft in drafts]
    if rate not in drafts:
        raise Refusal("Only a draft can be approved.")
    if 0 not in brackets or len(set(brackets)) < len(brackets) or len({draft.valid_to for draft in drafts}) > 1:
        raise Refusal("The drafts of one kind and day need one rate from 0 kWh, no bracket twice, and one last day.")
    if NationalRate.history.filter(id__in=[draft.pk for draft in drafts], history_user=approver).exists():
        raise Refusal("You entered or changed this rate, so another keeper must approve it.")
    for old in displaced(rate):
        if old.valid_from < rate.valid_from:
            old.valid_to = rate.valid_from - DAY
        else:
            old.status = Tariff.Status.SUPERSEDED
        old.save()
    for draft in drafts:
        draft.status = Tariff.Status.APPROVED
        draft.approved_by = approver
        draft.approved_at = now
        draft.save()
