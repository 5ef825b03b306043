"""The subscription: in full, on the bill that holds a month's first day of supply, at that day's rate."""

from datetime import date
from decimal import Decimal
from functools import lru_cache

from decisions.core.period import Period, month_end
from tariffs.rating.charges.merging import one_line_per_price
from tariffs.rating.lines import Line
from tariffs.rating.rules import SubscriptionPerCustomer
from tariffs.rating.supply import Supply
from tariffs.rating.vocabulary import Charge, RateUnit, Service, Services, Unit


def subscription(supply: Supply) -> list[Line]:
    # A seller and a distributor may each charge one, and those stay apart even at the same price.
    return [line for service in Services.BOTH.each for line in one_line_per_price(_of_service(supply, service))]


def months_due(supply: Supply, period: Period) -> list[date]:
    """The months, each by its 1st, whose first day of supply lies in the period."""
    return _months_due(period, period.first == supply.start_date)


@lru_cache(maxsize=1024)
def _months_due(period: Period, starts_supply: bool) -> list[date]:
    return [month.first.replace(day=1) for month in period.by_month() if month.first.day == 1 or starts_supply]


def _of_service(supply: Supply, service: Service) -> list[Line]:
    lines = []
    for part in supply.parts:
        if not (offer := dict(part.offers_of(Charge.SUBSCRIPTION)).get(service)):
            continue
        rate = part.rate(offer, Charge.SUBSCRIPTION)
        is_per_customer = offer.rule(SubscriptionPerCustomer)
        if rate.unit is RateUnit.PER_INVOICE:
            is_paid = is_per_customer and supply.invoice_fee_is_paid
            count = int(part.period.first == supply.whole.period.first and not is_paid)
            unit, period = Unit.ITEM, supply.period
        else:
            paid = supply.subscribed if is_per_customer else ()
            months = [month for month in months_due(supply, part.period) if month not in paid]
            count, unit = len(months), Unit.MONTH
            period = (months and supply.period.overlap(Period(months[0], month_end(months[-1])))) or part.period
        if count:
            lines.append(
                Line(
                    charge=Charge.SUBSCRIPTION,
                    period=period,
                    quantity=Decimal(count),
                    unit=unit,
                    rate=rate.value,
                    vat_percent=part.vat_percent,
                    clause=rate.clause,
                    sources=[rate],
                )
            )
    return lines
