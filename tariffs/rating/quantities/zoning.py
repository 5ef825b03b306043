"""Divides what was metered among a group's zones."""

from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common.messages import Refusal
from common.period import Period
from tariffs.rating.quantities.usage import QUARTERS_AN_HOUR, ByZone, Counted, Measurement, Series, from_series
from tariffs.rating.schedules import ZONES, working_day_mask, zone_mask
from tariffs.rating.segments import Segment
from tariffs.rating.tariff import Offer
from tariffs.rating.terms import Terms
from tariffs.rating.vocabulary import Clock, DaysOff, Zone


def check_variant(offer: Offer, variant: str | None) -> None:
    variants = offer.schedule.variants if offer.schedule else ()
    if variant and variant not in variants:
        raise Refusal(
            "Group %(group)s has no zone variant “%(variant)s”. It has: %(variants)s.",
            group=offer.group.code,
            variant=variant,
            variants=variants or "—",
        )


def check_zones(given: ByZone, offer: Offer, complete: bool = True) -> None:
    """Refuse figures for other zones than the group's. Incomplete ones may skip zones, or give one total."""
    zones = set(given)
    if complete:  # noqa: SIM108
        fits = zones == set(offer.zones)
    else:
        fits = zones <= set(offer.zones) or zones == {Zone.ALL_DAY}
    if not fits:
        raise Refusal(
            "The usage does not fit group %(group)s: its zones are %(zones)s, but the usage has %(given)s.",
            group=offer.group.code,
            zones=offer.zones,
            given=list(given) or "—",
        )


def _clock(offer: Offer, terms: Terms) -> Clock:
    return terms.clock or (offer.schedule.clock if offer.schedule else Clock.LOCAL)


def zone_indexes(offer: Offer, terms: Terms, period: Period) -> NDArray[np.int8] | None:
    """Return each quarter-hour's zone, as its place in ZONES; or None for a group with one zone."""
    schedule = offer.schedule
    if not schedule:
        return None
    variant = terms.zone_variant or next(iter(schedule.variants), "")
    days_off = DaysOff.NONE if schedule.days_off_need_meter and not terms.days_off else schedule.days_off
    return zone_mask(schedule, period, variant, _clock(offer, terms), days_off)


def by_zone(measurement: Measurement, segment: Segment, offer: Offer, working_days: bool = False) -> ByZone:
    """Return a measurement's total in each zone. Only intervals can be limited to working days."""
    if isinstance(measurement, Counted):
        return measurement.by_zone
    values = measurement.values
    if working_days:
        values = values * working_day_mask(measurement.period, _clock(offer, segment.terms))
    if not offer.schedule:
        return {Zone.ALL_DAY: from_series(values.sum())}
    starts, members = _zone_runs(segment, offer, measurement.period)
    sums = (members @ np.add.reduceat(values, starts)).tolist()
    return {zone: from_series(total) for zone, total in zip(offer.zones, sums, strict=True)}


def as_even_load(kwh: Decimal, segment: Segment, offer: Offer) -> ByZone:
    """Share the energy among the zones by their hours."""
    zones = zone_indexes(offer, segment.terms, segment.period)
    if zones is None:
        return {Zone.ALL_DAY: kwh}
    return {zone: kwh * int((zones == ZONES.index(zone)).sum()) / len(zones) for zone in offer.zones}


def has_split_hours(segment: Segment) -> bool:
    """Say whether any zone starts inside a clock hour."""
    zoned = [offer for offer in segment.offers.values() if offer.schedule]
    return any((_zone_runs(segment, offer, segment.period)[0] % QUARTERS_AN_HOUR).any() for offer in zoned)


def _zone_runs(segment: Segment, offer: Offer, period: Period) -> tuple[Series, Series]:
    """Return where each run of one zone's quarter-hours starts, and for each zone which runs are its own."""
    terms = segment.terms
    key = (offer, period, terms.zone_variant, terms.days_off, terms.clock)
    found: tuple[Series, Series] | None = segment.memo.get(key)
    if found is None:
        mask: Any = zone_indexes(offer, terms, period)
        starts = np.flatnonzero(np.diff(mask, prepend=-1))
        members = np.array([mask[starts] == ZONES.index(zone) for zone in offer.zones], np.int64)
        found = segment.memo[key] = starts, members
    return found
