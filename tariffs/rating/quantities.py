"""From what the meter says to the rounded quantities that are priced."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from decisions.core.messages import Message, Refusal
from decisions.core.period import Period
from tariffs.rating.arithmetic import ZERO, rounded, share
from tariffs.rating.losses import LossShares, loss_shares
from tariffs.rating.months import months_charged
from tariffs.rating.parts import Part, span_of
from tariffs.rating.rules import Sirens
from tariffs.rating.schedules import ZONES, working_day_mask, zone_mask
from tariffs.rating.tariff import Offer
from tariffs.rating.terms import Terms
from tariffs.rating.usage import ByZone, Intervals, Registers, Series, Usage, from_series
from tariffs.rating.vocabulary import Clock, DaysOff, Service, Settlement, Zone


def add_up(figures: Sequence[ByZone]) -> dict[Zone, Decimal]:
    sums: dict[Zone, Decimal] = {}
    for by_zone in figures:
        for zone, value in by_zone.items():
            sums[zone] = sums.get(zone, ZERO) + value
    return sums if len(sums) < 2 else {zone: sums[zone] for zone in ZONES if zone in sums}


def _clock(part: Part, offer: Offer) -> Clock:
    return part.terms.clock or (offer.schedule.clock if offer.schedule else Clock.LOCAL)


def check_variant(offer: Offer, variant: str | None) -> None:
    variants = offer.schedule.variants if offer.schedule else ()
    if variant and variant not in variants:
        raise Refusal(
            "Group %(group)s has no zone variant “%(variant)s”. It has: %(variants)s.",
            group=offer.group.code,
            variant=variant,
            variants=variants or "—",
        )


def zone_indexes(offer: Offer, terms: Terms, period: Period, clock: Clock | None = None) -> NDArray[np.int8] | None:
    """For each quarter-hour, its zone's place in ZONES. None for a group with one zone."""
    if not (schedule := offer.schedule):
        return None
    variant = terms.zone_variant or next(iter(schedule.variants), "")
    days_off = DaysOff.NONE if schedule.days_off_need_meter and not terms.days_off else schedule.days_off
    return zone_mask(schedule, period, variant, clock or terms.clock or schedule.clock, days_off)


def _mask(part: Part, offer: Offer) -> NDArray[np.int8] | None:
    return zone_indexes(offer, part.terms, part.period, _clock(part, offer))


def _sum_by_zone(usage: Intervals, series: Series, part: Part, offer: Offer, working_days: bool = False) -> ByZone:
    values = usage.during(series, part.period)
    if working_days:
        values = values * working_day_mask(part.period, _clock(part, offer))
    if not offer.schedule:
        return {Zone.ALL_DAY: from_series(values.sum())}
    starts, members = _runs(part, offer)
    sums = (members @ np.add.reduceat(values, starts)).tolist()
    return {zone: from_series(total) for zone, total in zip(offer.zones, sums, strict=True)}


def _runs(part: Part, offer: Offer) -> tuple[Series, Series]:
    """Where each run of one zone's quarter-hours starts, and for each zone which runs are its own."""
    terms = part.terms
    key = (offer, part.period, terms.zone_variant, terms.days_off, terms.clock)
    if (found := part.memo.get(key)) is None:
        mask: Any = _mask(part, offer)
        starts = np.flatnonzero(np.diff(mask, prepend=-1))
        found = part.memo[key] = starts, np.array([mask[starts] == ZONES.index(z) for z in offer.zones], np.int64)
    return found


def _check_zones(given: ByZone, offer: Offer, complete: bool) -> None:
    fits = (
        set(given) == set(offer.zones) if complete else set(given) <= set(offer.zones) or set(given) == {Zone.ALL_DAY}
    )
    if not fits:
        raise Refusal(
            "The usage does not fit group %(group)s: its zones are %(zones)s, but the usage has %(given)s.",
            group=offer.group.code,
            zones=offer.zones,
            given=list(given) or "—",
        )


def _unmetered_kwh(part: Part, period: Period, start: date) -> Decimal:
    terms, offer = part.terms, part.main_offer
    monthly = ZERO
    if terms.sirens:
        if not (rule := offer.rule(Sirens)):
            raise Refusal("“%(tariff)s” has no rule for sirens.", tariff=offer.tariff.name)
        monthly += terms.sirens * rule.kwh_per_motor
    if terms.hours is not None or not terms.sirens:
        if terms.hours is None or terms.power_kw is None:
            raise Refusal(
                "Group %(group)s has no meter, so the contract needs a power and hours a month, or sirens.",
                group=terms.group,
            )
        monthly += terms.power_kw * terms.hours
    return monthly * months_charged((period,), start, offer.tariff.month_places)


