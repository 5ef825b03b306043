"""The energy itself: at the group's rates, or at each hour's market price with the rate as a margin."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import groupby
from typing import Literal

from pydantic import Field

from common.messages import Message, Refusal, translatable
from tariffs.rating.arithmetic import ZERO, grosze, rounded, trimmed
from tariffs.rating.bill import Bill, Window
from tariffs.rating.charges.shared.per_kwh import kwh_lines
from tariffs.rating.lines import Line
from tariffs.rating.quantities.usage import ByZone, from_series
from tariffs.rating.registry import Charge, Scope, settles
from tariffs.rating.rules import Rule
from tariffs.rating.segments import Segment, days_of
from tariffs.rating.vocabulary import ENERGY_UNITS, Prices, PriceSet, Service, Settlement, Unit

ENERGY = Charge(
    "energy",
    translatable("Active energy"),
    order=10,
    meaning=translatable("The electricity itself."),
    service=Service.SALE,
    rate_units=ENERGY_UNITS,
    is_required=True,
    is_zoned=True,
    is_paid_by_deposit=True,
)


class MarketPrices(Rule):
    title = translatable("Energy at hourly market prices")
    replaces_rates_of = (ENERGY,)
    kind: Literal["market_prices"]
    series: str = Field(title=translatable("price series"))


@settles(ENERGY, over=Scope.PERIOD)
def market_energy(window: Window) -> Iterator[Line]:
    """Charge the exact sum of each interval's kWh × price, rounded once for each price run."""
    at_market = [segment for segment in window.segments if segment.seller_rule(MarketPrices)]
    for run in window.bill.energy.price_runs(at_market):
        for _, alike in groupby(run, lambda segment: _market_rule(segment).series):
            yield _market_line(window.bill, list(alike))


def _market_rule(segment: Segment) -> MarketPrices:
    return segment.offers[Service.SALE].rules(MarketPrices)[0]


def _market_line(bill: Bill, segments: Sequence[Segment]) -> Line:
    rule = _market_rule(segments[-1])
    amount = kwh = ZERO
    for segment in segments:
        intervals = bill.energy.recorded(segment)
        is_gross = segment.offers[Service.SALE].tariff.prices is Prices.GROSS
        if segment.terms.settlement is Settlement.NET_METERING or is_gross:
            raise Refusal("Hourly prices go neither with net-metering nor with gross prices.")
        factor = 1 + bill.energy.losses(segment).energy
        for each in intervals:
            amount += bill.supply.market.value(rule.series, each.period, each.values) * factor
            kwh += from_series(each.values.sum()) * factor
    return Line(
        charge=ENERGY,
        period=days_of(segments),
        quantity=Decimal(1),
        unit=Unit.ITEM,
        rate=grosze(amount),
        vat_percent=segments[-1].vat_percent,
        clause=rule.clause,
        explanation=Message(
            "%(kwh)s kWh, each at its hour's price (%(series)s); on average %(price)s zł/kWh",
            kwh=trimmed(rounded(kwh, 6)),
            series=rule.series,
            price=rounded(amount / kwh if kwh else amount, 6),
        ),
    )


@settles(ENERGY, over=Scope.DAY)
def energy_at_rates(window: Window) -> list[Line]:
    [segment] = window.segments
    return energy_lines(segment, window.bill.sold(segment, Service.SALE))


def energy_lines(segment: Segment, kwh: ByZone) -> list[Line]:
    if segment.terms.price_set is PriceSet.RESALE:
        for _, offer in segment.offers_of(ENERGY):
            if not any(rate.price_set for rate in offer.group.rates_of(ENERGY)):
                raise Refusal("“%(tariff)s” has no prices for resale.", tariff=offer.tariff.name)
    lines = kwh_lines(segment, ENERGY, kwh)
    if segment.seller_rule(MarketPrices):
        return [replace(line, explanation=Message("margin over the market price")) for line in lines]
    return lines
