"""Energy, the variable network charge, and the fees on every kWh."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from decisions.core.messages import Message, Refusal
from tariffs.rating.arithmetic import ZERO, share
from tariffs.rating.charges.merging import one_line_per_price
from tariffs.rating.lines import Line, in_units_of, joined_clauses
from tariffs.rating.parts import Part
from tariffs.rating.quantities import Quantities
from tariffs.rating.rules import CombinedSystemRate, MarketPrices
from tariffs.rating.tariff import Offer
from tariffs.rating.usage import ByZone
from tariffs.rating.vocabulary import Charge, PriceSet, Service, Unit, Zone

BY_ZONE = (Charge.ENERGY, Charge.NETWORK_VARIABLE)
ON_ENERGY_SOLD = (*BY_ZONE, Charge.SYSTEM, Charge.QUALITY)
ALSO_ON_STORED_ENERGY = (Charge.OZE, Charge.COGENERATION)


def per_kwh(quantities: Quantities, from_store: ByZone) -> list[Line]:
    """`from_store` is what a prosumer under net-metering takes back."""
    lines: list[Line] = []
    for charges, drawn in ((ON_ENERGY_SOLD, from_store), (ALSO_ON_STORED_ENERGY, {})):
        kwh = {service: less(quantities, service, drawn) for service in quantities.parts[0].offers}
        for charge in charges:
            for index, part in enumerate(quantities.parts):
                for service, offer in part.offers_of(charge):
                    lines += charge_lines(part, offer, charge, kwh[service][index])
    return lines if len(quantities.parts) == 1 else one_line_per_price(lines)


def less(quantities: Quantities, service: Service, drawn: ByZone) -> Sequence[ByZone]:
    """Each part's energy, less its share of what was drawn from the store."""
    parts = [kwh[service] for kwh in quantities.kwh_by_part]
    if not drawn:
        return parts
    rest = {
        zone: share(max(total - drawn.get(zone, ZERO), ZERO), [int(kwh[zone]) for kwh in parts])
        for zone, total in quantities.kwh(service).items()
    }
    return [{zone: shares[index] for zone, shares in rest.items()} for index in range(len(parts))]


def charge_lines(part: Part, offer: Offer, charge: Charge, kwh: ByZone) -> Iterator[Line]:
    rates = offer.group.rates_of(charge)
    if (
        charge is Charge.ENERGY
        and part.terms.price_set is PriceSet.RESALE
        and not any(rate.price_set for rate in rates)
    ):
        raise Refusal("“%(tariff)s” has no prices for resale.", tariff=offer.tariff.name)
    if charge is Charge.SYSTEM and offer.rule(CombinedSystemRate):
        return
    if charge in BY_ZONE or any(rate.zone for rate in rates):
        yield from (kwh_line(part, offer, charge, zone, amount) for zone, amount in kwh.items())
    else:
        yield kwh_line(part, offer, charge, None, sum(kwh.values(), ZERO))


def kwh_line(part: Part, offer: Offer, charge: Charge, zone: Zone | None, kwh: Decimal) -> Line:
    price = part.rate(offer, charge, zone)
    rate, sources, clause, explanation = price.value, [price], price.clause, price.why
    if charge is Charge.ENERGY and offer.rule(MarketPrices):
        explanation = Message("margin over the market price")
    rule = charge is Charge.NETWORK_VARIABLE and offer.rule(CombinedSystemRate)
    if rule and offer.group.rates_of(Charge.SYSTEM):
        sources.append(system := part.rate(offer, Charge.SYSTEM, zone))
        rate, clause = rate + system.value, joined_clauses([clause, system.clause, rule.clause])
        explanation = Message(
            "network rate %(network)s + system rate %(system)s", network=price.value, system=system.value
        )
    quantity, unit = in_units_of(price, kwh, Unit.KWH, Unit.MWH)
    return Line(
        charge=charge,
        zone=zone,
        period=part.period,
        quantity=quantity,
        unit=unit,
        rate=rate,
        vat_percent=part.vat_percent,
        clause=clause,
        explanation=explanation,
        sources=sources,
    )
