"""The subscription: in full, on the bill that holds a month's first day of supply, at that day's rate."""

from decimal import Decimal

from tariffs.rating.charges.merging import one_line_per_price
from tariffs.rating.lines import Line
from tariffs.rating.supply import Supply
from tariffs.rating.vocabulary import Charge, RateUnit, Service, Unit


def subscription(supply: Supply) -> list[Line]:
    # A seller and a distributor may each charge one, and those stay apart even at the same price.
    return [line for service in Service for line in one_line_per_price(_of_service(supply, service))]


def _of_service(supply: Supply, service: Service) -> list[Line]:
    lines = []
    for part in supply.parts:
        if not (offer := dict(part.offers_of(Charge.SUBSCRIPTION)).get(service)):
            continue
        rate = part.rate(offer, Charge.SUBSCRIPTION)
        if rate.unit is RateUnit.PER_INVOICE:
            count, unit = int(part is supply.parts[0]), Unit.ITEM
        else:
            firsts = [month.first for month in part.period.by_month()]
            count, unit = sum(day.day == 1 or day == supply.start_date for day in firsts), Unit.MONTH
        if count:
            lines.append(
                Line(
                    charge=Charge.SUBSCRIPTION,
                    period=part.period,
                    quantity=Decimal(count),
                    unit=unit,
                    rate=rate.value,
                    vat_percent=part.vat_percent,
                    clause=rate.clause,
                    sources=[rate],
                )
            )
    return lines
