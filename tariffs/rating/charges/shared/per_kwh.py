"""Lines for a charge on every kWh."""

from decimal import Decimal

from tariffs.rating.lines import Line, in_units_of
from tariffs.rating.quantities.usage import ByZone, total_of
from tariffs.rating.registry import Charge
from tariffs.rating.segments import Segment
from tariffs.rating.tariff import Offer
from tariffs.rating.vocabulary import Unit, Zone


def kwh_lines(segment: Segment, charge: Charge, kwh: ByZone) -> list[Line]:
    """Return a line for each zone, or one for all; or none where the group has no rate for the charge."""
    lines = []
    for _, offer in segment.offers_of(charge):
        if charge.is_zoned or any(rate.zone for rate in offer.group.rates_of(charge)):
            lines += [kwh_line(segment, offer, charge, zone, amount) for zone, amount in kwh.items()]
        else:
            lines.append(kwh_line(segment, offer, charge, None, total_of(kwh)))
    return lines


def kwh_line(segment: Segment, offer: Offer, charge: Charge, zone: Zone | None, kwh: Decimal) -> Line:
    rate = segment.rate(offer, charge, zone)
    quantity, unit = in_units_of(rate, kwh, Unit.KWH, Unit.MWH)
    return Line(
        charge=charge,
        zone=zone,
        period=segment.period,
        quantity=quantity,
        unit=unit,
        rate=rate.value,
        vat_percent=segment.vat_percent,
        clause=rate.clause,
        explanation=rate.why,
        sources=[rate],
    )
