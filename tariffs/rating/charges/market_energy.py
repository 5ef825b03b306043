"""Energy at each hour's market price. The group's own energy rate, if it has one, comes on top as a margin."""

from collections.abc import Iterator
from decimal import Decimal

from decisions.core.messages import Message, Refusal
from tariffs.rating.arithmetic import grosze, rounded, trimmed
from tariffs.rating.lines import Line
from tariffs.rating.market import Market
from tariffs.rating.quantities import Quantities
from tariffs.rating.rules import MarketPrices
from tariffs.rating.usage import Intervals, from_series
from tariffs.rating.vocabulary import Charge, Prices, Service, Settlement, Unit


def market_energy(quantities: Quantities, market: Market) -> Iterator[Line]:
    usage = quantities.usage
    for part in quantities.parts:
        if not ((offer := part.offers.get(Service.SALE)) and (rule := offer.rule(MarketPrices))):
            continue
        if not isinstance(usage, Intervals):
            raise Refusal("Hourly prices need interval data. Import it.")
        if part.terms.settlement is Settlement.NET_METERING or offer.tariff.prices is Prices.GROSS:
            raise Refusal("Hourly prices go neither with net-metering nor with gross prices.")
        values, factor = usage.during(usage.kwh, part.period), 1 + quantities.losses(part).energy
        amount, kwh = market.value(rule.series, part.period, values) * factor, from_series(values.sum()) * factor
        yield Line(
            charge=Charge.ENERGY,
            period=part.period,
            quantity=Decimal(1),
            unit=Unit.ITEM,
            rate=grosze(amount),
            vat_percent=part.vat_percent,
            clause=rule.clause,
            explanation=Message(
                "%(kwh)s kWh, each at its hour's price (%(series)s); on average %(price)s zł/kWh",
                kwh=trimmed(rounded(kwh, 6)),
                series=rule.series,
                price=rounded(amount / kwh if kwh else amount, 6),
            ),
        )
