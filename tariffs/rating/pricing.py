"""The one way from a supply and its usage to lines. Quotes and bill runs both come here."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from decisions.core.messages import Message, Refusal
from tariffs.rating.charges.excess_power import excess_power
from tariffs.rating.charges.fixed import fixed_network
from tariffs.rating.charges.per_kwh import per_kwh
from tariffs.rating.charges.reactive import reactive_energy
from tariffs.rating.charges.subscription import subscription
from tariffs.rating.lines import Line, Totals, totals
from tariffs.rating.quantities import Quantities
from tariffs.rating.supply import Part, Supply, check_priced
from tariffs.rating.usage import ByZone, Usage
from tariffs.rating.vocabulary import Prices


@dataclass(frozen=True)
class Priced:
    kwh: ByZone
    lines: Sequence[Line]
    prices: Prices
    notes: Sequence[Message] = ()

    @property
    def totals(self) -> Totals:
        return totals(self.lines, self.prices)


def check_prices(parts: Sequence[Part]) -> Prices:
    """Refuses days that cannot be priced whatever the usage. Says whether the prices are net or gross."""
    for part in parts:
        for offer in part.offers.values():
            check_priced(offer, part.period.first, part.vat_percent)
    kinds = {offer.tariff.prices for part in parts for offer in part.offers.values()}
    if len(kinds) > 1:
        raise Refusal("One tariff has net prices and another gross. They cannot share an invoice.")
    return kinds.pop()


def price(supply: Supply, usage: Usage) -> Priced:
    prices = check_prices(supply.parts)
    if len(pieces := supply.by_metering()) > 1:
        raise Refusal("The zones change on %(day)s. Price the days before it apart.", day=pieces[1].period.first)
    quantities = Quantities(supply.parts, usage)
    energy_lines = per_kwh(quantities)
    lines = [
        *energy_lines,
        *fixed_network(supply.parts),
        *subscription(supply),
        *excess_power(quantities),
        *reactive_energy(quantities, energy_lines),
    ]
    return Priced(quantities.kwh(), lines, prices, quantities.notes())


def zone_totals(supply: Supply, usage: Usage) -> ByZone:
    """Energy by zone, rounded once over the whole period under the terms of its last day. It needs no prices."""
    return Quantities([replace(supply.parts[-1], period=supply.period)], usage).kwh()
