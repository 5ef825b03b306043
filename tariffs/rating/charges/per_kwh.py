"""Energy, the variable network charge and the system charge."""

from collections.abc import Iterator
from decimal import Decimal

from decisions.core.messages import Message
from tariffs.rating.arithmetic import ZERO
from tariffs.rating.charges.merging import one_line_per_price
from tariffs.rating.lines import Line, in_units_of, joined_clauses
from tariffs.rating.quantities import Quantities
from tariffs.rating.rules import CombinedSystemRate
from tariffs.rating.supply import Part
from tariffs.rating.tariff import Offer
from tariffs.rating.usage import ByZone
from tariffs.rating.vocabulary import Charge, Unit, Zone

PER_KWH_CHARGES = (Charge.ENERGY, Charge.NETWORK_VARIABLE, Charge.SYSTEM)


def per_kwh(quantities: Quantities) -> list[Line]:
    return one_line_per_price(
        line
        for part, kwh in zip(quantities.parts, quantities.kwh_by_part, strict=True)
        for charge in PER_KWH_CHARGES
        for service, offer in part.offers_of(charge)
        for line in charge_lines(part, offer, charge, kwh[service])
    )


def charge_lines(part: Part, offer: Offer, charge: Charge, kwh: ByZone) -> Iterator[Line]:
    if charge is not Charge.SYSTEM:
        yield from (_line(part, offer, charge, zone, amount) for zone, amount in kwh.items())
    elif offer.rule(CombinedSystemRate):
        return
    elif any(rate.zone for rate in offer.group.rates_of(charge)):
        yield from (_line(part, offer, charge, zone, amount) for zone, amount in kwh.items())
    else:
        yield _line(part, offer, charge, None, sum(kwh.values(), ZERO))


def _line(part: Part, offer: Offer, charge: Charge, zone: Zone | None, kwh: Decimal) -> Line:
    sources = [part.rate(offer, charge, zone)]
    clauses = [sources[0].clause]
    explanation = None
    rule = offer.rule(CombinedSystemRate)
    if rule and charge is Charge.NETWORK_VARIABLE and offer.group.rates_of(Charge.SYSTEM):
        sources.append(part.rate(offer, Charge.SYSTEM, zone))
        clauses += [sources[1].clause, rule.clause]
        explanation = Message(
            "network rate %(network)s + system rate %(system)s", network=sources[0].value, system=sources[1].value
        )
    quantity, unit = in_units_of(sources[0], kwh, Unit.KWH, Unit.MWH)
    return Line(
        charge=charge,
        zone=zone,
        period=part.period,
        quantity=quantity,
        unit=unit,
        rate=sum((rate.value for rate in sources), ZERO),
        vat_percent=part.vat_percent,
        clause=joined_clauses(clauses),
        explanation=explanation,
        sources=sources,
    )