def _netted(usage: Usage, parts: Sequence[Part]) -> Usage:
    """Import and export cancel within each clock hour."""
    if isinstance(usage, Registers):
        _check_zones(usage.export_kwh, parts[0].main_offer, complete=True)
        return usage
    if usage.export_kwh is None:
        raise Refusal("A prosumer's interval data needs the exported energy. Import it.")
    period = span_of(parts)
    hours = (usage.during(usage.kwh, period) - usage.during(usage.export_kwh, period)).reshape(-1, 4).sum(axis=1)
    balances = np.repeat(hours // 4, 4)
    reactive = {name: getattr(usage, name) for name in ("inductive_kvarh", "capacitive_kvarh")}
    kept = {name: usage.during(series, period) for name, series in reactive.items() if series is not None}
    return replace(usage, period=period, kwh=balances.clip(0), export_kwh=(-balances).clip(0), is_hourly=True, **kept)  # type: ignore[arg-type]


class Quantities:
    def __init__(self, parts: Sequence[Part], usage: Usage) -> None:
        self.parts = parts
        self.gross_usage = usage  # Before a prosumer's hourly netting.
        self.usage = _netted(usage, parts) if parts[0].terms.settlement else usage
        for part in parts:
            check_variant(part.main_offer, part.terms.zone_variant)
        group = parts[0].main_offer.group
        if not group.metered:
            if usage != Registers():
                raise Refusal("Group %(group)s has no meter, so it takes no usage.", group=group.code)
            self.usage = Registers(self._agreed_spans())
        elif isinstance(usage, Registers):
            _check_zones(add_up([kwh for _, kwh in usage.kwh]), parts[0].main_offer, complete=True)
            for reactive in (usage.inductive_kvarh, usage.capacitive_kvarh):
                _check_zones(reactive, parts[-1].main_offer, complete=False)

    def losses(self, part: Part) -> LossShares:
        usage = self.usage
        if usage.loss_kwh is None and usage.loss_kvarh is None:
            return loss_shares(part)
        return loss_shares(part, usage.loss_kwh, usage.loss_kvarh, self._total_kwh)

    @cached_property
    def _total_kwh(self) -> Decimal:
        return in_zone(add_up([kwh for _, kwh in self._measured_kwh(working_days=False)]), Zone.ALL_DAY)

    def _with_losses(self, kwh: ByZone, part: Part) -> dict[Zone, Decimal]:
        factor = 1 + self.losses(part).energy
        return {zone: rounded(value * factor) for zone, value in kwh.items()}

    def export_kwh(self) -> ByZone:
        usage = self.usage
        exported = self._series_total(usage, usage.export_kwh) if isinstance(usage, Intervals) else usage.export_kwh
        return {zone: rounded(kwh) for zone, kwh in exported.items()}

    def netted_away_kwh(self) -> ByZone:
        """Import that a prosumer's export cancelled within the hour."""
        if not self.parts[0].terms.settlement:
            return {}
        usage, billed = self.gross_usage, self.kwh()
        metered = self._series_total(usage, usage.kwh) if isinstance(usage, Intervals) else usage.metered_kwh
        _check_zones(metered or billed, self.parts[0].main_offer, complete=True)
        return {zone: max(rounded(kwh) - billed.get(zone, ZERO), ZERO) for zone, kwh in metered.items()}

    def _agreed_spans(self) -> list[tuple[Period, ByZone]]:
        spans: list[tuple[Period, ByZone]] = []
        for _, same_terms in groupby(self.parts, lambda part: part.terms):
            run = list(same_terms)
            period = span_of(run)
            spans.append((period, {Zone.ALL_DAY: _unmetered_kwh(run[0], period, self.parts[0].period.first)}))
        return spans

    @cached_property
    def kwh_by_part(self) -> list[dict[Service, ByZone]]:
        """Seller and distributor may draw their zones' hours differently, so each has its own figures."""
        usage = self.usage
        if isinstance(usage, Intervals):
            return [self._by_service(usage, part) for part in self.parts]
        shares = [by_zone for span, kwh in usage.kwh for by_zone in self._shared_by_days(span, kwh)]
        return [dict.fromkeys(part.offers, kwh) for part, kwh in zip(self.parts, shares, strict=True)]

    def _by_service(self, usage: Intervals, part: Part) -> dict[Service, ByZone]:
        each = {o: self._with_losses(_sum_by_zone(usage, usage.kwh, part, o), part) for o in set(part.offers.values())}
        return {service: each[offer] for service, offer in part.offers.items()}

    def _shared_by_days(self, span: Period, measured: ByZone) -> list[ByZone]:
        parts = [part for part in self.parts if part.period.first in span]
        for part in parts:
            for offer in part.offers.values():
                _check_zones(measured, offer, complete=True)
            if self.losses(part).energy != self.losses(parts[0]).energy:
                raise Refusal(
                    "Losses change on %(day)s, so a reading of the day before is needed.", day=part.period.first
                )
        days = [part.period.days for part in parts]
        shares = {zone: share(kwh, days) for zone, kwh in self._with_losses(measured, parts[0]).items()}
        return [{zone: shares[zone][index] for zone in parts[0].main_offer.zones} for index in range(len(parts))]

    def kwh(self, service: Service | None = None) -> dict[Zone, Decimal]:
        return add_up([kwh[service] if service else next(iter(kwh.values())) for kwh in self.kwh_by_part])

    def _series_total(self, usage: Intervals, series: Series | None, working_days: bool = False) -> ByZone:
        if series is None:
            return {}
        return add_up([_sum_by_zone(usage, series, part, part.main_offer, working_days) for part in self.parts])

    def _measured_kwh(self, working_days: bool) -> list[tuple[Part, ByZone]]:
        """Each figure with the part whose losses it bears."""
        usage, parts = self.usage, self.parts
        if isinstance(usage, Intervals):
            return [(part, _sum_by_zone(usage, usage.kwh, part, part.main_offer, working_days)) for part in parts]
        return [([part for part in parts if part.period.first in span][-1], kwh) for span, kwh in usage.kwh]

    def _weighted_kwh(self, working_days: bool, weight: Callable[[LossShares], Decimal]) -> ByZone:
        spans = [(weight(self.losses(part)), kwh) for part, kwh in self._measured_kwh(working_days)]
        return add_up([{zone: factor * value for zone, value in kwh.items()} for factor, kwh in spans])

    def working_day_kwh(self) -> ByZone:
        """Registers cannot tell days apart, and give the whole period."""
        if isinstance(self.usage, Registers):
            return self.kwh(Service.DISTRIBUTION)
        return {zone: rounded(kwh) for zone, kwh in self._weighted_kwh(True, lambda each: 1 + each.energy).items()}

    def inductive_kvarh(self, working_days: bool = False) -> ByZone:
        usage = self.usage
        if isinstance(usage, Intervals):
            measured = self._series_total(usage, usage.inductive_kvarh, working_days)
        else:
            measured = usage.inductive_kvarh
        lost = self._weighted_kwh(working_days, lambda each: each.inductive)
        return {zone: max(rounded(kvarh + in_zone(lost, zone)), ZERO) for zone, kvarh in measured.items()}

    def capacitive_kvarh(self) -> ByZone:
        usage = self.usage
        measured = (
            self._series_total(usage, usage.capacitive_kvarh)
            if isinstance(usage, Intervals)
            else usage.capacitive_kvarh
        )
        return {zone: rounded(kvarh) for zone, kvarh in measured.items()}

    def notes(self) -> list[Message]:
        """What an invoice must say about how its quantities came about."""
        usage, last = self.usage, self.parts[-1]
        notes = []
        if not last.main_offer.group.metered:
            notes.append(Message("There is no meter: the energy follows from the contract."))
        if isinstance(usage, Registers) and len(usage.kwh) < len(self.parts):
            notes.append(Message("Prices or terms changed between two readings, so the energy is shared by days."))
        if isinstance(usage, Intervals) and usage.is_hourly and self._an_hour_straddles_zones():
            notes.append(Message("An hourly value that straddles two zones is shared evenly between them."))
        if note := self.losses(last).note:
            notes.append(note)
        if last.terms.settlement:
            notes.append(Message("Import and export are netted within each hour."))
        if last.terms.settlement is Settlement.NET_BILLING and isinstance(usage, Registers):
            months = list(span_of(self.parts).by_month())
            if len(months) > max(len(usage.export_spans), 1):
                notes.append(Message("Export was not read at each month's end, so it is shared by days."))
        return notes

    def _an_hour_straddles_zones(self) -> bool:
        zoned = ((part, offer) for part in self.parts for offer in part.offers.values() if offer.schedule)
        return any((_runs(*each)[0] % 4).any() for each in zoned)


def in_zone(figures: ByZone, zone: Zone) -> Decimal:
    """`all_day` stands for all zones together."""
    return sum(figures.values(), ZERO) if zone is Zone.ALL_DAY else figures.get(zone, ZERO)


def spread(spans: Sequence[tuple[Period, Decimal]], periods: Sequence[Period]) -> list[Decimal]:
    """Whole kWh for each period. Those between two readings share by days."""
    return [kwh for span, read in spans for kwh in share(rounded(read), [e.days for e in periods if e.first in span])]
