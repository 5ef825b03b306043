"""Which groups a customer may choose, and how use without interval data is shared among a group's zones."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from decisions.core.period import Period
from tariffs.rating.arithmetic import ZERO, rounded, share
from tariffs.rating.eligibility import objections
from tariffs.rating.parts import Part, span_of
from tariffs.rating.quantities import add_up, zone_indexes
from tariffs.rating.schedules import ZONES
from tariffs.rating.tariff import Offer
from tariffs.rating.terms import Terms
from tariffs.rating.usage import ByZone, Registers
from tariffs.rating.vocabulary import Charge, Zone


def in_group(terms: Terms, code: str) -> Terms:
    return terms if terms.group == code else terms.model_copy(update={"group": code, "zone_variant": None})


def open_to(present: Offer, terms: Terms, offers: Iterable[Offer]) -> list[Offer]:
    """What the contract does not say, its present group does: the voltage, and whether it is a household."""
    is_household = present.group.households_only if terms.household is None else terms.household
    return [
        offer
        for offer in offers
        if offer.group.priced
        and offer.group.metered
        and offer.group.households_only == is_household
        and (terms.voltage_kv or len({offer.group.voltage, present.group.voltage} - {None}) < 2)
        and not objections(offer, terms)
    ]


def cheap_zone(part: Part) -> Zone:
    def price(zone: Zone) -> Decimal:
        charges = (Charge.ENERGY, Charge.NETWORK_VARIABLE)
        return sum((part.rate(o, each, zone).per_kilo for each in charges for _, o in part.offers_of(each)), ZERO)

    return min(part.main_offer.zones, key=price)


def _quarters_by_zone(part: Part, period: Period) -> dict[Zone, int]:
    mask = zone_indexes(part.main_offer, part.terms, period)
    return {zone: 1 if mask is None else int((mask == ZONES.index(zone)).sum()) for zone in part.main_offer.zones}


def spread(kwh: Decimal, part: Part, period: Period, cheap_percent: int | None) -> ByZone:
    """Evenly over the hours, but for the cheapest zone's share, if that is given."""
    weights, kwh, fixed = _quarters_by_zone(part, period), rounded(kwh), {}
    cheap = cheap_zone(part)
    if cheap_percent is not None and sum(weights.values()) > weights[cheap] > 0:
        fixed[cheap] = rounded(kwh * cheap_percent / 100)
        del weights[cheap]
    used = {zone: count for zone, count in weights.items() if count}
    shares = dict(zip(used, share(kwh - sum(fixed.values()), list(used.values())), strict=True)) | fixed
    return {zone: shares.get(zone, ZERO) for zone in part.main_offer.zones}


def carries_over(real: Offer, other: Offer) -> bool:
    """Whether the one's registers tell the other's without any assumption."""
    return other.schedule is None or other.schedule == real.schedule


def read_at_cuts_only(usage: Registers, parts: Sequence[Part]) -> Registers:
    """Other terms may no longer change on a day that was read, and its two spans are then one."""
    whole, starts = span_of(parts), {part.period.first for part in parts}

    def joined(spans: Sequence[tuple[Period, Any]], add: Callable[[list[Any]], Any]) -> list[tuple[Period, Any]]:
        periods = whole.cut_before(span.first for span, _ in spans if span.first in starts) if spans else []
        return [(each, add([read for span, read in spans if span.first in each])) for each in periods]

    return replace(usage, kwh=joined(usage.kwh, add_up), capacity_spans=joined(usage.capacity_spans, sum))


def registers_in(usage: Registers, real: Offer, part: Part, cheap_percent: int | None) -> Registers:
    if part.main_offer.schedule == real.schedule:
        return usage

    def total(figures: ByZone) -> Decimal:
        return sum(figures.values(), ZERO)

    def as_one(figures: ByZone) -> ByZone:
        return {Zone.ALL_DAY: total(figures)} if figures else {}

    def in_zones(figures: ByZone, period: Period) -> ByZone:
        return spread(total(figures), part, period, cheap_percent) if part.main_offer.schedule else as_one(figures)

    whole = Period(usage.kwh[0][0].first, usage.kwh[-1][0].last)
    return replace(
        usage,
        kwh=[(whole, in_zones(add_up([kwh for _, kwh in usage.kwh]), whole))],
        **{  # type: ignore[arg-type]
            name: as_one(getattr(usage, name))
            for name in ("inductive_kvarh", "capacitive_kvarh", "export_kwh", "metered_kwh")
        },
    )
