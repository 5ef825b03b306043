"""Which groups a customer may choose, and how use without interval data is shared among a group's zones."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from common.period import Period
from tariffs.rating.arithmetic import ZERO, rounded, share
from tariffs.rating.charges.above_base import BaseYear
from tariffs.rating.charges.energy import ENERGY
from tariffs.rating.charges.network_variable import NETWORK_VARIABLE
from tariffs.rating.eligibility import objections
from tariffs.rating.quantities.usage import (
    ByZone,
    Counted,
    Hours,
    Measurement,
    Peak,
    Quantity,
    Recorded,
    Usage,
    as_one_zone,
    total_of,
)
from tariffs.rating.quantities.zoning import zone_indexes
from tariffs.rating.schedules import ZONES
from tariffs.rating.segments import Segment, within
from tariffs.rating.tariff import Offer
from tariffs.rating.terms import Terms
from tariffs.rating.vocabulary import Zone


def in_group(terms: Terms, code: str) -> Terms:
    return terms if terms.group == code else terms.model_copy(update={"group": code, "zone_variant": None})


def open_to(present: Offer, terms: Terms, offers: Iterable[Offer]) -> list[Offer]:
    """Return the offers that a customer on these terms may choose.

    If the terms give no voltage, or do not say whether it is a household, the present group decides.
    """
    is_household = present.group.households_only if terms.household is None else terms.household
    return [
        offer
        for offer in offers
        if offer.group.priced
        and offer.group.metered
        and offer.group.households_only == is_household
        and (terms.voltage_kv or len({offer.group.voltage, present.group.voltage} - {None}) < 2)
        and not objections(offer, terms)
        and (offer.group.code == present.group.code or is_for_anyone(offer))
    ]


def is_for_anyone(offer: Offer) -> bool:
    """A reserved group is for staff to grant, and one with a base year is cheap only for use that has not begun."""
    return not (offer.group.reserved_for or offer.rule(BaseYear))


def cheap_zone(segment: Segment) -> Zone:
    def price(zone: Zone) -> Decimal:
        charges = (ENERGY, NETWORK_VARIABLE)
        return sum((segment.rate(o, each, zone).per_kilo for each in charges for _, o in segment.offers_of(each)), ZERO)

    return min(segment.main_offer.zones, key=price)


def _quarters_by_zone(segment: Segment, period: Period) -> dict[Zone, int]:
    mask = zone_indexes(segment.main_offer, segment.terms, period)
    return {zone: 1 if mask is None else int((mask == ZONES.index(zone)).sum()) for zone in segment.main_offer.zones}


def spread(kwh: Decimal, segment: Segment, period: Period, cheap_percent: int | None) -> ByZone:
    """Share kWh among the zones by their hours. If `cheap_percent` is given, the cheapest zone takes that share."""
    weights = _quarters_by_zone(segment, period)
    kwh = rounded(kwh)
    fixed = {}
    cheap = cheap_zone(segment)
    if cheap_percent is not None and sum(weights.values()) > weights[cheap] > 0:
        fixed[cheap] = rounded(kwh * cheap_percent / 100)
        del weights[cheap]
    used = {zone: count for zone, count in weights.items() if count}
    shares = dict(zip(used, share(kwh - sum(fixed.values()), list(used.values())), strict=True)) | fixed
    return {zone: shares.get(zone, ZERO) for zone in segment.main_offer.zones}


def carries_over(real: Offer, other: Offer) -> bool:
    """Return whether registers read under the `real` offer give the zones of the `other` without any assumption."""
    return other.schedule is None or other.schedule == real.schedule


class InOtherZones(Usage):
    """What was really metered, as a group with other zones would have counted it."""

    def __init__(self, metered: Usage, real: Sequence[Segment], cheap_percent: int | None) -> None:
        self.metered = metered
        self.real = real
        self.cheap_percent = cheap_percent

    def of(self, quantity: Quantity, segment: Segment, hours: Hours | None = None) -> Sequence[Measurement]:
        return [
            self._converted(measurement, quantity, real, segment)
            for real in within(self.real, [segment.period])
            for measurement in self.metered.of(quantity, real, hours)
        ]

    def _converted(self, measurement: Measurement, quantity: Quantity, real: Segment, other: Segment) -> Measurement:
        if isinstance(measurement, Recorded) or other.main_offer.schedule == real.main_offer.schedule:
            return measurement
        days = measurement.period
        if other.main_offer.schedule and quantity in (Quantity.ACTIVE, Quantity.EXPORT, Quantity.METERED):
            return Counted(days, spread(total_of(measurement.by_zone), other, days, self.cheap_percent))
        return Counted(days, as_one_zone(measurement.by_zone))

    def load(self, days: Period) -> Sequence[Recorded]:
        return self.metered.load(days)

    def peaks(self, days: Period) -> Sequence[Peak]:
        return self.metered.peaks(days)
