"""The subscription: in full, on the bill that holds a month's first day of supply, at that day's rate."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from common.messages import Message, Refusal, translatable
from common.period import Period, month_end
from tariffs.rating.bill import Window
from tariffs.rating.lines import Line, joined_clauses, one_line_per_price
from tariffs.rating.registry import Charge, Scope, settles
from tariffs.rating.rules import Rule, SharedPower
from tariffs.rating.segments import Segment
from tariffs.rating.supply import Supply
from tariffs.rating.tariff import Offer, Price
from tariffs.rating.vocabulary import RateUnit, Service, Services, Unit

SUBSCRIPTION = Charge(
    "subscription",
    translatable("Subscription"),
    order=130,
    meaning=translatable("Reading the meter and issuing invoices."),
    service=None,
    rate_units=[RateUnit.PER_MONTH, RateUnit.PER_INVOICE],
)


class SubscriptionPerCustomer(Rule):
    title = translatable("One subscription for all the points on an invoice")
    kind: Literal["subscription_per_customer"]


@dataclass(slots=True)
class _Due:
    """One month's subscription, or one invoice's."""

    service: Service
    days: Period
    segment: Segment
    rate: Price
    shared_as: Hashable  # Equal where several points owe it once; None where it is the point's own.
    precedence: tuple[Decimal, int]  # The point with the highest pays.


@settles(SUBSCRIPTION, over=Scope.POINTS)
def subscription(window: Window) -> Iterator[Line]:
    """Where it is per customer, only the point with the highest rate pays a month's."""
    own = list(_all_due(window.bill.supply, window.segments))
    if any(each.shared_as for each in own):
        others = [each for point in window.other_points for each in _of_other_point(point.supply)]
        own = [each for each in own if not _is_paid_by(others, each)]
    # A seller and a distributor may each charge one, and those stay apart even at the same price.
    for service in Services.BOTH.each:
        yield from one_line_per_price(_line(each) for each in own if each.service is service)


def _is_paid_by(others: Sequence[_Due], due: _Due) -> bool:
    sharing = [each for each in others if due.shared_as and each.shared_as == due.shared_as]
    return any(each.precedence > due.precedence for each in sharing)


def _of_other_point(supply: Supply) -> list[_Due]:
    try:
        return list(_all_due(supply, supply.segments))
    except Refusal:  # That point cannot be billed, so it pays nothing.
        return []


def _all_due(supply: Supply, segments: Sequence[Segment]) -> Iterator[_Due]:
    for segment in segments:
        for service, offer in segment.offers_of(SUBSCRIPTION):
            rate = segment.rate(offer, SUBSCRIPTION)
            is_per_invoice = rate.unit is RateUnit.PER_INVOICE
            if is_per_invoice:
                due = [supply.period] if segment.period.first == supply.period.first else []
            else:
                due = _months_begun(segment.period, supply.period, supply.start_date)
            for days in due:
                shared_as = _shared_as(supply, service, offer, days.last if is_per_invoice else days.first)
                yield _Due(service, days, segment, rate, shared_as, (rate.value, -supply.rank))


@lru_cache(maxsize=1024)
def _months_begun(days: Period, period: Period, start_date: date | None) -> list[Period]:
    """Return the period's months whose first day of supply is one of these days."""
    begun = [month for month in period.by_month() if month.first.day == 1 or month.first == start_date]
    return [month for month in begun if month.first in days]


def _shared_as(supply: Supply, service: Service, offer: Offer, day: date) -> Hashable:
    joint = supply.joint
    if not (joint and offer.rule(SubscriptionPerCustomer) and any(day in days for days in joint.invoice_days)):
        return None
    provider_id = joint.distributor_id if service is Service.DISTRIBUTION else None
    return service, provider_id, month_end(day)


def _line(due: _Due) -> Line:
    """Places that share one contracted power each pay it."""
    places = due.segment.terms.connections or 1
    rule = due.segment.offers[due.service].rule(SharedPower) if places > 1 else None
    return Line(
        charge=SUBSCRIPTION,
        period=due.days,
        quantity=Decimal(places if rule else 1),
        unit=Unit.ITEM if due.rate.unit is RateUnit.PER_INVOICE else Unit.MONTH,
        rate=due.rate.value,
        vat_percent=due.segment.vat_percent,
        clause=joined_clauses([due.rate.clause, rule.clause]) if rule else due.rate.clause,
        explanation=Message("for each of %(count)s metered places", count=places) if rule else None,
        sources=[due.rate],
    )
