"""Finds the invoices that a changed reading, contract term, price or tariff touches."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.db.models import Exists, F, Max, Min, OuterRef, Q

from billing.accounts.models import Contract, ContractTerms, Customer, OpeningBalance, SpecialRate
from billing.invoices.models import BilledDays, Discrepancy, ReviewMark
from billing.invoices.recalculation import Recalculated, recalculate
from billing.metering.models import IntervalDay, Meter, Reading
from decisions import clock
from decisions.core.period import DAY, EARLIEST_DATE
from decisions.locks import locked
from decisions.models import Decision
from tariffs.catalogue import Catalogue
from tariffs.models import MarketPrices, NationalRate, Tariff


def _sources() -> Iterator[tuple[Any, Q]]:
    point, contract, last = Q(point=OuterRef("point")), Q(contract=OuterRef("contract")), OuterRef("last_date")
    days = Q(date__gte=OuterRef("first_date") - DAY, date__lte=last)
    providers = Q(history_utility_id=OuterRef("point__utility")) | Q(
        history_utility_id=OuterRef("contract__distributor")
    )
    yield (
        Reading,
        point & (days | Q(history_type="~", date__gte=OuterRef("first_date") - DAY * 400)),
    )  # Its date may have moved.
    yield IntervalDay, point & days
    yield Meter, point
    yield Contract, point  # The one before it too, which shares a month with it.
    for model in (ContractTerms, SpecialRate, OpeningBalance):
        yield model, contract
    yield (
        MarketPrices,
        Q(utility=OuterRef("point__utility"), date__gte=OuterRef("first_date") - DAY * 31, date__lte=last),
    )
    yield (
        Tariff,
        providers & Q(status=Tariff.Status.APPROVED, valid_from__lte=last) & ~Q(valid_to__lt=OuterRef("first_date")),
    )
    yield Decision, providers & Q(history_type="~", introduction_date__lte=last)
    yield NationalRate, Q(status=Tariff.Status.APPROVED, valid_from__lte=last) & ~Q(kind__startswith="interest")


def touched(since: datetime | None) -> dict[int, date]:
    """Each customer's id, with the first day that may have changed."""
    found: dict[int, date] = {}
    for model, condition in _sources():
        changes = model.history.filter(history_date__gte=since) if since else model.history.all()
        if changes.exists():
            rows = BilledDays.objects.filter(Exists(changes.filter(condition, history_date__gt=OuterRef("checked_at"))))
            for customer_id, day in rows.values_list("section__invoice__customer").annotate(day=Min("first_date")):
                found[customer_id] = min(day, found.get(customer_id, day))
    return _billed_since_flagged() | found


def _billed_since_flagged() -> dict[int, date]:
    """A new invoice opens on the printed state or deposit of one that awaits its correction, and so differs too."""
    if not Discrepancy.objects.exists():
        return {}
    customer = "section__invoice__customer"
    flags = Discrepancy.objects.filter(
        invoice__customer=OuterRef(customer), invoice__first_date__lte=OuterRef("last_date")
    )
    rows = BilledDays.objects.filter(Exists(flags)).values(customer)
    checks = rows.annotate(day=Min("first_date"), oldest=Min("checked_at"), newest=Max("checked_at"))
    return dict(checks.filter(oldest__lt=F("newest")).values_list(customer, "day"))


@transaction.atomic
def review(customer_id: int, since: date = EARLIEST_DATE) -> list[Recalculated]:
    """Brings the customer's flags up to date, and gives those that differ or cannot be priced."""
    catalogue, customer = Catalogue.for_billing(), locked(Customer, customer_id)
    flags = Discrepancy.objects.filter(invoice__customer=customer)
    since = min([since, *flags.values_list("invoice__first_date", flat=True)])
    found = [each for each in recalculate(customer, catalogue, since) if each.differs or each.problem]
    found = [] if customer.anonymised_at else found
    flags.exclude(invoice__in=[each.standing.original for each in found]).delete()
    for each in found:
        flag = flags.filter(invoice=each.standing.original).first() or Discrepancy(invoice=each.standing.original)
        if flag.pk and flag.after != each.after:
            flag.reason, flag.requested_by = "", None  # Staff agreed to another amount.
        flag.before, flag.after = each.before, each.after
        flag.problem = each.problem.to_json() if each.problem else None
        flag.save()
    BilledDays.objects.filter(section__invoice__customer=customer, last_date__gte=since).update(
        checked_at=catalogue.as_of
    )
    return found


def review_some(limit: int, after: int = 0) -> int | None:
    """Takes customers whose ids lie after that one. Gives the last that it took, if more are left."""
    started, mark = clock.settled_until(), ReviewMark.objects.first()
    customers = touched(mark.searched_at if mark else None)
    ids = sorted(pk for pk in customers if pk > after)
    for customer_id in ids[:limit]:
        review(customer_id, customers[customer_id])
    if len(ids) == len(customers) <= limit:
        ReviewMark.objects.update_or_create(pk=1, defaults={"searched_at": started})
    return ids[limit - 1] if len(ids) > limit else None
